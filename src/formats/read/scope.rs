//! Which of an upload's files some settings are about.

use serde_json::{Value, json};

use crate::model::Fault;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scope {
    #[default]
    Network,
    Points,
    Serve,
}

impl Scope {
    /// The key under which its settings stand, unless they are at the top.
    pub fn parent(self) -> Option<&'static str> {
        match self {
            Self::Network => None,
            Self::Points => Some("points"),
            Self::Serve => Some("serve"),
        }
    }

    /// A setting's name for a message, such as `points.crs`.
    pub fn key(self, key: &str) -> String {
        self.parent().map_or(key.into(), |parent| format!("{parent}.{key}"))
    }

    pub fn pointer(self, key: &str) -> String {
        self.parent().map_or(format!("/{key}"), |parent| format!("/{parent}/{key}"))
    }

    /// Says that a fault is in this file. One in the file's settings has its place already.
    pub fn blame(self, fault: Fault) -> Fault {
        let Some(parent) = self.parent() else { return fault };
        if fault.is_under(&format!("/{parent}")) {
            return fault;
        }

        let pointer = format!("/{parent}/file{}", fault.pointer.as_deref().unwrap_or_default());
        Fault { cause: format!("in the {parent} file, {}", fault.cause), ..fault }.at(pointer)
    }

    /// Settings as a user would paste them.
    pub fn setting(self, fields: Value) -> Value {
        match self.parent() {
            Some(parent) => json!({parent: fields}),
            None => fields,
        }
    }
}
