//! The cheapest drives from one step of a plan to the next, in exact decimals.
//!
//! Searches begin as Dijkstra's, which is quickest when steps are close together. Once they have cost as much
//! as finding landmarks would, they become A* searches that those landmarks steer.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::Roads;
use super::landmarks::{self, Goal, Landmarks};
use super::search::{Effort, Heading};
use crate::model::{Amount, Pass, checkpoint};

/// Vertices settled for one plan: some tens of seconds. Routes that keep to their streets need a sliver of it.
const MOST_SETTLED: usize = 100_000_000;
/// Streets in all the drives found for one plan, which bounds their memory to about a gigabyte.
const MOST_DRIVEN: usize = 20_000_000;

/// Where a drive may begin, and what it took to get there.
pub struct Start {
    pub vertex: usize,
    pub effort: Effort,
}

/// The cheapest way to a target.
pub struct Drive {
    /// An index into the starts.
    pub start: usize,
    /// That start's effort included.
    pub effort: Effort,
    /// The last first.
    pub passes: Vec<Pass>,
}

/// How a search came to a vertex.
#[derive(Clone, Copy)]
enum Origin {
    Start(usize),
    Link(usize),
}

#[derive(Clone, Copy)]
struct Label {
    effort: Effort,
    origin: Origin,
    /// The number of the search that wrote it. Labels of earlier searches count as absent.
    search: u32,
    is_settled: bool,
}

pub struct DriveFinder<'a> {
    roads: &'a Roads<'a>,
    landmarks: Option<Landmarks>,
    /// By vertex.
    labels: Vec<Label>,
    /// Vertices by their effort so far plus their bound.
    queue: BinaryHeap<Reverse<(Effort, usize)>>,
    search: u32,
    settled: usize,
    driven: usize,
}

impl<'a> DriveFinder<'a> {
    pub fn new(roads: &'a Roads<'a>) -> Self {
        let blank =
            Label { effort: Effort::default(), origin: Origin::Start(0), search: 0, is_settled: false };
        Self {
            roads,
            landmarks: None,
            labels: vec![blank; roads.vertices],
            queue: BinaryHeap::new(),
            search: 0,
            settled: 0,
            driven: 0,
        }
    }

    /// Whether the searches so far have taken more than one plan may.
    pub fn is_spent(&self) -> bool {
        self.settled > MOST_SETTLED || self.driven > MOST_DRIVEN
    }

    /// For each target, a type's best drive from any of the starts, if there is one.
    pub fn find(&mut self, vehicle: usize, starts: &[Start], targets: &[usize]) -> Vec<Option<Drive>> {
        if self.landmarks.is_none()
            && self.settled > landmarks::SEARCHES * self.roads.vertices
            && let Some(start) = starts.first()
        {
            self.landmarks = Some(Landmarks::new(self.roads, start.vertex));
        }

        self.settle(vehicle, starts, targets);
        targets.iter().map(|&target| self.drive_to(target)).collect()
    }

    /// Searches until every target is settled, or nothing more can be reached.
    fn settle(&mut self, vehicle: usize, starts: &[Start], targets: &[usize]) {
        let goal = self.landmarks.as_ref().map(|landmarks| landmarks.goal(targets));
        self.search += 1;
        self.queue.clear();
        for (index, start) in starts.iter().enumerate() {
            self.offer(start.vertex, start.effort, Origin::Start(index), goal.as_ref());
        }

        let mut waiting = targets.to_vec();
        while !waiting.is_empty()
            && let Some(Reverse((_, vertex))) = self.queue.pop()
        {
            let label = &mut self.labels[vertex];
            if label.is_settled {
                continue;
            }
            checkpoint();
            label.is_settled = true;
            self.settled += 1;
            waiting.retain(|&target| target != vertex);

            let so_far = label.effort;
            for index in self.roads.adjacency(Heading::Outward).of(vertex) {
                let link = &self.roads.links[index];
                if link.open_to.contains(vehicle) {
                    self.offer(link.to, so_far + link.effort(), Origin::Link(index), goal.as_ref());
                }
            }
        }
    }

    /// Queues a vertex, unless a way to it is known that is as good.
    fn offer(&mut self, vertex: usize, effort: Effort, origin: Origin, goal: Option<&Goal>) {
        let label = &mut self.labels[vertex];
        if label.search == self.search && label.effort <= effort {
            return;
        }
        *label = Label { effort, origin, search: self.search, is_settled: false };

        let bound = match (&self.landmarks, goal) {
            (Some(landmarks), Some(goal)) => landmarks.bound(vertex, goal),
            _ => Amount::ZERO,
        };
        self.queue.push(Reverse((Effort { cost: effort.cost + bound, ..effort }, vertex)));
    }

    fn drive_to(&mut self, target: usize) -> Option<Drive> {
        let arrival = self.labels[target];
        if arrival.search != self.search {
            return None;
        }

        let mut passes = Vec::new();
        let mut origin = arrival.origin;
        loop {
            match origin {
                Origin::Link(index) => {
                    let link = &self.roads.links[index];
                    passes.extend(link.pass());
                    origin = self.labels[link.from].origin;
                }
                Origin::Start(start) => {
                    self.driven += passes.len();
                    return Some(Drive { start, effort: arrival.effort, passes });
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::json;

    use super::*;
    use crate::testing::{grid, instance, mixed_graph, seeded};

    /// The costs from each vertex to each two neighbouring ones.
    fn all_costs(finder: &mut DriveFinder<'_>) -> Vec<Option<Effort>> {
        let vertices = finder.roads.vertices;
        let mut costs = Vec::new();
        for (vertex, target) in itertools::iproduct!(0..vertices, 1..vertices) {
            finder.settle(0, &[Start { vertex, effort: Effort::default() }], &[target - 1, target]);
            costs
                .extend([target - 1, target].map(|target| finder.drive_to(target).map(|drive| drive.effort)));
        }
        costs
    }

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn landmarks_change_no_cost(mut document in mixed_graph(7, 3..=8), has_turns: bool) {
            document["skip_unreachable"] = true.into();
            if has_turns {
                document["turns"] = json!({"u_turn": "forbid"});
            }
            let streets = document["streets"].as_array_mut().unwrap();
            streets.push(json!({"from": 1, "to": "trap", "cost": 0.001, "one_way": true}));
            streets.push(json!({"from": "source", "to": 2, "cost": 1e12, "one_way": true}));
            let instance = instance(document);
            let roads = Roads::new(&instance);

            let mut finder = DriveFinder::new(&roads);
            let plain = all_costs(&mut finder);
            finder.landmarks = Some(Landmarks::new(&roads, 0));

            prop_assert_eq!(all_costs(&mut finder), plain);
        }
    }

    #[test]
    fn scattered_drives_settle_a_small_part_of_the_network() {
        let instance = instance(grid(50, 99));
        let roads = Roads::new(&instance);
        let mut finder = DriveFinder::new(&roads);

        let searches = 1000;
        for number in 0..searches {
            let start = Start { vertex: number * 997 % roads.vertices, effort: Effort::default() };
            finder.find(0, &[start], &[number * number % roads.vertices]);
        }

        // Dijkstra's search would settle half of it each time.
        assert!(finder.settled < searches * roads.vertices / 8, "{}", finder.settled);
    }
}
