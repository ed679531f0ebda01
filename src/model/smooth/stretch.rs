//! A local search over the orders in which some links can be driven between the same two ends.
//!
//! A gap is the place before a link, or after the last one. Each gap is at a node, and where two gaps share one,
//! the links between them are a closed walk. There are two moves: reversing such a walk, and swapping two runs
//! of links that have the same ends. Moving a closed walk elsewhere is a case of the second.

use std::collections::HashMap;
use std::ops::Range;

use super::link::{Judge, Link, Turning};

/// The turns that may be judged for each link, which keeps the time linear. Town routes need far fewer.
const EFFORT_A_LINK: usize = 200;
/// No move reaches over more links, so that the start of a very long route cannot use up all the effort.
const LONGEST_MOVE: usize = 1000;
/// A closed walk of up to this many links is tried in reverse for the sake of the turns inside it. A longer one
/// has about as many left turns either way, so it must gain where it joins the route.
const LONGEST_BLOCK: usize = 24;
/// The gaps at the same node that are tried on each side of a gap.
const MOST_PARTNERS: usize = 4;

pub struct Stretch<'a> {
    judge: &'a Judge<'a>,
    before: Option<Link>,
    links: Vec<Link>,
    after: Option<Link>,
    /// By gap: its node, as an index into `gaps`.
    nodes: Vec<usize>,
    /// By node, in rising order.
    gaps: Vec<Vec<usize>>,
    effort_left: usize,
}

impl<'a> Stretch<'a> {
    /// `before` and `after` are the links that adjoin it, and stay in place.
    pub fn new(judge: &'a Judge<'a>, before: Option<Link>, links: Vec<Link>, after: Option<Link>) -> Self {
        let starts = links.iter().map(|link| judge.instance.ends(link.pass).0);
        let end = links.last().map(|link| judge.instance.ends(link.pass).1);

        let mut numbers = HashMap::new();
        let mut nodes = Vec::with_capacity(links.len() + 1);
        let mut gaps: Vec<Vec<usize>> = Vec::new();
        for (gap, id) in starts.chain(end).enumerate() {
            let node = *numbers.entry(id).or_insert(gaps.len());
            if node == gaps.len() {
                gaps.push(Vec::new());
            }
            gaps[node].push(gap);
            nodes.push(node);
        }

        let effort_left = EFFORT_A_LINK * links.len();
        Self { judge, before, links, after, nodes, gaps, effort_left }
    }

    pub fn smoothed(mut self) -> Vec<Link> {
        // U-turns matter most, so they get the effort first.
        while self.sweep(true) {}
        while self.sweep(false) {}
        self.links
    }

    /// Says whether anything improved.
    fn sweep(&mut self, only_u_turns: bool) -> bool {
        let mut has_improved = false;
        for gap in 0..self.nodes.len() {
            if self.effort_left == 0 {
                return false;
            }
            if self.gaps[self.nodes[gap]].len() < 2 || only_u_turns && self.turn(gap).strain.u_turns == 0 {
                continue;
            }

            for other in self.partners(gap) {
                // Where every gap is tried, each pair comes up twice.
                if other < gap && !only_u_turns {
                    continue;
                }
                let walk = gap.min(other)..gap.max(other);
                if self.try_reversing(&walk) || self.try_swapping(&walk) || self.try_moving(&walk) {
                    has_improved = true;
                    break;
                }
            }
        }
        has_improved
    }

    /// The nearest other gaps at the same node.
    fn partners(&self, gap: usize) -> Vec<usize> {
        let all = &self.gaps[self.nodes[gap]];
        let place = all.partition_point(|&other| other < gap);
        let near = &all[place.saturating_sub(MOST_PARTNERS)..all.len().min(place + MOST_PARTNERS + 1)];
        near.iter().copied().filter(|&other| other != gap && other.abs_diff(gap) <= LONGEST_MOVE).collect()
    }

    /// Drives a closed walk the other way round.
    fn try_reversing(&mut self, walk: &Range<usize>) -> bool {
        let first = self.links[walk.start];
        let last = self.links[walk.end - 1];
        if !first.is_reversible || !last.is_reversible {
            return false;
        }

        let Some(way_in) = self.join(self.arriving(walk.start), Some(last.reversed())) else { return false };
        let Some(way_out) = self.join(Some(first.reversed()), self.leaving(walk.end)) else { return false };
        let mut change = way_in + way_out - self.turn(walk.start) - self.turn(walk.end);
        if !change.eases() && (change.strain.u_turns > 0 || walk.len() > LONGEST_BLOCK) {
            return false;
        }

        // Inside the walk, left turns become right turns, and other rules may apply.
        for gap in walk.start + 1..walk.end {
            let link = self.links[gap];
            if !link.is_reversible {
                return false;
            }
            let reversed = self.judged(Some(link.reversed()), Some(self.links[gap - 1].reversed()));
            change = change + reversed - self.turn(gap);
        }
        if !change.is_improvement() {
            return false;
        }

        self.links[walk.clone()].reverse();
        for link in &mut self.links[walk.clone()] {
            *link = link.reversed();
        }
        self.nodes[walk.start..=walk.end].reverse();
        self.renumber(walk.clone());
        true
    }

    /// Swaps a closed walk with one that follows it or leads to it.
    fn try_swapping(&mut self, walk: &Range<usize>) -> bool {
        for third in self.partners(walk.end) {
            let [start, middle, end] = if third > walk.end {
                [walk.start, walk.end, third]
            } else if third < walk.start {
                [third, walk.start, walk.end]
            } else {
                continue;
            };

            if let Some(change) = self.rejoin(&[(start, middle), (end, start), (middle, end)])
                && change.is_improvement()
            {
                self.swap(start..middle, middle..end);
                return true;
            }
        }
        false
    }

    /// Takes a closed walk out, and drives it from another node at which the rest of the route meets it.
    fn try_moving(&mut self, walk: &Range<usize>) -> bool {
        // One of the two nodes must gain, so the other order of them covers what is passed over here.
        let Some(taking_out) = self.cross(walk.start, walk.end).filter(Turning::eases) else { return false };

        for inside in walk.start + 1..walk.end {
            self.effort_left = self.effort_left.saturating_sub(1);
            if self.gaps[self.nodes[inside]].len() < 2 {
                continue;
            }

            for outside in self.partners(inside) {
                if (walk.start..=walk.end).contains(&outside) {
                    continue;
                }
                let Some(putting_in) = self.cross(inside, outside) else { continue };
                if !(taking_out + putting_in).is_improvement() {
                    continue;
                }

                if outside > walk.end {
                    self.swap(walk.start..inside, walk.end..outside);
                } else {
                    self.swap(outside..walk.start, inside..walk.end);
                }
                return true;
            }
        }
        false
    }

    /// The change if two gaps at one node exchange the links that leave them.
    fn cross(&mut self, one: usize, other: usize) -> Option<Turning> {
        self.rejoin(&[(one, other), (other, one)])
    }

    /// The change if the link into the first gap of each pair is followed by the link out of the second.
    fn rejoin(&mut self, pairs: &[(usize, usize)]) -> Option<Turning> {
        let mut change = Turning::default();
        for &(from, to) in pairs {
            change = change + self.join(self.arriving(from), self.leaving(to))? - self.turn(from);
        }
        Some(change)
    }

    /// A turn that a move would make. Two drives are never joined, since together they might be a detour.
    fn join(&mut self, arriving: Option<Link>, leaving: Option<Link>) -> Option<Turning> {
        let is_drive = |link: Option<Link>| link.is_some_and(|link| !link.serves);
        if is_drive(arriving) && is_drive(leaving) {
            return None;
        }
        Some(self.judged(arriving, leaving))
    }

    /// The turn that is at a gap now.
    fn turn(&mut self, gap: usize) -> Turning {
        self.judged(self.arriving(gap), self.leaving(gap))
    }

    fn judged(&mut self, arriving: Option<Link>, leaving: Option<Link>) -> Turning {
        self.effort_left = self.effort_left.saturating_sub(1);
        self.judge.turn(arriving, leaving)
    }

    fn arriving(&self, gap: usize) -> Option<Link> {
        if gap == 0 { self.before } else { Some(self.links[gap - 1]) }
    }

    fn leaving(&self, gap: usize) -> Option<Link> {
        self.links.get(gap).copied().or(self.after)
    }

    fn swap(&mut self, first: Range<usize>, second: Range<usize>) {
        debug_assert_eq!(self.nodes[first.start], self.nodes[second.start]);
        debug_assert_eq!(self.nodes[first.end], self.nodes[second.end]);

        swap_runs(&mut self.links, &first, &second);
        swap_runs(&mut self.nodes, &first, &second);
        self.renumber(first.start..second.end);
    }

    /// Brings `gaps` up to date. Each node has as many gaps in the range as before.
    fn renumber(&mut self, range: Range<usize>) {
        self.effort_left = self.effort_left.saturating_sub(range.len());
        let mut moved: Vec<usize> = range.clone().collect();
        moved.sort_by_key(|&gap| self.nodes[gap]);

        for at_one_node in moved.chunk_by(|&one, &other| self.nodes[one] == self.nodes[other]) {
            let gaps = &mut self.gaps[self.nodes[at_one_node[0]]];
            let first = gaps.partition_point(|&gap| gap < range.start);
            gaps[first..first + at_one_node.len()].copy_from_slice(at_one_node);
        }
    }
}

/// Leaves what is between the two runs between them.
fn swap_runs<T>(items: &mut [T], first: &Range<usize>, second: &Range<usize>) {
    let whole = &mut items[first.start..second.end];
    whole.rotate_left(first.len());

    let rest = whole.len() - first.len();
    whole[..rest].rotate_right(second.len());
}
