//! Shortest paths on a contraction hierarchy. Every shortest path climbs and then descends in it, so one
//! small search upwards and one sweep downwards give the distances to all vertices.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::Distance;

/// Stands for no legal drive. It is beyond any real one, and three of them still add up.
pub const FAR: Distance = 1 << 29;
/// Rows of the table that one sweep fills: a cache line of distances for each vertex.
const LANES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub cost: Distance,
}

/// An edge or a shortcut, as one of its ends sees it.
#[derive(Clone, Copy)]
pub struct Link {
    /// The other end.
    pub vertex: u32,
    pub cost: Distance,
    pub origin: u32,
}

impl Link {
    pub fn vertex(&self) -> usize {
        self.vertex as usize
    }
}

/// What a link stands for: an edge of the graph, or two links in a row.
#[derive(Clone, Copy)]
pub enum Origin {
    Edge(u32),
    Shortcut(u32, u32),
}

/// Inside, vertices are numbered by rank: the core first, then from the last contracted down.
pub struct Hierarchy {
    rank: Vec<usize>,
    core: usize,
    /// Links to higher vertices, and among the core.
    up: Vec<Vec<Link>>,
    /// Links from higher vertices, and among the core.
    down: Vec<Vec<Link>>,
    origins: Vec<Origin>,
}

impl Hierarchy {
    pub fn new(
        core: &[usize],
        contracted: &[usize],
        up: Vec<Vec<Link>>,
        down: Vec<Vec<Link>>,
        origins: Vec<Origin>,
    ) -> Self {
        let order = || core.iter().chain(contracted.iter().rev());
        let mut rank = vec![0; up.len()];
        order().enumerate().for_each(|(position, &vertex)| rank[vertex] = position);
        let renumber = |links: Vec<Vec<Link>>| {
            let ranked = |link: &Link| Link { vertex: rank[link.vertex()] as u32, ..*link };
            order().map(|&vertex| links[vertex].iter().map(ranked).collect()).collect()
        };
        Self { core: core.len(), up: renumber(up), down: renumber(down), rank, origins }
    }

    /// The distances from each of `sources` to each of `targets`, row by row. Gives up when `stopped` says so.
    pub fn table(
        &self,
        sources: &[usize],
        targets: &[usize],
        stopped: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<Distance>> {
        let [sources, ranks] = [sources, targets]
            .map(|vertices| vertices.iter().map(|&vertex| self.rank[vertex]).collect::<Vec<_>>());
        let mut table = vec![0; sources.len() * ranks.len()];
        let scratch = || (Search::new(self.rank.len()), vec![[FAR; LANES]; self.rank.len()]);
        let batches = table.par_chunks_mut(LANES * ranks.len()).zip(sources.par_chunks(LANES));
        batches.try_for_each_init(scratch, |(search, lanes), (rows, sources)| {
            lanes.fill([FAR; LANES]);
            for (lane, &source) in sources.iter().enumerate() {
                search.run(source, |at| &self.up[at], FAR, usize::MAX);
                search.reached.iter().for_each(|&at| lanes[at][lane] = search.distances[at]);
            }
            self.sweep_down(lanes);
            for (lane, row) in rows.chunks_mut(ranks.len()).enumerate() {
                row.iter_mut().zip(&ranks).for_each(|(cell, &target)| *cell = lanes[target][lane]);
            }
            (!stopped()).then_some(())
        })?;
        Some(table)
    }

    fn sweep_down(&self, lanes: &mut [[Distance; LANES]]) {
        for vertex in self.core..lanes.len() {
            let mut best = lanes[vertex];
            for link in &self.down[vertex] {
                let above = &lanes[link.vertex()];
                best.iter_mut().zip(above).for_each(|(best, above)| *best = (*best).min(above + link.cost));
            }
            lanes[vertex] = best;
        }
    }

    /// Scratch space for `path`.
    pub fn searches(&self) -> [Search; 2] {
        [Search::new(self.rank.len()), Search::new(self.rank.len())]
    }

    /// The edges of a shortest path, whose length is known to be `length`.
    pub fn path(
        &self,
        from: usize,
        to: usize,
        length: Distance,
        [forward, backward]: &mut [Search; 2],
    ) -> Vec<usize> {
        forward.run(self.rank[from], |at| &self.up[at], length, usize::MAX);
        backward.run(self.rank[to], |at| &self.down[at], length, usize::MAX);
        let peak =
            forward.reached.iter().copied().min_by_key(|&at| forward.distances[at] + backward.distances[at]);
        let Some(peak) = peak else { return Vec::new() };
        // A stack, so the last link of the path goes in first.
        let mut pending: Vec<u32> = backward.trail(peak).collect();
        pending.reverse();
        pending.extend(forward.trail(peak));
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

/// Dijkstra's search, with its memory kept from one run to the next.
pub struct Search {
    distances: Vec<Distance>,
    /// The vertex before each one, and the origin of the link from it.
    parents: Vec<Option<(u32, u32)>>,
    reached: Vec<usize>,
    queue: BinaryHeap<Reverse<(Distance, u32)>>,
}

impl Search {
    pub fn new(vertices: usize) -> Self {
        Self {
            distances: vec![FAR; vertices],
            parents: vec![None; vertices],
            reached: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// Explores up to the distance `radius`, settling at most `effort` vertices.
    pub fn run<'a>(
        &mut self,
        source: usize,
        links: impl Fn(usize) -> &'a [Link],
        radius: Distance,
        mut effort: usize,
    ) {
        self.reached
            .drain(..)
            .for_each(|vertex| (self.distances[vertex], self.parents[vertex]) = (FAR, None));
        self.queue.clear();
        self.reach(source, 0, None);
        while let Some(Reverse((distance, at))) = self.queue.pop().filter(|_| effort > 0) {
            if distance > self.distances[at as usize] {
                continue;
            }
            effort -= 1;
            for link in links(at as usize) {
                let further = distance + link.cost;
                if further <= radius && further < self.distances[link.vertex()] {
                    self.reach(link.vertex(), further, Some((at, link.origin)));
                }
            }
        }
    }

    pub fn distance(&self, vertex: usize) -> Distance {
        self.distances[vertex]
    }

    fn reach(&mut self, vertex: usize, distance: Distance, parent: Option<(u32, u32)>) {
        if self.distances[vertex] == FAR {
            self.reached.push(vertex);
        }
        (self.distances[vertex], self.parents[vertex]) = (distance, parent);
        self.queue.push(Reverse((distance, vertex as u32)));
    }

    /// The links between a vertex and the source, starting at the vertex.
    fn trail(&self, vertex: usize) -> impl Iterator<Item = u32> {
        std::iter::successors(self.parents[vertex], |&(parent, _)| self.parents[parent as usize])
            .map(|(_, origin)| origin)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::contraction::contract;
    use super::*;

    fn assert_matches_floyd_warshall(size: usize, edges: &[Edge]) {
        let mut expected = vec![FAR; size * size];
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
            hierarchy.table(&Vec::from_iter(0..size), &Vec::from_iter(0..size), &|| false).unwrap(),
            expected
        );
        let mut searches = hierarchy.searches();
        for (from, to) in
            itertools::iproduct!(0..size, 0..size).filter(|(from, to)| expected[from * size + to] < FAR)
        {
            let (mut here, mut length) = (from, 0);
            for edge in hierarchy.path(from, to, expected[from * size + to], &mut searches) {
                assert_eq!(edges[edge].from, here);
                (here, length) = (edges[edge].to, length + edges[edge].cost);
            }
            assert_eq!((here, length), (to, expected[from * size + to]));
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(60))]
        #[test]
        fn distances_and_paths_are_shortest(edges in prop::collection::vec((0..24usize, 0..24usize, 0..9), 0..90)) {
            let edges: Vec<_> = edges.into_iter().map(|(from, to, cost)| Edge { from, to, cost }).collect();
            assert_matches_floyd_warshall(24, &edges);
        }
    }

    #[test]
    fn a_dense_core_is_searched_instead_of_contracted() {
        let dense = itertools::iproduct!(0..40, 0..40).map(|(from, to)| Edge {
            from,
            to,
            cost: (from * 31 + to * 17) as i32 % 23 + 1,
        });
        let tail = (40..50)
            .flat_map(|to| [Edge { from: to - 1, to, cost: 2 }, Edge { from: to, to: to - 3, cost: 5 }]);
        assert_matches_floyd_warshall(50, &dense.chain(tail).collect::<Vec<_>>());
    }
}
