//! How urgent each task is, and what it costs to leave it out.

use itertools::Itertools;

use super::costs::Costs;
use super::layout::Task;
use crate::model::{Instance, Roads};
use crate::network::problem::{Prize, Problem};
use crate::network::units::Cost;

/// All shortfalls together weigh at most this, so that a floating-point sum of them still sees small costs.
const SHORTFALL_ROOM: f64 = (1u64 << 48) as f64;
/// A shortfall outweighs this many visits, each on a route of its own. No way of making room costs more.
const VISITS_OUTWEIGHED: f64 = 16.0;

/// As `Problem::priorities`.
pub fn priorities(instance: &Instance, tasks: &[Task]) -> Vec<u32> {
    let given = tasks.iter().map(|task| instance.duty(task.work()).rank());
    let levels = given.clone().sorted().dedup().collect_vec();
    if levels.len() < 2 {
        return Vec::new();
    }
    given.map(|priority| levels.partition_point(|&level| level < priority) as u32).collect()
}

/// As `Problem::prizes`, for a problem that has all else.
pub fn prizes(
    instance: &Instance,
    roads: &Roads<'_>,
    tasks: &[Task],
    costs: &Costs,
    problem: &Problem,
) -> Vec<Option<Prize>> {
    let skip_cost = |task: &Task| {
        let cost = costs.money.round_up(instance.duty(task.work()).skip_cost?);
        Some(Prize { cost, is_shortfall: false })
    };
    let mut prizes = tasks.iter().map(skip_cost).collect_vec();

    if instance.serve_what_fits {
        let dearest_skip = prizes.iter().flatten().map(|prize| prize.cost).max().unwrap_or(0);
        let dearest_visit = dearest_visit(problem, costs.driving.round_up(roads.longest_drive()));
        let weights = shortfall_weights(problem, VISITS_OUTWEIGHED * dearest_visit.max(dearest_skip as f64));

        for (task, prize) in problem.tasks().zip(&mut prizes) {
            let level = problem.priority(task).unwrap_or(0) as usize;
            prize.get_or_insert(Prize { cost: weights[level], is_shortfall: true });
        }
    }

    if prizes.iter().all(Option::is_none) { Vec::new() } else { prizes }
}

/// The most that a route for one task can cost.
fn dearest_visit(problem: &Problem, longest_drive: Cost) -> f64 {
    let dearest_service = problem.services.iter().map(|service| service.cost).max().unwrap_or(0);
    let driving = 3 * longest_drive + 2 * dearest_service + 1;
    problem.vehicle_types.iter().map(|vehicle| vehicle.cost_of(driving)).max().unwrap_or(1) as f64
}

/// By priority. One task outweighs all that are less urgent, as far as the room allows.
fn shortfall_weights(problem: &Problem, least: f64) -> Vec<Cost> {
    let counts = problem.tasks().counts_by(|task| problem.priority(task).unwrap_or(0) as usize);
    let levels = counts.len().max(1);

    let heaviest = SHORTFALL_ROOM / problem.task_count().max(1) as f64;
    let mut weight = least.min(heaviest / levels as f64);
    let steepest = (heaviest / weight).powf(1.0 / (levels - 1).max(1) as f64);

    let mut weights = vec![0; levels];
    for level in (0..levels).rev() {
        weights[level] = weight.ceil() as Cost;
        weight *= steepest.min(counts.get(&level).map_or(1.0, |&count| count as f64 + 1.0));
    }
    weights
}
