//! How tidy a plan is: whether its routes keep apart, hang together and are equally long.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::route::Route;
use super::step::Step;
use crate::model::{Amount, Day, Id, checkpoint};

/// How tidy routes are. Routes without steps do not count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Shape {
    /// Of the nodes at the ends of served streets, the share at which more than one route of a day serves.
    pub shared_corners: f64,
    /// The connected pieces that a route's served streets form, as a mean over routes.
    pub pieces: f64,
    /// 1 − shortest ÷ longest route of a day, by duration, or by cost where there are no times. Of several
    /// days, the worst counts.
    pub imbalance: f64,
    /// The `u_turns` of all routes.
    pub u_turns: usize,
    /// Their `dead_end_u_turns`.
    pub dead_end_u_turns: usize,
    /// With `start_from`: the services that are on another route number or day than they were there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub moved: Option<usize>,
}

/// What the measures are made of. Unlike them, it can be added up over days.
#[derive(Default)]
struct Counts {
    corners: usize,
    shared_corners: usize,
    routes: usize,
    pieces: usize,
    imbalance: f64,
    u_turns: usize,
    dead_end_u_turns: usize,
}

impl Shape {
    /// The shape of all the routes, and that of each day which has any.
    pub(in crate::model) fn of(routes: &[Route]) -> (Self, BTreeMap<Day, Self>) {
        let mut by_day: BTreeMap<Day, Vec<&Route>> = BTreeMap::new();
        for route in routes.iter().filter(|route| !route.steps.is_empty()) {
            by_day.entry(route.day.unwrap_or(1)).or_default().push(route);
        }

        let mut total = Counts::default();
        let mut days = BTreeMap::new();
        for (day, routes) in by_day {
            let counts = Counts::of_day(&routes);
            total.add(&counts);
            days.insert(day, counts.shape());
        }
        (total.shape(), days)
    }
}

impl Counts {
    fn of_day(routes: &[&Route]) -> Self {
        let mut counts = Self { routes: routes.len(), imbalance: imbalance(routes), ..Self::default() };

        let mut visitors: HashMap<&Id, usize> = HashMap::new();
        for route in routes {
            let (corners, pieces) = corners_and_pieces(route);
            for corner in corners {
                *visitors.entry(corner).or_default() += 1;
            }

            counts.pieces += pieces;
            counts.u_turns += route.u_turns.unwrap_or(0);
            counts.dead_end_u_turns += route.dead_end_u_turns.unwrap_or(0);
        }

        counts.corners = visitors.len();
        counts.shared_corners = visitors.values().filter(|&&count| count > 1).count();
        counts
    }

    fn add(&mut self, day: &Self) {
        self.corners += day.corners;
        self.shared_corners += day.shared_corners;
        self.routes += day.routes;
        self.pieces += day.pieces;
        self.imbalance = self.imbalance.max(day.imbalance);
        self.u_turns += day.u_turns;
        self.dead_end_u_turns += day.dead_end_u_turns;
    }

    fn shape(&self) -> Shape {
        Shape {
            shared_corners: self.shared_corners as f64 / self.corners.max(1) as f64,
            pieces: self.pieces as f64 / self.routes.max(1) as f64,
            imbalance: self.imbalance,
            u_turns: self.u_turns,
            dead_end_u_turns: self.dead_end_u_turns,
            moved: None,
        }
    }
}

/// The ends of the streets that a route serves, each once, and the number of pieces that those streets form.
fn corners_and_pieces(route: &Route) -> (impl Iterator<Item = &Id>, usize) {
    let mut numbers: HashMap<&Id, usize> = HashMap::new();
    let mut pieces = UnionFind::new_empty();
    let mut joins = 0;

    for step in &route.steps {
        checkpoint();
        if let Step::Serve { from, to, .. } = step {
            let [from, to] = [from, to].map(|node| *numbers.entry(node).or_insert_with(|| pieces.new_set()));
            joins += usize::from(pieces.union(from, to));
        }
    }

    let count = numbers.len() - joins;
    (numbers.into_keys(), count)
}

fn imbalance(routes: &[&Route]) -> f64 {
    let effort = |route: &&Route| -> Amount {
        match (route.start_s, route.end_s) {
            (Some(start), Some(end)) => end - start,
            _ => route.cost,
        }
    };

    match routes.iter().map(effort).minmax().into_option() {
        Some((shortest, longest)) if !longest.is_zero() => (longest - shortest).to_f64() / longest.to_f64(),
        _ => 0.0,
    }
}
