//! The two prices that make districts compact: one on corners, which keeps borders short, and a pull to each
//! route's centre, which leaves no stray pieces and does all the work where required streets do not touch.

use std::collections::HashMap;

use petgraph::unionfind::UnionFind;

use super::day_districts::choose_patterns;
use super::embedding::embed;
use crate::network::compile::{Network, Task};
use crate::network::problem::{Home, Moments, Shaping};
use crate::network::units::Cost;

/// These are in typical drives. What each route that serves at a corner pays for it:
const CORNER_PRICE: f64 = 2.5;
/// A tidy border takes more driving among one-way streets, so that price falls with them, to this share of it.
const LEAST_CORNER_SHARE: f64 = 0.6;
/// What a task pays at the typical distance from its route's centre, where the required streets all touch. It is
/// slight, which lets a district be a wedge that reaches toward the depot.
const LEAST_PULL: f64 = 0.0045;
/// It grows with the separate pieces of required streets in a district, up to this.
const MOST_PULL: f64 = 0.3;
/// What a service pays on a day that is not its district's.
const OTHER_DAY_PRICE: f64 = 3.0;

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
        shaping.corner_price =
            (CORNER_PRICE * self.two_way_share().max(LEAST_CORNER_SHARE) * unit).ceil() as Cost;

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
        let pull = (LEAST_PULL * (1.0 + count_pieces(shaping) as f64 / districts)).min(MOST_PULL);
        shaping.pull = pull * unit * districts / squared_radius;
        shaping.typical_spread = all.spread() / (districts * districts);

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

    fn two_way_share(&self) -> f64 {
        let streets = &self.instance.streets;
        streets.iter().filter(|street| !street.one_way).count() as f64 / streets.len().max(1) as f64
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

/// The connected pieces that all tasks form. A stop is a piece of its own.
fn count_pieces(shaping: &Shaping) -> usize {
    let mut joined = UnionFind::new(shaping.corners);
    let mut pieces = shaping.corners;
    for shape in &shaping.tasks {
        match shape.corners[..] {
            [] => pieces += 1,
            [from, to] if joined.union(from, to) => pieces -= 1,
            _ => {}
        }
    }
    pieces
}
