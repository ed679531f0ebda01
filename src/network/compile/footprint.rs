//! The sizes that a search's memory depends on, found without compiling the instance.

use itertools::Itertools;

use super::layout::{Layout, Task};
use super::profiles::{group_types, is_symmetric};
use crate::model::{Instance, Roads, Vehicle, Work};
use crate::network::graph::{Link, Search, drive_of, weight_of};
use crate::network::lists::Lists;
use crate::network::units::{Distance, Drive};

/// Routes are not packed perfectly, so a plan has up to this many times the trips that its loads need.
const PACKING_SLACK: f64 = 1.5;
/// A service, and the driving between it and the next.
const STEPS_A_SERVICE: f64 = 3.0;

pub struct Footprint {
    pub tasks: u64,
    /// Groups of vehicle types that may enter the same streets. Each has a graph of its own.
    pub profiles: u64,
    /// The vertices that turn rules add to the graph.
    pub turn_vertices: u64,
    /// The tables of all drives.
    pub table_bytes: u64,
    /// The drives from and to the depots and the dumps, with their streets.
    pub row_bytes: u64,
    /// About the most steps that a sensible plan has.
    pub steps: u64,
}

impl Footprint {
    pub fn of(instance: &Instance) -> Self {
        let roads = Roads::new(instance);
        let layout = Layout::new(instance, &roads);
        let profiles = group_types(instance, &roads).0.len() as u64;
        let ports = layout.gates.len() as u64 + 1;

        // Times take a table of their own, and two more while one profile's are worked out.
        let has_times = u64::from(instance.has_clock());
        let cost_tables = if is_symmetric(instance) { 1 } else { 2 };
        let tables = profiles * (cost_tables + has_times) + 2 * has_times;
        let row_bytes = (1 + has_times) * ports * size_of::<Distance>() as u64 + 8 * roads.vertices as u64;

        Self {
            tasks: layout.tasks.len() as u64,
            profiles,
            turn_vertices: (roads.vertices - roads.node_count()) as u64,
            table_bytes: tables * ports.pow(2) * size_of::<Distance>() as u64,
            row_bytes: 2 * profiles * instance.sites().unique().count() as u64 * row_bytes,
            steps: steps(instance, &roads, &layout) as u64,
        }
    }
}

/// Small vehicles make many trips, and the streets of those trips are then most of the plan. Each service
/// answers for the share of a trip out and back that it fills.
fn steps(instance: &Instance, roads: &Roads<'_>, layout: &Layout) -> f64 {
    let from_depots = streets_from_depots(instance, roads);
    let streets_to = |vertex: usize| f64::from(drive_of(from_depots.distance(vertex)).cost);
    let dumps = instance.dumps.iter().filter_map(|dump| roads.site(&dump.at));
    let nearest_dump = dumps.map(|gate| streets_to(gate.arrive)).reduce(f64::min).unwrap_or(0.0);

    let mut steps = 0.0;
    for &task in &layout.tasks {
        let services = instance.duty(task.work()).services() as f64;
        let trips_by = |vehicle: usize| {
            let by_load = loads(instance, &instance.vehicles()[vehicle], task.work());
            by_load.max(services * share_of_route(instance, roads, vehicle, task))
        };
        let fewest_trips = instance.servers(task.work()).iter().map(trips_by).reduce(f64::min).unwrap_or(0.0);
        let trips = (PACKING_SLACK * fewest_trips).min(services);

        let gate = match task {
            Task::Street([pass, _]) => Some(roads.pass(pass)),
            Task::Stop(stop) => roads.site(&instance.stops[stop].at),
        };
        let streets_out = gate.map_or(0.0, |gate| streets_to(gate.arrive)) + nearest_dump;
        steps += STEPS_A_SERVICE * services + 2.0 * streets_out.min(roads.vertices as f64) * trips;
    }
    steps
}

/// How many times the work's demand of the whole horizon fills a vehicle.
fn loads(instance: &Instance, vehicle: &Vehicle, work: Work) -> f64 {
    let Some(capacity) = &vehicle.capacity else { return 0.0 };
    let demand: f64 = instance.loads(work, &[1]).iter().map(|load| load.to_f64()).sum();
    demand / capacity.iter().map(|room| room.to_f64()).sum::<f64>()
}

/// The share of a route's limit on cost, or of its shift, that one service takes.
fn share_of_route(instance: &Instance, roads: &Roads<'_>, vehicle: usize, task: Task) -> f64 {
    let (round_trip, cost, time) = match task {
        Task::Street([pass, _]) => {
            let street = &instance.streets[pass.0];
            (roads.round_trip(vehicle, pass), street.serving_cost(pass.1), street.serving_time(pass.1))
        }
        Task::Stop(index) => {
            let stop = &instance.stops[index];
            (roads.stop_round_trip(vehicle, index), stop.service_cost, stop.service_time_s)
        }
    };

    let vehicle = &instance.vehicles()[vehicle];
    let by_cost = vehicle.max_route_cost.map_or(0.0, |limit| {
        let driving = (limit - vehicle.fixed_cost).to_f64() / vehicle.cost_factor.to_f64();
        cost.to_f64() / (driving - round_trip.unwrap_or_default().to_f64() + cost.to_f64())
    });
    // Driving takes up to about half of a shift.
    let by_time =
        vehicle.shift.map_or(0.0, |shift| 2.0 * time.to_f64() / (shift.closes - shift.opens).to_f64());
    by_cost.max(by_time)
}

/// A search that has counted the streets from the nearest depot to each vertex.
fn streets_from_depots(instance: &Instance, roads: &Roads<'_>) -> Search {
    let links = roads.links.iter().map(|link| {
        let cost = weight_of(Drive { cost: link.pass().is_some().into(), time: 0 });
        (link.from, Link { vertex: link.to as u32, cost, origin: 0 })
    });
    let leaving = Lists::new(roads.vertices, links);
    let depots = instance.vehicles().iter().filter_map(|vehicle| roads.site(&vehicle.depot));

    let mut search = Search::new(roads.vertices);
    search.start(depots.map(|depot| (depot.leave, 0)));
    search.finish(|at| &leaving[at]);
    search
}
