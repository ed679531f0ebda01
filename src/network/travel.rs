//! Shortest drives between ports: from a table, or for a large network from its distance oracle.

use std::sync::Arc;

use itertools::iproduct;

use super::graph::{DistanceOracle, Table};
use super::units::{Distance, Drive, Port, Time};

/// Rows and columns are copied in squares of this side, which stay in the first-level cache.
const TILE: usize = 32;

/// The cheapest legal drives of one profile: of the vehicle types that may enter the same streets.
/// They are not assumed symmetric.
pub struct Travel {
    ports: usize,
    symmetric: bool,
    /// One row for each port: the costs from it. Empty where the oracle answers.
    leaving: Vec<Distance>,
    /// The transpose, so that drives into a port are one row too. Absent when it would be the same.
    arriving: Option<Vec<Distance>>,
    /// Like `leaving`. Also empty if no drive takes time.
    times: Vec<Distance>,
    oracle: Option<Arc<DistanceOracle>>,
}

impl Travel {
    /// Without a table. A drive then takes a search, and a row takes a long one and is kept.
    pub fn on_demand(oracle: Arc<DistanceOracle>, symmetric: bool) -> Self {
        Self {
            ports: oracle.ports(),
            symmetric,
            leaving: Vec::new(),
            arriving: None,
            times: Vec::new(),
            oracle: Some(oracle),
        }
    }

    pub fn ports(&self) -> usize {
        self.ports
    }

    /// Whether every drive costs the same as the drive back.
    pub fn is_symmetric(&self) -> bool {
        self.symmetric
    }

    pub fn is_tabulated(&self) -> bool {
        self.oracle.is_none()
    }

    // In the next five, the bounds check of the table is also the choice between table and oracle.

    /// The cost of a drive.
    #[inline]
    pub fn between(&self, from: Port, to: Port) -> Distance {
        match self.leaving.get(from.index() * self.ports + to.index()) {
            Some(&cost) => cost,
            None => self.ask(|oracle| oracle.between(from, to).cost),
        }
    }

    #[inline]
    pub fn time(&self, from: Port, to: Port) -> Time {
        match self.times.get(from.index() * self.ports + to.index()) {
            Some(&time) => time.into(),
            None => self.drive(from, to).time.into(),
        }
    }

    #[inline]
    pub fn drive(&self, from: Port, to: Port) -> Drive {
        let cell = from.index() * self.ports + to.index();
        match self.leaving.get(cell) {
            Some(&cost) => Drive { cost, time: self.times.get(cell).copied().unwrap_or(0) },
            None => self.ask(|oracle| oracle.between(from, to)),
        }
    }

    /// The costs from a port, by destination.
    #[inline]
    pub fn leaving(&self, port: Port) -> &[Distance] {
        self.row(&self.leaving, port).unwrap_or_else(|| self.ask(|oracle| oracle.leaving(port)))
    }

    /// The costs to a port, by origin.
    #[inline]
    pub fn arriving(&self, port: Port) -> &[Distance] {
        let table = self.arriving.as_ref().unwrap_or(&self.leaving);
        self.row(table, port).unwrap_or_else(|| self.ask(|oracle| oracle.arriving(port)))
    }

    /// A table in which `ports[n]` is port n. Gives up when `stopped` says so.
    pub fn restricted_to(&self, ports: &[Port], stopped: &(dyn Fn() -> bool + Sync)) -> Option<Self> {
        let table = match &self.oracle {
            Some(oracle) => oracle.table(ports, stopped)?,
            None => {
                Table { costs: self.part_of(&self.leaving, ports), times: self.part_of(&self.times, ports) }
            }
        };

        Some(Self {
            ports: ports.len(),
            symmetric: self.symmetric,
            arriving: (!self.symmetric).then(|| transposed(&table.costs, ports.len())),
            leaving: table.costs,
            times: table.times,
            oracle: None,
        })
    }

    /// Empty if the table is.
    fn part_of(&self, table: &[Distance], ports: &[Port]) -> Vec<Distance> {
        let mut part = Vec::with_capacity(table.len().min(ports.len() * ports.len()));
        for row in ports.iter().filter_map(|&from| self.row(table, from)) {
            part.extend(ports.iter().map(|to| row[to.index()]));
        }
        part
    }

    #[inline]
    fn row<'a>(&self, table: &'a [Distance], port: Port) -> Option<&'a [Distance]> {
        table.get(port.index() * self.ports..)?.get(..self.ports)
    }

    #[cold]
    #[inline(never)]
    fn ask<'a, T>(&'a self, question: impl FnOnce(&'a DistanceOracle) -> T) -> T {
        match &self.oracle {
            Some(oracle) => question(oracle),
            None => unreachable!("every port has its row in a table"),
        }
    }
}

fn transposed(table: &[Distance], side: usize) -> Vec<Distance> {
    let mut transpose = vec![0; table.len()];
    for (top, left) in iproduct!((0..side).step_by(TILE), (0..side).step_by(TILE)) {
        for (from, to) in iproduct!(top..side.min(top + TILE), left..side.min(left + TILE)) {
            transpose[to * side + from] = table[from * side + to];
        }
    }
    transpose
}
