//! The periodic period-based crossover (PPBX, algorithm 5).

use super::context::Context;
use super::schedule::{Schedule, load_on};
use crate::network::TaskId;
use crate::solver::random::Random;
use crate::solver::route::{WorkingRoute, forwards};

impl Context<'_> {
    /// By day: whether a child takes it from its first parent. At least one is.
    pub(super) fn choose_days(&self, random: &mut Random) -> Vec<bool> {
        let chosen = 1 + random.below(self.problem.days);
        let mut days: Vec<bool> = (0..self.problem.days).map(|day| day < chosen).collect();
        random.shuffle(&mut days);
        days
    }

    pub(super) fn crossover(
        &self,
        mother: &Schedule,
        father: &Schedule,
        from_mother: &[bool],
        random: &mut Random,
    ) -> Schedule {
        let parent = |day: usize| if from_mother[day] { mother } else { father };
        let patterns: Vec<usize> = self
            .problem
            .tasks()
            .map(|task| self.inherit_pattern(task, mother, father, from_mother, random))
            .collect();
        let load = |schedule: &[usize], task: TaskId, day| {
            load_on(&self.patterns[task.index()][schedule[task.index()]], day)
        };
        let inherit = |route: &WorkingRoute| {
            let kept = forwards(route.visits())
                .filter_map(|(mode, _)| Some((mode, load(&patterns, mode.task(), route.day)?)));
            WorkingRoute::new(self.problem, route.day, kept)
        };
        let days =
            (0..self.problem.days).map(|day| parent(day).days[day].iter().map(inherit).collect()).collect();
        let mut child = Schedule::new(days, patterns);
        for task in self.problem.tasks() {
            for &(day, amount) in &self.patterns[task.index()][child.patterns[task.index()]] {
                if load(&parent(day).patterns, task, day).is_none() {
                    child.insert(self.problem, task, day, amount);
                }
            }
        }
        child.sum_up(self.problem);
        child
    }

    /// A pattern with the mother's days that the child serves already, and as many of the father's as fit.
    fn inherit_pattern(
        &self,
        task: TaskId,
        mother: &Schedule,
        father: &Schedule,
        from_mother: &[bool],
        random: &mut Random,
    ) -> usize {
        let patterns = &self.patterns[task.index()];
        let mut chosen = mother.patterns[task.index()];
        let his = father.patterns[task.index()];
        if chosen == his {
            return chosen;
        }

        let has = |pattern: usize, day: usize| load_on(&patterns[pattern], day).is_some();
        let mut settled: Vec<usize> = patterns[chosen]
            .iter()
            .map(|visit| visit.0)
            .filter(|&day| from_mother[day] || has(his, day))
            .collect();
        if settled.is_empty() {
            return his;
        }

        for &(day, _) in &patterns[his] {
            if !has(chosen, day) {
                let first = random.below(patterns.len());
                let covers =
                    |&pattern: &usize| has(pattern, day) && settled.iter().all(|&day| has(pattern, day));
                if let Some(pattern) = (first..patterns.len()).chain(0..first).find(covers) {
                    chosen = pattern;
                    settled.push(day);
                }
            }
        }
        chosen
    }
}
