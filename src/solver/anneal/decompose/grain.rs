//! How coarsely a group sees its routes. Moving a few visits at a time cannot carry a whole district from one
//! long route to another, so a cooling begins by moving pieces of many visits, which shrink to single ones.

use super::detailed::{DetailedLeg, DetailedRoute};
use crate::network::{Problem, Solution};
use crate::solver::random::Random;

/// The share of a cooling in which the pieces shrink.
const COARSE_SHARE: f64 = 0.25;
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

/// The mean number of visits that move as one piece.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grain(f64);

impl Grain {
    pub const FINE: Self = Self(1.0);

    /// The grain at which a cooling of this solution begins.
    pub fn coarsest(problem: &Problem, solution: &Solution) -> Self {
        // A task that may change its days, or be left out, must be a piece of its own.
        if problem.is_periodic() || !problem.prizes.is_empty() {
            return Self::FINE;
        }

        let route_length = problem.task_count() as f64 / solution.routes.len().max(1) as f64;
        if route_length < SHORTEST_ROUTE {
            return Self::FINE;
        }
        Self((route_length / PIECES_BY_ROUTE).min(LONGEST_PIECE))
    }

    /// What this grain has become when the share `done` of the cooling is over.
    pub fn after(self, done: f64) -> Self {
        Self(self.0.powf((1.0 - done / COARSE_SHARE).max(0.0)))
    }

    /// The factor on the temperature.
    pub fn heat(self) -> f64 {
        self.0.powf(HEAT_BY_LENGTH)
    }

    pub fn visits_in(self, pieces: usize) -> usize {
        (pieces as f64 * self.0) as usize
    }

    pub fn pieces_of(self, visits: usize) -> usize {
        (visits as f64 / self.0).ceil() as usize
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
            is_cut[leg.mode.task().index()] = random.chance(weight / self.0);
        }
        is_cut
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

        let coarsest = Grain::coarsest(&problem, &one_route);
        assert_eq!(coarsest.after(0.0), Grain(5.0));
        assert_eq!(coarsest.after(COARSE_SHARE), Grain::FINE);
        assert_eq!(Grain::coarsest(&problem, &four_routes), Grain::FINE);
    }

    #[test]
    fn only_free_tasks_start_a_piece() {
        let problem = problem(instance(grid(5, 999)));
        let modes: Vec<_> = problem.tasks().map(|task| task.modes()[0]).collect();
        let routes = DetailedRoute::all_of(&problem, &Solution::from_routes([modes]));
        let is_free: Vec<bool> = (0..40).map(|task| task >= 20).collect();

        let is_cut = Grain(2.0).cuts(&[&routes[0]], &is_free, &mut Random::new(1));
        assert!(!is_cut[..20].contains(&true));
        assert!(is_cut[20..].contains(&true) && is_cut[20..].contains(&false));
    }
}
