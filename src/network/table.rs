//! Many distances at once. For sixteen sources at a time, one sweep goes up the hierarchy and one comes
//! down, both over only the vertices above the sources and the targets. So a small table is cheap however
//! large the network is.

use rayon::prelude::*;

use super::dijkstra::{Link, Search};
use super::hierarchy::Hierarchy;
use super::lists::Lists;
use super::sweep::{Kernel, LANES, Lanes, Relaxation};
use super::{Distance, FAR};

/// Up to this size the core's distances are remembered, which takes at most 256 MB. Only a network that is
/// nothing like roads has a larger one, and that is searched anew for each source.
const REMEMBERED_CORE: usize = 8192;
/// A thread takes at least this many batches, so that a small table is filled by one.
const FEWEST_BATCHES: usize = 32;
/// Lanes are turned into rows for this many targets at a time, which stay in the first-level cache.
const TILE: usize = 128;

/// The vertices that matter to one table, numbered afresh in the order of their ranks.
struct Part {
    /// The ranks of those in the core, which come first.
    core: Vec<usize>,
    size: usize,
    sources: Vec<usize>,
    targets: Vec<usize>,
    climb: Vec<Relaxation>,
    descent: Vec<Relaxation>,
}

impl Hierarchy {
    /// The distances from each of `sources` to each of `targets`, row by row. Gives up when `stopped` says so.
    pub fn table(
        &self,
        sources: &[usize],
        targets: &[usize],
        stopped: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<Distance>> {
        let (part, kernel) = (Part::new(self, sources, targets), Kernel::fastest());
        let mut table = vec![0; sources.len() * targets.len()];
        let batches = table.par_chunks_mut(LANES * targets.len()).zip(part.sources.par_chunks(LANES));
        let scratch = || (vec![Lanes::FAR; part.size], Vec::new());
        batches.with_min_len(FEWEST_BATCHES).try_for_each_init(
            scratch,
            |(lanes, crossing), (rows, sources)| {
                lanes.fill(Lanes::FAR);
                sources.iter().enumerate().for_each(|(lane, &source)| lanes[source].0[lane] = 0);
                kernel.sweep(lanes, &part.climb);
                match self.core.len() <= REMEMBERED_CORE {
                    true => self.cross_core(&part.core, lanes, crossing, kernel),
                    false => self.search_core(&part.core, lanes),
                }
                kernel.sweep(lanes, &part.descent);
                for (first, tile) in (0..).step_by(TILE).zip(part.targets.chunks(TILE)) {
                    for (lane, row) in rows.chunks_mut(targets.len()).enumerate() {
                        row[first..]
                            .iter_mut()
                            .zip(tile)
                            .for_each(|(cell, &target)| *cell = lanes[target].0[lane]);
                    }
                }
                (!stopped()).then_some(())
            },
        )?;
        Some(table)
    }

    fn cross_core(
        &self,
        core: &[usize],
        lanes: &mut [Lanes],
        crossing: &mut Vec<Relaxation>,
        kernel: Kernel,
    ) {
        crossing.clear();
        for (from, &entry) in (0..).zip(core).filter(|&(from, _)| lanes[from as usize] != Lanes::FAR) {
            let row = self.core[entry].get_or_init(|| {
                let search = self.searched_core([(entry, 0)]);
                (0..self.core.len()).map(|exit| search.distance(exit)).collect()
            });
            crossing.extend((0..).zip(core).map(|(to, &exit)| Relaxation { from, to, cost: row[exit] }));
        }
        kernel.sweep(lanes, crossing);
    }

    fn search_core(&self, core: &[usize], lanes: &mut [Lanes]) {
        for lane in 0..LANES {
            let search = self.searched_core(core.iter().zip(&*lanes).map(|(&entry, at)| (entry, at.0[lane])));
            core.iter().zip(&mut *lanes).for_each(|(&exit, at)| at.0[lane] = search.distance(exit));
        }
    }

    fn searched_core(&self, sources: impl IntoIterator<Item = (usize, Distance)>) -> Search {
        let mut search = Search::new(self.core.len());
        search.start(sources);
        search.finish(|at| &self.up[at]);
        search
    }
}

impl Part {
    fn new(hierarchy: &Hierarchy, sources: &[usize], targets: &[usize]) -> Self {
        let [sources, targets] = [sources, targets].map(|vertices| {
            vertices.iter().map(|&vertex| hierarchy.rank[vertex] as usize).collect::<Vec<_>>()
        });
        let core = hierarchy.core.len();
        let (rising, falling) =
            (above(&sources, &hierarchy.up, core), above(&targets, &hierarchy.down, core));
        let all: Vec<usize> =
            itertools::Itertools::dedup(itertools::merge(&rising, &falling)).copied().collect();
        let mut numbers = vec![0; hierarchy.rank.len()];
        all.iter().zip(0..).for_each(|(&rank, number)| numbers[rank] = number);

        let (mut climb, mut descent) = (Vec::new(), Vec::new());
        for &rank in rising.iter().rev().take_while(|&&rank| rank >= core) {
            let step =
                |link: &Link| Relaxation { from: numbers[rank], to: numbers[link.vertex()], cost: link.cost };
            climb.extend(hierarchy.up[rank].iter().map(step));
        }
        for &rank in falling.iter().skip_while(|&&rank| rank < core) {
            let step =
                |link: &Link| Relaxation { from: numbers[link.vertex()], to: numbers[rank], cost: link.cost };
            descent.extend(hierarchy.down[rank].iter().map(step));
        }
        let [sources, targets] =
            [sources, targets].map(|ranks| ranks.into_iter().map(|rank| numbers[rank] as usize).collect());
        let core = all.iter().copied().take_while(|&rank| rank < core).collect();
        Self { core, size: all.len(), sources, targets, climb, descent }
    }
}

/// These ranks and all that their links lead up to, as far as the core, from the highest.
fn above(ranks: &[usize], links: &Lists<Link>, core: usize) -> Vec<usize> {
    let (mut is_found, mut found) = (vec![false; links.count()], Vec::new());
    let mut is_new = |rank: &usize| !std::mem::replace(&mut is_found[*rank], true);
    found.extend(ranks.iter().copied().filter(&mut is_new));
    let mut next = 0;
    while let Some(&rank) = found.get(next) {
        next += 1;
        if rank >= core {
            found.extend(links[rank].iter().map(Link::vertex).filter(&mut is_new));
        }
    }
    found.sort_unstable();
    found
}

impl Lanes {
    const FAR: Self = Self([FAR; LANES]);
}
