//! Lower bounds on driving costs, from the distances to and from a few far-flung vertices and the triangle
//! inequality. They steer a search towards its goal (Goldberg and Harrelson, 2005).

use super::graph::Roads;
use super::search::{Effort, Heading, Link};
use crate::model::Amount;

/// Two distances for each fill one cache line for each vertex.
const LANDMARKS: usize = 8;
/// The searches of the whole network that finding the landmarks takes.
pub(super) const SEARCHES: usize = 2 * LANDMARKS;
/// Costs are rounded down to this fraction of the median cost, which weakens a bound by under half a percent.
const UNITS_A_LINK: i128 = 256;
/// Stands for any longer distance, and for none. The difference of two distances still fits an `i32`.
const FAR: i32 = i32::MAX / 2;

/// For each landmark, the distance to it and the negated distance from it. Along a link, none of these
/// numbers falls by more than the link's cost.
type Heights = [i32; SEARCHES];

pub(super) struct Landmarks {
    /// In billionths.
    unit: i128,
    /// By vertex.
    heights: Vec<Heights>,
}

/// The greatest heights among the vertices that a search is looking for.
pub(super) struct Goal(Heights);

impl Landmarks {
    /// The first landmark is `first`, and each further one is the vertex farthest from those before it.
    pub fn new(roads: &Roads<'_>, first: usize) -> Self {
        let unit = unit(roads);

        // Every link counts, whoever may use it, so the bounds hold for every vehicle type.
        let in_units = |link: &Link| {
            Some(Effort { cost: Amount::from_billionths(link.cost.billionths() / unit), time: Amount::ZERO })
        };
        let search = |heading, vertex| {
            roads.adjacency(heading).search(&roads.links, &[(vertex, Effort::default())], in_units)
        };
        let capped =
            |units: Option<Effort>| units.map_or(FAR, |units| units.cost.billionths().min(FAR.into()) as i32);

        let mut heights = vec![[0; SEARCHES]; roads.vertices];
        let mut nearest = vec![FAR; roads.vertices];
        let mut landmark = first;
        for number in 0..LANDMARKS {
            let from_landmark = search(Heading::Outward, landmark);
            let to_landmark = search(Heading::Inward, landmark);
            for vertex in 0..roads.vertices {
                heights[vertex][2 * number] = capped(to_landmark[vertex]);
                heights[vertex][2 * number + 1] = -capped(from_landmark[vertex]);
                nearest[vertex] = nearest[vertex].min(capped(from_landmark[vertex]));
            }

            let reachable = (0..roads.vertices).filter(|&vertex| nearest[vertex] < FAR);
            landmark = reachable.max_by_key(|&vertex| nearest[vertex]).unwrap_or(first);
        }
        Self { unit, heights }
    }

    pub fn goal(&self, targets: &[usize]) -> Goal {
        let mut greatest = [-FAR; SEARCHES];
        for &target in targets {
            for (greatest, &height) in greatest.iter_mut().zip(&self.heights[target]) {
                *greatest = height.max(*greatest);
            }
        }
        Goal(greatest)
    }

    /// No drive from the vertex to any vertex of the goal costs less.
    pub fn bound(&self, vertex: usize, goal: &Goal) -> Amount {
        let mut units = 0;
        for (here, there) in self.heights[vertex].iter().zip(&goal.0) {
            units = units.max(here - there);
        }
        Amount::from_billionths(i128::from(units) * self.unit)
    }
}

fn unit(roads: &Roads<'_>) -> i128 {
    let mut costs: Vec<i128> = roads.links.iter().map(|link| link.cost.billionths()).collect();
    costs.retain(|&cost| cost > 0);
    if costs.is_empty() {
        return 1;
    }

    let middle = costs.len() / 2;
    let (_, median, _) = costs.select_nth_unstable(middle);
    (*median / UNITS_A_LINK).max(1)
}
