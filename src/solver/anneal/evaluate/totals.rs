//! The sums by which routes and parts of routes are judged.

use crate::network::{Cost, Distance, Load, Omissions, Time};

/// The cost of a route or of a whole solution, and by how much it breaks each limit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals {
    /// The prizes of unassigned tasks and the preference included.
    pub cost: Cost,
    /// The part of the cost that is fixed costs.
    pub fixed_cost: Cost,
    /// The part that is the price of the shape.
    pub preference: Cost,
    /// Above the capacity.
    pub overload: Load,
    /// Above the limit on a route's cost.
    pub overrun: Cost,
    pub lateness: Time,
    /// Routes that break a rule which no penalty excuses, and required tasks that are on no route.
    pub faults: i64,
}

/// Some visits in a row. A move describes a new route by joining the segments that it is made of.
#[derive(Clone, Copy, Default)]
pub struct Segment {
    /// Of its visits and the drives between them, and of the drive from the start or to the end if it has one.
    pub cost: Cost,
    pub load: Load,
    pub visits: usize,
}

impl Totals {
    pub fn is_feasible(self) -> bool {
        self.overrun == 0 && self.is_feasible_but_for_cost()
    }

    pub fn is_feasible_but_for_cost(self) -> bool {
        self.overload == 0 && self.lateness == 0 && self.faults == 0
    }

    /// Adds other totals, or with a `sign` of -1 takes them away.
    #[inline]
    pub fn add(&mut self, other: Self, sign: i64) {
        self.cost += sign * other.cost;
        self.fixed_cost += sign * other.fixed_cost;
        self.preference += sign * other.preference;
        self.overload += sign * other.overload;
        self.overrun += sign * other.overrun;
        self.lateness += sign * other.lateness;
        self.faults += sign * other.faults;
    }

    pub fn add_omissions(&mut self, omissions: Omissions) {
        self.cost += omissions.cost + omissions.shortfall;
        self.faults += omissions.missing;
    }
}

impl Segment {
    #[inline]
    pub fn join(self, drive: Distance, other: Self) -> Self {
        Self {
            cost: self.cost + Cost::from(drive) + other.cost,
            load: self.load + other.load,
            visits: self.visits + other.visits,
        }
    }

    /// What is left of this segment without its `head` and the `drive` that follows that.
    #[inline]
    pub fn after(self, head: Self, drive: Distance) -> Self {
        Self {
            cost: self.cost - head.cost - Cost::from(drive),
            load: self.load - head.load,
            visits: self.visits - head.visits,
        }
    }
}
