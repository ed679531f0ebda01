//! The one interface through which moves learn what a route, or a change to it, is worth.

use std::ops::Deref;

use super::insertion::{Gap, Insertion};
use super::penalties::Penalties;
use super::totals::{Segment, Totals};
use crate::network::{Cargo, Cost, Label, Load, Mode, Problem, TaskId, Time, VehicleType};
use crate::solver::random::Random;
use crate::solver::route::WorkingRoute;

/// A price is a cost plus the penalties for the limits that are broken.
///
/// Only `totals` must be exact. The other prices choose which change is tried, and the totals of the changed
/// routes then decide whether it is kept.
pub trait Evaluator: Sized + Send + Sync {
    /// What it remembers of each route, so that it can price a change without walking the route.
    type State: Default + Send + Sync;

    /// Whether it is for plain problems, in which the estimates are exact but for the dumps.
    const IS_PLAIN: bool;

    /// Brings the state up to date after an edit.
    fn update(problem: &Problem, route: &WorkingRoute, state: &mut Self::State, edit: Edit);

    /// Called for each task that is removed, before the `update` for them all.
    fn forget(problem: &Problem, state: &mut Self::State, task: TaskId);

    /// No insertion of the task raises a price by less. `factor` is the least cost factor of any type.
    fn floor(problem: &Problem, task: TaskId, factor: Cost) -> f64;

    fn copy_state(from: &Self::State, to: &mut Self::State);

    fn totals(problem: &Problem, route: &PricedRoute<Self>) -> Totals;

    /// The price of a route that is this one segment, as far as its cost and its load tell.
    fn price(vehicle: &VehicleType, penalties: &Penalties, route: Segment) -> f64;

    /// What the other rules add to that price for a route that is spliced together from two.
    fn splice_surcharge(problem: &Problem, penalties: &Penalties, splice: Splice<'_, Self>) -> f64;

    /// What a task adds to a route's price wherever it goes: by its load, and by the route's shape.
    fn base_price(insertion: &Insertion<'_>, route: &PricedRoute<Self>, penalties: &Penalties) -> f64;

    /// A task's cheapest gap in a route, if its price without that base is below `bound`.
    fn cheapest_gap(
        insertion: &Insertion<'_>,
        route: &PricedRoute<Self>,
        penalties: &Penalties,
        bound: f64,
        random: &mut Random,
    ) -> Option<Gap>;

    /// About when the vehicle sets out on the drive of a gap.
    fn departure(route: &PricedRoute<Self>, gap: usize) -> Time;
}

/// A route, and what its evaluator remembers of it.
pub struct PricedRoute<E: Evaluator> {
    route: WorkingRoute,
    pub(super) state: E::State,
}

/// What has just happened to a route.
#[derive(Clone, Copy)]
pub enum Edit {
    Inserted {
        position: usize,
    },
    /// `cargo` is that of the removed tasks, unless a dump was among the visits.
    Removed {
        position: usize,
        count: usize,
        cargo: Option<Cargo>,
    },
    Replaced,
}

/// The visits of `head` before the gap `head_end`, followed by those of `tail` after the gap `tail_start`,
/// with the vehicle of `head`.
pub struct Splice<'a, E: Evaluator> {
    pub head: &'a PricedRoute<E>,
    pub head_end: usize,
    pub tail: &'a PricedRoute<E>,
    pub tail_start: usize,
}

impl<E: Evaluator> PricedRoute<E> {
    pub fn empty(problem: &Problem, day: usize, vehicle: usize) -> Self {
        let mut route = Self::default();
        route.route.day = day;
        route.fill(problem, vehicle, std::iter::empty());
        route
    }

    /// The whole route.
    #[inline]
    pub fn segment(&self) -> Segment {
        Segment { cost: self.cost, load: self.load, visits: self.len() }
    }

    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        self.route.copy_from(&other.route);
        E::copy_state(&other.state, &mut self.state);
    }

    #[inline]
    pub fn insert(&mut self, problem: &Problem, position: usize, mode: Mode, load: Load) {
        self.route.insert(problem, position, mode, load);
        E::update(problem, &self.route, &mut self.state, Edit::Inserted { position });
    }

    /// Takes `count` visits out, and hands each task among them to `removed`.
    #[inline]
    pub fn remove(
        &mut self,
        problem: &Problem,
        position: usize,
        count: usize,
        mut removed: impl FnMut(Mode, Load),
    ) {
        let mut cargo = Some(Cargo::default());
        self.route.remove(problem, position..position + count, |leg| {
            if problem.is_dump(leg.mode) {
                cargo = None;
                return;
            }
            removed(leg.mode, leg.load);
            E::forget(problem, &mut self.state, leg.mode.task());
            if !E::IS_PLAIN
                && let Some(cargo) = &mut cargo
            {
                *cargo += problem.cargo(leg.mode.task(), leg.load);
            }
        });
        E::update(problem, &self.route, &mut self.state, Edit::Removed { position, count, cargo });
    }

    pub fn fill(&mut self, problem: &Problem, vehicle: usize, visits: impl Iterator<Item = (Mode, Load)>) {
        self.route.vehicle = vehicle;
        self.route.fill(problem, visits);
        E::update(problem, &self.route, &mut self.state, Edit::Replaced);
    }

    pub fn set_label(&mut self, label: Option<Label>) {
        self.route.label = label;
    }

    pub fn set_day(&mut self, day: usize) {
        self.route.day = day;
    }
}

impl<E: Evaluator> Default for PricedRoute<E> {
    /// Only memory for `copy_from` or `fill`.
    fn default() -> Self {
        Self { route: WorkingRoute::default(), state: E::State::default() }
    }
}

impl<E: Evaluator> Deref for PricedRoute<E> {
    type Target = WorkingRoute;

    #[inline]
    fn deref(&self) -> &WorkingRoute {
        &self.route
    }
}
