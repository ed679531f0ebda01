//! The insertion of a street with several services: its days are chosen, and then whether it is worth serving.

use super::scratch::Place;
use crate::network::{Load, Pattern, TaskId};
use crate::solver::anneal::chain::Chain;
use crate::solver::anneal::evaluate::{Evaluator, Insertion, Penalties};

/// Siblings are priced by the first alone, so this often they take any pattern.
const SIBLING_WHIM: f64 = 0.2;

impl<'a, E: Evaluator> Chain<'a, E> {
    /// Inserts all services of a task and its siblings, or none. If it `insists`, their prize does not count.
    pub(super) fn insert_all_services(&mut self, task: TaskId, insists: bool) {
        let problem = self.problem;
        let prize = match problem.prize(task) {
            _ if E::IS_PLAIN => f64::INFINITY,
            Some(prize) if !insists => prize.cost as f64,
            _ => Penalties::FAULT,
        };

        let price = if problem.is_periodic() {
            self.insert_under_best_pattern(task)
        } else {
            self.insert_tasks(problem.with_siblings(task), &[(0, problem.demand(task))])
        };
        if !E::IS_PLAIN && price.is_none_or(|price| price >= prize) {
            self.routes.leave_out(task);
        }
    }

    /// Returns the price, or `None` as soon as one service finds no gap.
    fn insert_under_best_pattern(&mut self, task: TaskId) -> Option<f64> {
        let problem = self.problem;
        let patterns = &problem.patterns[task.index()];
        let mut insertion = self.insertion(task, patterns[0][0].1);
        self.find_places(&insertion);

        // Starting at a random pattern breaks ties at random.
        let (late, early) = patterns.split_at(self.random.below(patterns.len()));
        let takes_any = problem.has_siblings(task) && self.random.chance(SIBLING_WHIM);

        let mut best: Option<(f64, &Pattern)> = None;
        for pattern in early.iter().chain(late) {
            // A group may have no vehicle at all on some day.
            let prices = pattern.iter().map(|&service| Some(self.cheapest_place(&mut insertion, service)?.0));
            let Some(price) = prices.sum::<Option<f64>>() else { continue };

            if best.is_none_or(|(least, _)| price < least) {
                best = Some((price, pattern));
            }
            if takes_any {
                break;
            }
        }

        let (price, pattern) = best?;
        for &service in pattern {
            let (_, place) = self.cheapest_place(&mut insertion, service)?;
            self.insert_at(place, insertion.load);
        }
        Some(price + self.insert_tasks(problem.with_siblings(task).skip(1), pattern)?)
    }

    /// Gives each of these tasks each of these services.
    fn insert_tasks(
        &mut self,
        tasks: impl Iterator<Item = TaskId>,
        services: &[(usize, Load)],
    ) -> Option<f64> {
        let mut price = 0.0;
        for task in tasks {
            for &(day, load) in services {
                let insertion = self.insertion(task, load);
                price += self.insert_on_day(&insertion, day, true, f64::INFINITY, None)?;
            }
        }
        Some(price)
    }

    /// Lists the task's best gap in each route of each day. The gap hardly depends on the load, which differs
    /// from pattern to pattern.
    fn find_places(&mut self, insertion: &Insertion<'a>) {
        let Self { problem, routes, penalties, random, scratch, .. } = self;
        scratch.places.resize(problem.days, Vec::new());

        for (day, places) in scratch.places.iter_mut().enumerate() {
            let spare = routes.spare(day);
            places.clear();

            for &index in &routes.on_day[day] {
                let choices = match routes.all[index].len() {
                    0 if Some(index) == spare => &routes.blanks[..],
                    0 => continue,
                    _ => std::slice::from_ref(&routes.all[index]),
                };
                for route in choices {
                    if (route.len() > 0 || routes.has_vehicle(day, route.vehicle))
                        && let Some(gap) = E::cheapest_gap(insertion, route, penalties, f64::INFINITY, random)
                    {
                        places.push(Place { route: index, vehicle: route.vehicle, label: route.label, gap });
                    }
                }
            }
        }
    }

    /// Among those listed for the day, with the penalty for this load.
    fn cheapest_place(
        &mut self,
        insertion: &mut Insertion<'a>,
        (day, load): (usize, Load),
    ) -> Option<(f64, Place)> {
        insertion.set_load(load);
        self.routes.date_blanks(day);

        let priced = |&place: &Place| {
            let mut route = &self.routes.all[place.route];
            if route.len() == 0 {
                route = &self.routes.blanks[place.vehicle];
            }
            (place.gap.price + E::base_price(insertion, route, &self.penalties), place)
        };
        let possible = self.scratch.places[day].iter().map(priced).filter(|(price, _)| price.is_finite());
        possible.min_by(|one, other| one.0.total_cmp(&other.0))
    }
}
