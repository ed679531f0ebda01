//! Which searches keep a table of all drives, and so how much memory each takes.

use super::anneal::LARGEST_WHOLE;
use crate::model::Instance;
use crate::network::table_bytes;

/// Covers the hierarchy, the routes, and the plan in its several forms.
const BYTES_A_STREET_AND_DAY: u64 = 4000;
/// Two tables for the largest problem that is annealed whole, with two ports for each task.
const WHOLE_BYTES: u64 = 2 * (2 * LARGEST_WHOLE as u64).pow(2) * 4;

/// Estimates in bytes.
pub struct Memory {
    /// For a solver that `scales`.
    pub scaling: u64,
    /// For any other.
    pub tabulated: u64,
}

/// Whether a solver that `scales` does without the table.
pub fn is_large(instance: &Instance) -> bool {
    instance.task_count() > LARGEST_WHOLE && instance.calendar().working_days().len() == 1
}

impl Memory {
    pub fn estimate(instance: &Instance) -> Self {
        let street_days = instance.streets.len() * instance.calendar().working_days().len();
        let (streets, table) = (BYTES_A_STREET_AND_DAY * street_days as u64, table_bytes(instance));
        Self {
            scaling: streets + if is_large(instance) { WHOLE_BYTES } else { table },
            tabulated: streets + table,
        }
    }
}
