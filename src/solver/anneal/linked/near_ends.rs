//! The ends of other tasks that are nearest to each task. A sprint tries a task in the gaps at those ends.

use crate::network::{Mode, Problem, TaskId};
use crate::solver::anneal::neighbours::Neighbours;

/// About those at the task's own corners and the next ones. More cost time, and give no cheaper plans.
const NEAR_ENDS: usize = 12;

/// An end of a task is named by the mode that enters the task there.
pub struct NearEnds {
    /// `count` for each task.
    ends: Vec<Mode>,
    count: usize,
}

impl NearEnds {
    /// The problem must have at least two tasks.
    pub fn new(problem: &Problem, neighbours: &mut Neighbours) -> Self {
        let count = NEAR_ENDS.min(2 * (problem.task_count() - 1));
        let mut ends = Vec::with_capacity(count * problem.task_count());
        let mut ranked = Vec::new();

        for task in problem.tasks() {
            let service = problem.service(task.modes()[0]);
            let arriving = problem.travel.arriving(service.entry);
            let leaving = problem.travel.leaving(service.exit);

            ranked.clear();
            for end in neighbours.of(problem, task).iter().skip(1).take(count).flat_map(|other| other.modes())
            {
                let onward = leaving[problem.service(end).entry.index()];
                let inward = arriving[problem.service(end.flipped()).exit.index()];
                ranked.push((onward.min(inward) as u64) << 32 | u64::from(end.0));
            }

            ranked.select_nth_unstable(count - 1);
            ends.extend(ranked[..count].iter().map(|&key| Mode(key as u32)));
        }
        Self { ends, count }
    }

    #[inline]
    pub fn of(&self, task: TaskId) -> &[Mode] {
        &self.ends[task.index() * self.count..][..self.count]
    }
}
