//! `anneal`: simulated annealing over ruin and recreate by string removal (Christiaens and Vanden Berghe,
//! 2020), adapted to arcs, days, fleets and large networks.
//!
//! `chain` has the main loop, and `strategy/outline` the order of a whole search.

mod annealing;
mod archive;
mod chain;
mod construct;
mod decompose;
mod evaluate;
mod linked;
mod moves;
mod neighbours;
mod pool;
mod routes;
mod settings;
mod strategy;

use super::algorithm::{Algorithm, Solver};
use super::objective::Objective;
use super::rule::Rule;
use super::search::Search;
use crate::model::PartialRoute;
use crate::network::Network;
use annealing::Annealing;
use construct::WarmStart;
use evaluate::{Fleet, Plain};
use neighbours::Surroundings;
pub use settings::LARGEST_WHOLE;

pub const ALGORITHM: Algorithm = Algorithm {
    name: "anneal",
    description: "Simulated annealing over ruin and recreate. The lowest cost in the least time, under every rule.",
    objectives: &[Objective::Cost, Objective::VehiclesThenCost, Objective::CostAndMakespan],
    rules: Rule::ALL,
    params: settings::PARAMS,
    own_length: |_| None,
    solver: &Anneal,
};

struct Anneal;

// The search is compiled once for each evaluator, so that plain problems pay nothing for the fleet rules.
impl Solver for Anneal {
    fn scales(&self) -> bool {
        true
    }

    fn solve(&self, search: &Search<'_>) {
        if search.problem.is_plain {
            Annealing::<Plain>::new(search).run();
        } else {
            Annealing::<Fleet>::new(search).run();
        }
    }
}

/// The size of a typical change in cost.
pub fn typical_change(network: &Network) -> f64 {
    settings::scale(&network.problem, &Surroundings::new(&network.problem, &network.oracles))
}

/// Mends each plan and offers it to the search. Gives up, with `None`, if the job is cancelled.
pub fn warm_start(search: &Search<'_>, plans: &[&[PartialRoute]]) -> Option<WarmStart> {
    if plans.is_empty() {
        Some(WarmStart::default())
    } else if search.problem.is_plain {
        Annealing::<Plain>::new(search).warm_start(plans)
    } else {
        Annealing::<Fleet>::new(search).warm_start(plans)
    }
}
