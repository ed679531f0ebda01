//! Works out drives between ports when they are asked for, in memory that grows only with the network.

use std::ops::ControlFlow;
use std::sync::{Mutex, OnceLock, PoisonError};

use super::contraction::contract;
use super::dijkstra::{Edge, Link, Search};
use super::hierarchy::Hierarchy;
use super::lists::Lists;
use super::{Cost, Distance, FAR, Port};
use crate::model::Gate;

type Row = OnceLock<Box<[Distance]>>;

pub struct Atlas {
    hierarchy: Hierarchy,
    /// By vertex: the edges out of it, and those into it.
    leaving: Lists<Link>,
    entering: Lists<Link>,
    /// By port.
    gates: Vec<Gate>,
    /// By vertex: the ports that are reached there.
    ports_at: Lists<Port>,
    /// By port: all drives from it, and all drives to it, once they have been asked for.
    rows: Vec<[Row; 2]>,
    /// A port that is no place. The drives to it were given, and the hierarchy knows nothing of them.
    virtual_end: Option<Port>,
    idle: Mutex<Vec<[Search; 2]>>,
}

impl Atlas {
    /// Gives up when `stopped` says so.
    pub fn new(
        vertices: usize,
        edges: &[Edge],
        gates: Vec<Gate>,
        stopped: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let link = |vertex: usize, cost| Link { vertex: vertex as u32, cost, origin: 0 };
        Some(Self {
            hierarchy: contract(vertices, edges, stopped)?,
            leaving: Lists::new(vertices, edges.iter().map(|edge| (edge.from, link(edge.to, edge.cost)))),
            entering: Lists::new(vertices, edges.iter().map(|edge| (edge.to, link(edge.from, edge.cost)))),
            ports_at: Lists::new(
                vertices,
                gates.iter().zip(0..).map(|(gate, port)| (gate.arrive, Port(port))),
            ),
            rows: gates.iter().map(|_| Row::default()).map(|row| [row.clone(), row]).collect(),
            gates,
            virtual_end: None,
            idle: Mutex::default(),
        })
    }

    /// Adds a port that is left as `start` is. The drive to it is the cheapest to one of `exits` plus that
    /// one's cost, or nothing if there are none.
    pub fn add_virtual_end(&mut self, start: Port, exits: &[(Port, Cost)]) -> Port {
        let end = Port(self.gates.len() as u32);
        self.gates.push(self.gates[start.index()]);
        let drives = match exits {
            [] => vec![0; self.gates.len()].into(),
            _ => self.row_to(exits.iter().map(|&(port, cost)| (port, cost.min(FAR.into()) as Distance))),
        };
        self.rows.push([Row::new(), drives.into()]);
        *self.virtual_end.insert(end)
    }

    pub fn ports(&self) -> usize {
        self.gates.len()
    }

    pub fn between(&self, from: Port, to: Port) -> Distance {
        let (start, end) = (self.gates[from.index()].leave, self.gates[to.index()].arrive);
        match (self.rows[from.index()][0].get(), self.rows[to.index()][1].get()) {
            (_, Some(arriving)) => arriving[from.index()],
            (Some(leaving), _) => leaving[to.index()],
            _ if start == end => 0,
            _ => self.searching(|searches| self.hierarchy.meet(start, end, searches).0),
        }
    }

    /// The drives from a port, which are kept. So this is for the depot and the dumps, not for every port.
    pub fn leaving(&self, port: Port) -> &[Distance] {
        self.rows[port.index()][0].get_or_init(|| {
            let mut row: Box<[Distance]> = self.searching(|[search, _]| {
                search.start([(self.gates[port.index()].leave, 0)]);
                search.finish(|at| &self.leaving[at]);
                self.gates.iter().map(|gate| search.distance(gate.arrive)).collect()
            });
            self.virtual_end.into_iter().for_each(|end| row[end.index()] = self.arriving(end)[port.index()]);
            row
        })
    }

    /// The same for the drives to a port.
    pub fn arriving(&self, port: Port) -> &[Distance] {
        self.rows[port.index()][1].get_or_init(|| self.row_to([(port, 0)]))
    }

    /// The drives among these ports, row by row. Gives up when `stopped` says so.
    pub fn table(&self, ports: &[Port], stopped: &(dyn Fn() -> bool + Sync)) -> Option<Vec<Distance>> {
        let gates = ports.iter().map(|port| self.gates[port.index()]);
        let (sources, targets): (Vec<_>, Vec<_>) = gates.map(|gate| (gate.leave, gate.arrive)).unzip();
        let mut table = self.hierarchy.table(&sources, &targets, stopped)?;
        if let Some(column) = ports.iter().position(|&port| Some(port) == self.virtual_end) {
            let drives = self.arriving(ports[column]);
            table
                .chunks_mut(ports.len())
                .zip(ports)
                .for_each(|(row, from)| row[column] = drives[from.index()]);
        }
        Some(table)
    }

    /// The edges of a shortest drive to a port that is a place.
    pub fn path(&self, from: Port, to: Port) -> Vec<usize> {
        match (self.gates[from.index()].leave, self.gates[to.index()].arrive) {
            (start, end) if start == end => Vec::new(),
            (start, end) => self.searching(|searches| self.hierarchy.path(start, end, searches)),
        }
    }

    /// Shows `visit` each port that can be reached from `from`, with the drive to it, from the nearest.
    pub fn onward(&self, from: Port, visit: impl FnMut(Port, Distance) -> ControlFlow<()>) {
        self.explore(&[self.gates[from.index()].leave], |at| &self.leaving[at], visit);
    }

    /// The same from either end of a service, as if every street and turn could be driven both ways.
    pub fn around(&self, entry: Port, exit: Port, visit: impl FnMut(Port, Distance) -> ControlFlow<()>) {
        let ends = [self.gates[entry.index()].arrive, self.gates[exit.index()].leave];
        self.explore(&ends, |at| self.leaving[at].iter().chain(&self.entering[at]), visit);
    }

    fn explore<'a, L: IntoIterator<Item = &'a Link>>(
        &self,
        sources: &[usize],
        links: impl Fn(usize) -> L,
        mut visit: impl FnMut(Port, Distance) -> ControlFlow<()>,
    ) {
        self.searching(|[search, _]| {
            search.start(sources.iter().map(|&vertex| (vertex, 0)));
            let _ = std::iter::from_fn(|| search.settle(&links, FAR)).try_for_each(|(at, distance)| {
                self.ports_at[at].iter().try_for_each(|&port| visit(port, distance))
            });
        });
    }

    fn row_to(&self, ends: impl IntoIterator<Item = (Port, Distance)>) -> Box<[Distance]> {
        self.searching(|[search, _]| {
            search.start(ends.into_iter().map(|(port, cost)| (self.gates[port.index()].arrive, cost)));
            search.finish(|at| &self.entering[at]);
            self.gates.iter().map(|gate| search.distance(gate.leave)).collect()
        })
    }

    /// Lends scratch space, which is as large as the network and so is used again.
    fn searching<T>(&self, work: impl FnOnce(&mut [Search; 2]) -> T) -> T {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = idle().pop();
        let mut searches = spare.unwrap_or_else(|| [(); 2].map(|()| Search::new(self.leaving.count())));
        let result = work(&mut searches);
        idle().push(searches);
        result
    }
}
