//! The orders in which removed tasks are put back.

use strum::EnumIter;

use crate::network::{Load, Problem, TaskId};
use crate::solver::random::Random;

#[derive(Clone, Copy, PartialEq, Eq, EnumIter)]
pub enum Order {
    Random,
    HeaviestFirst,
    /// From the depot.
    FarthestFirst,
    NearestFirst,
}

impl Order {
    /// With the weights 4, 4, 2 and 1 of Christiaens and Vanden Berghe.
    #[inline]
    pub fn pick(random: &mut Random) -> Self {
        match random.below(11) {
            0..4 => Self::Random,
            4..8 => Self::HeaviestFirst,
            8..10 => Self::FarthestFirst,
            _ => Self::NearestFirst,
        }
    }

    /// A task with a lower key goes first.
    #[inline]
    pub fn key(self, problem: &Problem, task: TaskId, load: Load) -> i64 {
        let distance =
            || problem.drive(problem.vehicle_types[0].start, problem.service(task.modes()[0]).entry);
        match self {
            Self::Random => 0,
            Self::HeaviestFirst => -load,
            Self::FarthestFirst => -distance(),
            Self::NearestFirst => distance(),
        }
    }
}
