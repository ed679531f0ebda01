//! The first solution: within every limit but the size of the fleet.

use super::Annealing;
use crate::network::{Load, Pattern, Problem, Solution, TaskId, Tour};
use crate::solver::scanning::{Rule, Scanner};

impl Annealing<'_> {
    pub(super) fn first_solution(&mut self, problem: &Problem) -> Solution {
        let (mut scanner, mut tours) = (Scanner::default(), Vec::new());
        let mut demands = vec![0; problem.task_count()];
        for (day, work) in spread_over_days(problem).into_iter().enumerate() {
            work.iter().for_each(|&(task, load)| demands[task.index()] = load);
            let tasks: Vec<_> = work.into_iter().map(|(task, _)| task).collect();
            scanner.scan(problem, &tasks, &demands, Rule::FarthestFirst, &mut self.random);
            tours.extend(scanner.routes().map(|ways| Tour { day, ways: ways.to_vec() }));
        }
        Solution { tours }
    }
}

/// Each day's tasks and their loads, with patterns chosen to level the days.
fn spread_over_days(problem: &Problem) -> Vec<Vec<(TaskId, Load)>> {
    if !problem.is_periodic() {
        return vec![problem.tasks().map(|task| (task, problem.demand(task))).collect()];
    }
    let (mut work, mut totals) = (vec![Vec::new(); problem.days], vec![0.0; problem.days]);
    let mut tasks: Vec<_> = problem.tasks().collect();
    tasks.sort_by_key(|&task| (problem.patterns[task.index()].len() > 1, -problem.demand(task)));
    for task in tasks.into_iter().filter(|&task| problem.twin(task).is_none_or(|twin| task < twin)) {
        // The rise in the sum of the days' squared loads; a task without demand counts as a little.
        let unevenness = |pattern: &&Pattern| -> f64 {
            pattern.iter().map(|&(day, load)| load.max(1) as f64 * (2.0 * totals[day] + load as f64)).sum()
        };
        let best = problem.patterns[task.index()]
            .iter()
            .min_by(|one, other| unevenness(one).total_cmp(&unevenness(other)));
        for (&(day, load), task) in
            itertools::iproduct!(best.into_iter().flatten(), [task].into_iter().chain(problem.twin(task)))
        {
            work[day].push((task, load));
            totals[day] += load.max(1) as f64;
        }
    }
    work
}
