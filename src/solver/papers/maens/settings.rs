//! The parameters of `maens`, with the paper's names for them.

use crate::solver::params::Param;

pub const POPULATION: Param =
    Param::count("population", 30, [2, 1000], "Solutions in the population (psize).");
pub const OFFSPRING: Param = Param::count(
    "offspring",
    6,
    [1, 50],
    "Offspring in a generation for each member of the population (opsize / psize).",
);
pub const LOCAL_SEARCH: Param = Param::real(
    "local_search_probability",
    0.2,
    [0.0, 1.0],
    "The share of offspring that get a local search (Pls).",
);
pub const TRIALS: Param =
    Param::count("initial_trials", 50, [1, 1000], "Tries at an initial solution that is no clone (ubtrial).");
pub const MERGED_ROUTES: Param =
    Param::count("merged_routes", 2, [2, 10], "Routes that Merge-Split pools (p).");
pub const MERGE_SAMPLES: Param = Param::count(
    "merge_samples",
    100,
    [0, 100_000],
    "The most choices of routes that a Merge-Split step tries.",
);
