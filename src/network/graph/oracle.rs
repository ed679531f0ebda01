//! A distance oracle: it works out drives between ports when they are asked for, in memory that grows only
//! with the network.
//!
//! It starts with Dijkstra's search alone, which is enough for a first plan: that plan's drives are short,
//! or begin or end at a depot or a dump. The contraction hierarchy, which takes far longer to build on a
//! large network, is added by `contract`.

use std::ops::ControlFlow;
use std::sync::{Mutex, OnceLock, PoisonError};

use super::contraction::contract;
use super::dijkstra::{Edge, Link, Search, Tree};
use super::hierarchy::Hierarchy;
use super::weight::{NO_PATH, Weight, drive_of, weight_of};
use crate::model::Gate;
use crate::network::lists::Lists;
use crate::network::units::{Distance, Drive, Port};

/// The costs of some drives and, if the graph has any times, their times.
pub struct Table {
    pub costs: Vec<Distance>,
    pub times: Vec<Distance>,
}

/// All shortest drives from one port, or all to it.
struct Row {
    /// By the port at the other end.
    drives: Table,
    /// Their streets. The hierarchy finds those quickly, so only a row that is older keeps them.
    tree: Option<Tree>,
}

#[derive(Default)]
struct Rows {
    leaving: OnceLock<Row>,
    arriving: OnceLock<Row>,
}

pub struct DistanceOracle {
    edges: Vec<Edge>,
    hierarchy: OnceLock<Hierarchy>,
    /// By vertex: the edges out of it, and those into it.
    leaving: Lists<Link>,
    entering: Lists<Link>,
    /// By port.
    gates: Vec<Gate>,
    /// By vertex: the ports that are reached there.
    ports_at: Lists<Port>,
    /// By port, once they have been asked for.
    rows: Vec<OnceLock<Box<Rows>>>,
    /// The ports from this one on are no places. The drives to them were given, and the hierarchy knows
    /// nothing of them.
    first_virtual: usize,
    has_times: bool,
    idle: Mutex<Vec<[Search; 2]>>,
}

impl DistanceOracle {
    /// The first `places` of the gates are real. Each of the others needs `define_virtual_end` before any
    /// row is asked for.
    pub fn new(vertices: usize, edges: Vec<Edge>, gates: Vec<Gate>, places: usize) -> Self {
        let link = |vertex: usize, cost, origin| Link { vertex: vertex as u32, cost, origin };
        let numbered = || edges.iter().zip(0..);
        let leaving = numbered().map(|(edge, number)| (edge.from, link(edge.to, edge.cost, number)));
        let entering = numbered().map(|(edge, number)| (edge.to, link(edge.from, edge.cost, number)));
        let ports_at = gates[..places].iter().zip(0..).map(|(gate, port)| (gate.arrive, Port(port)));

        Self {
            hierarchy: OnceLock::new(),
            leaving: Lists::new(vertices, leaving),
            entering: Lists::new(vertices, entering),
            ports_at: Lists::new(vertices, ports_at),
            rows: gates.iter().map(|_| OnceLock::new()).collect(),
            has_times: edges.iter().any(|edge| drive_of(edge.cost).time > 0),
            gates,
            edges,
            first_virtual: places,
            idle: Mutex::default(),
        }
    }

    /// Builds the hierarchy, unless it is there. Gives up, with `None`, when `stopped` says so.
    pub fn contract(&self, stopped: &dyn Fn() -> bool) -> Option<()> {
        if self.hierarchy.get().is_none() {
            let hierarchy = contract(self.leaving.count(), &self.edges, stopped)?;
            self.hierarchy.get_or_init(|| hierarchy);
        }
        Some(())
    }

    /// The drive to this port becomes the cheapest to one of `exits` plus that one's own drive, or nothing
    /// if there are none.
    pub fn define_virtual_end(&mut self, end: Port, exits: &[(Port, Drive)]) {
        debug_assert!(end.index() >= self.first_virtual);

        let drives = if exits.is_empty() {
            self.table_of(std::iter::repeat_n(0, self.gates.len()))
        } else {
            self.row_to(exits.iter().map(|&(port, onward)| (port, weight_of(onward)))).drives
        };
        let rows = Rows { leaving: OnceLock::new(), arriving: Row { drives, tree: None }.into() };
        self.rows[end.index()] = Box::new(rows).into();
    }

    pub fn ports(&self) -> usize {
        self.gates.len()
    }

    pub fn between(&self, from: Port, to: Port) -> Drive {
        if let Some(row) = self.kept_arriving(to) {
            return row.drives.get(from.index());
        }
        if let Some(row) = self.kept_leaving(from) {
            return row.drives.get(to.index());
        }

        let start = self.gates[from.index()].leave;
        let end = self.gates[to.index()].arrive;
        if start == end {
            return Drive::default();
        }
        drive_of(self.searching(|searches| match self.hierarchy.get() {
            Some(hierarchy) => hierarchy.meet(start, end, searches).0,
            None => searches[0].seek(start, end, |at| &self.leaving[at]),
        }))
    }

    /// The costs from a port, which are kept. So this is for the depots and the dumps, not for every port.
    pub fn leaving(&self, port: Port) -> &[Distance] {
        let rows = self.rows[port.index()].get_or_init(Box::default);
        &rows.leaving.get_or_init(|| self.row_from(port)).drives.costs
    }

    /// The same for the drives to a port.
    pub fn arriving(&self, port: Port) -> &[Distance] {
        let rows = self.rows[port.index()].get_or_init(Box::default);
        &rows.arriving.get_or_init(|| self.row_to([(port, 0)])).drives.costs
    }

    /// The drives among these ports, row by row. Gives up when `stopped` says so.
    pub fn table(&self, ports: &[Port], stopped: &(dyn Fn() -> bool + Sync)) -> Option<Table> {
        self.contract(stopped)?;
        let hierarchy = self.hierarchy.get()?;
        let sources: Vec<usize> = ports.iter().map(|port| self.gates[port.index()].leave).collect();
        let targets: Vec<usize> = ports.iter().map(|port| self.gates[port.index()].arrive).collect();

        let mut table = if self.has_times {
            self.table_of(hierarchy.table::<Weight>(&sources, &targets, stopped)?.iter().copied())
        } else {
            Table { costs: hierarchy.table(&sources, &targets, stopped)?, times: Vec::new() }
        };

        for (column, &end) in ports.iter().enumerate() {
            if end.index() >= self.first_virtual {
                for (row, &from) in ports.iter().enumerate() {
                    table.set(row * ports.len() + column, self.between(from, end));
                }
            }
        }
        Some(table)
    }

    /// The edges of a shortest drive to a port that is a place.
    pub fn path(&self, from: Port, to: Port) -> Vec<usize> {
        let start = self.gates[from.index()].leave;
        let end = self.gates[to.index()].arrive;
        if start == end {
            return Vec::new();
        }
        if let Some(hierarchy) = self.hierarchy.get() {
            return self.searching(|searches| hierarchy.path(start, end, searches));
        }
        if let Some(tree) = self.kept_arriving(to).and_then(|row| row.tree.as_ref()) {
            return tree.trail(start).map(|edge| edge as usize).collect();
        }

        let mut edges: Vec<usize> = match self.kept_leaving(from).and_then(|row| row.tree.as_ref()) {
            Some(tree) => tree.trail(end).map(|edge| edge as usize).collect(),
            None => self.searching(|[search, _]| {
                search.seek(start, end, |at| &self.leaving[at]);
                search.trail(end).map(|edge| edge as usize).collect()
            }),
        };
        edges.reverse();
        edges
    }

    /// Shows `visit` each port that can be reached from `from`, with the drive to it, from the nearest.
    pub fn onward(&self, from: Port, visit: impl FnMut(Port, Drive) -> ControlFlow<()>) {
        self.explore(&[self.gates[from.index()].leave], |at| &self.leaving[at], visit);
    }

    /// The same from either end of a service, as if every street and turn could be driven both ways.
    pub fn around(&self, entry: Port, exit: Port, visit: impl FnMut(Port, Drive) -> ControlFlow<()>) {
        let ends = [self.gates[entry.index()].arrive, self.gates[exit.index()].leave];
        self.explore(&ends, |at| self.leaving[at].iter().chain(&self.entering[at]), visit);
    }

    fn explore<'a, L: IntoIterator<Item = &'a Link>>(
        &self,
        sources: &[usize],
        links: impl Fn(usize) -> L,
        mut visit: impl FnMut(Port, Drive) -> ControlFlow<()>,
    ) {
        self.searching(|[search, _]| {
            search.start(sources.iter().map(|&vertex| (vertex, 0)));
            while let Some((at, distance)) = search.settle(&links, NO_PATH) {
                for &port in &self.ports_at[at] {
                    if visit(port, drive_of(distance)).is_break() {
                        return;
                    }
                }
            }
        });
    }

    fn kept_leaving(&self, port: Port) -> Option<&Row> {
        self.rows[port.index()].get()?.leaving.get()
    }

    fn kept_arriving(&self, port: Port) -> Option<&Row> {
        self.rows[port.index()].get()?.arriving.get()
    }

    fn row_from(&self, port: Port) -> Row {
        let mut row = self.searching(|[search, _]| {
            search.start([(self.gates[port.index()].leave, 0)]);
            search.finish(|at| &self.leaving[at]);
            self.row_of(search, |gate| gate.arrive)
        });

        for end in self.first_virtual..self.ports() {
            row.drives.set(end, self.between(port, Port(end as u32)));
        }
        row
    }

    fn row_to(&self, ends: impl IntoIterator<Item = (Port, Weight)>) -> Row {
        self.searching(|[search, _]| {
            search.start(ends.into_iter().map(|(port, weight)| (self.gates[port.index()].arrive, weight)));
            search.finish(|at| &self.entering[at]);
            self.row_of(search, |gate| gate.leave)
        })
    }

    fn row_of(&self, finished: &Search, vertex_of: fn(&Gate) -> usize) -> Row {
        Row {
            drives: self.table_of(self.gates.iter().map(|gate| finished.distance(vertex_of(gate)))),
            tree: self.hierarchy.get().is_none().then(|| finished.tree()),
        }
    }

    fn table_of(&self, weights: impl Iterator<Item = Weight> + Clone) -> Table {
        let costs = weights.clone().map(|weight| drive_of(weight).cost).collect();
        let times =
            if self.has_times { weights.map(|weight| drive_of(weight).time).collect() } else { Vec::new() };
        Table { costs, times }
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

impl Table {
    fn get(&self, index: usize) -> Drive {
        Drive { cost: self.costs[index], time: self.times.get(index).copied().unwrap_or(0) }
    }

    fn set(&mut self, index: usize, drive: Drive) {
        self.costs[index] = drive.cost;
        if let Some(time) = self.times.get_mut(index) {
            *time = drive.time;
        }
    }
}
