//! The length of a path as one number, so that the cheapest path wins and the quickest breaks a tie.

use crate::network::units::{Distance, Drive, FAR};

/// A cost in the upper half, and a time in the lower.
pub type Weight = i64;

pub const NO_PATH: Weight = (FAR as Weight) << 32;

pub fn weight_of(drive: Drive) -> Weight {
    (Weight::from(drive.cost) << 32 | Weight::from(drive.time)).min(NO_PATH)
}

pub fn drive_of(weight: Weight) -> Drive {
    Drive { cost: (weight >> 32) as Distance, time: weight as Distance }
}
