//! What the stages of one search share.

use std::marker::PhantomData;

use super::evaluate::Evaluator;
use super::neighbours::Surroundings;
use super::settings::Settings;
use crate::network::Problem;
use crate::solver::random::Random;
use crate::solver::search::Search;

/// Its stages are in `construct` and `strategy`. Each works until some share of the budget is spent, which it
/// calls its `end`.
pub struct Annealing<'a, E> {
    pub search: &'a Search<'a>,
    pub surroundings: Surroundings<'a>,
    pub settings: Settings,
    pub random: Random,
    /// Whether it goes on from a plan that it was given, whose outline it should keep.
    pub builds_on_plan: bool,
    /// Whether it goes on from routes that were cut from the postman's tour, and no cooling has melted them yet.
    pub builds_on_cut_tour: bool,
    evaluator: PhantomData<E>,
}

impl<'a, E: Evaluator> Annealing<'a, E> {
    pub fn new(search: &'a Search<'a>) -> Self {
        let surroundings = Surroundings::new(search.problem, &search.network.oracles);
        let settings = Settings::new(search.problem, search.params, &surroundings);
        Self {
            search,
            surroundings,
            settings,
            random: search.random(),
            builds_on_plan: false,
            builds_on_cut_tour: false,
            evaluator: PhantomData,
        }
    }

    /// The share of the budget that will be spent after `share` of the way from now to `end`.
    pub fn after(&self, share: f64, end: f64) -> f64 {
        let spent = self.search.progress.spent();
        spent + (end - spent) * share
    }

    pub fn has_time_before(&self, end: f64) -> bool {
        self.search.progress.spent() < end && !self.search.progress.finished()
    }

    /// The iterations for each service that are left until `end`, at the rate so far.
    pub fn effort(&self, problem: &Problem, end: f64) -> f64 {
        let progress = self.search.progress;
        let services = problem.task_count() * problem.days;

        let left = progress.iterations() as f64 * (end / progress.spent() - 1.0);
        (left / services as f64).max(1.0)
    }
}
