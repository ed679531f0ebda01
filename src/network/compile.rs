//! From streets to tasks, ways and ports.

use std::collections::HashSet;
use std::sync::Arc;

use super::contraction::contract;
use super::hierarchy::{Edge, FAR, Hierarchy};
use super::scale::Scale;
use super::{Cost, Distance, Load, Pattern, Port, Problem, Score, Service, Travel};
use crate::model::{Amount, Direction, Figures, Instance, Roads, Street};

/// The longest drive counts at most this many units, which leaves room for rounding and for sums of six.
const DISTANCE_ROOM: i64 = 1 << 28;
/// All demand together counts at most this many units.
const LOAD_ROOM: i64 = 1 << 60;

/// A street, by its position in the instance, in one direction.
pub(super) type Pass = (usize, Direction);

/// An instance with its compiled problem, and all that it takes to get from one to the other.
pub struct Network {
    pub instance: Arc<Instance>,
    pub problem: Problem,
    pub(super) costs: Scale,
    pub(super) hierarchy: Hierarchy,
    /// By edge of the hierarchy.
    pub(super) drives: Vec<Pass>,
    /// By way.
    pub(super) serves: Vec<Pass>,
    /// By port: its vertex of the hierarchy.
    pub(super) vertices: Vec<usize>,
}

impl Network {
    /// Compiles a valid instance on the current rayon pool. Gives up when `stopped` says so.
    pub fn compile(instance: Arc<Instance>, stopped: &(dyn Fn() -> bool + Sync)) -> Option<Self> {
        let roads = Roads::new(&instance);
        let ends = |(street, direction): Pass| {
            let (from, to) = instance.streets[street].ends(direction);
            [from, to].map(|node| roads.number(node).unwrap_or_default())
        };
        let costs = cost_scale(&instance, &roads);
        let drives: Vec<Pass> = passes(&instance).collect();
        let edge = |&pass: &Pass| {
            let ([from, to], cost) = (ends(pass), instance.streets[pass.0].driving_cost(pass.1));
            Edge { from, to, cost: costs.round_up(cost).min(FAR.into()) as Distance }
        };
        let edges: Vec<Edge> = drives.iter().map(edge).collect();
        let both_ways = |(index, street): (usize, &Street)| {
            [(index, Direction::Forward), (index, street.directions()[street.directions().len() - 1])]
        };
        let serves: Vec<Pass> = tasks(&instance).flat_map(both_ways).collect();

        let depot = roads.number(&instance.depot).unwrap_or_default();
        let wanted = serves.iter().flat_map(|&pass| ends(pass)).chain([depot]).collect();
        let vertices = neighbours_together(roads.node_count(), &edges, depot, &wanted);
        let mut ports = vec![Port(0); roads.node_count()];
        (0..).zip(&vertices).for_each(|(port, &vertex)| ports[vertex] = Port(port));
        let service = |&pass: &Pass| {
            let [entry, exit] = ends(pass).map(|vertex| ports[vertex]);
            Service { entry, exit, cost: costs.round_up(instance.streets[pass.0].serving_cost(pass.1)) }
        };

        let hierarchy = contract(roads.node_count(), &edges, stopped)?;
        let travel =
            Travel::new(vertices.len(), hierarchy.table(&vertices, stopped)?, is_symmetric(&instance));
        let (capacity, demands, patterns) = loads(&instance);
        let mut problem = Problem {
            services: serves.iter().map(service).collect(),
            demands,
            patterns,
            days: instance.calendar().working_days().len(),
            travel: Arc::new(travel),
            start: ports[depot],
            end: ports[depot],
            capacity,
            vehicles: instance.fleet.vehicles,
            max_route_cost: instance
                .fleet
                .max_route_cost
                .map_or(Problem::UNLIMITED, |limit| costs.round_down(limit)),
        };
        // Without limits the plan is one route, even where a second would cost no more.
        if instance.fleet == Default::default() {
            problem.vehicles = Some(1);
        }
        Some(Self { problem, costs, hierarchy, drives, serves, vertices, instance })
    }

    /// A score in the instance's own numbers.
    pub fn figures(&self, score: Score) -> Figures {
        Figures {
            cost: self.costs.amount(score.cost),
            vehicles: score.vehicles,
            makespan: self.costs.amount(score.makespan),
        }
    }

    /// The dearest cost, in the problem's unit, that is not above `amount`.
    pub fn cost_within(&self, amount: Amount) -> Cost {
        self.costs.round_down(amount)
    }
}

/// The bytes that solving an instance takes, of which the travel table is nearly all when it is large.
pub fn memory_estimate(instance: &Instance) -> u64 {
    /// Covers the hierarchy, the neighbour lists, and the plan in its several forms.
    const BYTES_A_STREET_AND_DAY: u64 = 3000;
    let ports: HashSet<_> = tasks(instance).flat_map(|(_, street)| [&street.from, &street.to]).collect();
    let tables = if is_symmetric(instance) { 1 } else { 2 };
    let street_days = instance.streets.len() * instance.calendar().working_days().len();
    tables * (ports.len() as u64 + 1).pow(2) * size_of::<Distance>() as u64
        + BYTES_A_STREET_AND_DAY * street_days as u64
}

fn tasks(instance: &Instance) -> impl Iterator<Item = (usize, &Street)> {
    instance.streets.iter().enumerate().filter(|(_, street)| street.required)
}

fn passes(instance: &Instance) -> impl Iterator<Item = Pass> {
    let streets = instance.streets.iter().enumerate();
    streets.flat_map(|(index, street)| street.directions().iter().map(move |&direction| (index, direction)))
}

fn is_symmetric(instance: &Instance) -> bool {
    instance
        .streets
        .iter()
        .all(|street| !street.one_way && street.driving_cost(Direction::Backward) == street.cost)
}

fn cost_scale(instance: &Instance, roads: &Roads<'_>) -> Scale {
    let driving =
        passes(instance).map(|(street, direction)| instance.streets[street].driving_cost(direction));
    let serving = || {
        tasks(instance)
            .flat_map(|(_, street)| street.directions().iter().map(|&way| street.serving_cost(way)))
    };
    // Service costs are kept in 64 bits, so they need less of the room.
    let dearest_service = Amount::from_billionths(serving().max().unwrap_or_default().billionths() >> 6);
    Scale::fitting(driving.chain(serving()), roads.longest_drive().max(dearest_service), DISTANCE_ROOM)
}

/// The capacity, and each task's demand and patterns.
fn loads(instance: &Instance) -> (Load, Vec<Load>, Vec<Vec<Pattern>>) {
    let (calendar, limit) = (instance.calendar(), instance.fleet.capacity);
    let working = calendar.working_days();
    let totals: Vec<Amount> = tasks(instance).flat_map(|(_, street)| calendar.loads(street, &[1])).collect();
    let daily = tasks(instance).flat_map(|(_, street)| (1..=calendar.days).map(|day| street.demand.on(day)));
    let scale = Scale::fitting(daily, totals.iter().copied().sum(), LOAD_ROOM);
    let capacity = limit.map_or(Problem::UNLIMITED, |capacity| scale.round_down(capacity).max(1));
    let patterns_of = |(_, street): (usize, &Street)| {
        let pattern = |days: Vec<_>| {
            let visit = |(day, load)| {
                let fits = limit.is_none_or(|capacity| load <= capacity);
                fits.then(|| {
                    (working.partition_point(|earlier| earlier < day), scale.round_up(load).min(capacity))
                })
            };
            days.iter().zip(calendar.loads(street, &days)).map(visit).collect::<Option<Pattern>>()
        };
        calendar.patterns(street, limit).into_iter().filter_map(pattern).collect()
    };
    let patterns = if working.len() > 1 { tasks(instance).map(patterns_of).collect() } else { Vec::new() };
    // Rounding must not push a street that fits alone over the capacity.
    let most = if working.len() > 1 { Load::MAX } else { capacity };
    (capacity, totals.into_iter().map(|total| scale.round_up(total).min(most)).collect(), patterns)
}

/// The `wanted` vertices in depth-first order, so that the table keeps neighbours close in memory.
fn neighbours_together(vertices: usize, edges: &[Edge], depot: usize, wanted: &HashSet<usize>) -> Vec<usize> {
    let mut leaving = vec![Vec::new(); vertices];
    edges.iter().for_each(|edge| leaving[edge.from].push(edge.to));
    let (mut order, mut seen, mut pending) = (Vec::new(), vec![false; vertices], vec![depot]);
    while let Some(vertex) = pending.pop() {
        if !std::mem::replace(&mut seen[vertex], true) {
            order.extend(wanted.get(&vertex));
            pending.append(&mut leaving[vertex]);
        }
    }
    order
}
