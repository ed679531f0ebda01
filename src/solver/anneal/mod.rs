//! `anneal`: simulated annealing over ruin and recreate by string removal (Christiaens and Vanden Berghe,
//! 2020), adapted to arcs, days and large networks.

mod chain;
mod cooling;
mod crossover;
mod cuts;
mod dumps;
mod fleet;
mod fold;
mod front;
mod groups;
mod insertion;
mod matching;
mod neighbours;
mod orient;
mod population;
mod postman;
mod prices;
mod recreate;
mod repair;
mod routes;
mod ruin;
mod scan;
mod sightings;
mod start;
mod stretches;
mod surroundings;
mod tails;
mod team;

use super::catalog::{Algorithm, Rule};
use super::params::Param;
use super::random::Random;
use super::{Objective, Search, Solver};
use crate::network::{Problem, Solution, TaskId};
use cooling::Cooling;
use groups::Groups;
pub use repair::warm_start;
use surroundings::Surroundings;
use team::Team;

const START_TEMPERATURE: Param = Param::real(
    "start_temperature",
    1.2,
    [1e-6, 100.0],
    "The first temperature, in typical drives between tasks.",
);
const END_TEMPERATURE: Param = Param::real(
    "end_temperature",
    0.03,
    [1e-6, 100.0],
    "The last temperature, in typical drives between tasks.",
);
const REMOVED: Param =
    Param::count("removed", 10, [1, 100], "The mean number of tasks that an iteration removes.");
const STRING_LENGTH: Param =
    Param::count("string_length", 10, [1, 100], "The most tasks that it removes from one route.");
const GROUP_SIZE: Param =
    Param::count("group_size", 400, [20, 1500], "The tasks in a group, into which a large instance is cut.");

pub const ALGORITHM: Algorithm = Algorithm {
    name: "anneal",
    description: "Simulated annealing over ruin and recreate. The lowest cost in the least time, under every rule.",
    objectives: &[Objective::Cost, Objective::VehiclesThenCost, Objective::CostAndMakespan],
    rules: Rule::ALL,
    params: &[START_TEMPERATURE, END_TEMPERATURE, REMOVED, STRING_LENGTH, GROUP_SIZE],
    own_length: |_| None,
    solver: &Anneal,
};

/// No problem with more tasks is given a table of all drives, unless it is periodic and that is small.
pub const LARGEST_WHOLE: usize = 3000;

/// A search that is given a plan starts this much cooler, so that it builds on the plan.
const WARM_START: f64 = 0.3;
/// The share of the budget in which a fresh solution must fit the fleet, or give way to a dearer given one.
const FRESH_SHARE: f64 = 0.5;

/// Quick coolings for these shares of the budget come first, because users look early, and cancel.
const PREVIEWS: [f64; 2] = [0.01, 0.07];
/// A cooling lasts at most this many iterations times the square of the services. Small problems gain more
/// from several short coolings than from one long one.
const COOLING_LENGTH: f64 = 15.0;
/// A cooling with fewer iterations for each service starts cooler: it could not mend what full heat would melt.
const FULL_HEAT_EFFORT: f64 = 200.0;
/// Even the shortest cooling starts this share of the way from cold to hot, on a logarithmic scale.
const LEAST_HEAT: f64 = 0.4;

/// The parameters, with temperatures in the problem's unit of cost.
#[derive(Clone, Copy)]
struct Settings {
    hot: f64,
    cold: f64,
    /// The size of a typical change in cost.
    scale: f64,
    removed: usize,
    string_length: usize,
    group_size: usize,
}

/// One search, which its stages share.
struct Annealing<'a> {
    search: &'a Search<'a>,
    surroundings: Surroundings<'a>,
    settings: Settings,
    random: Random,
}

struct Anneal;

impl Solver for Anneal {
    fn scales(&self) -> bool {
        true
    }

    fn solve(&self, search: &Search<'_>) {
        let mut annealing = Annealing::new(search);
        let Some((problem, mut best)) = annealing.begin() else { return };
        // A budget without an end is spent one usual length at a time.
        while !search.progress.finished() {
            let end = search.progress.spent().floor() + 1.0;
            best = match search.objective {
                Objective::CostAndMakespan => annealing.sweep(&problem, best, end),
                _ => annealing.improve(&problem, best, annealing.settings.hot, end),
            };
        }
    }
}

impl<'a> Annealing<'a> {
    fn new(search: &'a Search<'a>) -> Self {
        let surroundings = Surroundings::new(search.problem, &search.network.atlas);
        Self { search, settings: Settings::new(search, &surroundings), surroundings, random: search.random() }
    }

    /// A feasible solution to go on from, and the problem with the fleet to work within.
    fn begin(&mut self) -> Option<(Problem, Solution)> {
        let search = self.search;
        let fresh = self.first_solution(search.problem)?;
        search.offer(&fresh);
        search.network.atlas.contract(&|| search.progress.interrupted())?;

        let Some(given) = search.start.first() else {
            let fresh = self.postman_if_cheaper(fresh);
            return self.settle_fleet(fresh, f64::INFINITY);
        };

        // A dearer plan than a fresh one may have been kept for its fewer vehicles.
        if fresh.score(search.problem).cost < given.score(search.problem).cost {
            let fresh = self.postman_if_cheaper(fresh);
            let settled = self.settle_fleet(fresh, search.progress.spent() + FRESH_SHARE);
            let given = given.score(search.problem);
            if settled
                .as_ref()
                .is_some_and(|(_, fresh)| !search.objective.covers(given, fresh.score(search.problem)))
            {
                return settled;
            }
        }
        self.settings.hot *= WARM_START;
        self.settle_fleet(given.clone(), f64::INFINITY)
    }

    /// Works until the share `end` of the budget is spent. Returns the best feasible solution.
    fn improve(&mut self, problem: &Problem, mut best: Solution, hot: f64, end: f64) -> Solution {
        for share in PREVIEWS {
            best = self.cool(problem, best, hot, self.after(share, end));
            if self.can_evolve(problem, &best, end) {
                return self.evolve(problem, best, hot, end);
            }
        }
        self.cool(problem, best, hot, end)
    }

    /// Cools from at most `hot` until the share `end` of the budget is spent.
    fn cool(&mut self, problem: &Problem, start: Solution, hot: f64, end: f64) -> Solution {
        let (progress, settings) = (self.search.progress, self.settings);
        let heat = self.effort(problem, end).log(FULL_HEAT_EFFORT).clamp(LEAST_HEAT, 1.0);
        let hot = hot.min(settings.cold * (settings.hot / settings.cold).powf(heat));
        let cooling = |most_iterations| Cooling::new(progress, hot, settings.cold, end, most_iterations);
        if Groups::suit(problem, &settings) {
            let random = self.random.fork();
            let (mut groups, cooling) = (Groups::new(self, problem, &start, random), cooling(u64::MAX));
            while let Some(temperature) = cooling.temperature() {
                groups.round(temperature);
            }
            return groups.into_best();
        }
        let mut team = Team::new(self.search, problem, settings, &start, &mut self.random);
        let services = (problem.task_count() * problem.days) as f64;
        while progress.spent() < end && !progress.finished() {
            team.cool(cooling(
                (COOLING_LENGTH * services * services).max(2e3) as u64 * self.search.threads as u64,
            ));
        }
        team.best().cloned().unwrap_or(start)
    }

    /// The share of the budget that will be spent after `share` of the way from now to `end`.
    fn after(&self, share: f64, end: f64) -> f64 {
        let spent = self.search.progress.spent();
        spent + (end - spent) * share
    }

    /// The iterations for each service that are left until `end`, at the rate so far.
    fn effort(&self, problem: &Problem, end: f64) -> f64 {
        let (progress, services) = (self.search.progress, problem.task_count() * problem.days);
        let left = progress.iterations() as f64 * (end / progress.spent() - 1.0);
        (left / services as f64).max(1.0)
    }
}

impl Settings {
    fn new(search: &Search<'_>, surroundings: &Surroundings<'_>) -> Self {
        let (problem, params) = (search.problem, search.params);
        let scale = typical_drive(problem, surroundings);
        Self {
            hot: scale * params.real(&START_TEMPERATURE),
            cold: scale * params.real(&END_TEMPERATURE),
            scale,
            removed: params.count(&REMOVED),
            string_length: params.count(&STRING_LENGTH),
            group_size: params.count(&GROUP_SIZE),
        }
    }
}

/// The length of a task and of the drive to its near neighbours, averaged over a sample. It leaves out
/// service costs: serving may take far longer than driving, but only driving is left to save.
fn typical_drive(problem: &Problem, surroundings: &Surroundings<'_>) -> f64 {
    const SAMPLE: usize = 100;
    const NEAR: usize = 4;

    let sample = problem.tasks().step_by(problem.task_count().div_ceil(SAMPLE));
    let drive = |task: TaskId| {
        let service = problem.service(task.ways()[0]);
        let around: f64 =
            surroundings.of(task, NEAR + 1).into_iter().map(|(_, drive)| f64::from(drive)).sum();
        (service.cost - problem.floors[task.index()]) as f64 + around / NEAR as f64
    };
    (sample.clone().map(drive).sum::<f64>() / sample.count() as f64).max(1.0)
}
