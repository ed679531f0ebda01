//! Whether a street's services can be spaced round the horizon so that each fits the vehicle.
//!
//! This is covering a circle with the fewest arcs, which takes time in proportion to the working days.

use crate::model::Amount;

/// What builds up on one street between the working days, which are numbered from 0.
pub(super) struct Spacing {
    days: usize,
    /// From working day 0 to each one, over two rounds of the horizon.
    totals: Vec<Amount>,
}

impl Spacing {
    /// Takes what builds up from each working day to the next.
    pub fn new(gains: &[Amount]) -> Self {
        let mut totals = vec![Amount::ZERO];
        let mut total = Amount::ZERO;
        for &gain in gains.iter().chain(gains) {
            total += gain;
            totals.push(total);
        }
        Self { days: gains.len(), totals }
    }

    /// A working day from which serving as late as `capacity` allows takes at most `services`, if any does.
    pub fn first_day(&self, services: usize, capacity: Amount) -> Option<usize> {
        let waits = self.longest_waits(capacity);
        let (busiest, &shortest) = waits.iter().enumerate().min_by_key(|&(_, wait)| wait)?;

        let suffices = |&first: &usize| {
            let mut day = first;
            let mut used = 0;
            while day < first + self.days {
                day += waits[day % self.days];
                used += 1;
            }
            used <= services
        };
        // Every pattern that fits has a service within the shortest wait, so only those days need trying.
        (1..=shortest).map(|wait| (busiest + wait) % self.days).find(suffices)
    }

    /// The least capacity that `services` can do with. Every load must be a multiple of `unit`.
    pub fn least_capacity(&self, services: usize, unit: Amount) -> Amount {
        let capacity = |units: i128| Amount::from_billionths(units * unit.billionths());
        let mut too_few = 0;
        let mut enough = self.totals[self.days].billionths() / unit.billionths();
        while enough - too_few > 1 {
            let middle = too_few.midpoint(enough);
            if self.first_day(services, capacity(middle)).is_some() {
                enough = middle;
            } else {
                too_few = middle;
            }
        }
        capacity(enough)
    }

    /// By working day: how many working days later the next service may come.
    fn longest_waits(&self, capacity: Amount) -> Vec<usize> {
        let mut waits = Vec::with_capacity(self.days);
        let mut latest = 0;
        for day in 0..self.days {
            latest = latest.max(day);
            while latest < day + self.days && self.totals[latest + 1] - self.totals[day] <= capacity {
                latest += 1;
            }
            waits.push(latest - day);
        }
        waits
    }
}
