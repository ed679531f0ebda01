//! From streets and their rules to tasks, service modes, ports and vehicle types.

mod costs;
mod fleet;
mod footprint;
mod layout;
mod loads;
mod prizes;
mod profiles;
mod scale;
mod times;

use std::sync::Arc;

use itertools::Itertools;

pub use footprint::Footprint;
pub use layout::Task;

use super::graph::DistanceOracle;
use super::problem::{Problem, Score, Service};
use super::units::{Cost, Port, TaskId};
use super::wishes::Wishes;
use crate::model::{Amount, Figures, Instance, Pass, Roads};
use costs::Costs;
use layout::Layout;
use loads::Loads;
use profiles::Profiles;
use times::Times;

/// An instance with its compiled problem, and all that it takes to get from one to the other.
pub struct Network {
    pub instance: Arc<Instance>,
    pub problem: Problem,
    /// By profile. The first knows every street that some vehicle may enter.
    pub oracles: Vec<Arc<DistanceOracle>>,
    /// The most by which rounding may have raised the cost of a route that is near its limit.
    pub doubt: Cost,
    /// The tasks whose cost was lowered to make up for rounding, in order.
    pub(super) discounted: Vec<TaskId>,
    pub(super) tasks: Vec<Task>,
    /// By profile and by edge of its oracle; `None` for a turn.
    pub(super) passes: Vec<Vec<Option<Pass>>>,
    pub(super) wishes: Wishes,
    costs: Costs,
}

impl Network {
    /// Compiles a valid instance, as yet without a table of drives. Wishes that are not empty need `shape` next.
    /// Gives up when `stopped` says so.
    pub fn compile(
        instance: Arc<Instance>,
        wishes: Wishes,
        stopped: &(dyn Fn() -> bool + Sync),
    ) -> Option<Self> {
        let roads = Roads::new(&instance);
        let layout = Layout::new(&instance, &roads);
        let costs = Costs::new(&instance, &roads);
        let times = Times::new(&instance, &roads, wishes.balance.is_some());
        let loads = Loads::new(&instance, &layout.tasks, stopped)?;

        let services = services(&instance, &roads, &layout, &costs);
        let dumps =
            (layout.tasks.len()..services.len() / 2).map(|dump| TaskId(dump as u32).modes()[0]).collect_vec();
        let profiles = Profiles::new(&instance, &roads, &layout, &costs, &times, stopped)?;
        let vehicle_types = fleet::vehicle_types(&instance, &profiles, &costs, &times, &loads);

        let mut problem = Problem {
            floors: floors(&instance, &roads, &layout, &costs, &profiles, &services),
            services,
            demands: loads.demands,
            patterns: loads.patterns,
            next_sibling: layout.sibling_rings(),
            days: instance.calendar().working_days().len(),
            travel: profiles.travels[0].clone(),
            reloads: !dumps.is_empty()
                && vehicle_types.iter().any(|vehicle| vehicle.capacity < Problem::UNLIMITED),
            vehicle_types,
            vehicles: fleet::total_limit(&instance),
            busy: Vec::new(),
            dumps,
            is_plain: false,
            compartments: loads.compartments,
            timetable: times.timetable(&instance, &layout.tasks),
            servers: fleet::servers(&instance, &roads, &layout.tasks, &loads.carriers),
            priorities: prizes::priorities(&instance, &layout.tasks),
            prizes: Vec::new(),
            serves_what_fits: instance.serve_what_fits,
            shaping: None,
        };
        problem.prizes = prizes::prizes(&instance, &roads, &layout.tasks, &costs, &problem);
        fleet::settle(&mut problem, &instance, &roads, &costs, wishes.is_empty());

        let mut network = Self {
            problem,
            oracles: profiles.oracles,
            doubt: 0,
            discounted: Vec::new(),
            tasks: layout.tasks,
            passes: profiles.passes,
            wishes,
            costs,
            instance,
        };
        network.allow_for_rounding();
        Some(network)
    }

    /// Works out all drives now, on the current rayon pool. Gives up when `stopped` says so.
    pub fn tabulated(mut self, stopped: &(dyn Fn() -> bool + Sync)) -> Option<Self> {
        let ports = (0..self.problem.travel.ports() as u32).map(Port).collect_vec();
        self.problem.tabulate(&ports, stopped)?;
        Some(self)
    }

    /// Builds what makes long drives quick to find. Gives up when `stopped` says so.
    pub fn contract(&self, stopped: &dyn Fn() -> bool) -> Option<()> {
        self.oracles.iter().try_for_each(|oracle| oracle.contract(stopped))
    }

    /// Has each route carry one load, and dump only at its end.
    pub fn forbid_reloading(&mut self) {
        self.problem.reloads = false;
        for vehicle in &mut self.problem.vehicle_types {
            vehicle.route_capacity = vehicle.capacity;
        }
    }

    /// Whether routes keep the numbers that they have in an earlier plan.
    pub fn keeps_numbers(&self) -> bool {
        self.wishes.keeps_numbers()
    }

    /// Whether costs are in units that measure them all exactly.
    pub fn is_exact(&self) -> bool {
        self.costs.is_exact()
    }

    /// A score in the instance's own numbers.
    pub fn figures(&self, score: Score) -> Figures {
        let cost = self.costs.money.amount(score.cost) + self.costs.set_aside;
        Figures::new(cost, score.vehicles, self.costs.money.amount(score.makespan))
    }

    /// An amount in the problem's unit, or less if it is beyond all reason.
    pub fn in_money(&self, amount: Amount) -> Cost {
        self.costs.money.round_up(amount).min(1 << 32)
    }

    /// The dearest score, in the problem's unit, whose plan does not cost more than `amount`.
    pub fn cost_within(&self, amount: Amount) -> Cost {
        if amount < self.costs.set_aside {
            return -1;
        }
        self.costs.money.round_down(amount - self.costs.set_aside)
    }
}

/// By mode: the tasks', and after them the dumps'.
fn services(instance: &Instance, roads: &Roads<'_>, layout: &Layout, costs: &Costs) -> Vec<Service> {
    let at =
        |port: Port, cost: Amount| Service { entry: port, exit: port, cost: costs.driving.round_up(cost) };
    let along = |pass: Pass| {
        let [entry, exit] = layout.pass_ports(roads, pass);
        Service { entry, exit, cost: costs.driving.round_up(instance.streets[pass.0].serving_cost(pass.1)) }
    };

    let mut services = Vec::new();
    for task in &layout.tasks {
        services.extend(match *task {
            Task::Street(passes) => passes.map(along),
            Task::Stop(stop) => {
                let stop = &instance.stops[stop];
                [at(layout.site_port(roads, &stop.at), stop.service_cost); 2]
            }
        });
    }
    for dump in &instance.dumps {
        services.extend([at(layout.site_port(roads, &dump.at), dump.cost); 2]);
    }
    services
}

/// By task: its service, less the driving that it can save at most by taking the vehicle along the street.
fn floors(
    instance: &Instance,
    roads: &Roads<'_>,
    layout: &Layout,
    costs: &Costs,
    profiles: &Profiles,
    services: &[Service],
) -> Vec<Cost> {
    let floor = |pass: Pass, service: Service| {
        let gate = roads.pass(pass);
        let mut saved = costs.driving.round_up(instance.streets[pass.0].driving_cost(pass.1));
        if let [travel] = &profiles.travels[..]
            && roads.is_node(gate.arrive)
            && roads.is_node(gate.leave)
        {
            saved = saved.min(travel.between(service.entry, service.exit).into());
        }
        service.cost - saved
    };

    let of_task = |(task, modes): (&Task, &[Service])| match *task {
        Task::Street([one, other]) => floor(one, modes[0]).min(floor(other, modes[1])),
        Task::Stop(_) => modes[0].cost,
    };
    layout.tasks.iter().zip(services.chunks(2)).map(of_task).collect()
}
