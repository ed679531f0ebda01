//! Pairs up ports so that the drives within the pairs are short in sum. It improves a greedy pairing along
//! alternating cycles. Unlike the blossom algorithm it may miss a few, but its searches stay local.
//! A search that is to be proven optimal then runs that algorithm too, among near ports.

use std::collections::{BinaryHeap, HashMap};
use std::ops::ControlFlow;

use super::blossom::cheapest_matching;
use crate::network::{Cost, DistanceOracle, Port, Problem};

/// A port is paired with one of this many nearest, if at all possible.
const NEAR: usize = 12;
/// The blossom algorithm chooses among this many, beside the mate so far.
const CANDIDATES: usize = 40;
const NONE: usize = usize::MAX;

/// How hard to look for the cheapest pairing.
#[derive(Clone, Copy)]
pub struct Care {
    /// The search for one cycle gives up after trying this many pairs.
    swaps: usize,
    /// The most searches from each port.
    passes: usize,
    uses_blossoms: bool,
}

impl Care {
    /// Many times quicker than `CLOSE`, for a pairing that is 1% to 2% dearer.
    pub const QUICK: Self = Self { swaps: 100, passes: 4, uses_blossoms: false };
    pub const CLOSE: Self = Self { swaps: 3000, passes: usize::MAX, uses_blossoms: false };
    pub const THOROUGH: Self = Self { uses_blossoms: true, ..Self::CLOSE };
}

/// Its lists are by index into `ports`.
struct Matching<'a> {
    problem: &'a Problem,
    ports: &'a [Port],
    /// From the nearest.
    near: Vec<Vec<Partner>>,
    mates: Vec<Partner>,
    /// For a search: the most that has been saved by a chain of swaps that leaves this port alone.
    gains: Vec<Cost>,
}

/// Another port, and the drive to it.
#[derive(Clone, Copy)]
struct Partner {
    index: usize,
    drive: Cost,
}

/// One swap of a chain: the port that the swap before left alone takes the mate of `alone`.
struct Swap {
    alone: usize,
    drive: Cost,
    before: usize,
}

/// `ports` must be even in number, and travel symmetric. Gives up when `stopped` says so.
pub fn pair_up(
    problem: &Problem,
    oracle: &DistanceOracle,
    ports: &[Port],
    care: Care,
    stopped: &dyn Fn() -> bool,
) -> Option<Vec<[Port; 2]>> {
    let mut matching = Matching::greedy(problem, oracle, ports, stopped)?;

    for _ in 0..care.passes {
        let mut has_gained = false;
        for port in 0..ports.len() {
            if stopped() {
                return None;
            }
            has_gained |= matching.improve(port, care.swaps);
        }

        if !has_gained {
            break;
        }
    }

    let mut mates: Vec<usize> = matching.mates.iter().map(|mate| mate.index).collect();
    if care.uses_blossoms
        && let Some(cheapest) = cheapest_matching(&matching.candidates(oracle, stopped), stopped)
    {
        mates = cheapest;
    }

    let pairs = mates.into_iter().enumerate().filter(|(one, mate)| one < mate);
    Some(pairs.map(|(one, mate)| [ports[one], ports[mate]]).collect())
}

impl<'a> Matching<'a> {
    /// Each port in turn takes the nearest that is still single.
    fn greedy(
        problem: &'a Problem,
        oracle: &DistanceOracle,
        ports: &'a [Port],
        stopped: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let mut index_of = vec![NONE; oracle.ports()];
        for (index, port) in ports.iter().enumerate() {
            index_of[port.index()] = index;
        }
        let nearest = |from: usize, count: usize, is_open: &dyn Fn(usize) -> bool| {
            let mut found = Vec::new();
            oracle.onward(ports[from], |port, drive| {
                let index = index_of[port.index()];
                if index != NONE && index != from && is_open(index) {
                    found.push(Partner { index, drive: drive.cost.into() });
                }
                if found.len() < count { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            found
        };

        let mut near = Vec::new();
        let mut mates = vec![Partner { index: NONE, drive: 0 }; ports.len()];
        for one in 0..ports.len() {
            if stopped() {
                return None;
            }
            near.push(nearest(one, NEAR, &|_| true));
            if mates[one].index == NONE {
                let mate = nearest(one, 1, &|other| mates[other].index == NONE).pop()?;
                mates[one] = mate;
                mates[mate.index] = Partner { index: one, ..mate };
            }
        }
        Some(Self { problem, ports, near, mates, gains: vec![0; ports.len()] })
    }

    /// By port, the pairs that it may be in. The present pairs are among them, so there is a perfect matching.
    fn candidates(&self, oracle: &DistanceOracle, stopped: &dyn Fn() -> bool) -> Vec<Vec<(usize, Cost)>> {
        let index_of: HashMap<usize, usize> = self.ports.iter().map(|port| port.index()).zip(0..).collect();
        let mut edges = vec![Vec::new(); self.ports.len()];

        for (one, mate) in self.mates.iter().enumerate().take_while(|_| !stopped()) {
            let mut found = vec![*mate];
            oracle.onward(self.ports[one], |port, drive| {
                if let Some(&index) = index_of.get(&port.index())
                    && index != one
                {
                    found.push(Partner { index, drive: drive.cost.into() });
                }
                if found.len() <= CANDIDATES { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });

            for Partner { index, drive } in found {
                edges[one].push((index, drive));
                edges[index].push((one, drive));
            }
        }

        for edges in &mut edges {
            edges.sort_unstable();
            edges.dedup();
        }
        edges
    }

    /// Parts `first` from its mate, and follows the chains of swaps that have saved most so far, until one
    /// ends near enough to `first` to close with a saving.
    fn improve(&mut self, first: usize, most_swaps: usize) -> bool {
        let mut swaps = vec![Swap { alone: self.mates[first].index, drive: 0, before: NONE }];
        let mut queue = BinaryHeap::from([(self.mates[first].drive, 0)]);

        let mut closing = None;
        while swaps.len() < most_swaps
            && let Some((gain, last)) = queue.pop()
        {
            let alone = swaps[last].alone;
            if gain < self.gains[alone] {
                continue;
            }
            if let Some(drive) = self.drive_below(first, alone, gain) {
                closing = Some((last, drive));
                break;
            }

            for taken in self.near[alone].iter().take_while(|near| near.drive < gain) {
                let next = self.mates[taken.index];
                let new_gain = gain - taken.drive + next.drive;
                let mut chain = std::iter::successors(swaps.get(last), |swap| swaps.get(swap.before));
                if new_gain > self.gains[next.index]
                    && chain.all(|swap| swap.alone != next.index && swap.alone != taken.index)
                {
                    self.gains[next.index] = new_gain;
                    queue.push((new_gain, swaps.len()));
                    swaps.push(Swap { alone: next.index, drive: taken.drive, before: last });
                }
            }
        }

        for swap in &swaps {
            self.gains[swap.alone] = 0;
        }
        let Some((last, drive)) = closing else { return false };
        self.apply(&swaps, last, Partner { index: first, drive });
        true
    }

    /// Makes the swaps of a chain from its `last`, whose lone port takes `partner`.
    fn apply(&mut self, swaps: &[Swap], mut last: usize, mut partner: Partner) {
        while let Some(swap) = swaps.get(last) {
            let earlier_mate = self.mates[swap.alone].index;
            self.mates[swap.alone] = partner;
            self.mates[partner.index] = Partner { index: swap.alone, ..partner };

            partner = Partner { index: earlier_mate, drive: swap.drive };
            last = swap.before;
        }
    }

    fn drive_below(&self, from: usize, to: usize, bound: Cost) -> Option<Cost> {
        let near = &self.near[from];
        let drive = match near.iter().find(|near| near.index == to) {
            Some(known) => known.drive,
            None if near.last()?.drive < bound => self.problem.drive(self.ports[from], self.ports[to]),
            None => return None,
        };
        (drive < bound).then_some(drive)
    }
}
