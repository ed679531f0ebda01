//! The rules that a plan breaks.

use serde::Serialize;
use utoipa::ToSchema;

/// A rule that a plan breaks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Violation {
    /// A stable name for the rule, such as `over_capacity`.
    pub code: &'static str,
    /// The place in the plan (RFC 6901).
    pub pointer: String,
    /// What is wrong.
    pub message: String,
}

impl Violation {
    /// One that is about no single route.
    pub(super) fn of_plan(code: &'static str, message: String) -> Self {
        Self { code, pointer: "/routes".into(), message }
    }
}
