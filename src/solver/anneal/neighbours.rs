//! Which tasks are near each other: by a problem's table, or by walking the streets.

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::network::{Distance, DistanceOracle, Drive, Lists, Mode, Port, Problem, TaskId};

/// Enough to meet several routes even where they are long.
const KEPT: usize = 64;

/// Each task's nearest tasks by the table, worked out when first asked for.
pub struct Neighbours {
    lists: Vec<Vec<TaskId>>,
    scratch: Vec<u64>,
}

/// Finds the tasks near a place by walking the streets, which needs no table and no time for those far away.
pub struct Surroundings<'a> {
    problem: &'a Problem,
    /// By profile.
    oracles: &'a [Arc<DistanceOracle>],
    /// By port: the modes of the tasks that start there.
    entering: Lists<Mode>,
}

impl Neighbours {
    pub fn new(problem: &Problem) -> Self {
        Self { lists: vec![Vec::new(); problem.task_count()], scratch: Vec::new() }
    }

    /// The task itself, then the others from the nearest.
    #[inline]
    pub fn of(&mut self, problem: &Problem, task: TaskId) -> &[TaskId] {
        if self.lists[task.index()].is_empty() {
            self.find(problem, task);
        }
        &self.lists[task.index()]
    }

    #[cold]
    fn find(&mut self, problem: &Problem, task: TaskId) {
        let separation = separation_from(problem, task);
        self.scratch.clear();
        // One number for both the distance and the task sorts several times faster than a pair.
        let key = |other: TaskId| (separation(other) as u64 + 1) << 32 | u64::from(other.0);
        self.scratch.extend(problem.tasks().map(key));
        self.scratch[task.index()] = task.0.into();

        if self.scratch.len() > KEPT {
            self.scratch.select_nth_unstable(KEPT);
            self.scratch.truncate(KEPT);
        }
        self.scratch.sort_unstable();
        self.lists[task.index()].extend(self.scratch.iter().map(|&key| TaskId(key as u32)));
    }
}

/// The shortest drive between an end of `task` and an end of another.
#[inline]
pub fn separation_from(problem: &Problem, task: TaskId) -> impl Fn(TaskId) -> Distance {
    let service = problem.service(task.modes()[0]);
    let arriving = problem.travel.arriving(service.entry);
    let leaving = problem.travel.leaving(service.exit);

    #[inline(always)]
    move |other| {
        let other = problem.service(other.modes()[0]);
        let nearer = |row: &[Distance]| row[other.entry.index()].min(row[other.exit.index()]);
        nearer(arriving).min(nearer(leaving))
    }
}

impl<'a> Surroundings<'a> {
    pub fn new(problem: &'a Problem, oracles: &'a [Arc<DistanceOracle>]) -> Self {
        let modes =
            problem.tasks().flat_map(TaskId::modes).map(|mode| (problem.service(mode).entry.index(), mode));
        Self { problem, oracles, entering: Lists::new(problem.travel.ports(), modes) }
    }

    /// The task itself and then those nearest to either of its ends, with their distances; `count` in all.
    pub fn of(&self, task: TaskId, count: usize) -> Vec<(TaskId, Distance)> {
        let mut found = vec![(task, 0)];
        let mut is_found = vec![false; self.problem.task_count()];
        is_found[task.index()] = true;

        let service = self.problem.service(task.modes()[0]);
        self.oracles[0].around(service.entry, service.exit, |port, drive| {
            for other in self.entering[port.index()].iter().map(|mode| mode.task()) {
                if !is_found[other.index()] {
                    is_found[other.index()] = true;
                    found.push((other, drive.cost));
                }
            }
            if found.len() < count { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });

        found.truncate(count);
        found
    }

    /// Shows `visit` each mode that a profile can reach from a port, with the drive to it, from the nearest.
    pub fn onward(&self, profile: usize, from: Port, mut visit: impl FnMut(Mode, Drive) -> ControlFlow<()>) {
        self.oracles[profile].onward(from, |port, drive| {
            self.entering[port.index()].iter().try_for_each(|&mode| visit(mode, drive))
        });
    }
}
