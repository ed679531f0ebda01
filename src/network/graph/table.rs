//! Many distances at once. For sixteen sources at a time, one sweep goes up the hierarchy and one comes
//! down, both over only the vertices above the sources and the targets. So a small table is cheap however
//! large the network is.

use itertools::Itertools;
use rayon::prelude::*;

use super::dijkstra::{Link, Search};
use super::hierarchy::Hierarchy;
use super::sweep::{Cell, Kernel, LANES, Lanes, Relaxation};
use super::weight::{NO_PATH, Weight, drive_of, weight_of};
use crate::network::lists::Lists;
use crate::network::units::{Distance, Drive};

/// Up to this size the core's distances are remembered, which takes at most 270 MB. Only a network that is
/// nothing like roads has a larger one, and that is searched anew for each source.
const REMEMBERED_CORE: usize = 5800;
/// A thread takes at least this many batches, so that a small table is filled by one.
const FEWEST_BATCHES: usize = 32;
/// Lanes are turned into rows for this many targets at a time, which stay in the first-level cache.
const TILE: usize = 128;

/// A cell that is made from a weight. One without the time is half the size, and twice as quick to fill.
pub trait Entry: Cell + Default + Send + Sync {
    fn from_weight(weight: Weight) -> Self;
    fn weight(self) -> Weight;
}

impl Entry for Weight {
    fn from_weight(weight: Weight) -> Self {
        weight
    }

    fn weight(self) -> Weight {
        self
    }
}

impl Entry for Distance {
    fn from_weight(weight: Weight) -> Self {
        drive_of(weight).cost
    }

    fn weight(self) -> Weight {
        weight_of(Drive { cost: self, time: 0 })
    }
}

/// The vertices that matter to one table, numbered afresh in the order of their ranks.
struct Part<C> {
    /// The ranks of those in the core, which come first.
    core: Vec<usize>,
    size: usize,
    sources: Vec<usize>,
    targets: Vec<usize>,
    climb: Vec<Relaxation<C>>,
    descent: Vec<Relaxation<C>>,
}

impl Hierarchy {
    /// The distances from each of `sources` to each of `targets`, row by row. Gives up when `stopped` says so.
    pub fn table<C: Entry>(
        &self,
        sources: &[usize],
        targets: &[usize],
        stopped: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<C>> {
        let part = Part::new(self, sources, targets);
        let mut table = vec![C::default(); sources.len() * targets.len()];

        let batches = table.par_chunks_mut(LANES * targets.len()).zip(part.sources.par_chunks(LANES));
        batches.with_min_len(FEWEST_BATCHES).try_for_each_init(
            || vec![unreached(); part.size],
            |lanes, (rows, sources)| {
                self.fill_lanes(&part, sources, lanes);
                copy_to_rows(lanes, &part.targets, rows);
                if stopped() { None } else { Some(()) }
            },
        )?;
        Some(table)
    }

    /// Gives each vertex of the part its distance from each of these sources.
    fn fill_lanes<C: Entry>(&self, part: &Part<C>, sources: &[usize], lanes: &mut [Lanes<C>]) {
        let kernel = Kernel::fastest();

        lanes.fill(unreached());
        for (lane, &source) in sources.iter().enumerate() {
            lanes[source].0[lane] = C::default();
        }

        kernel.sweep(lanes, &part.climb);
        if self.core.len() <= REMEMBERED_CORE {
            kernel.sweep(lanes, &self.core_crossings(&part.core, lanes));
        } else {
            self.search_core(&part.core, lanes);
        }
        kernel.sweep(lanes, &part.descent);
    }

    /// A step from each vertex of the core that was reached to every other.
    fn core_crossings<C: Entry>(&self, core: &[usize], lanes: &[Lanes<C>]) -> Vec<Relaxation<C>> {
        let mut crossings = Vec::new();
        for (from, &entry) in (0..).zip(core) {
            if lanes[from as usize] == unreached() {
                continue;
            }

            let row = self.core[entry].get_or_init(|| {
                let search = self.searched_core([(entry, 0)]);
                (0..self.core.len()).map(|exit| search.distance(exit)).collect()
            });
            for (to, &exit) in (0..).zip(core) {
                crossings.push(Relaxation { from, to, cost: C::from_weight(row[exit]) });
            }
        }
        crossings
    }

    fn search_core<C: Entry>(&self, core: &[usize], lanes: &mut [Lanes<C>]) {
        for lane in 0..LANES {
            let entries = core.iter().zip(&*lanes).map(|(&entry, at)| (entry, at.0[lane].weight()));
            let search = self.searched_core(entries);

            for (&exit, at) in core.iter().zip(&mut *lanes) {
                at.0[lane] = C::from_weight(search.distance(exit));
            }
        }
    }

    fn searched_core(&self, sources: impl IntoIterator<Item = (usize, Weight)>) -> Search {
        let mut search = Search::new(self.core.len());
        search.start(sources);
        search.finish(|at| &self.up[at]);
        search
    }
}

impl<C: Entry> Part<C> {
    fn new(hierarchy: &Hierarchy, sources: &[usize], targets: &[usize]) -> Self {
        let ranks = |vertices: &[usize]| vertices.iter().map(|&at| hierarchy.rank[at] as usize).collect_vec();
        let sources = ranks(sources);
        let targets = ranks(targets);

        let core = hierarchy.core.len();
        let rising = above(&sources, &hierarchy.up, core);
        let falling = above(&targets, &hierarchy.down, core);
        let all = itertools::merge(&rising, &falling).dedup().copied().collect_vec();

        let mut numbers = vec![0; hierarchy.rank.len()];
        for (&rank, number) in all.iter().zip(0..) {
            numbers[rank] = number;
        }
        let step = |from: usize, to: usize, link: &Link| Relaxation {
            from: numbers[from],
            to: numbers[to],
            cost: C::from_weight(link.cost),
        };

        let mut climb = Vec::new();
        for &rank in rising.iter().rev().take_while(|&&rank| rank >= core) {
            climb.extend(hierarchy.up[rank].iter().map(|link| step(rank, link.vertex(), link)));
        }
        let mut descent = Vec::new();
        for &rank in falling.iter().skip_while(|&&rank| rank < core) {
            descent.extend(hierarchy.down[rank].iter().map(|link| step(link.vertex(), rank, link)));
        }

        let renumbered = |ranks: Vec<usize>| ranks.into_iter().map(|rank| numbers[rank] as usize).collect();
        Self {
            core: all.iter().copied().take_while(|&rank| rank < core).collect(),
            size: all.len(),
            sources: renumbered(sources),
            targets: renumbered(targets),
            climb,
            descent,
        }
    }
}

/// These ranks and all that their links lead up to, as far as the core, from the highest.
fn above(ranks: &[usize], links: &Lists<Link>, core: usize) -> Vec<usize> {
    let mut is_found = vec![false; links.count()];
    let mut found = Vec::new();

    let mut pending = ranks.to_vec();
    while let Some(rank) = pending.pop() {
        if is_found[rank] {
            continue;
        }
        is_found[rank] = true;
        found.push(rank);

        if rank >= core {
            pending.extend(links[rank].iter().map(Link::vertex));
        }
    }

    found.sort_unstable();
    found
}

fn copy_to_rows<C: Entry>(lanes: &[Lanes<C>], targets: &[usize], rows: &mut [C]) {
    for (first, tile) in (0..).step_by(TILE).zip(targets.chunks(TILE)) {
        for (lane, row) in rows.chunks_mut(targets.len()).enumerate() {
            for (cell, &target) in row[first..].iter_mut().zip(tile) {
                *cell = lanes[target].0[lane];
            }
        }
    }
}

fn unreached<C: Entry>() -> Lanes<C> {
    Lanes([C::from_weight(NO_PATH); LANES])
}
