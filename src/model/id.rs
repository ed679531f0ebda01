//! Users' names for streets and nodes.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The id of a street or a node. Numbers are accepted and come back as strings.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[schema(value_type = String)]
pub struct Id(Arc<str>);

impl Id {
    /// The id as it was given.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether it stands in for an id that was not given. No input may hold an empty id.
    pub(crate) fn is_blank(&self) -> bool {
        self.0.is_empty()
    }
}

impl From<&str> for Id {
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}

/// Escapes control characters, since ids end up in messages, terminals and logs.
impl fmt::Display for Id {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&super::fault::printable(&self.0))
    }
}
