//! The parameters of `mard`, with the paper's names for them.

use crate::solver::papers::maens;
use crate::solver::params::{GENERATIONS, Param};

pub const ITERATIONS: Param = Param {
    default: 5000.0,
    description: "Generations of two offspring each (Gmax). The paper runs 500 on its large instances.",
    ..GENERATIONS
};
pub const LOCAL_SEARCH: Param = Param { default: 0.1, ..maens::LOCAL_SEARCH };
pub const SCANNED: Param = Param::real(
    "scanning_share",
    1.0 / 6.0,
    [0.0, 1.0],
    "The share of initial solutions from path scanning.",
);
pub const INSERTED: Param = Param::real(
    "insertion_share",
    2.0 / 3.0,
    [0.0, 1.0],
    "The share of initial solutions from best insertion. The rest are random.",
);
pub const UTILITY: Param =
    Param::real("utility_constant", 3000.0, [0.0, 1e12], "The constant in the utility of a pattern (C).");
pub const DECOMPOSITION: Param =
    Param::switch("route_decomposition", true, "0 leaves out the route decomposition operator (RD).");
pub const VEHICLE_WEIGHT: Param = Param::real(
    "vehicle_weight",
    0.0,
    [0.0, 1e12],
    "What a vehicle counts in the fitness, in units of cost (α). The paper has 100,000. At 0, vehicles come strictly first.",
);
