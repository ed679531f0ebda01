//! Gives each working day a district of its own, as far as the tasks' patterns allow.
//!
//! Each day has a centre and a toll. A task takes the pattern whose days' centres are nearest, tolls included.
//! Heavy days then raise their tolls, each centre moves to the middle of its tasks, and the choice is made again.

use super::embedding::{Point, squared_distance};
use crate::network::problem::{DIMENSIONS, Pattern, Problem};

const ROUNDS: usize = 120;
/// The days of all patterns that the rounds together may look at. A long horizon gets fewer rounds.
const MOST_EFFORT: usize = 200_000_000;
/// The first step of a toll, in squared radii of a district, for a day with twice its share of the load.
const TOLL_STEP: f64 = 1.0;

/// By task: an index into its patterns. `squared_radius` is that of a day's district. Gives up when `stopped`
/// says so.
pub fn choose_patterns(
    problem: &Problem,
    points: &[Point],
    squared_radius: f64,
    stopped: &dyn Fn() -> bool,
) -> Option<Vec<usize>> {
    let mut centres = spread_out(points, problem.days);
    let mut tolls = vec![0.0; problem.days];
    let mut choices = vec![0; problem.task_count()];

    let effort: usize = problem.patterns.iter().flatten().map(Vec::len).sum();
    let rounds = (MOST_EFFORT / effort.max(1)).clamp(1, ROUNDS);
    for round in 0..rounds {
        if stopped() {
            return None;
        }

        let mut loads = vec![0.0; problem.days];
        let mut sums = vec![[0.0; DIMENSIONS]; problem.days];
        for (task, point) in points.iter().enumerate() {
            let patterns = &problem.patterns[task];
            let price = |pattern: &Pattern| -> f64 {
                pattern.iter().map(|&(day, _)| squared_distance(point, &centres[day]) + tolls[day]).sum()
            };
            let prices = patterns.iter().map(price).enumerate();
            choices[task] =
                prices.min_by(|one, other| one.1.total_cmp(&other.1)).map_or(0, |(choice, _)| choice);

            for &(day, load) in &patterns[choices[task]] {
                let weight = load.max(1) as f64;
                loads[day] += weight;
                for (sum, at) in sums[day].iter_mut().zip(point) {
                    *sum += weight * at;
                }
            }
        }

        let mean = loads.iter().sum::<f64>() / problem.days as f64;
        let step = TOLL_STEP * squared_radius * (1.0 - round as f64 / rounds as f64);
        for day in 0..problem.days {
            tolls[day] += step * (loads[day] / mean - 1.0);
            if loads[day] > 0.0 {
                centres[day] = sums[day].map(|sum| sum / loads[day]);
            }
        }
    }
    Some(choices)
}

/// Each is the point farthest from those before it.
fn spread_out(points: &[Point], count: usize) -> Vec<Point> {
    let mut nearest: Vec<f64> = points.iter().map(|point| squared_distance(point, &points[0])).collect();
    let mut chosen = Vec::new();
    for _ in 0..count {
        let farthest =
            (0..points.len()).max_by(|&one, &other| nearest[one].total_cmp(&nearest[other])).unwrap_or(0);
        chosen.push(points[farthest]);
        for (nearest, point) in nearest.iter_mut().zip(points) {
            *nearest = nearest.min(squared_distance(point, &points[farthest]));
        }
    }
    chosen
}
