//! From an instance to its relaxation. Every step here may make a plan cheaper or easier, and none dearer.

use std::collections::HashMap;

use itertools::Itertools;

use super::relaxation::{Edge, HOME, Measure, Relaxation};
use crate::model::{Amount, Direction, Duty, Id, Instance, Street, Vehicle, VehicleSet, Work, checkpoint};

const DIRECTIONS: [Direction; 2] = [Direction::Forward, Direction::Backward];

/// A relaxation, with the names that its parts have in the instance.
pub(super) struct Relaxed {
    pub relaxation: Relaxation,
    /// By edge.
    pub streets: Vec<Id>,
    /// Several nodes may be `HOME`.
    pub nodes: HashMap<Id, usize>,
}

/// Work that every plan does.
struct Task {
    work: Work,
    place: Place,
    /// Of all its passes in the horizon, at the least.
    cost: i128,
    time: i128,
}

#[derive(Clone, Copy)]
enum Place {
    Edge(usize),
    Node(usize),
}

struct Builder<'a> {
    instance: &'a Instance,
    relaxed: Relaxed,
    tasks: Vec<Task>,
}

impl Relaxed {
    pub fn of(instance: &Instance) -> Self {
        let has_open_routes =
            instance.dumps.is_empty() && instance.vehicles().iter().any(|vehicle| vehicle.end.is_none());
        let relaxation = Relaxation {
            node_count: 1,
            edges: Vec::new(),
            measures: Vec::new(),
            constant: 0,
            has_open_routes,
        };
        let nodes = home_nodes(instance).into_iter().map(|node| (node.clone(), HOME)).collect();

        let relaxed = Self { relaxation, streets: Vec::new(), nodes };
        let mut builder = Builder { instance, relaxed, tasks: Vec::new() };
        for index in 0..instance.streets.len() {
            checkpoint();
            builder.add_street(index);
        }
        for index in 0..instance.stops.len() {
            builder.add_stop(index);
        }

        builder.add_work_set_aside();
        builder.add_measures();
        builder.relaxed
    }
}

/// The nodes that are merged into one, so that every route is a closed walk and every load ends there.
fn home_nodes(instance: &Instance) -> Vec<&Id> {
    let mut nodes: Vec<&Id> = instance.dumps.iter().map(|dump| &dump.at).collect();
    for vehicle in instance.vehicles() {
        // An open route with dumps may as well end at its last dump.
        let is_closed = vehicle.end.as_ref() == Some(&vehicle.depot);
        if instance.dumps.is_empty() || !is_closed {
            nodes.push(&vehicle.depot);
            nodes.extend(&vehicle.end);
        }
    }
    nodes
}

impl Builder<'_> {
    fn node(&mut self, id: &Id) -> usize {
        let count = &mut self.relaxed.relaxation.node_count;
        *self.relaxed.nodes.entry(id.clone()).or_insert_with(|| {
            *count += 1;
            *count - 1
        })
    }

    /// A cost for the cheapest of these types. It is rounded down, so that no sum exceeds a route's true cost.
    fn least_cost(&self, cost: Amount, types: VehicleSet) -> i128 {
        let factors = types.iter().map(|number| self.instance.vehicles()[number].cost_factor);
        let factor = factors.min().unwrap_or_default().billionths();

        let one = Amount::ONE.billionths();
        cost.billionths() / one * factor + cost.billionths() % one * factor / one
    }

    /// What a plan pays for leaving the work out; `None` if it may not.
    fn skip_cost(&self, duty: Duty<'_>) -> Option<i128> {
        match duty.skip_cost {
            Some(price) => Some(price.billionths()),
            None => self.instance.serve_what_fits.then_some(0),
        }
    }

    fn add_street(&mut self, index: usize) {
        let street = &self.instance.streets[index];
        if street.open_to.is_empty() {
            return;
        }

        let driving = DIRECTIONS.map(|direction| {
            let is_legal = street.directions().contains(&direction);
            is_legal.then(|| self.least_cost(street.driving_cost(direction), street.open_to))
        });
        let ends = [self.node(&street.from), self.node(&street.to)];
        let mut edge = Edge { ends, driving, serving: [0; 2], fixed_passes: [0; 2], free_passes: 0 };
        if street.is_task() {
            self.add_service(&mut edge, street, Work::Street(index));
        }

        self.relaxed.streets.push(street.id.clone());
        self.relaxed.relaxation.edges.push(edge);
    }

    fn add_service(&mut self, edge: &mut Edge, street: &Street, work: Work) {
        let duty = street.duty();
        let services = duty.services();
        let servers = self.instance.servers(work);
        let serving = DIRECTIONS.map(|direction| self.least_cost(street.serving_cost(direction), servers));

        if let Some(price) = self.skip_cost(duty) {
            // Served or skipped, each pass costs this much. What serving costs beyond it counts as driving.
            let passes = (services * duty.visits) as i128;
            let share = (price / passes).min(serving[0]).min(serving[1]);

            self.relaxed.relaxation.constant += share * passes;
            for (driving, serving) in edge.driving.iter_mut().zip(serving) {
                *driving = driving.map(|cost| cost.min(serving - share));
            }
            return;
        }

        edge.serving = serving;
        let mut time = Amount::ZERO;
        for side in street.sides() {
            match side {
                [Direction::Forward] => edge.fixed_passes[0] += services,
                [Direction::Backward] => edge.fixed_passes[1] += services,
                _ => edge.free_passes += services,
            }
            time += side.iter().map(|&direction| street.serving_time(direction)).min().unwrap_or_default();
        }

        let place = Place::Edge(self.relaxed.streets.len());
        let time = time.times(services).billionths();
        self.tasks.push(Task { work, place, cost: edge.serving_cost(0), time });
    }

    fn add_stop(&mut self, index: usize) {
        let stop = &self.instance.stops[index];
        if stop.unserved.is_some() {
            return;
        }

        let work = Work::Stop(index);
        let services = stop.duty().services();
        let cost = self.least_cost(stop.service_cost, self.instance.servers(work)) * services as i128;
        if let Some(price) = self.skip_cost(stop.duty()) {
            self.relaxed.relaxation.constant += cost.min(price);
            return;
        }

        self.relaxed.relaxation.constant += cost;
        let place = Place::Node(self.node(&stop.at));
        self.tasks.push(Task { work, place, cost, time: stop.service_time_s.times(services).billionths() });
    }

    /// Every plan pays for skipping the work that no vehicle can do, unless its street is closed.
    fn add_work_set_aside(&mut self) {
        for work in self.instance.required_work() {
            let duty = self.instance.duty(work);
            let is_closed = matches!(work, Work::Street(index) if self.instance.streets[index].closed);

            if duty.unserved.is_some() && !is_closed {
                self.relaxed.relaxation.constant += duty.skip_cost.unwrap_or_default().billionths();
            }
        }
    }

    /// Adds what limits a load or a route, and the price of the fewest routes and dumps that follow from it.
    fn add_measures(&mut self) {
        let instance = self.instance;
        let of_loads = self.load_measures();
        let of_routes = self.route_measures();

        let fewest = |measures: &[Measure]| {
            measures.iter().map(|measure| measure.loads(measure.total())).max().unwrap_or(0)
        };
        let days = self.tasks.iter().map(|task| instance.duty(task.work).services()).max().unwrap_or(0);
        let routes = fewest(&of_routes).max(days as i128);
        let loads = fewest(&of_loads).max(routes);
        let routes = if instance.dumps.is_empty() { loads } else { routes };

        let fixed_cost = instance.vehicles().iter().map(|vehicle| vehicle.fixed_cost).min();
        let dump_cost = instance.dumps.iter().map(|dump| dump.cost).min().unwrap_or_default();
        let dump_cost = self.least_cost(dump_cost, instance.all_vehicles());

        let relaxation = &mut self.relaxed.relaxation;
        relaxation.constant += routes * fixed_cost.unwrap_or_default().billionths() + loads * dump_cost;
        relaxation.measures = of_loads.into_iter().chain(of_routes).collect();
    }

    fn load_measures(&self) -> Vec<Measure> {
        let instance = self.instance;
        let mut measures = Vec::new();

        for part in 0..instance.compartments().len().max(1) {
            let Some(capacity) = self.largest(|vehicle| Some(vehicle.capacity.as_ref()?[part])) else {
                continue;
            };
            measures.push(self.measure(capacity, |task| {
                // Whatever its days, the services together collect what a single one would.
                let whole_horizon = instance.loads(task.work, &[1])[0];
                let amount = instance.by_compartment(task.work, whole_horizon)[part];
                amount.times(instance.duty(task.work).visits).billionths()
            }));
        }

        // Without a capacity one load holds all the work, but it must still get there.
        if measures.is_empty() {
            measures.push(self.measure(self.tasks.len().max(1) as i128, |_| 1));
        }
        measures
    }

    fn route_measures(&self) -> Vec<Measure> {
        let mut measures = Vec::new();
        if let Some(time) = self.largest(|vehicle| vehicle.shift.map(|shift| shift.closes - shift.opens)) {
            measures.push(self.measure(time, |task| task.time));
        }
        if let Some(cost) = self.largest(|vehicle| Some(vehicle.max_route_cost? - vehicle.fixed_cost)) {
            measures.push(self.measure(cost, |task| task.cost));
        }
        measures
    }

    /// The largest limit of any type; `None` if some type has no limit, or if none has any room.
    fn largest(&self, limit: impl Fn(&Vehicle) -> Option<Amount>) -> Option<i128> {
        let limits: Vec<Amount> = self.instance.vehicles().iter().map(limit).collect::<Option<_>>()?;
        limits.into_iter().map(Amount::billionths).max().filter(|&largest| largest > 0)
    }

    fn measure(&self, capacity: i128, amount: impl Fn(&Task) -> i128) -> Measure {
        let relaxation = &self.relaxed.relaxation;
        let mut on_edges = vec![0; relaxation.edges.len()];
        let mut at_nodes = vec![0; relaxation.node_count];

        for task in &self.tasks {
            match task.place {
                Place::Edge(edge) => on_edges[edge] += amount(task),
                Place::Node(node) => at_nodes[node] += amount(task),
            }
        }
        Measure { capacity, on_edges, at_nodes }
    }
}

/// The rules of an instance that its relaxation drops or keeps only in part, by their names in `/v1/algorithms`.
pub(super) fn relaxed_rules(instance: &Instance) -> Vec<String> {
    let any_vehicle = |has: fn(&Vehicle) -> bool| instance.vehicles().iter().any(has);
    let any_work = |has: fn(Duty<'_>) -> bool| instance.work().any(|work| has(instance.duty(work)));
    let is_closed_to_some =
        |street: &Street| !street.open_to.is_empty() && street.open_to != instance.all_vehicles();
    let dumps_have_windows = instance.dumps.iter().any(|dump| !dump.windows.is_empty());

    let rules = [
        ("vehicles", instance.fleet.vehicles.is_some() || any_vehicle(|vehicle| vehicle.count.is_some())),
        ("turns", !instance.turns.is_empty()),
        ("route_end", any_vehicle(|vehicle| vehicle.end.as_ref() != Some(&vehicle.depot))),
        ("periodic", instance.horizon.is_some()),
        ("max_route_cost", any_vehicle(|vehicle| vehicle.max_route_cost.is_some())),
        ("dumps", !instance.dumps.is_empty() && !instance.sites().all_equal()),
        ("vehicle_types", instance.vehicles().len() > 1),
        ("compartments", instance.compartments().len() > 1),
        ("shifts", any_vehicle(|vehicle| vehicle.shift.is_some())),
        ("breaks", any_vehicle(|vehicle| vehicle.rest.is_some())),
        ("windows", dumps_have_windows || any_work(|duty| !duty.windows.is_empty())),
        ("priorities", any_work(|duty| duty.priority.is_some())),
        ("closures", instance.streets.iter().any(is_closed_to_some)),
        ("skip_cost", any_work(|duty| duty.skip_cost.is_some())),
        ("serve_what_fits", instance.serve_what_fits),
    ];
    rules.into_iter().filter(|&(_, is_used)| is_used).map(|(name, _)| name.into()).collect()
}
