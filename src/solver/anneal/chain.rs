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

/// The stop flag and the clock are read once in this many iterations.
const CHECK_PERIOD: u64 = 64;

/// The share of iterations that begin with tail swaps. Without them large instances end far worse.
const TAIL_SWAP_SHARE: f64 = 0.6;
/// The share of iterations that try every route, which finds those that only drive past a task.
const THOROUGH_SHARE: f64 = 0.1;
/// Orienting seldom saves more than this many typical drives, so a result that is worse by more skips it.
const ORIENT_MARGIN: f64 = 1.0;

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
            choices: Vec::new(),
            gaps: vec![Vec::new(); problem.days],
        };
        if problem.dumping.is_some() {
            (0..chain.routes.all.len()).for_each(|index| chain.dumps.place(&mut chain.routes, index));
        }
        chain.keep();
        chain
    }

    /// Returns how many iterations ran before it was done or interrupted.
    pub fn run(&mut self, iterations: u64, temperature: f64, progress: &Progress) -> u64 {
        for done in 0..iterations {
            if done % CHECK_PERIOD == CHECK_PERIOD - 1 && progress.interrupted() {
                return done;
            }
            self.iterate(temperature);
        }
        iterations
    }

    pub fn iterate(&mut self, temperature: f64) {
        if self.random.chance(TAIL_SWAP_SHARE) {
            for _ in 0..4 {
                let threshold = self.threshold(temperature);
                self.swap_tails(threshold);
            }
        }
        let ceiling = self.prices.value(self.routes.totals) + self.threshold(temperature);
        self.remove_strings();
        let looks_everywhere = self.random.chance(THOROUGH_SHARE);
        self.reinsert(looks_everywhere);
        let mut value = self.prices.value(self.routes.pending());
        if value < ceiling + ORIENT_MARGIN * self.settings.scale {
            self.orient();
            self.place_dumps();
            value = self.prices.value(self.routes.pending());
        }
        if value < ceiling {
            self.keep()
        } else {
            self.routes.undo()
        }
        self.prices.observe(self.routes.totals);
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
