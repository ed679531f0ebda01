//! What the moves hand to each other, and the memory that they reuse.

use crate::network::{Label, Load, Mode, TaskId};
use crate::solver::anneal::evaluate::Gap;

/// A task that is waiting to be put back.
#[derive(Clone, Copy)]
pub struct Removed {
    pub task: TaskId,
    /// The day and the load of the service. `None` when all services of the task and its siblings are out,
    /// and it is to be chosen afresh whether and on which days they are served.
    pub service: Option<(usize, Load)>,
}

/// A gap, and the route that it is in.
#[derive(Clone, Copy)]
pub struct Place {
    pub route: usize,
    /// The type and the label that the route has, or gets if it is empty.
    pub vehicle: usize,
    pub label: Option<Label>,
    pub gap: Gap,
}

#[derive(Default)]
pub struct Scratch {
    /// The visits of up to two new routes.
    pub visits: [Vec<(Mode, Load)>; 2],
    /// The routes near a task.
    pub nearby: Vec<usize>,
    /// The route and the position of each string that a ruin has taken.
    pub strings: Vec<(usize, usize)>,
    /// For orienting: by visit and by whether it is flipped, whether the visit before is.
    pub flips: Vec<[bool; 2]>,
    /// By day: a periodic task's best gap in each route.
    pub places: Vec<Vec<Place>>,
}

pub fn refill(list: &mut Vec<(Mode, Load)>, visits: impl Iterator<Item = (Mode, Load)>) {
    list.clear();
    // `for_each` runs a chain of iterators one by one, which `extend` does not.
    visits.for_each(|visit| list.push(visit));
}
