//! What is wanted of a plan besides a low cost: compact districts, fair shifts, and routes that stay as they were.
//!
//! All of it is priced route by route, as a *preference* that the search adds to the cost and no plan shows.

use std::ops::{AddAssign, SubAssign};

use itertools::Itertools;

use crate::network::units::{Cost, TaskId};

/// The dimensions of the space in which tasks are placed. Two hold a map, and a third its rivers and railways.
pub const DIMENSIONS: usize = 3;

/// The price of each unit by which a route is longer than its band.
const TOO_LONG: f64 = 2.0;
/// The same for a route that is too short. It is below 1, so that needless driving never pays.
const TOO_SHORT: f64 = 0.9;

/// The index that a route had in an earlier plan.
pub type Label = u32;

#[derive(Clone, Default)]
pub struct Shaping {
    /// By task.
    pub tasks: Vec<TaskShape>,
    /// Corners are numbered below this.
    pub corners: usize,
    /// What a route pays for each corner at which it serves.
    pub corner_price: Cost,
    /// What it pays for each unit of squared distance between a task and the route's centre.
    pub pull: f64,
    /// The spread of a typical district. Each route is charged for that much more, because smaller districts
    /// have less spread, and the pull alone would buy needless routes.
    pub typical_spread: f64,
    pub balance: Option<Balance>,
    /// The number of routes that each day is to have.
    pub routes: Option<usize>,
    /// What each route then earns by being there, so that no vehicle is left idle.
    pub route_bonus: Cost,
    /// The routes that no other task may join.
    pub locked: Vec<Label>,
    /// Which day of the whole problem is this problem's day 0.
    pub first_day: usize,
}

/// A task as shaping sees it. That of a folded stretch is the sum of its tasks'.
#[derive(Clone, Default)]
pub struct TaskShape {
    pub corners: Vec<u32>,
    pub moments: Moments,
    /// What each service pays for being away from home, and what it gets back at each of its homes.
    pub away_price: Cost,
    pub homes: Vec<(Home, Cost)>,
    /// The days on which it must be served, each with the route that must do it.
    pub pins: Vec<(usize, Label)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    Route(Label),
    Day(usize),
}

/// Sums over some points, from which their spread follows without looking at the points again.
#[derive(Clone, Copy, Default)]
pub struct Moments {
    count: i64,
    sums: [i64; DIMENSIONS],
    squares: i64,
}

/// A route's *effort* is its duration, or its cost where the problem has no times.
#[derive(Clone, Copy)]
pub struct Balance {
    /// The most imbalance that is wanted.
    pub tolerance: f64,
    /// What one unit of effort is worth in cost.
    pub rate: f64,
    /// The efforts that are not charged for. The search moves them with the routes.
    pub band: Option<[f64; 2]>,
}

impl Shaping {
    /// Whether pins and locks let this route serve the task.
    #[inline]
    pub fn admits(&self, task: TaskId, day: usize, label: Option<Label>) -> bool {
        let Some(shape) = self.tasks.get(task.index()) else { return true };
        let mut today = shape.pins.iter().filter(|pin| pin.0 == day + self.first_day).peekable();
        if today.peek().is_none() {
            return !self.is_locked(label);
        }
        today.all(|pin| Some(pin.1) == label)
    }

    pub fn is_locked(&self, label: Option<Label>) -> bool {
        label.is_some_and(|label| self.locked.contains(&label))
    }

    /// What the task pays for being on this route and day.
    #[inline]
    pub fn away_price(&self, shape: &TaskShape, day: usize, label: Option<Label>) -> Cost {
        let is_here = |home: Home| match home {
            Home::Route(route) => Some(route) == label,
            Home::Day(home_day) => home_day == day + self.first_day,
        };
        shape.away_price - shape.homes.iter().filter(|home| is_here(home.0)).map(|home| home.1).sum::<Cost>()
    }

    /// For a route with this many corners and these moments.
    #[inline]
    pub fn district_price(&self, corners: usize, moments: &Moments) -> Cost {
        let spread = if moments.count == 0 { 0.0 } else { moments.spread() + self.typical_spread };
        self.corner_price * corners as Cost + (self.pull * spread) as Cost
    }

    /// For a whole route, but for its balance and its bonus. Dumps among the tasks count for nothing.
    pub fn preference(&self, tasks: impl Iterator<Item = TaskId>, day: usize, label: Option<Label>) -> Cost {
        let mut corners: Vec<u32> = Vec::new();
        let mut moments = Moments::default();
        let mut away = 0;
        for shape in tasks.filter_map(|task| self.tasks.get(task.index())) {
            corners.extend(&shape.corners);
            moments += shape.moments;
            away += self.away_price(shape, day, label);
        }

        corners.sort_unstable();
        away + self.district_price(corners.iter().dedup().count(), &moments)
    }

    /// How far routes with these efforts, and so many on each day, are from the wanted number and balance.
    /// One missing route outweighs any imbalance.
    pub fn unmet(&self, efforts: impl Iterator<Item = i64>, by_day: &[usize]) -> i64 {
        const STEPS: f64 = 10_000.0;

        let missing: usize = by_day.iter().map(|&used| self.routes.unwrap_or(0).saturating_sub(used)).sum();
        let mut unmet = missing as i64 * STEPS as i64;
        if let Some(balance) = self.balance
            && let Some((least, most)) = efforts.minmax().into_option()
            && most > 0
        {
            let imbalance = 1.0 - least as f64 / most as f64;
            unmet += ((imbalance - balance.tolerance) * STEPS).ceil().max(0.0) as i64;
        }
        unmet
    }
}

impl TaskShape {
    /// Adds a task that is to go wherever this one goes.
    pub fn absorb(&mut self, other: &Self) {
        self.corners.extend(&other.corners);
        self.moments += other.moments;
        self.away_price += other.away_price;

        for &(home, rebate) in &other.homes {
            match self.homes.iter_mut().find(|known| known.0 == home) {
                Some(known) => known.1 += rebate,
                None => self.homes.push((home, rebate)),
            }
        }
        for pin in &other.pins {
            if !self.pins.contains(pin) {
                self.pins.push(*pin);
            }
        }
    }
}

impl Moments {
    pub fn of(point: [i64; DIMENSIONS]) -> Self {
        Self { count: 1, sums: point, squares: point.iter().map(|axis| axis * axis).sum() }
    }

    /// The sum of the points' squared distances from their centre: Σ|x|² − |Σx|² ÷ n.
    #[inline]
    pub fn spread(&self) -> f64 {
        let squared_sum: f64 = self.sums.iter().map(|&sum| (sum as f64).powi(2)).sum();
        self.squares as f64 - squared_sum / self.count.max(1) as f64
    }
}

impl AddAssign for Moments {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.squares += other.squares;
        for (sum, more) in self.sums.iter_mut().zip(other.sums) {
            *sum += more;
        }
    }
}

impl SubAssign for Moments {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self += Self { count: -other.count, sums: other.sums.map(|sum| -sum), squares: -other.squares };
    }
}

impl Balance {
    /// Centres the band on these efforts. It spans this `share` of what the tolerance allows.
    pub fn aim_at(&mut self, efforts: &[i64], share: f64) {
        let mean = efforts.iter().sum::<i64>() as f64 / efforts.len().max(1) as f64;
        let half_width = share * self.tolerance / (2.0 - self.tolerance);
        self.band = Some([mean * (1.0 - half_width), mean * (1.0 + half_width)]);
    }

    /// For a route that is not empty.
    #[inline]
    pub fn price(&self, effort: i64) -> Cost {
        let Some([least, most]) = self.band else { return 0 };
        let effort = effort as f64;
        (self.rate * (TOO_SHORT * (least - effort).max(0.0) + TOO_LONG * (effort - most).max(0.0))) as Cost
    }

    /// The most by which this much more effort can lower a route's price.
    pub fn most_rebate(&self, effort: i64) -> f64 {
        self.rate * TOO_SHORT * effort as f64
    }
}
