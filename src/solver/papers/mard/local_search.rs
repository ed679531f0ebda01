//! The local search of section 4.5: a descent over five neighbourhoods, then Merge-Split on random pairs.

use super::context::Context;
use super::schedule::Schedule;
use super::switch::Survey;
use crate::network::TaskId;
use crate::solver::papers::moves::{Best, MergeSplit, Moves, Weights, keep_one_spare, shed_routes};
use crate::solver::random::Random;

/// Rounding could let a descent cycle, so it ends after this many steps for each task and day.
const MOST_STEPS_A_SERVICE: usize = 20;

/// One thread's memory.
#[derive(Default)]
pub struct Workshop {
    moves: Moves,
    merge_split: MergeSplit,
    survey: Survey,
    /// By day: its best move, unless its routes have changed since.
    best_moves: Vec<Option<Best>>,
    /// At `task * days + day`.
    places: Vec<Option<(usize, usize)>>,
}

impl Workshop {
    pub fn improve(&mut self, context: &Context<'_>, schedule: &mut Schedule, random: &mut Random) {
        // Route decomposition never overloads, so alone it cannot pack a tight fleet. The moves below can.
        if let Some(fleet) = context.problem.vehicles {
            for routes in &mut schedule.days {
                shed_routes(context.problem, routes, fleet);
            }
            schedule.sum_up(context.problem);
        }

        // Overload counts before vehicles, and vehicles before cost unless they have a weight.
        let above_all_cost = schedule.cost + 1;
        let vehicle = context.vehicle_weight.unwrap_or(above_all_cost) as f64;
        let weights = Weights { overload: 4.0 * vehicle.max(above_all_cost as f64), ..Weights::COST };
        self.descend(context, schedule, weights, vehicle);
        if self.merge_and_split(context, schedule, weights, random) {
            self.descend(context, schedule, weights, vehicle);
        }
    }

    fn descend(&mut self, context: &Context<'_>, schedule: &mut Schedule, weights: Weights, vehicle: f64) {
        self.best_moves.clear();
        self.best_moves.resize(schedule.days.len(), None);
        let most_steps = MOST_STEPS_A_SERVICE * context.problem.task_count() * context.problem.days;
        for _ in (0..most_steps).take_while(|_| !context.search.progress.interrupted()) {
            if !self.step(context, schedule, weights, vehicle) {
                break;
            }
        }
    }

    /// Whether any pair gained.
    fn merge_and_split(
        &mut self,
        context: &Context<'_>,
        schedule: &mut Schedule,
        weights: Weights,
        random: &mut Random,
    ) -> bool {
        let mut gained = false;
        for day in 0..schedule.days.len() {
            let mut waiting = std::mem::take(&mut schedule.days[day]);
            random.shuffle(&mut waiting);
            while !waiting.is_empty() {
                let mut pair = waiting.split_off(waiting.len().saturating_sub(2));
                let others = waiting.len() + schedule.days[day].len();
                let vehicles = allowed(context, schedule.vehicles, &pair).saturating_sub(others);
                if pair.len() == 2 && !context.search.progress.interrupted() {
                    gained |= self.merge_split.improve(
                        context.problem,
                        &mut pair,
                        std::iter::once(&[0, 1][..]),
                        weights,
                        Some(vehicles),
                    );
                }
                schedule.days[day].append(&mut pair);
            }
        }
        schedule.sum_up(context.problem);
        gained
    }

    /// Makes the best move of all, and tells whether there was one.
    fn step(
        &mut self,
        context: &Context<'_>,
        schedule: &mut Schedule,
        weights: Weights,
        vehicle: f64,
    ) -> bool {
        let problem = context.problem;
        let vehicles = schedule.vehicles;
        let stopped = || context.search.progress.interrupted();
        let mut best = Best::NONE;
        let mut best_day = 0;

        for (day, (routes, known)) in schedule.days.iter_mut().zip(&mut self.best_moves).enumerate() {
            let fleet = allowed(context, vehicles, routes);
            keep_one_spare(problem, routes, day, Some(fleet));
            let today = *known.get_or_insert_with(|| {
                let mut today = self.moves.best_small_move(problem, routes, weights, &stopped);
                if !stopped() {
                    self.moves.try_two_opt(problem, routes, weights, &mut today);
                }
                today
            });
            if today.change < best.change {
                (best, best_day) = (today, day);
            }
        }

        let switch = self.best_switch(context, schedule, weights, vehicle, best.change);
        match (switch, best.found) {
            (Some((task, pattern)), _) => {
                let touched = [schedule.patterns[task.index()], pattern]
                    .map(|index| &context.patterns[task.index()][index]);
                touched.into_iter().flatten().for_each(|&(day, _)| self.best_moves[day] = None);
                schedule.switch(context, task, pattern);
            }
            (None, Some(step)) => {
                step.apply(problem, &mut schedule.days[best_day]);
                self.best_moves[best_day] = None;
            }
            (None, None) => {}
        }
        schedule.sum_up(problem);
        if schedule.vehicles != vehicles {
            self.best_moves.fill(None);
        }
        switch.is_some() || best.found.is_some()
    }

    /// Replace period combination (RPC, algorithm 6), if it changes the objective by less than `bound`.
    fn best_switch(
        &mut self,
        context: &Context<'_>,
        schedule: &Schedule,
        weights: Weights,
        vehicle: f64,
        mut bound: f64,
    ) -> Option<(TaskId, usize)> {
        let problem = context.problem;
        let days = schedule.days.len();
        let mut best = None;
        self.places.clear();
        self.places.resize(problem.task_count() * days, None);
        for (index, route) in schedule.days.iter().flat_map(|routes| routes.iter().enumerate()) {
            for (position, leg) in route.visits().iter().enumerate() {
                self.places[leg.mode.task().index() * days + route.day] = Some((index, position));
            }
        }

        let paid = |vehicles: usize| vehicles.saturating_sub(context.free_vehicles) as f64;
        for (task, patterns) in
            problem.tasks().zip(&context.patterns).filter(|(_, patterns)| patterns.len() > 1)
        {
            if context.search.progress.interrupted() {
                break;
            }

            self.survey.take(problem, schedule, task, |day| self.places[task.index() * days + day]);
            for (index, pattern) in patterns.iter().enumerate() {
                let effect = self.survey.effect(problem, pattern);
                let change = weights.value(effect.cost, 0, effect.overload)
                    + vehicle * (paid(effect.vehicles) - paid(schedule.vehicles));
                if change < bound {
                    (bound, best) = (change, Some((task, index)));
                }
            }
        }
        best
    }
}

/// The routes that a day may have: no more than are paid for already, or one more to remove overload if the
/// fleet has it.
fn allowed(context: &Context<'_>, vehicles: usize, routes: &[crate::solver::route::WorkingRoute]) -> usize {
    let is_overloaded = routes.iter().any(|route| route.load > context.problem.only_vehicle().capacity);
    let wanted = (vehicles + usize::from(is_overloaded)).max(context.free_vehicles.min(usize::MAX / 4));
    wanted.min(context.problem.vehicles.unwrap_or(usize::MAX))
}
