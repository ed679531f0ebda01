//! The schema of an upload's settings. It is made of the schemas of what reads them, so it cannot differ.

use utoipa::openapi::{Object, RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use crate::formats::ReadingSettings;
use crate::model::Instance;

const DESCRIPTION: &str = "What an upload's `settings` part holds: instance fields to lay over the file's, \
    and how to read a map or a table. Each field replaces the file's, except that `fleet`, `horizon` and \
    `turns` are merged field by field.";

pub struct Settings;

impl PartialSchema for Settings {
    fn schema() -> RefOr<Schema> {
        let mut settings = Object::new();
        settings.description = Some(DESCRIPTION.into());

        for part in [Instance::schema(), ReadingSettings::schema()] {
            if let RefOr::T(Schema::Object(part)) = part {
                settings.properties.extend(part.properties);
            }
        }
        settings.into()
    }
}

impl ToSchema for Settings {
    fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
        Instance::schemas(schemas);
        ReadingSettings::schemas(schemas);
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::model::Record;

    #[test]
    fn settings_offer_every_instance_field_and_reading_setting_and_require_none() {
        let settings = json!(Settings::schema());
        let instance = json!(Instance::schema());

        for (name, field) in instance["properties"].as_object().unwrap() {
            assert_eq!(&settings["properties"][name], field, "{name}");
        }
        for name in ReadingSettings::FIELDS {
            assert!(settings["properties"][name].is_object(), "{name}");
        }
        assert!(settings["required"].is_null());
    }
}
