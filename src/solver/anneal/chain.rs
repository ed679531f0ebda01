//! One line of annealing: a working solution, and the best feasible one that it has passed through.

use super::Settings;
use super::dumps::DumpPlacer;
use super::insertion::Gap;
use super::neighbours::Neighbours;
use super::prices::Prices;
use super::routes::Routes;
use super::sightings::Sightings;
use crate::network::{Cost, Load, Problem, Solution, TaskId, Way};
use crate::solver::progress::Progress;
use crate::solver::random::Random;

/// The stop flag and the clock are read once in this many iterations, or sooner by the number of days.
const CHECK_PERIOD: u64 = 64;

/// The share of iterations that begin with tail swaps. Without them large instances end far worse.
const TAIL_SWAP_SHARE: f64 = 0.6;
/// Swaps tried in such an iteration. One costs far less than ruin and recreate, unless dumps must be placed.
const TAIL_SWAPS: usize = 4;
/// The share of iterations that try every route, which finds those that only drive past a task.
const THOROUGH_SHARE: f64 = 0.1;
/// Orienting seldom saves more than this many typical drives, so a result that is worse by more skips it.
const ORIENT_MARGIN: f64 = 3.0;

/// A service that is waiting to be put back.
#[derive(Clone, Copy)]
pub struct Removed {
    pub task: TaskId,
    /// `None` when all services of the task and its twin are out, and their days are to be chosen afresh.
    pub visit: Option<(usize, Load)>,
}

pub struct Chain<'a> {
    pub problem: &'a Problem,
    pub settings: Settings,
    pub routes: Routes<'a>,
    pub prices: Prices,
    pub random: Random,
    pub neighbours: Neighbours,
    pub reversible: bool,
    /// Meaningful once `best_cost` is below `Cost::MAX`.
    pub best: Solution,
    pub best_cost: Cost,
    /// Kept only when a front is wanted.
    pub sightings: Option<Sightings>,
    // Scratch space for the moves.
    pub removed: Vec<Removed>,
    pub services: [Vec<(Way, Load)>; 2],
    pub dumps: DumpPlacer,
    pub nearby: Vec<usize>,
    pub cuts: Vec<(usize, usize)>,
    pub choices: Vec<[bool; 2]>,
    pub gaps: Vec<Vec<Gap>>,
}

impl<'a> Chain<'a> {
    pub fn new(
        problem: &'a Problem,
        settings: Settings,
        start: &Solution,
        prices: Prices,
        random: Random,
    ) -> Self {
        let mut chain = Self {
            problem,
            settings,
            routes: Routes::new(problem, start),
            prices,
            random,
            neighbours: Neighbours::new(problem),
            reversible: problem.is_reversible(),
            best: Solution::default(),
            best_cost: Cost::MAX,
            sightings: None,
            removed: Vec::new(),
            services: Default::default(),
            dumps: DumpPlacer::default(),
            nearby: Vec::new(),
            cuts: Vec::new(),
            choices: Vec::new(),
            gaps: vec![Vec::new(); problem.days],
        };
        chain.place_all_dumps();
        chain.keep();
        chain
    }

    /// Goes on from another solution, after inserting the tasks that it lacks, and forgets its best. It
    /// keeps to `fleet` routes, if that is given.
    pub fn restart(&mut self, partial: &Solution, fleet: Option<usize>) {
        let problem = self.problem;
        (self.routes, self.best_cost) = (Routes::new(problem, partial), Cost::MAX);
        self.routes.fleet = fleet.unwrap_or(usize::MAX);
        let is_missing =
            |&task: &TaskId| (0..problem.days).all(|day| self.routes.route_of(task, day).is_none());
        let removed = |task| match problem.is_periodic() {
            true => {
                problem.twin(task).is_none_or(|twin| task < twin).then_some(Removed { task, visit: None })
            }
            false => Some(Removed { task, visit: Some((0, problem.demand(task))) }),
        };
        self.removed = problem.tasks().filter(is_missing).filter_map(removed).collect();
        self.place_all_dumps();
        self.reinsert(true, f64::INFINITY);
        self.keep();
    }

    fn place_all_dumps(&mut self) {
        for index in (0..self.routes.all.len()).filter(|_| self.problem.dumping.is_some()) {
            self.dumps.place(&mut self.routes, index);
        }
    }

    /// Returns how many iterations ran before it was done or interrupted.
    pub fn run(&mut self, iterations: u64, temperature: f64, progress: &Progress) -> u64 {
        let period = CHECK_PERIOD.div_ceil(self.problem.days as u64);
        for done in 0..iterations {
            if done % period == period - 1 && progress.interrupted() {
                return done;
            }
            self.iterate(temperature);
        }
        iterations
    }

    pub fn iterate(&mut self, temperature: f64) {
        if self.random.chance(TAIL_SWAP_SHARE) {
            for _ in 0..if self.problem.dumping.is_some() { 1 } else { TAIL_SWAPS } {
                let threshold = self.threshold(temperature);
                self.swap_tails(threshold);
            }
        }
        let ceiling = self.prices.value(self.routes.totals) + self.threshold(temperature);
        let hopeless = ceiling + ORIENT_MARGIN * self.settings.scale;
        let looks_everywhere = self.random.chance(THOROUGH_SHARE);
        self.remove_strings();
        let is_near =
            self.reinsert(looks_everywhere, hopeless) && self.prices.value(self.routes.pending()) < hopeless;
        if is_near {
            self.orient();
        }
        if is_near && self.prices.value(self.routes.pending()) < ceiling {
            self.keep()
        } else {
            self.routes.undo()
        }
        self.prices.observe(self.routes.totals, temperature / self.settings.cold);
    }

    pub fn keep(&mut self) {
        self.routes.keep();
        self.note_if_best();
        // A route over a limit that the sweep has set may still be within the instance's own.
        if let Some(sightings) = self.sightings.as_mut().filter(|_| self.routes.totals.overload == 0) {
            sightings.note(&self.routes);
        }
    }

    /// Chooses afresh where the changed routes dump, so that no load is too heavy.
    pub fn place_dumps(&mut self) {
        for changed in (0..self.routes.changed.len()).filter(|_| self.problem.dumping.is_some()) {
            let index = self.routes.changed[changed];
            self.dumps.place(&mut self.routes, index);
        }
    }

    /// A random task, one of its days, and its route on that day.
    pub fn random_service(&mut self) -> (TaskId, usize, usize) {
        let task = TaskId(self.random.below(self.problem.task_count()) as u32);
        loop {
            let day = if self.problem.is_periodic() { self.random.below(self.problem.days) } else { 0 };
            if let Some(route) = self.routes.route_of(task, day) {
                return (task, day, route);
            }
        }
    }

    /// By how much a change may raise the cost and still be kept.
    fn threshold(&mut self, temperature: f64) -> f64 {
        -temperature * (1.0 - self.random.unit()).ln()
    }

    fn note_if_best(&mut self) {
        let totals = self.routes.totals;
        if totals.cost < self.best_cost && totals.is_feasible() {
            self.best_cost = totals.cost;
            self.routes.copy_to(&mut self.best);
        }
    }
}
