//! Each task's nearest tasks, worked out when first asked for.

use crate::network::{Distance, Problem, TaskId};

/// Enough to meet several routes even where they are long.
const KEPT: usize = 64;

pub struct Neighbours {
    lists: Vec<Vec<TaskId>>,
    scratch: Vec<(Distance, TaskId)>,
}

impl Neighbours {
    pub fn new(problem: &Problem) -> Self {
        Self { lists: vec![Vec::new(); problem.task_count()], scratch: Vec::new() }
    }

    /// The task itself, then the others from the nearest.
    pub fn of(&mut self, problem: &Problem, task: TaskId) -> &[TaskId] {
        if self.lists[task.index()].is_empty() {
            let separation = separation_from(problem, task);
            self.scratch.clear();
            self.scratch.extend(
                problem.tasks().map(|other| (if other == task { -1 } else { separation(other) }, other)),
            );
            if self.scratch.len() > KEPT {
                self.scratch.select_nth_unstable(KEPT);
                self.scratch.truncate(KEPT);
            }
            self.scratch.sort_unstable();
            self.lists[task.index()].extend(self.scratch.iter().map(|&(_, other)| other));
        }
        &self.lists[task.index()]
    }
}

/// The shortest drive between an end of `task` and an end of another.
pub fn separation_from(problem: &Problem, task: TaskId) -> impl Fn(TaskId) -> Distance {
    let service = problem.service(task.ways()[0]);
    let rows = [problem.travel.arriving(service.entry), problem.travel.leaving(service.exit)];
    move |other| {
        let other = problem.service(other.ways()[0]);
        let nearer = |row: &[Distance]| row[other.entry.index()].min(row[other.exit.index()]);
        nearer(rows[0]).min(nearer(rows[1]))
    }
}
