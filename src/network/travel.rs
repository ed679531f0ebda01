//! The table of shortest drives between ports.

use super::{Distance, Port};

/// Rows and columns are copied in squares of this side, which stay in the first-level cache.
const TILE: usize = 32;

/// Shortest legal drives, not assumed symmetric.
#[derive(Debug)]
pub struct Travel {
    ports: usize,
    leaving: Vec<Distance>,
    /// The transpose, so that drives into a port are one row too. Absent when it would be the same.
    arriving: Option<Vec<Distance>>,
}

impl Travel {
    /// `leaving` holds one row for each port: the drives from it.
    pub fn new(ports: usize, leaving: Vec<Distance>, symmetric: bool) -> Self {
        let arriving = (!symmetric).then(|| {
            let mut arriving = vec![0; leaving.len()];
            for (top, left) in itertools::iproduct!((0..ports).step_by(TILE), (0..ports).step_by(TILE)) {
                for (from, to) in
                    itertools::iproduct!(top..ports.min(top + TILE), left..ports.min(left + TILE))
                {
                    arriving[to * ports + from] = leaving[from * ports + to];
                }
            }
            arriving
        });
        Self { ports, leaving, arriving }
    }

    pub fn is_symmetric(&self) -> bool {
        self.arriving.is_none()
    }

    #[inline]
    pub fn between(&self, from: Port, to: Port) -> Distance {
        self.leaving[from.index() * self.ports + to.index()]
    }

    /// The drives from a port, by destination.
    #[inline]
    pub fn leaving(&self, port: Port) -> &[Distance] {
        &self.leaving[port.index() * self.ports..][..self.ports]
    }

    /// The drives to a port, by origin.
    #[inline]
    pub fn arriving(&self, port: Port) -> &[Distance] {
        &self.arriving.as_ref().unwrap_or(&self.leaving)[port.index() * self.ports..][..self.ports]
    }

    /// A small table in which `ports[n]` is port n.
    pub fn restricted_to(&self, ports: &[Port]) -> Self {
        let mut leaving = Vec::with_capacity(ports.len() * ports.len());
        for row in ports.iter().map(|&from| self.leaving(from)) {
            leaving.extend(ports.iter().map(|to| row[to.index()]));
        }
        Self::new(ports.len(), leaving, self.is_symmetric())
    }
}
