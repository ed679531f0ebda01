//! A subcomponent: some of the tasks, and the population cut down to them.

use crate::network::{Mode, Problem, TaskId};
use crate::solver::papers::maens::{Individual, Island};
use crate::solver::search::Search;
use crate::solver::subproblem::{Piece, subproblem};

pub struct Group<'a> {
    /// By task of the island: the whole problem's.
    tasks: Vec<TaskId>,
    pub island: Island<'a>,
}

impl<'a> Group<'a> {
    /// Pop2Subpop, for the tasks on these `routes` of `guide`.
    pub fn new(
        search: &Search<'a>,
        whole: &mut Island<'a>,
        guide: &Individual,
        routes: &[usize],
        vehicles: Option<usize>,
    ) -> Option<Self> {
        let tasks: Vec<TaskId> = routes
            .iter()
            .flat_map(|&route| guide.routes[route].visits())
            .map(|leg| leg.mode.task())
            .collect();
        let pieces: Vec<Piece> = tasks.iter().map(|&task| Piece::of(&whole.problem, task)).collect();
        let part = subproblem(&whole.problem, &pieces, vehicles, &|| search.progress.interrupted())?;
        let mut local: Vec<Option<Mode>> = vec![None; whole.problem.services.len()];

        for (task, small) in tasks.iter().zip(part.tasks()) {
            task.modes()
                .into_iter()
                .zip(small.modes())
                .for_each(|(mode, small)| local[mode.index()] = Some(small));
        }

        let cut_down = |member: &Individual| {
            let routes = member
                .routes
                .iter()
                .map(|route| route.visits().iter().filter_map(|leg| local[leg.mode.index()]));
            Individual::from_ways(&part, routes)
        };
        let mut island = Island::new(
            search,
            part.clone(),
            whole.members.iter().map(cut_down).collect(),
            whole.random.fork(),
        );
        island.note(&cut_down(guide));
        Some(Self { tasks, island })
    }

    /// Lets the best solution so far take part in the evolution, in place of the worst member.
    pub fn admit_best(&mut self) {
        let Island { members, best: Some(best), .. } = &mut self.island else { return };
        if !members.iter().any(|member| member.overload == 0 && member.cost <= best.cost) {
            members.pop();
            members.insert(0, best.clone());
        }
    }

    fn lift(&self, modes: &[Mode]) -> Vec<Mode> {
        modes.iter().map(|mode| self.tasks[mode.task().index()].modes()[mode.index() % 2]).collect()
    }

    /// Subpop2Pop for one individual: the routes of each group's choice, together.
    pub fn join<'g>(
        problem: &Problem,
        groups: &'g [Self],
        choose: impl Fn(&'g Island<'a>) -> &'g Individual,
    ) -> Individual {
        Individual::from_ways(
            problem,
            groups.iter().flat_map(|group| choose(&group.island).modes().map(|modes| group.lift(&modes))),
        )
    }
}
