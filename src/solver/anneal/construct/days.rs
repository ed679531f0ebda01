//! A first choice of days for each task.

use itertools::Itertools;

use crate::network::{Cost, Load, Pattern, Problem, TaskId};

/// Each day's share of `tasks` with their loads, with patterns chosen to level the days. `tasks` must hold
/// the siblings of each.
pub fn spread_over_days(problem: &Problem, mut tasks: Vec<TaskId>) -> Vec<Vec<(TaskId, Load)>> {
    if !problem.is_periodic() {
        return vec![tasks.into_iter().map(|task| (task, problem.demand(task))).collect()];
    }

    // Those without a choice go first, and then the heaviest.
    tasks.retain(|&task| problem.first_sibling(task) == task);
    tasks.sort_by_key(|&task| (problem.patterns[task.index()].len() > 1, -problem.demand(task)));

    let mut work = vec![Vec::new(); problem.days];
    let mut totals = vec![0.0; problem.days];
    for task in tasks {
        // The rise in the sum of the days' squared loads; a task without demand counts as a little.
        let unevenness = |pattern: &Pattern| -> f64 {
            pattern.iter().map(|&(day, load)| load.max(1) as f64 * (2.0 * totals[day] + load as f64)).sum()
        };
        // Where days have districts, only the patterns nearest to those count.
        let away = |pattern: &&Pattern| -> Cost {
            let Some(shaping) = &problem.shaping else { return 0 };
            pattern.iter().map(|&(day, _)| shaping.away_price(&shaping.tasks[task.index()], day, None)).sum()
        };
        let patterns = problem.patterns[task.index()].iter().min_set_by_key(away).into_iter();
        let Some(best) = patterns.min_by(|one, other| unevenness(one).total_cmp(&unevenness(other))) else {
            continue;
        };

        for &(day, load) in best {
            for sibling in problem.with_siblings(task) {
                work[day].push((sibling, load));
                totals[day] += load.max(1) as f64;
            }
        }
    }
    work
}
