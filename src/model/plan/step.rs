//! The steps of a route.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::model::{Amount, Id, Instance, Pass};

/// One pass along one street, a visit to a stop or a dump, or the break.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "action", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Step {
    /// Work along the street.
    #[non_exhaustive]
    Serve {
        /// The street's id.
        street: Id,
        /// The node where the pass starts.
        from: Id,
        /// The node where it ends.
        to: Id,
        /// When it starts, in seconds from midnight, if the streets have times.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        start_s: Option<Amount>,
    },
    /// Only drive along it.
    #[non_exhaustive]
    Drive {
        /// The street's id.
        street: Id,
        /// The node where the pass starts.
        from: Id,
        /// The node where it ends.
        to: Id,
        /// When it starts, in seconds from midnight, if the streets have times.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        start_s: Option<Amount>,
    },
    /// Empty the vehicle.
    #[non_exhaustive]
    Dump {
        /// The dump's node.
        at: Id,
        /// When it starts, in seconds from midnight, if the streets have times.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        start_s: Option<Amount>,
    },
    /// Serve a stop.
    #[non_exhaustive]
    Stop {
        /// The stop's id.
        stop: Id,
        /// Its node.
        at: Id,
        /// When it starts, in seconds from midnight, if the streets have times.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        start_s: Option<Amount>,
    },
    /// Take the break.
    #[non_exhaustive]
    Break {
        /// When it starts, in seconds from midnight, if the streets have times.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        start_s: Option<Amount>,
    },
}

// A new step has no time. The evaluator gives it one.
impl Step {
    pub(crate) fn along(street: Id, from: Id, to: Id, serves: bool) -> Self {
        if serves {
            Self::Serve { street, from, to, start_s: None }
        } else {
            Self::Drive { street, from, to, start_s: None }
        }
    }

    pub(crate) fn dump(at: Id) -> Self {
        Self::Dump { at, start_s: None }
    }

    pub(crate) fn stop(stop: Id, at: Id) -> Self {
        Self::Stop { stop, at, start_s: None }
    }

    pub(crate) fn rest() -> Self {
        Self::Break { start_s: None }
    }

    /// Whether it serves a street or a stop.
    pub(crate) fn is_service(&self) -> bool {
        matches!(self, Self::Serve { .. } | Self::Stop { .. })
    }

    pub(in crate::model) fn set_start(&mut self, time: Option<Amount>) {
        let (Self::Serve { start_s, .. }
        | Self::Drive { start_s, .. }
        | Self::Dump { start_s, .. }
        | Self::Stop { start_s, .. }
        | Self::Break { start_s }) = self;
        *start_s = time;
    }
}

impl Instance {
    pub(crate) fn step(&self, pass: Pass, serves: bool) -> Step {
        let (from, to) = self.ends(pass);
        Step::along(self.streets[pass.0].id.clone(), from.clone(), to.clone(), serves)
    }
}
