//! What the search of a neighbourhood keeps.

/// A service or a gap: its route, and its position there.
pub type Place = (usize, usize);

/// The best move seen so far.
#[derive(Clone, Copy)]
pub struct Best<M> {
    /// What it does to the weighted objective; below zero once there is a move.
    pub change: f64,
    pub found: Option<M>,
}

impl<M> Best<M> {
    /// A gain must be more than a rounding error, or a search could go round in circles.
    pub const NONE: Self = Self { change: -1e-6, found: None };

    #[inline]
    pub(super) fn consider<F: Into<M>>(&mut self, change: f64, found: impl FnOnce() -> F) {
        if change < self.change {
            *self = Self { change, found: Some(found().into()) };
        }
    }
}
