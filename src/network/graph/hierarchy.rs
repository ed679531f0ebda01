//! A contraction hierarchy. Every shortest path climbs and then descends in it, so two small searches
//! upwards find any one of them.

use std::sync::OnceLock;

use super::dijkstra::{Link, Search};
use super::weight::{NO_PATH, Weight};
use crate::network::lists::Lists;

/// What a link stands for: an edge of the graph, or two links in a row.
#[derive(Clone, Copy)]
pub enum Origin {
    Edge(u32),
    Shortcut(u32, u32),
}

/// Inside, vertices are numbered by rank: the core first, then from the last contracted down.
pub struct Hierarchy {
    pub rank: Vec<u32>,
    /// For each vertex of the core, its distances to the others, once they have been asked for.
    pub core: Vec<OnceLock<Box<[Weight]>>>,
    /// Links to higher vertices, and among the core.
    pub up: Lists<Link>,
    /// Links from higher vertices, and among the core.
    pub down: Lists<Link>,
    origins: Vec<Origin>,
}

impl Hierarchy {
    pub fn new(
        core: &[usize],
        contracted: &[usize],
        up: &[Vec<Link>],
        down: &[Vec<Link>],
        origins: Vec<Origin>,
    ) -> Self {
        let mut rank = vec![0; up.len()];
        core.iter()
            .chain(contracted.iter().rev())
            .zip(0..)
            .for_each(|(&vertex, position)| rank[vertex] = position);
        let renumber = |links: &[Vec<Link>]| {
            let entries = links.iter().zip(&rank).flat_map(|(links, &own)| {
                let rank = &rank;
                links.iter().map(move |link| (own as usize, Link { vertex: rank[link.vertex()], ..*link }))
            });
            Lists::new(links.len(), entries)
        };
        let core = core.iter().map(|_| OnceLock::new()).collect();
        Self { core, up: renumber(up), down: renumber(down), rank, origins }
    }

    /// The length of a shortest path, and the rank of its highest vertex.
    pub fn meet(&self, from: usize, to: usize, searches: &mut [Search; 2]) -> (Weight, Option<usize>) {
        let [forward, backward] = searches;
        forward.start([(self.rank[from] as usize, 0)]);
        backward.start([(self.rank[to] as usize, 0)]);

        let mut length = NO_PATH;
        let mut peak = None;
        while forward.frontier().min(backward.frontier()) < length {
            let settled = if forward.frontier() <= backward.frontier() {
                forward.settle(|at| &self.up[at], length)
            } else {
                backward.settle(|at| &self.down[at], length)
            };
            let Some((at, _)) = settled else { continue };

            let through = forward.distance(at) + backward.distance(at);
            if through < length {
                length = through;
                peak = Some(at);
            }
        }
        (length, peak)
    }

    /// The edges of a shortest path.
    pub fn path(&self, from: usize, to: usize, searches: &mut [Search; 2]) -> Vec<usize> {
        let (_, Some(peak)) = self.meet(from, to, searches) else { return Vec::new() };
        // A stack, so the last link of the path goes in first.
        let mut pending: Vec<u32> = searches[1].trail(peak).collect();
        pending.reverse();
        pending.extend(searches[0].trail(peak));
        let mut edges = Vec::new();
        while let Some(link) = pending.pop() {
            match self.origins[link as usize] {
                Origin::Edge(edge) => edges.push(edge as usize),
                Origin::Shortcut(first, second) => pending.extend([second, first]),
            }
        }
        edges
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::contraction::contract;
    use super::super::dijkstra::Edge;
    use super::*;

    fn assert_matches_floyd_warshall(size: usize, edges: &[Edge]) {
        let mut expected = vec![NO_PATH; size * size];
        (0..size).for_each(|vertex| expected[vertex * size + vertex] = 0);
        for edge in edges {
            let cell = &mut expected[edge.from * size + edge.to];
            *cell = edge.cost.min(*cell);
        }
        for (via, from, to) in itertools::iproduct!(0..size, 0..size, 0..size) {
            expected[from * size + to] =
                expected[from * size + to].min(expected[from * size + via] + expected[via * size + to]);
        }
        let hierarchy = contract(size, edges, &|| false).unwrap();
        assert_eq!(
            hierarchy.table::<Weight>(&Vec::from_iter(0..size), &Vec::from_iter(0..size), &|| false).unwrap(),
            expected
        );
        let some = [size - 1, 3, 3, 7];
        let others = [0, size - 2];
        let part = itertools::iproduct!(some, others).map(|(from, to)| expected[from * size + to]);
        assert_eq!(hierarchy.table::<Weight>(&some, &others, &|| false).unwrap(), Vec::from_iter(part));
        let mut searches = [Search::new(size), Search::new(size)];
        for (from, to) in
            itertools::iproduct!(0..size, 0..size).filter(|(from, to)| expected[from * size + to] < NO_PATH)
        {
            let mut here = from;
            let mut length = 0;
            for edge in hierarchy.path(from, to, &mut searches) {
                assert_eq!(edges[edge].from, here);
                (here, length) = (edges[edge].to, length + edges[edge].cost);
            }
            assert_eq!((here, length), (to, expected[from * size + to]));
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(60))]
        #[test]
        fn distances_and_paths_are_shortest(edges in prop::collection::vec((0..24usize, 0..24usize, 0..9i64), 0..90)) {
            let edges: Vec<_> = edges.into_iter().map(|(from, to, cost)| Edge { from, to, cost }).collect();
            assert_matches_floyd_warshall(24, &edges);
        }
    }

    #[test]
    fn a_dense_core_is_searched_instead_of_contracted() {
        let dense = itertools::iproduct!(0..40, 0..40).map(|(from, to)| Edge {
            from,
            to,
            cost: (from * 31 + to * 17) as i64 % 23 + 1,
        });
        let tail = (40..50)
            .flat_map(|to| [Edge { from: to - 1, to, cost: 2 }, Edge { from: to, to: to - 3, cost: 5 }]);
        assert_matches_floyd_warshall(50, &dense.chain(tail).collect::<Vec<_>>());
    }
}
