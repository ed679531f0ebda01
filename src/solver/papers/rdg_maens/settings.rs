//! The parameters of route distance grouping, with the paper's names for them.

use crate::solver::params::Param;

pub const GROUPS: Param = Param::count("groups", 2, [1, 100], "Groups that the routes are divided into (g).");
pub const FUZZINESS: Param = Param::real(
    "fuzziness",
    5.0,
    [0.0, 100.0],
    "At 0 routes join groups at random; the higher, the surer they join the nearest (α).",
);
pub const CYCLES: Param = Param::count(
    "cycles",
    50,
    [1, 1_000_000],
    "How often the groups are formed afresh in the course of `generations`.",
);
