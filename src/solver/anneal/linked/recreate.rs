//! Recreate: link each removed task into the cheapest of the gaps that are new or next to it.

use std::hint::select_unpredictable;

use super::links::{LinkId, Links, State};
use super::near_ends::NearEnds;
use crate::network::{Cost, Problem, TaskId};
use crate::solver::anneal::evaluate::{Insertion, Penalties};
use crate::solver::random::Random;

pub struct Recreate<'a> {
    pub problem: &'a Problem,
    pub near_ends: &'a NearEnds,
    pub penalties: &'a Penalties,
}

/// A gap and its price in one number: the bits of a positive float sort as the float does, and the lowest sixteen
/// give way to the gap's scrambled link. The least bid is then the cheapest gap, with ties broken at random.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Bid(i64);

impl Bid {
    /// Added to every price. It keeps that of a free gap positive.
    const OFFSET: f64 = 1.0;

    #[inline]
    fn new(price: f64, gap: LinkId, salt: u16) -> Self {
        Self((price + Self::OFFSET).to_bits().cast_signed() & !0xffff | i64::from(gap.0 as u16 ^ salt))
    }

    /// Rounded down, to eleven digits.
    #[inline]
    fn price(self) -> f64 {
        f64::from_bits((self.0 & !0xffff).cast_unsigned()) - Self::OFFSET
    }

    #[inline]
    fn gap(self, salt: u16) -> LinkId {
        LinkId((self.0 as u16 ^ salt).into())
    }

    /// The same bid, but losing every tie.
    #[inline]
    fn handicapped(self) -> Self {
        Self(self.0 + 0x1_0000)
    }
}

impl Recreate<'_> {
    /// Gives up, with `false`, as soon as the price cannot stay below `ceiling`.
    #[inline]
    pub fn reinsert(&self, links: &mut Links, tasks: &[TaskId], ceiling: f64, random: &mut Random) -> bool {
        let floors = &self.problem.floors;
        let mut later_floors: Cost = tasks.iter().map(|task| floors[task.index()]).sum();

        for &task in tasks {
            later_floors -= floors[task.index()];
            let price =
                (links.now.cost + later_floors) as f64 + self.penalties.of_overload(links.now.overload);
            if !self.insert(links, task, ceiling - price, random) {
                return false;
            }
        }
        true
    }

    /// Inserts the task if that has a price below `bound`, and says whether it did.
    #[inline(always)]
    fn insert(&self, links: &mut Links, task: TaskId, bound: f64, random: &mut Random) -> bool {
        let problem = self.problem;
        let insertion =
            Insertion::new(problem, task, problem.demand(task), problem.floors[task.index()] as f64);
        let bits = random.bits();
        let salt = bits as u16;

        // The ruined routes have room, so their new gaps win ties. Often no gap could beat them.
        let mut best = self.least_bid(&links.now, &insertion, links.new_gaps.iter().copied(), salt);
        if best.price() > insertion.floor {
            let near_gaps = self.near_ends.of(task).iter().map(|&end| links.gap_at(end));
            best = best.min(self.least_bid(&links.now, &insertion, near_gaps, salt).handicapped());
        }
        if best.price() >= bound {
            return false;
        }

        let gap = best.gap(salt);
        let link = links.get(gap);
        let rows = &insertion.rows;
        let drives =
            |mode: usize| [rows.arriving[mode][link.before.index()], rows.leaving[mode][link.after.index()]];
        let [one, other] = [drives(0), drives(1)];

        // Where both modes cost the same, a coin decides.
        let coin = i32::from(bits >> 16 & 1 == 1);
        let flips = other[0] + other[1] + rows.surcharge < one[0] + one[1] + coin;
        links.insert_after(
            problem,
            gap,
            insertion.modes[usize::from(flips)],
            select_unpredictable(flips, other, one),
        );
        true
    }

    /// The innermost loop. On its own it has all the registers, and is quicker than when it is inlined.
    #[inline(never)]
    fn least_bid(
        &self,
        state: &State,
        insertion: &Insertion<'_>,
        gaps: impl Iterator<Item = LinkId>,
        salt: u16,
    ) -> Bid {
        let rows = insertion.rows.of_one_length();
        let load = insertion.load;
        let service_cost = insertion.service_cost as f64;

        let mut least = Bid::new(f64::INFINITY, LinkId::default(), salt);
        for gap in gaps {
            let link = &state.links[gap.index()];
            let drives = rows.cheaper_drives(link.before.index(), link.after.index());
            let excess = (load - state.room[link.route as usize]).max(0).min(load);

            let price = f64::from(drives) + (service_cost - link.gap) + self.penalties.of_overload(excess);
            least = least.min(Bid::new(price, gap, salt));
        }
        least
    }
}
