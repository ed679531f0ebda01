//! Which searches keep a table of all drives, and so how much memory each takes.

use super::anneal::LARGEST_WHOLE;
use super::bound::most_crossings;
use crate::model::Instance;
use crate::network::Footprint;

/// The instance, and the network that is compiled from it.
const BYTES_A_STREET: u64 = 2000;
/// One profile's graph and its hierarchy.
const BYTES_A_GRAPH_STREET: u64 = 1000;
/// The same for each vertex that turn rules add to the graph.
const BYTES_A_VERTEX: u64 = 1000;
/// For each task on each day: where it is, what it weighs, and the patterns that hold that day.
const BYTES_A_TASK_AND_DAY: u64 = 200;
/// A step is held in the best plan, in the one that replaces it, and in the text that is stored.
const BYTES_A_STEP: u64 = 400;
/// Two tables for the largest problem that is annealed whole, with two ports for each task and
/// some for its sites.
const WHOLE_BYTES: u64 = 2 * (2 * LARGEST_WHOLE as u64 + 200).pow(2) * 4;

/// The relaxation, its checker, and the graph in which cuts are found.
const BOUND_BYTES_A_STREET: u64 = 1000;
/// For each street of each cut: in the search, in two certificates, and in the text that is stored.
const BYTES_A_CROSSING: u64 = 64;

/// Estimates in bytes.
pub struct Memory {
    /// For a solver that `scales`.
    pub scaling: u64,
    /// For any other.
    pub tabulated: u64,
}

/// Whether a solver that `scales` does without the tables.
///
/// Days are easier to change with the whole problem in view, so a periodic one keeps tables that are small.
pub fn is_large(instance: &Instance) -> bool {
    is_large_with(instance, &Footprint::of(instance))
}

fn is_large_with(instance: &Instance, footprint: &Footprint) -> bool {
    let is_periodic = instance.calendar().working_days().len() > 1;
    footprint.table_bytes > WHOLE_BYTES || instance.task_count() > LARGEST_WHOLE && !is_periodic
}

impl Memory {
    /// What a job that proves a lower bound takes on top.
    pub fn of_bound(streets: usize) -> u64 {
        BOUND_BYTES_A_STREET * streets as u64 + BYTES_A_CROSSING * most_crossings(streets) as u64
    }

    pub fn estimate(instance: &Instance) -> Self {
        let footprint = Footprint::of(instance);
        let days = instance.calendar().working_days().len() as u64;
        let streets = (instance.streets.len() + instance.stops.len()) as u64;

        let graph = BYTES_A_GRAPH_STREET * streets + BYTES_A_VERTEX * footprint.turn_vertices;
        let without_table = BYTES_A_STREET * streets
            + graph * footprint.profiles
            + BYTES_A_TASK_AND_DAY * footprint.tasks * days
            + BYTES_A_STEP * footprint.steps
            + footprint.row_bytes;

        let largest_table =
            if is_large_with(instance, &footprint) { WHOLE_BYTES } else { footprint.table_bytes };
        Self { scaling: without_table + largest_table, tabulated: without_table + footprint.table_bytes }
    }
}
