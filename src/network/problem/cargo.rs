//! Loads that are kept apart by compartment.

use std::ops::{Add, AddAssign, Sub, SubAssign};

use crate::model::MOST_COMPARTMENTS;
use crate::network::units::{Load, TaskId};

/// An amount for each compartment. The units are weighted so that all compartments count about alike.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cargo(pub [Load; MOST_COMPARTMENTS]);

/// What the tasks put in each compartment.
#[derive(Clone)]
pub struct Compartments {
    /// How many are in use.
    pub count: usize,
    /// By task: one day's worth. Every load of the task is a whole multiple of it.
    pub daily: Vec<Cargo>,
    /// Whether any load is more than that.
    pub builds_up: bool,
}

impl Cargo {
    pub const EMPTY: Self = Self([0; MOST_COMPARTMENTS]);

    /// For a problem with one compartment.
    #[inline]
    pub fn single(load: Load) -> Self {
        let mut cargo = Self::default();
        cargo.0[0] = load;
        cargo
    }

    #[inline]
    pub fn total(&self) -> Load {
        self.0.iter().sum()
    }

    /// What does not fit, summed over the first `count` compartments, which are those in use.
    #[inline]
    pub fn excess(&self, room: &Self, count: usize) -> Load {
        let mut excess = 0;
        for part in 0..count.min(MOST_COMPARTMENTS) {
            excess += (self.0[part] - room.0[part]).max(0);
        }
        excess
    }

    /// By how much `excess` would rise with `more` on board.
    #[inline]
    pub fn added_excess(&self, more: &Self, room: &Self, count: usize) -> Load {
        let mut added = 0;
        for part in 0..count.min(MOST_COMPARTMENTS) {
            added += (self.0[part] + more.0[part] - room.0[part]).max(0).min(more.0[part]);
        }
        added
    }
}

impl Compartments {
    #[inline]
    pub fn cargo(&self, task: TaskId, load: Load) -> Cargo {
        let daily = self.daily[task.index()];
        if !self.builds_up {
            return daily;
        }

        let total = daily.total();
        debug_assert!(load % total == 0);
        let days = load / total;
        Cargo(daily.0.map(|amount| amount * days))
    }
}

impl AddAssign for Cargo {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        for (amount, more) in self.0.iter_mut().zip(other.0) {
            *amount += more;
        }
    }
}

impl SubAssign for Cargo {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        for (amount, less) in self.0.iter_mut().zip(other.0) {
            *amount -= less;
        }
    }
}

impl Add for Cargo {
    type Output = Self;

    #[inline]
    fn add(mut self, other: Self) -> Self {
        self += other;
        self
    }
}

impl Sub for Cargo {
    type Output = Self;

    #[inline]
    fn sub(mut self, other: Self) -> Self {
        self -= other;
        self
    }
}
