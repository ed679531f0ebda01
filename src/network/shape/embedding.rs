//! Places each task at a point, such that distances between the points are like those along the streets. It
//! needs no coordinates, and streets on two banks of a river come out as far apart as they are for a lorry.
//!
//! This is FastMap (Faloutsos and Lin, 1995): each axis runs between two far tasks, and explains what the
//! axes before it have left of the distances.

use std::ops::ControlFlow;

use itertools::Itertools;

use crate::network::graph::DistanceOracle;
use crate::network::problem::{DIMENSIONS, Problem};
use crate::network::units::TaskId;

pub type Point = [f64; DIMENSIONS];

/// The length of the first axis. Sums of millions of squares of it still fit an integer.
const SIZE: f64 = 16_384.0;

/// By task. Gives up when `stopped` says so.
pub fn embed(problem: &Problem, oracle: &DistanceOracle, stopped: &dyn Fn() -> bool) -> Option<Vec<Point>> {
    let mut points = vec![[0.0; DIMENSIONS]; problem.task_count()];
    let mut size = 1.0_f64;

    for axis in 0..DIMENSIONS {
        if stopped() {
            return None;
        }
        let unexplained = |pivot: usize| -> Vec<f64> {
            let distances = distances_from(problem, oracle, TaskId(pivot as u32));
            let rest =
                |(distance, point): (f64, &Point)| distance.powi(2) - squared_distance(point, &points[pivot]);
            distances.into_iter().zip(&points).map(rest).collect()
        };
        let farthest =
            |squares: &[f64]| squares.iter().position_max_by(|one, other| one.total_cmp(other)).unwrap_or(0);

        let from_one = unexplained(farthest(&unexplained(0)));
        let other = farthest(&from_one);
        let from_other = unexplained(other);
        let length = from_one[other].max(1.0).sqrt();
        size = size.max(length);

        // The law of cosines projects each task onto the line between the two.
        for (task, point) in points.iter_mut().enumerate() {
            point[axis] = ((from_one[task] - from_other[task]) / (2.0 * length)).clamp(-length, length);
        }
    }
    Some(points.into_iter().map(|point| point.map(|at| at * SIZE / size)).collect())
}

pub fn squared_distance(one: &Point, other: &Point) -> f64 {
    one.iter().zip(other).map(|(one, other)| (one - other).powi(2)).sum()
}

/// By task: the mean distance to its two ends, as if every street could be driven both ways. A task that cannot
/// be reached counts as far as the farthest that can.
fn distances_from(problem: &Problem, oracle: &DistanceOracle, task: TaskId) -> Vec<f64> {
    let service = problem.service(task.modes()[0]);
    let mut by_port = vec![None; oracle.ports()];
    let mut farthest = 0;
    oracle.around(service.entry, service.exit, |port, drive| {
        by_port[port.index()] = Some(drive.cost);
        farthest = drive.cost;
        ControlFlow::Continue(())
    });

    let to_task = |other: TaskId| {
        let service = problem.service(other.modes()[0]);
        [service.entry, service.exit]
            .iter()
            .map(|port| f64::from(by_port[port.index()].unwrap_or(farthest)) / 2.0)
            .sum()
    };
    problem.tasks().map(to_task).collect()
}
