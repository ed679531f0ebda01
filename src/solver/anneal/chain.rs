//! One line of annealing: a working solution, and the best feasible one that it has passed through.
//!
//! The moves that `iterate` calls are in `moves`, one a file. Plain problems make most of their iterations in
//! the quicker form of `linked`.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::archive::ParetoArchive;
use super::evaluate::{Evaluator, Penalties};
use super::linked::Sprinter;
use super::moves::{DumpPlacer, Removed, Scratch};
use super::neighbours::Neighbours;
use super::routes::Routes;
use super::settings::Settings;
use crate::network::{Cost, Problem, Solution, TaskId};
use crate::solver::progress::Progress;
use crate::solver::random::Random;

/// The stop flag and the clock are read once in this many iterations, or sooner by the number of days.
const CHECK_PERIOD: u64 = 64;
/// A thread that would wait for another goes on in steps of this many iterations.
const OVERTIME_STEP: u64 = 16;

/// A sprint reads and writes all routes, so it lasts at least this many iterations, and one for every few tasks.
const SHORTEST_SPRINT: u64 = 32;
const TASKS_BY_SPRINT_ITERATION: u64 = 4;
/// Between sprints, this share of the iterations are full ones. Only they open routes, and try a task in the long
/// drives that pass it.
const FULL_SHARE: f64 = 0.08;

/// The share of iterations that begin with 2-opt* moves. Without them large instances end far worse.
const TWO_OPT_SHARE: f64 = 0.6;
/// Those tried in such an iteration. One costs far less than ruin and recreate, unless dumps must be placed
/// or clocks set.
const TWO_OPT_MOVES: usize = 4;
/// The share of iterations that offer a route another vehicle type.
const VEHICLE_SHARE: f64 = 0.03;
/// The share of iterations that try every route, which finds those that only drive past a task.
const THOROUGH_SHARE: f64 = 0.1;
/// Orienting seldom saves more than this many typical drives, so a result that is worse by more skips it.
const ORIENT_MARGIN: f64 = 3.0;

pub struct Chain<'a, E: Evaluator> {
    pub problem: &'a Problem,
    pub settings: Settings,
    pub routes: Routes<'a, E>,
    pub penalties: Penalties,
    pub random: Random,
    pub neighbours: Neighbours,
    /// Whether every route costs the same when it is driven backwards.
    pub reversible: bool,
    /// The least cost factor of any vehicle type.
    pub cheapest_factor: Cost,

    /// Meaningful once `best_cost` is below `Cost::MAX`.
    pub best: Solution,
    /// The prizes of unassigned tasks included.
    pub best_cost: Cost,
    /// Kept only when a front is wanted.
    pub archive: Option<ParetoArchive>,
    /// While another fleet is being tried: the iterations left for that, and the penalties from before.
    pub fleet_trial: Option<(u64, Penalties)>,

    /// The tasks that are waiting to be put back.
    pub removed: Vec<Removed>,
    pub dumps: DumpPlacer,
    pub scratch: Scratch,
    /// Made by the first sprint.
    pub sprinter: Option<Sprinter>,
}

/// A task's service on one day.
#[derive(Clone, Copy)]
pub struct Assignment {
    pub task: TaskId,
    pub day: usize,
    /// `None` for an unassigned task.
    pub route: Option<usize>,
}

impl<'a, E: Evaluator> Chain<'a, E> {
    pub fn new(
        problem: &'a Problem,
        settings: Settings,
        start: &Solution,
        penalties: Penalties,
        random: Random,
    ) -> Self {
        let mut chain = Self {
            problem,
            settings,
            routes: Routes::new(problem, start),
            penalties,
            random,
            neighbours: Neighbours::new(problem),
            reversible: problem.is_reversible(),
            cheapest_factor: problem
                .vehicle_types
                .iter()
                .map(|vehicle| vehicle.cost_factor)
                .min()
                .unwrap_or(1),
            best: Solution::default(),
            best_cost: Cost::MAX,
            archive: None,
            fleet_trial: None,
            removed: Vec::new(),
            dumps: DumpPlacer::default(),
            scratch: Scratch::default(),
            sprinter: None,
        };

        // A start that is feasible must count, even if the penalties prefer dumps that make it late.
        if !E::IS_PLAIN {
            chain.note_if_best();
        }
        chain.place_all_dumps();
        chain.keep();
        chain
    }

    /// Returns how many iterations ran before it was done or interrupted.
    pub fn run(&mut self, iterations: u64, temperature: f64, progress: &Progress) -> u64 {
        let may_sprint = E::IS_PLAIN && self.archive.is_none() && Sprinter::suits(self.problem);

        let mut done = 0;
        while done < iterations {
            let left = iterations - done;
            done += if may_sprint && left >= SHORTEST_SPRINT {
                self.run_with_sprint(left, temperature)
            } else {
                self.run_in_full(left, temperature)
            };

            if progress.interrupted() {
                break;
            }
        }
        done
    }

    /// Makes a few full iterations, `most` at most, and returns how many.
    fn run_in_full(&mut self, most: u64, temperature: f64) -> u64 {
        let count = CHECK_PERIOD.div_ceil(self.problem.days as u64).min(most);
        for _ in 0..count {
            self.iterate(temperature);
        }
        count
    }

    /// Makes a sprint and then the moves that it lacks: `most` iterations at most. Returns how many.
    fn run_with_sprint(&mut self, most: u64, temperature: f64) -> u64 {
        let count =
            (self.problem.task_count() as u64 / TASKS_BY_SPRINT_ITERATION).max(SHORTEST_SPRINT).min(most);
        let full = (count as f64 * FULL_SHARE).ceil() as u64;
        self.sprint(count - full, temperature);

        for _ in 0..count {
            let threshold = self.threshold(temperature);
            self.two_opt_star(threshold);
        }
        for _ in 0..full {
            self.iterate(temperature);
        }
        count
    }

    /// The same beside other chains, which `unfinished` counts. A thread that would wait for them goes on.
    pub fn run_beside(
        &mut self,
        unfinished: &AtomicUsize,
        iterations: u64,
        temperature: f64,
        progress: &Progress,
    ) -> u64 {
        let mut done = self.run(iterations, temperature, progress);
        unfinished.fetch_sub(1, Relaxed);

        // A search with a limit on iterations must repeat exactly, so it cannot go by the other threads.
        let most = if progress.limits.iterations.is_some() { 0 } else { 2 * iterations };
        while done < most && unfinished.load(Relaxed) > 0 && !progress.interrupted() {
            done += self.run(OVERTIME_STEP, temperature, progress);
        }
        done
    }

    /// One full iteration of the search. Each move changes the routes in place, and is kept if it raises their
    /// price by less than a random threshold.
    pub fn iterate(&mut self, temperature: f64) {
        if self.random.chance(TWO_OPT_SHARE) {
            let is_quick = !self.problem.reloads && self.problem.timetable.is_none();
            for _ in 0..if is_quick { TWO_OPT_MOVES } else { 1 } {
                let threshold = self.threshold(temperature);
                self.two_opt_star(threshold);
            }
        }

        if !E::IS_PLAIN && self.problem.vehicle_types.len() > 1 && self.random.chance(VEHICLE_SHARE) {
            let threshold = self.threshold(temperature);
            self.change_vehicle(threshold);
        }

        let threshold = self.threshold(temperature);
        self.ruin_and_recreate(threshold);

        self.penalties.observe(self.routes.totals, temperature / self.settings.cold);
        if !E::IS_PLAIN {
            self.count_down_fleet_trial();
        }
    }

    fn ruin_and_recreate(&mut self, threshold: f64) {
        let ceiling = self.price() + threshold;
        let hopeless = ceiling + ORIENT_MARGIN * self.settings.scale;
        let looks_everywhere = self.random.chance(THOROUGH_SHARE);

        self.remove_strings();
        let is_complete = self.reinsert(looks_everywhere, hopeless);
        if !is_complete || self.pending_price() >= hopeless {
            return self.routes.undo();
        }

        self.orient();
        if self.pending_price() < ceiling { self.keep() } else { self.routes.undo() }
    }

    /// By how much a change may raise the price and still be kept. This is the Metropolis rule: a rise of
    /// `d` passes with the probability `exp(-d / temperature)`.
    #[inline]
    pub fn threshold(&mut self, temperature: f64) -> f64 {
        -temperature * (1.0 - self.random.unit()).ln()
    }

    /// The price of the routes as they were last kept.
    #[inline]
    pub fn price(&self) -> f64 {
        self.penalties.price(self.routes.totals)
    }

    /// Their price with the pending change.
    #[inline]
    pub fn pending_price(&self) -> f64 {
        self.penalties.price(self.routes.pending())
    }

    /// Keeps the pending change if its price is at most `ceiling`, and undoes it otherwise.
    pub fn keep_if_within(&mut self, ceiling: f64) {
        if self.pending_price() <= ceiling { self.keep() } else { self.routes.undo() }
    }

    pub fn keep(&mut self) {
        self.routes.keep();
        self.note_if_best();

        // A route over a limit that the sweep for a front has set may still be within the instance's own.
        if let Some(archive) = &mut self.archive
            && self.routes.totals.is_feasible_but_for_cost()
        {
            archive.note(&self.routes);
        }
    }

    /// Goes on from another solution, after inserting the tasks that it lacks, and forgets its best. It
    /// keeps to `fleet` routes, if that is given.
    pub fn restart(&mut self, partial: &Solution, fleet: Option<usize>) {
        self.end_fleet_trial();
        self.routes = Routes::new(self.problem, partial);
        self.routes.fleet = fleet.unwrap_or(usize::MAX);
        self.best_cost = Cost::MAX;

        self.removed.clear();
        for task in self.problem.tasks() {
            if self.routes.is_unassigned(task) {
                self.take_up(task);
            }
        }

        self.place_all_dumps();
        self.reinsert(true, f64::INFINITY);
        self.keep();
    }

    /// Chooses afresh where the changed routes dump, so that no load is too heavy.
    pub fn place_dumps(&mut self) {
        if self.problem.reloads {
            for changed in 0..self.routes.changed.len() {
                self.place_dumps_of(self.routes.changed[changed]);
            }
        }
    }

    pub fn place_all_dumps(&mut self) {
        for index in 0..self.routes.all.len() {
            self.place_dumps_of(index);
        }
    }

    pub fn place_dumps_of(&mut self, index: usize) {
        if self.problem.reloads {
            self.dumps.place(&mut self.routes, index, &self.penalties, &mut self.random);
        }
    }

    /// Whether some task must be on this route.
    pub fn has_pins(&self, index: usize) -> bool {
        let route = &self.routes.all[index];
        self.problem.shaping.as_ref().is_some_and(|shaping| {
            route.visits().iter().any(|leg| !shaping.admits(leg.mode.task(), route.day, None))
        })
    }

    /// A random task on one of its days.
    #[inline]
    pub fn random_assignment(&mut self) -> Assignment {
        let task = TaskId(self.random.below(self.problem.task_count()) as u32);
        loop {
            let day = if self.problem.is_periodic() { self.random.below(self.problem.days) } else { 0 };
            let route = self.routes.route_of(task, day);
            if route.is_some() || !E::IS_PLAIN && self.routes.is_unassigned(task) {
                return Assignment { task, day, route };
            }
        }
    }

    fn note_if_best(&mut self) {
        let totals = self.routes.totals;
        if totals.cost < self.best_cost && totals.is_feasible() {
            self.best_cost = totals.cost;
            self.routes.copy_to(&mut self.best);
        }
    }
}
