//! The first solution. It keeps every limit but the size of the fleet, wherever each task can be served alone.

use super::days::spread_over_days;
use super::path_scanning::PathScanning;
use super::postman::{cut_tour, whole_tour};
use crate::network::{Problem, Solution, TaskId};
use crate::solver::anneal::annealing::Annealing;
use crate::solver::anneal::evaluate::Evaluator;

impl<E: Evaluator> Annealing<'_, E> {
    /// Gives up, with `None`, if the job is cancelled.
    pub fn first_solution(&self, problem: &Problem) -> Option<Solution> {
        let mut solution = Solution::default();
        self.add_routes(problem, &mut solution, problem.tasks().collect(), None)?;

        // Path scanning fills each route, and leaves the last with what is left. Even shares start closer to a
        // balance, or to a number of routes.
        if let Some(shaping) = &problem.shaping
            && (shaping.routes.is_some() || shaping.balance.is_some())
        {
            let routes = shaping.routes.unwrap_or(solution.vehicles(problem));
            solution = Solution::default();
            self.add_routes(problem, &mut solution, problem.tasks().collect(), Some(routes))?;
        }
        Some(solution)
    }

    /// Gives these tasks routes of their own. Those with a prize get one only while vehicles are left. If a number
    /// of `routes` is given, each route of a day takes no more than its share.
    pub(super) fn add_routes(
        &self,
        problem: &Problem,
        solution: &mut Solution,
        tasks: Vec<TaskId>,
        routes: Option<usize>,
    ) -> Option<()> {
        for (day, work) in spread_over_days(problem, tasks).into_iter().enumerate() {
            let scanning =
                PathScanning::new(problem, &self.surroundings, self.search.progress, solution, day, work);
            solution.routes.extend(scanning.run(routes)?);
        }

        if !problem.prizes.is_empty() {
            solution.drop_partial_work(problem);
        }
        Some(())
    }

    /// `first`, or else the postman's tour or routes that are cut from it.
    pub fn postman_if_cheaper(&mut self, first: Solution) -> Solution {
        let search = self.search;
        let is_cut = first.routes.len() > 1;
        let postman = if is_cut { cut_tour(search) } else { whole_tour(search) };

        match postman {
            Some(solution) if solution.score(search.problem).beats(first.score(search.problem)) => {
                search.offer(&solution);
                self.builds_on_cut_tour = is_cut;
                solution
            }
            _ => first,
        }
    }
}
