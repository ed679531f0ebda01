//! The two prices that make districts compact: one on corners, which keeps borders short, and a pull to each
//! route's centre, which leaves no stray pieces and does all the work where required streets do not touch.

use std::collections::HashMap;

use super::day_districts::choose_patterns;
use super::embedding::embed;
use crate::network::compile::{Network, Task};
use crate::network::problem::{Home, Moments, Shaping};
use crate::network::units::Cost;

/// These are in typical drives. What each route that serves at a corner pays for it:
const CORNER_PRICE: f64 = 1.0;
/// What a task pays at the typical distance from its route's centre.
const PULL: f64 = 0.3;
/// What a service pays on a day that is not its district's.
const OTHER_DAY_PRICE: f64 = 1.0;

pub fn knob(name: &str, usual: f64) -> f64 {
    std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(usual)
}

impl Network {
    /// `unit` is a typical drive times the wanted strength. Gives up when `stopped` says so.
    pub(super) fn price_districts(
        &self,
        shaping: &mut Shaping,
        unit: f64,
        stopped: &dyn Fn() -> bool,
    ) -> Option<()> {
        let problem = &self.problem;
        self.number_corners(shaping);
        shaping.corner_price = (knob("CORNER", CORNER_PRICE) * unit).ceil() as Cost;

        let points = embed(problem, &self.oracles[0], stopped)?;
        let mut all = Moments::default();
        for (shape, point) in shaping.tasks.iter_mut().zip(&points) {
            shape.moments = Moments::of(point.map(|at| at.round() as i64));
            all += shape.moments;
        }

        // On a plane, each of k districts has a kth of the whole area's squared radius.
        let squared_radius = (all.spread() / points.len() as f64).max(1.0);
        let routes = shaping.routes.unwrap_or_else(|| problem.fewest_vehicles());
        let services: usize = problem.patterns.iter().map(|patterns| patterns[0].len()).sum();
        let districts =
            (routes * problem.days) as f64 * points.len() as f64 / services.max(points.len()) as f64;
        shaping.pull = knob("PULL", PULL) * unit * districts / squared_radius;

        // Where services are to stay on their days, those are the days' districts.
        if problem.is_periodic() && self.wishes.keep.is_none() {
            let choices = choose_patterns(problem, &points, squared_radius / problem.days as f64, stopped)?;
            let price = (OTHER_DAY_PRICE * unit).ceil() as Cost;
            for (task, shape) in problem.tasks().zip(&mut shaping.tasks) {
                let first = problem.first_sibling(task).index();
                shape.away_price += price;
                shape.homes.extend(
                    problem.patterns[first][choices[first]].iter().map(|&(day, _)| (Home::Day(day), price)),
                );
            }
        }
        Some(())
    }

    fn number_corners(&self, shaping: &mut Shaping) {
        let mut numbers = HashMap::new();
        for (task, shape) in self.tasks.iter().zip(&mut shaping.tasks) {
            let Task::Street([pass, _]) = *task else { continue };
            let (from, to) = self.instance.ends(pass);
            for node in [from, to] {
                let next = numbers.len() as u32;
                shape.corners.push(*numbers.entry(node).or_insert(next));
            }
            shape.corners.dedup();
        }
        shaping.corners = numbers.len();
    }
}
