//! The shape of one route, kept up to date task by task.

use super::insertion::Insertion;
use crate::network::{Cost, Label, Moments, Shaping, TaskId};
use crate::solver::route::WorkingRoute;

#[derive(Default)]
pub struct District {
    /// By corner: the route's tasks that touch it.
    touches: Vec<u16>,
    tally: Tally,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    day: usize,
    label: Option<Label>,
    /// Those that it touches.
    corners: usize,
    moments: Moments,
    away_price: Cost,
    /// Tasks that are pinned elsewhere, or that a lock keeps out.
    intruders: usize,
    /// As `Balance` defines it.
    effort: i64,
}

impl District {
    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        self.touches.clone_from(&other.touches);
        self.tally = other.tally;
    }

    pub fn recount(&mut self, shaping: &Shaping, route: &WorkingRoute) {
        self.touches.clear();
        self.touches.resize(shaping.corners, 0);
        self.tally = Tally { day: route.day, label: route.label, ..Tally::default() };

        for leg in route.visits() {
            self.add(shaping, leg.mode.task());
        }
    }

    /// A dump adds nothing.
    #[inline]
    pub fn add(&mut self, shaping: &Shaping, task: TaskId) {
        let Some(shape) = shaping.tasks.get(task.index()) else { return };
        let tally = &mut self.tally;

        for &corner in &shape.corners {
            tally.corners += usize::from(self.touches[corner as usize] == 0);
            self.touches[corner as usize] += 1;
        }
        tally.moments += shape.moments;
        tally.away_price += shaping.away_price(shape, tally.day, tally.label);
        tally.intruders += usize::from(!shaping.admits(task, tally.day, tally.label));
    }

    #[inline]
    pub fn remove(&mut self, shaping: &Shaping, task: TaskId) {
        let shape = &shaping.tasks[task.index()];
        let tally = &mut self.tally;

        for &corner in &shape.corners {
            self.touches[corner as usize] -= 1;
            tally.corners -= usize::from(self.touches[corner as usize] == 0);
        }
        tally.moments -= shape.moments;
        tally.away_price -= shaping.away_price(shape, tally.day, tally.label);
        tally.intruders -= usize::from(!shaping.admits(task, tally.day, tally.label));
    }

    pub fn intruders(&self) -> usize {
        self.tally.intruders
    }

    /// Notes the effort of a route that is not empty, and returns the price of its shape.
    #[inline]
    pub fn price(&mut self, shaping: &Shaping, effort: i64) -> Cost {
        self.tally.effort = effort;

        let Tally { corners, moments, away_price, .. } = &self.tally;
        let imbalance = shaping.balance.map_or(0, |balance| balance.price(effort));
        shaping.district_price(*corners, moments) + away_price + imbalance - shaping.route_bonus
    }

    /// What a task would add to that price. Its effort is taken as that of its service alone.
    #[inline]
    pub fn insertion_price(&self, insertion: &Insertion<'_>, shaping: &Shaping, route: &WorkingRoute) -> f64 {
        let task = insertion.task();
        if !shaping.admits(task, route.day, route.label) {
            return f64::INFINITY;
        }

        let shape = &shaping.tasks[task.index()];
        let new_corners = shape.corners.iter().filter(|&&corner| self.touches[corner as usize] == 0).count();
        let mut moments = self.tally.moments;
        moments += shape.moments;
        let mut price = shaping.district_price(new_corners, &moments)
            - shaping.district_price(0, &self.tally.moments)
            + shaping.away_price(shape, route.day, route.label);

        let is_empty = route.len() == 0;
        if is_empty {
            price -= shaping.route_bonus;
        }
        if let Some(balance) = shaping.balance {
            let problem = insertion.problem;
            let more = problem.effort_of(insertion.modes[0], &problem.vehicle_types[route.vehicle]);
            price += if is_empty {
                balance.price(more)
            } else {
                balance.price(self.tally.effort + more) - balance.price(self.tally.effort)
            };
        }
        price as f64
    }
}
