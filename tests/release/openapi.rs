//! Reads an OpenAPI document as a list of promises. References are followed, so schemas may be renamed or
//! regrouped as long as what goes over the wire is the same.

use serde_json::Value;

use crate::compare::Promises;

#[derive(Default)]
pub struct Contract {
    /// Routes, parameters, fields, types, enum values, defaults, and the fields that an answer always has.
    pub promises: Promises,
    /// What a request must hold, as the enclosing place and the name within it.
    pub demands: Vec<(String, String)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Request,
    /// One of several forms that a request may take. What it requires binds only those who choose it.
    RequestChoice,
    Answer,
}

struct Reader<'a> {
    document: &'a Value,
    contract: Contract,
    /// The references that are being followed, so that a schema that holds itself ends.
    following: Vec<&'a str>,
}

impl Contract {
    pub fn of(document: &Value) -> Self {
        let mut reader = Reader { document, contract: Self::default(), following: Vec::new() };
        for (path, methods) in fields(&document["paths"]) {
            for (method, operation) in fields(methods) {
                reader.operation(&format!("{method} {path}"), operation);
            }
        }
        reader.contract
    }
}

impl<'a> Reader<'a> {
    fn promise(&mut self, promise: String) {
        self.contract.promises.insert(promise);
    }

    fn operation(&mut self, route: &str, operation: &'a Value) {
        self.promise(route.to_owned());
        self.promise(format!("{route} is named {}", operation["operationId"]));

        for parameter in items(&operation["parameters"]) {
            let name = format!("{} {}", parameter["in"], parameter["name"]);
            self.schema(&format!("{route} {name}"), &parameter["schema"], Side::Request);
            if parameter["required"] == true {
                self.contract.demands.push((route.to_owned(), name));
            }
        }

        for (media_type, content) in fields(&operation["requestBody"]["content"]) {
            self.schema(&format!("{route} takes {media_type} "), &content["schema"], Side::Request);
        }

        for (status, response) in fields(&operation["responses"]) {
            self.promise(format!("{route} {status}"));
            for (name, header) in fields(&response["headers"]) {
                self.schema(&format!("{route} {status} header {name}"), &header["schema"], Side::Answer);
            }
            for (media_type, content) in fields(&response["content"]) {
                self.schema(&format!("{route} {status} {media_type} "), &content["schema"], Side::Answer);
            }
        }
    }

    fn schema(&mut self, place: &str, schema: &'a Value, side: Side) {
        self.promise(place.to_owned());
        self.values(place, schema, side);
        self.parts(place, schema, side);
        self.members(place, schema, side);
    }

    /// The values that a place may hold.
    fn values(&mut self, place: &str, schema: &Value, side: Side) {
        let kinds = match &schema["type"] {
            Value::String(_) => std::slice::from_ref(&schema["type"]),
            several => items(several),
        };
        for kind in kinds {
            // An answer that is no longer null breaks nobody.
            if side != Side::Answer || kind != "null" {
                self.promise(format!("{place} may be of type {kind}"));
            }
        }

        for value in items(&schema["enum"]) {
            self.promise(format!("{place} may be {value}"));
        }
        if let Some(default) = schema.get("default") {
            self.promise(format!("{place} defaults to {default}"));
        }
    }

    /// The other schemas that describe the same place.
    fn parts(&mut self, place: &str, schema: &'a Value, side: Side) {
        if let Some(reference) = schema["$ref"].as_str()
            && !self.following.contains(&reference)
        {
            self.following.push(reference);
            self.schema(place, self.document.pointer(&reference[1..]).unwrap(), side);
            self.following.pop();
        }

        for part in items(&schema["allOf"]) {
            self.schema(place, part, side);
        }

        let choices: Vec<&Value> = items(&schema["oneOf"]).iter().chain(items(&schema["anyOf"])).collect();
        let has_several = choices.iter().filter(|choice| choice["type"] != "null").count() > 1;
        let side = if has_several && side == Side::Request { Side::RequestChoice } else { side };
        for choice in choices {
            self.schema(place, choice, side);
        }
    }

    /// The fields of an object, and the items of a list or a map.
    fn members(&mut self, place: &str, schema: &'a Value, side: Side) {
        for (name, field) in fields(&schema["properties"]) {
            self.schema(&format!("{place}/{name}"), field, side);
        }
        for keyword in ["items", "additionalProperties"] {
            if schema[keyword].is_object() {
                self.schema(&format!("{place}/*"), &schema[keyword], side);
            }
        }

        for name in items(&schema["required"]) {
            match side {
                Side::Answer => self.promise(format!("{place} always has {name}")),
                Side::Request => self.contract.demands.push((place.to_owned(), name.to_string())),
                Side::RequestChoice => {}
            }
        }
    }
}

pub fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn fields(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}
