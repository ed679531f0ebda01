//! The sizes that a search's memory depends on, found without compiling the instance.

use super::dijkstra::{Link, Search};
use super::layout::{Layout, is_symmetric};
use super::{Distance, Lists};
use crate::model::{Instance, Roads, Street};

/// Routes are not packed perfectly, so a plan has up to this many times the trips that its loads need.
const PACKING_SLACK: f64 = 1.5;
/// A service, and the driving between it and the next.
const STEPS_A_SERVICE: f64 = 3.0;

pub struct Footprint {
    pub tasks: u64,
    /// The vertices that turn rules add to the graph.
    pub turn_vertices: u64,
    /// A table of all drives.
    pub table_bytes: u64,
    /// The drives from and to the depot and the dumps, with their streets.
    pub row_bytes: u64,
    /// About the most steps that a sensible plan has.
    pub steps: u64,
}

impl Footprint {
    pub fn of(instance: &Instance) -> Self {
        let roads = Roads::new(instance);
        let layout = Layout::new(instance, &roads);
        let ports = layout.gates.len() as u64 + 1;
        let tables = if is_symmetric(instance) { 1 } else { 2 };
        let row_bytes = ports * size_of::<Distance>() as u64 + 8 * roads.vertices as u64;

        Self {
            tasks: layout.tasks.len() as u64,
            turn_vertices: (roads.vertices - roads.node_count()) as u64,
            table_bytes: tables * ports.pow(2) * size_of::<Distance>() as u64,
            row_bytes: 2 * instance.sites().count() as u64 * row_bytes,
            steps: steps(instance, &roads, &layout) as u64,
        }
    }
}

/// Small vehicles make many trips, and the streets of those trips are then most of the plan. Each service
/// answers for the share of a trip out and back that it fills.
fn steps(instance: &Instance, roads: &Roads<'_>, layout: &Layout) -> f64 {
    let from_depot = streets_from_depot(instance, roads);
    let to_dumps = instance.dumps.iter().filter_map(|dump| roads.site(&dump.at));
    let nearest_dump = to_dumps.map(|gate| from_depot.distance(gate.arrive)).min().unwrap_or(0);

    let mut steps = 0.0;
    for &[pass, _] in &layout.tasks {
        let street = &instance.streets[pass.0];
        let services = street.services() as f64;
        let round_trip = roads.round_trip(0, pass).unwrap_or_default().to_f64();
        let serving = street.serving_cost(pass.1).to_f64();

        let by_cost = match instance.fleet.max_route_cost {
            Some(limit) => services * serving / (limit.to_f64() - round_trip + serving),
            None => 0.0,
        };
        let trips = (PACKING_SLACK * loads(instance, street).max(by_cost)).min(services);
        let streets_out = f64::from(from_depot.distance(roads.pass(pass).arrive)) + f64::from(nearest_dump);
        steps += STEPS_A_SERVICE * services + 2.0 * streets_out.min(roads.vertices as f64) * trips;
    }
    steps
}

/// How many times a street's demand of the whole horizon fills a vehicle.
fn loads(instance: &Instance, street: &Street) -> f64 {
    let Some(capacity) = instance.plain_capacity() else { return 0.0 };
    let demand: f64 = instance.calendar().loads(street.duty(), &[1]).iter().map(|load| load.to_f64()).sum();
    demand / capacity.to_f64()
}

/// A search that has counted the streets from the depot to each vertex.
fn streets_from_depot(instance: &Instance, roads: &Roads<'_>) -> Search {
    let links = roads.links.iter().map(|link| {
        (link.from, Link { vertex: link.to as u32, cost: link.pass.is_some().into(), origin: 0 })
    });
    let leaving = Lists::new(roads.vertices, links);

    let mut search = Search::new(roads.vertices);
    search.start(roads.site(&instance.depot).map(|depot| (depot.leave, 0)));
    search.finish(|at| &leaving[at]);
    search
}
