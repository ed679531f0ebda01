//! The rules at corners, as users state them.

use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use crate::model::{Amount, Field, Id, record};

record! {
    /// The rules at corners. Leaving the depot, a stop or a dump is no turn.
    #[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
    pub struct Turns {
        /// The cost of going straight back along the same street, or `"forbid"`.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[schema(value_type = Option<serde_json::Value>)]
        pub u_turn: Option<UTurn> = UTurn::read,
        /// The cost of turning left.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub left: Option<Amount> = Field::amount,
        /// The cost of turning right.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub right: Option<Amount> = Field::amount,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        pub banned: Vec<Ban> = |bans| bans.list(Ban::read),
        /// Seconds for a U-turn.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub u_turn_time_s: Option<Amount> = Field::amount,
        /// Seconds for turning left.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub left_time_s: Option<Amount> = Field::amount,
        /// Seconds for turning right.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub right_time_s: Option<Amount> = Field::amount,
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UTurn {
    Costs(Amount),
    /// Except where there is no other way out.
    Forbidden,
}

record! {
    /// No turn from the street `from` into the street `to` at the node `at`.
    #[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, ToSchema)]
    pub struct Ban {
        pub from: Id = Field::id => "give the two streets and the node between",
        pub at: Id = Field::id => "give the two streets and the node between",
        pub to: Id = Field::id => "give the two streets and the node between",
    }
}

impl Turns {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn go_by_geometry(&self) -> bool {
        [self.left, self.right, self.left_time_s, self.right_time_s]
            .iter()
            .flatten()
            .any(|amount| !amount.is_zero())
    }
}

impl UTurn {
    fn read(rule: &Field<'_>) -> Option<Self> {
        if rule.value().is_string() {
            rule.choice(&[("forbid", Self::Forbidden)])
        } else {
            rule.amount().map(Self::Costs)
        }
    }
}

impl Serialize for UTurn {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Costs(cost) => cost.serialize(out),
            Self::Forbidden => out.serialize_str("forbid"),
        }
    }
}
