//! The schema of an upload's settings. It is put together from the instance's, so the two cannot differ.

use utoipa::openapi::{RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use crate::model::Instance;

const DESCRIPTION: &str = "What an upload's `settings` part holds: instance fields to lay over the file's, \
    and how to read a map or a table. Each field replaces the file's, except that `fleet`, `horizon` and \
    `turns` are merged field by field.";

pub struct Settings;

impl PartialSchema for Settings {
    fn schema() -> RefOr<Schema> {
        let mut schema = Instance::schema();
        if let RefOr::T(Schema::Object(object)) = &mut schema {
            object.required.clear();
            object.description = Some(DESCRIPTION.into());
        }
        schema
    }
}

impl ToSchema for Settings {}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn settings_offer_every_field_of_an_instance_and_require_none() {
        let settings = json!(Settings::schema());
        let instance = json!(Instance::schema());

        for (name, field) in instance["properties"].as_object().unwrap() {
            assert_eq!(&settings["properties"][name], field, "{name}");
        }
        assert!(settings["required"].is_null());
    }
}
