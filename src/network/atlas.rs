//! Works out drives between ports when they are asked for, in memory that grows only with the network.
//!
//! It starts with Dijkstra's search alone, which is enough for a first plan: that plan's drives are short,
//! or begin or end at a depot or a dump. The contraction hierarchy, which takes far longer to build on a
//! large network, is added by `contract`.

use std::ops::ControlFlow;
use std::sync::{Mutex, OnceLock, PoisonError};

use super::contraction::contract;
use super::dijkstra::{Edge, Link, Search, Tree};
use super::hierarchy::Hierarchy;
use super::lists::Lists;
use super::{Cost, Distance, FAR, Port};
use crate::model::Gate;

/// All shortest drives from one port, or all to it.
struct Row {
    /// By the port at the other end.
    drives: Box<[Distance]>,
    /// Their streets. The hierarchy finds those quickly, so only a row that is older keeps them.
    tree: Option<Tree>,
}

#[derive(Default)]
struct Rows {
    leaving: OnceLock<Row>,
    arriving: OnceLock<Row>,
}

pub struct Atlas {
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
    /// A port that is no place. The drives to it were given, and the hierarchy knows nothing of them.
    virtual_end: Option<Port>,
    idle: Mutex<Vec<[Search; 2]>>,
}

impl Atlas {
    pub fn new(vertices: usize, edges: Vec<Edge>, gates: Vec<Gate>) -> Self {
        let link = |vertex: usize, cost, origin| Link { vertex: vertex as u32, cost, origin };
        let numbered = || edges.iter().zip(0..);
        let leaving = numbered().map(|(edge, number)| (edge.from, link(edge.to, edge.cost, number)));
        let entering = numbered().map(|(edge, number)| (edge.to, link(edge.from, edge.cost, number)));
        let ports_at = gates.iter().zip(0..).map(|(gate, port)| (gate.arrive, Port(port)));

        Self {
            hierarchy: OnceLock::new(),
            leaving: Lists::new(vertices, leaving),
            entering: Lists::new(vertices, entering),
            ports_at: Lists::new(vertices, ports_at),
            rows: gates.iter().map(|_| OnceLock::new()).collect(),
            gates,
            edges,
            virtual_end: None,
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

    /// Adds a port that is left as `start` is. The drive to it is the cheapest to one of `exits` plus that
    /// one's cost, or nothing if there are none.
    pub fn add_virtual_end(&mut self, start: Port, exits: &[(Port, Cost)]) -> Port {
        let end = Port(self.gates.len() as u32);
        self.gates.push(self.gates[start.index()]);

        let drives = if exits.is_empty() {
            vec![0; self.gates.len()].into()
        } else {
            self.row_to(exits.iter().map(|&(port, cost)| (port, cost.min(FAR.into()) as Distance))).drives
        };
        let rows = Rows { leaving: OnceLock::new(), arriving: Row { drives, tree: None }.into() };
        self.rows.push(Box::new(rows).into());

        *self.virtual_end.insert(end)
    }

    pub fn ports(&self) -> usize {
        self.gates.len()
    }

    pub fn between(&self, from: Port, to: Port) -> Distance {
        if let Some(row) = self.kept_arriving(to) {
            return row.drives[from.index()];
        }
        if let Some(row) = self.kept_leaving(from) {
            return row.drives[to.index()];
        }

        let start = self.gates[from.index()].leave;
        let end = self.gates[to.index()].arrive;
        if start == end {
            return 0;
        }
        self.searching(|searches| match self.hierarchy.get() {
            Some(hierarchy) => hierarchy.meet(start, end, searches).0,
            None => searches[0].seek(start, end, |at| &self.leaving[at]),
        })
    }

    /// The drives from a port, which are kept. So this is for the depot and the dumps, not for every port.
    pub fn leaving(&self, port: Port) -> &[Distance] {
        let rows = self.rows[port.index()].get_or_init(Box::default);
        &rows.leaving.get_or_init(|| self.row_from(port)).drives
    }

    /// The same for the drives to a port.
    pub fn arriving(&self, port: Port) -> &[Distance] {
        let rows = self.rows[port.index()].get_or_init(Box::default);
        &rows.arriving.get_or_init(|| self.row_to([(port, 0)])).drives
    }

    /// The drives among these ports, row by row. Gives up when `stopped` says so.
    pub fn table(&self, ports: &[Port], stopped: &(dyn Fn() -> bool + Sync)) -> Option<Vec<Distance>> {
        self.contract(stopped)?;
        let sources: Vec<usize> = ports.iter().map(|port| self.gates[port.index()].leave).collect();
        let targets: Vec<usize> = ports.iter().map(|port| self.gates[port.index()].arrive).collect();
        let mut table = self.hierarchy.get()?.table(&sources, &targets, stopped)?;

        if let Some(column) = ports.iter().position(|&port| Some(port) == self.virtual_end) {
            let drives = self.arriving(ports[column]);
            for (row, from) in table.chunks_mut(ports.len()).zip(ports) {
                row[column] = drives[from.index()];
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
            while let Some((at, distance)) = search.settle(&links, FAR) {
                for &port in &self.ports_at[at] {
                    if visit(port, distance).is_break() {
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
        if let Some(end) = self.virtual_end {
            row.drives[end.index()] = self.arriving(end)[port.index()];
        }
        row
    }

    fn row_to(&self, ends: impl IntoIterator<Item = (Port, Distance)>) -> Row {
        self.searching(|[search, _]| {
            search.start(ends.into_iter().map(|(port, cost)| (self.gates[port.index()].arrive, cost)));
            search.finish(|at| &self.entering[at]);
            self.row_of(search, |gate| gate.leave)
        })
    }

    fn row_of(&self, finished: &Search, vertex_of: fn(&Gate) -> usize) -> Row {
        Row {
            drives: self.gates.iter().map(|gate| finished.distance(vertex_of(gate))).collect(),
            tree: self.hierarchy.get().is_none().then(|| finished.tree()),
        }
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
