//! How coarsely a group sees its routes. Moving a few visits at a time cannot carry a whole district from one
//! long route to another, so a cooling begins by moving pieces of many visits, which shrink to single ones.

use std::ops::Range;

use super::detailed::{DetailedLeg, DetailedRoute};
use crate::network::{Problem, Solution};
use crate::solver::random::Random;

/// The share of a cooling in which the pieces shrink.
const COARSE_SHARE: f64 = 0.25;
/// The same where capacity is the only limit.
const LONG_COARSE_SHARE: f64 = 0.4;
/// Routes with fewer visits trade districts well enough without pieces.
const SHORTEST_ROUTE: f64 = 30.0;
/// At first a route is cut into this many pieces, or more if they would be longer than `LONGEST_PIECE`.
const PIECES_BY_ROUTE: f64 = 8.0;
const LONGEST_PIECE: f64 = 10.0;
/// A piece is dearer to move than a visit, so the temperature rises by this power of its length.
const HEAT_BY_LENGTH: f64 = 0.85;
/// The share of cuts that fall anywhere. The others fall on drives, by their length, which keeps together the
/// streets that are served without a gap.
const EVEN_CUT_SHARE: f64 = 0.1;
/// Once the pieces are short, this share of the rounds still move pieces of these lengths, without more heat.
const LATE_SHARE: f64 = 0.2;
const LATE_LENGTHS: Range<f64> = 2.0..4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grain {
    /// The mean number of visits that move as one piece.
    length: f64,
    /// The factor on the temperature.
    pub heat: f64,
}

/// How the grain changes in the course of a cooling.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Refinement {
    coarsest: Grain,
    /// Of the cooling, in which the pieces shrink.
    share: f64,
    has_late_pieces: bool,
}

impl Grain {
    pub const FINE: Self = Self { length: 1.0, heat: 1.0 };

    fn new(length: f64) -> Self {
        Self { length, heat: length.powf(HEAT_BY_LENGTH) }
    }

    pub fn visits_in(self, pieces: usize) -> usize {
        (pieces as f64 * self.length) as usize
    }

    pub fn pieces_of(self, visits: usize) -> usize {
        (visits as f64 / self.length).ceil() as usize
    }

    /// By task: whether a piece starts there. Only a task that `is_free` can start one.
    pub fn cuts(self, routes: &[&DetailedRoute], is_free: &[bool], random: &mut Random) -> Vec<bool> {
        let legs = routes.iter().flat_map(|route| route.legs.iter().skip(1));
        let free: Vec<&DetailedLeg> =
            legs.filter(|leg| is_free.get(leg.mode.task().index()) == Some(&true)).collect();
        let all_drives: f64 = free.iter().map(|leg| f64::from(leg.drive.cost)).sum();
        let mean_drive = (all_drives / free.len().max(1) as f64).max(1.0);

        let mut is_cut = vec![false; is_free.len()];
        for leg in free {
            let weight = EVEN_CUT_SHARE + (1.0 - EVEN_CUT_SHARE) * f64::from(leg.drive.cost) / mean_drive;
            is_cut[leg.mode.task().index()] = random.chance(weight / self.length);
        }
        is_cut
    }
}

impl Refinement {
    /// For a cooling that moves only single visits.
    pub const NONE: Self = Self { coarsest: Grain::FINE, share: COARSE_SHARE, has_late_pieces: false };

    /// For a cooling of this solution.
    pub fn new(problem: &Problem, solution: &Solution) -> Self {
        // A task that may change its days, or be left out, must be a piece of its own.
        if problem.is_periodic() || !problem.prizes.is_empty() {
            return Self::NONE;
        }

        let route_length = problem.task_count() as f64 / solution.routes.len().max(1) as f64;
        if route_length < SHORTEST_ROUTE {
            return Self::NONE;
        }

        // Pieces are harder to place under other rules, where more rounds with them do not pay.
        let is_simple = problem.has_only_capacity();
        Self {
            coarsest: Grain::new((route_length / PIECES_BY_ROUTE).min(LONGEST_PIECE)),
            share: if is_simple { LONG_COARSE_SHARE } else { COARSE_SHARE },
            has_late_pieces: is_simple,
        }
    }

    /// The grain of a round when the share `done` of the cooling is over.
    pub fn grain_at(self, done: f64, random: &mut Random) -> Grain {
        let mut grain = Grain::new(self.coarsest.length.powf((1.0 - done / self.share).max(0.0)));
        if self.has_late_pieces && grain.length < LATE_LENGTHS.start && random.chance(LATE_SHARE) {
            grain.length = LATE_LENGTHS.start + (LATE_LENGTHS.end - LATE_LENGTHS.start) * random.unit();
        }
        grain
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grid, instance, problem};

    #[test]
    fn long_routes_begin_in_pieces_that_shrink_to_single_visits() {
        let problem = problem(instance(grid(5, 999)));
        let modes: Vec<_> = problem.tasks().map(|task| task.modes()[0]).collect();
        let one_route = Solution::from_routes([modes.clone()]);
        let four_routes = Solution::from_routes(modes.chunks(10).map(<[_]>::to_vec));

        assert_eq!(Refinement::new(&problem, &four_routes), Refinement::NONE);

        let refinement = Refinement::new(&problem, &one_route);
        let mut random = Random::new(1);
        assert_eq!(refinement.grain_at(0.0, &mut random), Grain::new(5.0));

        // A few late rounds still have pieces, but are no hotter.
        let late: Vec<Grain> = (0..50).map(|_| refinement.grain_at(LONG_COARSE_SHARE, &mut random)).collect();
        let fine = late.iter().filter(|&&grain| grain == Grain::FINE).count();
        assert!((30..50).contains(&fine), "{fine}");
        assert!(late.iter().all(|grain| grain.heat == 1.0));
    }

    #[test]
    fn only_free_tasks_start_a_piece() {
        let problem = problem(instance(grid(5, 999)));
        let modes: Vec<_> = problem.tasks().map(|task| task.modes()[0]).collect();
        let routes = DetailedRoute::all_of(&problem, &Solution::from_routes([modes]));
        let is_free: Vec<bool> = (0..40).map(|task| task >= 20).collect();

        let is_cut = Grain::new(2.0).cuts(&[&routes[0]], &is_free, &mut Random::new(1));
        assert!(!is_cut[..20].contains(&true));
        assert!(is_cut[20..].contains(&true) && is_cut[20..].contains(&false));
    }
}
