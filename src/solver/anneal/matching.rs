//! Pairs up ports so that the drives within the pairs are short in sum. It improves a greedy pairing along
//! alternating cycles. Unlike the blossom algorithm it may miss a few, but its searches stay local.

use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use crate::network::{Atlas, Cost, Port, Problem};

/// A port is paired with one of this many nearest, if at all possible.
const NEAR: usize = 12;
/// The search for one cycle gives up after trying this many pairs.
const EFFORT: usize = 3000;
const NONE: usize = usize::MAX;

struct Matching<'a> {
    problem: &'a Problem,
    ports: &'a [Port],
    /// These are by index into `ports`, and hold another index with the drive to it.
    near: Vec<Vec<(usize, Cost)>>,
    mates: Vec<(usize, Cost)>,
    /// For a search: the most that has been saved by a chain of swaps that leaves this port alone.
    gains: Vec<Cost>,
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
    atlas: &Atlas,
    ports: &[Port],
    stopped: &dyn Fn() -> bool,
) -> Option<Vec<[Port; 2]>> {
    let mut index_of = vec![NONE; atlas.ports()];
    ports.iter().enumerate().for_each(|(index, port)| index_of[port.index()] = index);
    let nearest = |from: usize, count: usize, is_open: &dyn Fn(usize) -> bool| {
        let mut found = Vec::new();
        atlas.onward(ports[from], |port, drive| {
            let index = index_of[port.index()];
            found.extend((index != NONE && index != from && is_open(index)).then_some((index, drive.into())));
            if found.len() < count { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        found
    };
    let (mut near, mut mates) = (Vec::new(), vec![(NONE, 0); ports.len()]);
    for one in (0..ports.len()).take_while(|_| !stopped()) {
        near.push(nearest(one, NEAR, &|_| true));
        if mates[one].0 == NONE {
            let (other, drive) = nearest(one, 1, &|other| mates[other].0 == NONE).pop()?;
            (mates[one], mates[other]) = ((other, drive), (one, drive));
        }
    }
    let mut matching = Matching { problem, ports, near, mates, gains: vec![0; ports.len()] };
    while (0..ports.len()).take_while(|_| !stopped()).filter(|&port| matching.improve(port)).count() > 0 {}
    let pairs = matching.mates.iter().enumerate().filter(|(one, (other, _))| one < other);
    (!stopped()).then(|| pairs.map(|(one, &(other, _))| [ports[one], ports[other]]).collect())
}

impl Matching<'_> {
    /// Parts `first` from its mate, and follows the chains of swaps that have saved most so far, until one
    /// ends near enough to `first` to close with a saving.
    fn improve(&mut self, first: usize) -> bool {
        let mut swaps = vec![Swap { alone: self.mates[first].0, drive: 0, before: NONE }];
        let (mut queue, mut closed) = (BinaryHeap::from([(self.mates[first].1, 0)]), None);
        while let Some((gain, last)) = queue.pop().filter(|_| swaps.len() < EFFORT) {
            let alone = swaps[last].alone;
            if gain < self.gains[alone] {
                continue;
            }
            if let Some(drive) = self.drive_below(first, alone, gain) {
                closed = Some((last, drive));
                break;
            }
            for &(taken, drive) in self.near[alone].iter().take_while(|near| near.1 < gain) {
                let (next, saved) = self.mates[taken];
                let mut chain = std::iter::successors(swaps.get(last), |swap| swaps.get(swap.before));
                if gain - drive + saved > self.gains[next]
                    && chain.all(|swap| swap.alone != next && swap.alone != taken)
                {
                    self.gains[next] = gain - drive + saved;
                    queue.push((self.gains[next], swaps.len()));
                    swaps.push(Swap { alone: next, drive, before: last });
                }
            }
        }
        swaps.iter().for_each(|swap| self.gains[swap.alone] = 0);

        let Some((mut last, mut drive)) = closed else { return false };
        let mut partner = first;
        while let Some(swap) = swaps.get(last) {
            let earlier_mate = self.mates[swap.alone].0;
            (self.mates[swap.alone], self.mates[partner]) = ((partner, drive), (swap.alone, drive));
            (partner, drive, last) = (earlier_mate, swap.drive, swap.before);
        }
        true
    }

    fn drive_below(&self, from: usize, to: usize, bound: Cost) -> Option<Cost> {
        let near = &self.near[from];
        let drive = match near.iter().find(|near| near.0 == to) {
            Some(&(_, drive)) => drive,
            None if near.last()?.1 < bound => self.problem.drive(self.ports[from], self.ports[to]),
            None => return None,
        };
        (drive < bound).then_some(drive)
    }
}
