//! `rdg-maens` (Mei, Li and Yao, 2014) and `irdg-maens` (Shang, Dai, Jiao and Stolkin, 2016): cooperative
//! co-evolution over groups of nearby routes.

mod coevolution;
mod distance;
mod group;
mod medoids;
mod settings;

pub use coevolution::{Coevolution, Update};
pub use settings::{CYCLES, FUZZINESS, GROUPS};

use super::maens::{self, LOCAL_SEARCH, MERGE_SAMPLES, MERGED_ROUTES, OFFSPRING, POPULATION, TRIALS};
use super::ranking::RANKING_PROBABILITY;
use crate::solver::algorithm::Algorithm;
use crate::solver::objective::Objective;
use crate::solver::params::GENERATIONS;
use crate::solver::rule::Rule;

pub const RDG: Algorithm = Algorithm {
    name: "rdg-maens",
    description: "MAENS on groups of nearby routes: the route distance grouping of Mei, Li and Yao (2014).",
    objectives: &[Objective::Cost],
    rules: Rule::BASIC,
    params: &[
        GROUPS,
        FUZZINESS,
        CYCLES,
        GENERATIONS,
        POPULATION,
        OFFSPRING,
        LOCAL_SEARCH,
        TRIALS,
        MERGED_ROUTES,
        MERGE_SAMPLES,
        RANKING_PROBABILITY,
    ],
    solver: &Coevolution::PLAIN,
    ..maens::ALGORITHM
};

pub const IRDG: Algorithm = Algorithm {
    name: "irdg-maens",
    description: "RDG-MAENS with timely replacement of the best solution, after Shang, Dai, Jiao and Stolkin (2016).",
    solver: &Coevolution::TIMELY,
    ..RDG
};
