//! `anneal`: simulated annealing over ruin and recreate by string removal (Christiaens and Vanden Berghe,
//! 2020), adapted to arcs, days and large networks.

mod chain;
mod cooling;
mod dumps;
mod fleet;
mod front;
mod groups;
mod insertion;
mod neighbours;
mod orient;
mod prices;
mod recreate;
mod repair;
mod routes;
mod ruin;
mod sightings;
mod start;
mod tails;
mod team;

use super::catalog::{Algorithm, Rule};
use super::params::Param;
use super::random::Random;
use super::{Objective, Search, Solver};
use crate::network::{FAR, Problem, Solution, TaskId};
use cooling::Cooling;
use groups::Groups;
use neighbours::{Neighbours, separation_from};
pub use repair::repair;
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
    Param::count("group_size", 400, [20, 5000], "The tasks in a group, into which a large instance is cut.");

pub const ALGORITHM: Algorithm = Algorithm {
    name: "anneal",
    description: "Simulated annealing over ruin and recreate. The lowest cost in the least time, under every rule.",
    objectives: &[Objective::Cost, Objective::VehiclesThenCost, Objective::CostAndMakespan],
    rules: Rule::ALL,
    params: &[START_TEMPERATURE, END_TEMPERATURE, REMOVED, STRING_LENGTH, GROUP_SIZE],
    own_length: |_| None,
    solver: &Anneal,
};

/// A search that is given a plan starts this much cooler, so that it builds on the plan.
const WARM_START: f64 = 0.3;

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
    settings: Settings,
    random: Random,
}

struct Anneal;

impl Solver for Anneal {
    fn solve(&self, search: &Search<'_>) {
        let mut annealing = Annealing::new(search);
        if !search.start.is_empty() {
            annealing.settings.hot *= WARM_START;
        }
        let first = search.start.first().cloned().unwrap_or_else(|| annealing.first_solution(search.problem));
        search.offer(&first);
        let Some((problem, mut best)) = annealing.settle_fleet(first) else { return };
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
        Self { search, settings: Settings::new(search), random: search.random() }
    }

    /// Cools from `hot` until the share `end` of the budget is spent. Returns the best feasible solution.
    fn improve(&mut self, problem: &Problem, start: Solution, hot: f64, end: f64) -> Solution {
        let (search, settings) = (self.search, self.settings);
        if Groups::suit(problem, &settings) {
            let mut groups = Groups::new(search, problem, settings, start, self.random.fork());
            let mut cooling = Cooling::new(search.progress, hot, settings.cold, end, u64::MAX);
            while let Some(temperature) = cooling.temperature() {
                groups.round(temperature);
            }
            return groups.into_best();
        }
        let mut team = Team::new(search, problem, settings, &start, &mut self.random);
        while search.progress.spent() < end && !search.progress.finished() {
            let mut cooling =
                Cooling::new(search.progress, hot, settings.cold, end, team.useful_iterations());
            while let Some(temperature) = cooling.temperature() {
                team.round(temperature);
            }
        }
        team.into_best().unwrap_or(start)
    }
}

impl Settings {
    fn new(search: &Search<'_>) -> Self {
        let (problem, params) = (search.problem, search.params);
        let scale = typical_drive(problem);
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
fn typical_drive(problem: &Problem) -> f64 {
    const SAMPLE: usize = 100;
    const NEAR: usize = 4;
    let mut neighbours = Neighbours::new(problem);
    let sample = problem.tasks().step_by(problem.task_count().div_ceil(SAMPLE));
    let drive = |task: TaskId| {
        let (service, separation) = (problem.service(task.ways()[0]), separation_from(problem, task));
        let around: f64 = neighbours
            .of(problem, task)
            .iter()
            .skip(1)
            .take(NEAR)
            .map(|&other| separation(other))
            .filter(|&drive| drive < FAR)
            .map(f64::from)
            .sum();
        (service.cost - problem.floors[task.index()]) as f64 + around / NEAR as f64
    };
    (sample.clone().map(drive).sum::<f64>() / sample.count() as f64).max(1.0)
}
