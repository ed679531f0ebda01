//! A subcomponent: some of the tasks, and the population cut down to them.

use std::collections::HashSet;

use crate::network::{Mode, Problem, TaskId};
use crate::solver::papers::maens::{Individual, Island};
use crate::solver::search::Search;
use crate::solver::subproblem::{Piece, subproblem};

/// The tasks of some routes, and the most routes that they may have.
pub struct Part {
    pub tasks: Vec<TaskId>,
    pub vehicles: Option<usize>,
}

impl Part {
    pub fn tasks_shared_with(&self, other: &Self) -> usize {
        let others: HashSet<&TaskId> = other.tasks.iter().collect();
        self.tasks.iter().filter(|task| others.contains(task)).count()
    }
}

pub struct Group<'a> {
    /// By task of the island: the whole problem's.
    tasks: Vec<TaskId>,
    pub island: Island<'a>,
}

impl<'a> Group<'a> {
    /// Pop2Subpop. `None` if interrupted.
    pub fn new(search: &Search<'a>, whole: &mut Island<'_>, part: &Part) -> Option<Self> {
        let tasks = part.tasks.clone();
        let vehicles = part.vehicles;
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
        island.note(&cut_down(whole.leader()));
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

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::solver::test_search::{TestSearch, modes, two_roads};

    #[test]
    fn a_member_is_cut_down_to_each_group_and_joined_again_in_its_own_order() {
        let test = TestSearch::new(&two_roads(4), &json!({"algorithm": "rdg-maens"}), 1);
        let search = &test.search();
        let member =
            Individual::from_ways(search.problem, [modes(&[1, 0, 6, 7]), modes(&[5, 4, 2, 3])].into_iter());
        let mut whole = Island::new(search, search.problem.clone(), vec![member], search.random());

        let groups = [0..4, 4..8].map(|tasks| {
            Group::new(search, &mut whole, &Part { tasks: tasks.map(TaskId).collect(), vehicles: None })
                .unwrap()
        });
        let joined = Group::join(search.problem, &groups, |island| &island.members[0]);
        assert_eq!(
            joined.modes().collect::<Vec<_>>(),
            [[1, 0], [2, 3], [6, 7], [5, 4]].map(|tasks| modes(&tasks))
        );
    }
}
