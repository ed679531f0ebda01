//! Recreate: put each removed task back at its cheapest gap, or leave it out where that is cheaper.

use std::iter::empty;

use super::order::Order;
use super::scratch::{Place, Removed};
use crate::network::{Load, Problem, TaskId};
use crate::solver::anneal::chain::Chain;
use crate::solver::anneal::evaluate::{Evaluator, Insertion, Penalties, PricedRoute};
use crate::solver::random::Random;

/// The routes of this many neighbours are tried, which is about half the work of trying all.
const NEAR_TASKS: usize = 16;
/// The share of iterations that serve every task that they can, whatever its prize. A remote district may be
/// worth its drive although no single street of it is.
const INSISTING_SHARE: f64 = 0.2;
/// Under the fleet rules, the share of iterations that insert the tasks with the most at stake first.
const HARDEST_FIRST_SHARE: f64 = 0.5;
/// While a kept plan breaks a limit, the share of iterations that force tasks off their routes, and how many at most.
const EVICTING_SHARE: f64 = 0.2;
const MOST_EVICTED: usize = 3;

/// The search for one task's cheapest gap among several routes.
struct Bidding<'a, 'p> {
    insertion: &'a Insertion<'p>,
    penalties: &'a Penalties,
    random: &'a mut Random,
    barred: Option<usize>,
    best: Option<Place>,
    /// The best one's with its base, or at first the bound.
    price: f64,
}

impl<'a, E: Evaluator> Chain<'a, E> {
    /// Unless it `looks_everywhere`, it tries only the ruined routes and those that serve a near neighbour.
    /// It gives up, with `false`, as soon as the price cannot stay below `ceiling`.
    pub fn reinsert(&mut self, looks_everywhere: bool, ceiling: f64) -> bool {
        self.order_removed();
        let insists = !E::IS_PLAIN && !self.problem.prizes.is_empty() && self.random.chance(INSISTING_SHARE);
        let evicted = if ceiling.is_finite() { self.evictions() } else { 0 };
        let mut slack = self.slack(ceiling);

        let mut next = 0;
        while let Some(&Removed { task, service }) = self.removed.get(next) {
            next += 1;
            let Some((day, load)) = service else {
                self.insert_all_services(task, insists);
                continue;
            };

            let insertion = self.insertion(task, load);
            let skip_price = self.skip_price(task);
            let floor = insertion.floor.min(skip_price);
            let affordable = floor + slack;

            let bound = if insists { affordable } else { affordable.min(skip_price) };
            let barred = if next <= evicted { self.routes.route_of(task, day) } else { None };
            let inserted = self.insert_on_day(&insertion, day, looks_everywhere, bound, barred);

            if let Some(price) = inserted {
                slack -= price - floor;
            } else if !E::IS_PLAIN && skip_price < affordable {
                self.give_up(task, next);
                slack -= skip_price - floor;
            } else {
                return false;
            }
        }

        self.place_dumps();
        true
    }

    /// How many of the removed tasks must go to another route. Under `keep`, the price of leaving outweighs any
    /// estimate that is too hopeful, so a full route would always take all its tasks back.
    #[inline]
    fn evictions(&mut self) -> usize {
        if E::IS_PLAIN || self.routes.totals.is_feasible() {
            return 0;
        }

        let is_kept = self.routes.changed.iter().any(|&index| self.routes.all[index].label.is_some());
        if is_kept && self.random.chance(EVICTING_SHARE) { 1 + self.random.below(MOST_EVICTED) } else { 0 }
    }

    #[inline]
    pub(super) fn insertion(&self, task: TaskId, load: Load) -> Insertion<'a> {
        Insertion::new(self.problem, task, load, E::floor(self.problem, task, self.cheapest_factor))
    }

    /// What the insertions may cost above their floors. It is unknown where days are yet to be chosen.
    /// Placing the dumps afresh could save more, but too seldom to pay for trying.
    fn slack(&self, ceiling: f64) -> f64 {
        if self.removed.iter().any(|removed| removed.service.is_none()) {
            return f64::INFINITY;
        }

        let mut totals = self.routes.pending();
        if self.problem.reloads {
            totals.overload = 0;
        }
        let floor = |removed: &Removed| {
            let floor = E::floor(self.problem, removed.task, self.cheapest_factor);
            floor.min(self.skip_price(removed.task))
        };
        ceiling - self.penalties.price(totals) - self.removed.iter().map(floor).sum::<f64>()
    }

    /// For leaving out one service. A task with several has that choice only when all of them are out.
    #[inline]
    fn skip_price(&self, task: TaskId) -> f64 {
        let problem = self.problem;
        if E::IS_PLAIN {
            return f64::INFINITY;
        }
        match problem.prize(task) {
            Some(prize) if !problem.is_periodic() && !problem.has_siblings(task) => prize.cost as f64,
            _ => Penalties::FAULT,
        }
    }

    /// Leaves a task out, and with it any of its other services that wait from the index `next` on.
    fn give_up(&mut self, task: TaskId, next: usize) {
        let problem = self.problem;
        if !problem.is_periodic() && !problem.has_siblings(task) {
            return self.routes.skip(task);
        }

        let first = problem.first_sibling(task);
        self.removed
            .extract_if(next.., |removed| problem.first_sibling(removed.task) == first)
            .for_each(drop);
        self.routes.leave_out(task);
    }

    fn order_removed(&mut self) {
        let problem = self.problem;
        self.random.shuffle(&mut self.removed);

        let order = Order::pick(&mut self.random);
        if order != Order::Random {
            self.removed
                .sort_unstable_by_key(|removed| order.key(problem, removed.task, load_of(problem, removed)));
        }

        if E::IS_PLAIN {
            return;
        }
        if !problem.prizes.is_empty() && self.random.chance(HARDEST_FIRST_SHARE) {
            let yield_of = |removed: &Removed| {
                let prize = problem.prize(removed.task).map_or(f64::INFINITY, |prize| prize.cost as f64);
                prize / load_of(problem, removed).max(1) as f64
            };
            self.removed.sort_by(|one, other| yield_of(other).total_cmp(&yield_of(one)));
        } else if let Some(timetable) = &problem.timetable
            && timetable.has_windows()
            && self.random.chance(HARDEST_FIRST_SHARE)
        {
            self.removed.sort_by_key(|removed| {
                let span = timetable.span(removed.task.modes()[0]);
                span.closes - span.opens
            });
        }
    }

    /// Inserts the task on any route but the `barred` one and returns the price, which is below `bound`, or does
    /// nothing.
    pub(super) fn insert_on_day(
        &mut self,
        insertion: &Insertion<'_>,
        day: usize,
        looks_everywhere: bool,
        bound: f64,
        barred: Option<usize>,
    ) -> Option<f64> {
        let Self { problem, routes, penalties, random, neighbours, scratch, .. } = self;
        let mut bidding = Bidding { insertion, penalties, random, barred, best: None, price: bound };

        'routes: {
            // The ruined routes have room and are near, so they go first and set a price that rules out most
            // others, or all.
            for &index in &routes.changed {
                let route = &routes.all[index];
                if route.len() > 0 && route.day == day {
                    bidding.try_route(index, route);
                } else if !E::IS_PLAIN && route.label.is_some() && route.day == day {
                    // A route of an earlier plan keeps its number for the tasks that come back to it.
                    let is_open =
                        || routes.on_day[day].contains(&index) && routes.has_vehicle(day, route.vehicle);
                    bidding.try_route_if(index, route, is_open);
                }
                if bidding.is_unbeatable() {
                    break 'routes;
                }
            }

            if !looks_everywhere {
                let near = neighbours.of(problem, insertion.task());
                routes.list_serving(&near[..near.len().min(NEAR_TASKS)], day, &mut scratch.nearby);
            }
            let others = if looks_everywhere { &routes.on_day[day] } else { &scratch.nearby };
            for &index in others {
                let route = &routes.all[index];
                if route.len() > 0 && !routes.is_changed(index) {
                    bidding.try_route(index, route);
                }
                if bidding.is_unbeatable() {
                    break 'routes;
                }
            }

            // A new route goes last. It seldom wins, so a plain problem looks for a vehicle only if it could.
            let is_too_dear = E::IS_PLAIN && insertion.round_trip() as f64 >= bidding.price;
            if !is_too_dear && let Some(spare) = routes.spare(day) {
                for blank in &routes.blanks {
                    bidding.try_route_if(spare, blank, || routes.has_vehicle(day, blank.vehicle));
                }
            }
        }

        let Bidding { best, price, .. } = bidding;
        match best {
            Some(place) => {
                self.insert_at(place, insertion.load);
                Some(price)
            }
            None if bound >= Penalties::FAULT && !looks_everywhere => {
                self.insert_on_day(insertion, day, true, bound, barred)
            }
            None => None,
        }
    }

    #[inline]
    pub(super) fn insert_at(&mut self, place: Place, load: Load) {
        if !E::IS_PLAIN && self.routes.all[place.route].len() == 0 {
            self.routes.set_label(place.route, place.label);
            self.routes.replace_with(place.route, place.vehicle, empty());
        }
        self.routes.insert(place.route, place.gap.position, place.gap.mode, load);
    }
}

impl Bidding<'_, '_> {
    #[inline(always)]
    fn try_route<E: Evaluator>(&mut self, index: usize, route: &PricedRoute<E>) {
        self.try_route_if(index, route, || true);
    }

    /// `is_available` is asked only if the route would win.
    #[inline(always)]
    fn try_route_if<E: Evaluator>(
        &mut self,
        index: usize,
        route: &PricedRoute<E>,
        is_available: impl Fn() -> bool,
    ) {
        if !E::IS_PLAIN && self.barred == Some(index) {
            return;
        }

        let base = E::base_price(self.insertion, route, self.penalties);
        if base + self.insertion.floor < self.price
            && let Some(gap) =
                E::cheapest_gap(self.insertion, route, self.penalties, self.price - base, self.random)
            && is_available()
        {
            self.best = Some(Place { route: index, vehicle: route.vehicle, label: route.label, gap });
            self.price = gap.price + base;
        }
    }

    #[inline]
    fn is_unbeatable(&self) -> bool {
        self.price <= self.insertion.floor
    }
}

fn load_of(problem: &Problem, removed: &Removed) -> Load {
    removed.service.map_or(problem.demand(removed.task), |(_, load)| load)
}
