//! The integers that solvers count in, and the indices that they use.

/// A sum of costs, in the problem's own unit.
pub type Cost = i64;
/// The cost or the time of one drive, as a table holds it.
pub type Distance = i32;
/// A demand, in the problem's own unit.
pub type Load = i64;
/// A moment or a duration, in the problem's own unit.
pub type Time = i64;

/// Stands for no legal drive. It is beyond any real one, and three of them still add up.
pub const FAR: Distance = 1 << 29;

/// The cheapest drive between two ports. Its time is zero in a problem without a timetable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Drive {
    pub cost: Distance,
    pub time: Distance,
}

/// Where a service starts or ends: a row of the travel table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Port(pub u32);

/// A piece of work: one pass along a street, or a stop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TaskId(pub u32);

/// A service mode: one of the two orientations in which a task can be served. A task with only one has it
/// twice, so flipping is always legal. The dumps' modes are numbered after the tasks'.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mode(pub u32);

impl Port {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl TaskId {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn modes(self) -> [Mode; 2] {
        [Mode(self.0 * 2), Mode(self.0 * 2 + 1)]
    }
}

impl Mode {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn task(self) -> TaskId {
        TaskId(self.0 / 2)
    }

    pub fn flipped(self) -> Self {
        Self(self.0 ^ 1)
    }
}
