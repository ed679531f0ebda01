//! Finds the tasks near a place by walking the streets, which needs no table and no time for those far away.

use std::ops::ControlFlow;

use crate::network::{Atlas, Distance, Lists, Port, Problem, TaskId, Way};

pub struct Surroundings<'a> {
    problem: &'a Problem,
    atlas: &'a Atlas,
    /// By port: the ways of serving a task that start there.
    entering: Lists<Way>,
}

impl<'a> Surroundings<'a> {
    pub fn new(problem: &'a Problem, atlas: &'a Atlas) -> Self {
        let ways =
            problem.tasks().flat_map(TaskId::ways).map(|way| (problem.service(way).entry.index(), way));
        Self { problem, atlas, entering: Lists::new(atlas.ports(), ways) }
    }

    /// The task itself and then those nearest to either of its ends, with their distances; `count` in all.
    pub fn of(&self, task: TaskId, count: usize) -> Vec<(TaskId, Distance)> {
        let (mut is_found, mut found) = (vec![false; self.problem.task_count()], vec![(task, 0)]);
        is_found[task.index()] = true;
        let service = self.problem.service(task.ways()[0]);
        self.atlas.around(service.entry, service.exit, |port, distance| {
            let tasks = self.entering[port.index()].iter().map(|way| way.task());
            let new = tasks.filter(|task| !std::mem::replace(&mut is_found[task.index()], true));
            found.extend(new.map(|task| (task, distance)));
            if found.len() < count { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        found.truncate(count);
        found
    }

    /// Shows `visit` each way that can be reached from a port, with the drive to it, from the nearest.
    pub fn onward(&self, from: Port, mut visit: impl FnMut(Way, Distance) -> ControlFlow<()>) {
        self.atlas.onward(from, |port, drive| {
            self.entering[port.index()].iter().try_for_each(|&way| visit(way, drive))
        });
    }
}
