//! Shortest drives between ports: from a table, or for a large network from its atlas.

use std::sync::Arc;

use super::{Atlas, Distance, Port};

/// Rows and columns are copied in squares of this side, which stay in the first-level cache.
const TILE: usize = 32;

/// Shortest legal drives, not assumed symmetric.
pub struct Travel {
    ports: usize,
    symmetric: bool,
    /// One row for each port: the drives from it. Empty where the atlas answers.
    leaving: Vec<Distance>,
    /// The transpose, so that drives into a port are one row too. Absent when it would be the same.
    arriving: Option<Vec<Distance>>,
    atlas: Option<Arc<Atlas>>,
}

impl Travel {
    /// Without a table. A drive then takes a search, and a row takes a long one and is kept.
    pub fn on_demand(atlas: Arc<Atlas>, symmetric: bool) -> Self {
        Self { ports: atlas.ports(), symmetric, leaving: Vec::new(), arriving: None, atlas: Some(atlas) }
    }

    fn from_table(ports: usize, leaving: Vec<Distance>, symmetric: bool) -> Self {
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
        Self { ports, symmetric, leaving, arriving, atlas: None }
    }

    pub fn ports(&self) -> usize {
        self.ports
    }

    pub fn is_symmetric(&self) -> bool {
        self.symmetric
    }

    pub fn is_tabulated(&self) -> bool {
        self.atlas.is_none()
    }

    // In these three, the bounds check of the table is also the choice between table and atlas.

    #[inline]
    pub fn between(&self, from: Port, to: Port) -> Distance {
        match self.leaving.get(from.index() * self.ports + to.index()) {
            Some(&drive) => drive,
            None => self.ask(|atlas| atlas.between(from, to)),
        }
    }

    /// The drives from a port, by destination.
    #[inline]
    pub fn leaving(&self, port: Port) -> &[Distance] {
        self.row(&self.leaving, port).unwrap_or_else(|| self.ask(|atlas| atlas.leaving(port)))
    }

    /// The drives to a port, by origin.
    #[inline]
    pub fn arriving(&self, port: Port) -> &[Distance] {
        let table = self.arriving.as_ref().unwrap_or(&self.leaving);
        self.row(table, port).unwrap_or_else(|| self.ask(|atlas| atlas.arriving(port)))
    }

    /// A table in which `ports[n]` is port n. Gives up when `stopped` says so.
    pub fn restricted_to(&self, ports: &[Port], stopped: &(dyn Fn() -> bool + Sync)) -> Option<Self> {
        let leaving = match &self.atlas {
            Some(atlas) => atlas.table(ports, stopped)?,
            None => {
                let mut leaving = Vec::with_capacity(ports.len() * ports.len());
                for row in ports.iter().map(|&from| self.leaving(from)) {
                    leaving.extend(ports.iter().map(|to| row[to.index()]));
                }
                leaving
            }
        };
        Some(Self::from_table(ports.len(), leaving, self.symmetric))
    }

    #[inline]
    fn row<'a>(&self, table: &'a [Distance], port: Port) -> Option<&'a [Distance]> {
        table.get(port.index() * self.ports..)?.get(..self.ports)
    }

    #[cold]
    #[inline(never)]
    fn ask<'a, T>(&'a self, question: impl FnOnce(&'a Atlas) -> T) -> T {
        match &self.atlas {
            Some(atlas) => question(atlas),
            None => unreachable!("every port has its row in a table"),
        }
    }
}
