//! The parameters of `anneal`, and the scale of a problem that they are multiplied by.

use super::neighbours::Surroundings;
use crate::network::{Problem, TaskId};
use crate::solver::params::{Param, Params};

const START_TEMPERATURE: Param = Param::real(
    "start_temperature",
    1.2,
    [1e-6, 100.0],
    "The first temperature, in typical drives between tasks.",
);
const END_TEMPERATURE: Param = Param::real(
    "end_temperature",
    0.03,
    [1e-6, 100.0],
    "The last temperature, in typical drives between tasks.",
);
const REMOVED: Param =
    Param::count("removed", 10, [1, 100], "The mean number of tasks that an iteration removes.");
const STRING_LENGTH: Param =
    Param::count("string_length", 10, [1, 100], "The most tasks that it removes from one route.");
const GROUP_SIZE: Param =
    Param::count("group_size", 400, [20, 1500], "The tasks in a group, into which a large instance is cut.");

pub const PARAMS: &[Param] = &[START_TEMPERATURE, END_TEMPERATURE, REMOVED, STRING_LENGTH, GROUP_SIZE];

/// Under fleet rules a change takes time by the length of its route, so groups are this much smaller.
const FLEET_GROUP_SHARE: f64 = 0.625;

/// No problem with more tasks is given a table of all drives, unless it is periodic and that is small.
pub const LARGEST_WHOLE: usize = 3000;

/// The parameters, with temperatures in the problem's unit of cost.
#[derive(Clone, Copy)]
pub struct Settings {
    pub hot: f64,
    pub cold: f64,
    /// The size of a typical change in cost.
    pub scale: f64,
    pub removed: usize,
    pub string_length: usize,
    pub group_size: usize,
}

impl Settings {
    pub fn new(problem: &Problem, params: &Params, surroundings: &Surroundings<'_>) -> Self {
        let scale = scale(problem, surroundings);

        // A border between districts moves only at a temperature that is well above the price of a corner.
        let corner_price = problem.shaping.as_ref().map_or(0.0, |shaping| shaping.corner_price as f64);
        let has_fleet_rules = !problem.is_plain && problem.shaping.is_none();
        let group_share = if has_fleet_rules { FLEET_GROUP_SHARE } else { 1.0 };

        Self {
            hot: scale.max(2.0 * corner_price) * params.real(&START_TEMPERATURE),
            cold: scale.max(0.7 * corner_price) * params.real(&END_TEMPERATURE),
            scale,
            removed: params.count(&REMOVED),
            string_length: params.count(&STRING_LENGTH),
            group_size: (params.count(&GROUP_SIZE) as f64 * group_share) as usize,
        }
    }
}

/// The size of a typical change in cost.
pub fn scale(problem: &Problem, surroundings: &Surroundings<'_>) -> f64 {
    let factors = problem.vehicle_types.iter().map(|vehicle| vehicle.cost_factor as f64);
    typical_drive(problem, surroundings) * factors.sum::<f64>() / problem.vehicle_types.len() as f64
}

/// The length of a task and of the drive to its near neighbours, averaged over a sample. It leaves out
/// service costs: serving may take far longer than driving, but only driving is left to save.
fn typical_drive(problem: &Problem, surroundings: &Surroundings<'_>) -> f64 {
    const SAMPLE: usize = 100;
    const NEAR: usize = 4;

    let drive = |task: TaskId| {
        let length = problem.service(task.modes()[0]).cost - problem.floors[task.index()];
        let around: f64 =
            surroundings.of(task, NEAR + 1).into_iter().map(|(_, drive)| f64::from(drive)).sum();
        length as f64 + around / NEAR as f64
    };

    let sample = problem.tasks().step_by(problem.task_count().div_ceil(SAMPLE));
    (sample.clone().map(drive).sum::<f64>() / sample.count() as f64).max(1.0)
}
