//! The one problem type of every solver: tasks, their service modes, vehicle types, and travel between ports.

use std::sync::Arc;

use super::cargo::{Cargo, Compartments};
use super::shaping::Shaping;
use super::timetable::Timetable;
use super::vehicle::VehicleType;
use crate::model::VehicleSet;
use crate::network::travel::Travel;
use crate::network::units::{Cost, Load, Mode, Port, TaskId};

/// What serving a task in one mode involves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Service {
    pub entry: Port,
    pub exit: Port,
    pub cost: Cost,
}

/// A choice of days for a task, in rising order, each with the load that its service collects.
/// Days count the working days from 0.
pub type Pattern = Vec<(usize, Load)>;

/// The price of leaving out a street or a stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Prize {
    pub cost: Cost,
    /// Whether the price is our own, set so high that the work is left out only if it does not fit.
    pub is_shortfall: bool,
}

#[derive(Clone)]
pub struct Problem {
    /// By mode: the tasks', and after them the dumps'.
    pub services: Vec<Service>,
    /// By task: the least that serving it adds to any route.
    pub floors: Vec<Cost>,
    /// By task, summed over the compartments. In a periodic problem it is the demand of the whole horizon.
    pub demands: Vec<Load>,
    /// By task. Empty when there is only one day.
    pub patterns: Vec<Vec<Pattern>>,
    /// By task: the next in the ring of its street's sides and passes, which share their days and are served
    /// or left out together. Empty if no task has such a sibling.
    pub next_sibling: Vec<TaskId>,
    /// Working days.
    pub days: usize,

    /// Over every street that some vehicle may enter. It tells which tasks are near each other.
    pub travel: Arc<Travel>,
    pub vehicle_types: Vec<VehicleType>,
    /// The most routes on one day, of all types together.
    pub vehicles: Option<usize>,
    /// By day: how many of those vehicles work on routes outside this problem. Empty if none do.
    pub busy: Vec<usize>,
    pub dumps: Vec<Mode>,
    /// Whether a route may dump on the way. A dump is then one more visit in the route.
    pub reloads: bool,

    /// Whether there is one vehicle type, costing only what it drives, and none of the rules below.
    pub is_plain: bool,
    pub compartments: Option<Compartments>,
    pub timetable: Option<Timetable>,
    /// By task: the vehicle types that can serve it. Empty if all can serve all.
    pub servers: Vec<VehicleSet>,
    /// By task, from 0 for the most urgent. Empty if all are alike.
    pub priorities: Vec<u32>,
    /// By task; siblings repeat the one price of their street. Empty if no task may be left out.
    pub prizes: Vec<Option<Prize>>,
    /// Whether some prizes are shortfalls. No penalty could outweigh those, so limits are never broken.
    pub serves_what_fits: bool,
    pub shaping: Option<Shaping>,
}

impl Problem {
    /// Stands for a capacity or a route cost without a limit, and leaves room to add to it.
    pub const UNLIMITED: i64 = i64::MAX / 4;

    pub fn task_count(&self) -> usize {
        self.demands.len()
    }

    pub fn tasks(&self) -> impl ExactSizeIterator<Item = TaskId> + Clone + use<> {
        (0..self.task_count() as u32).map(TaskId)
    }

    #[inline]
    pub fn service(&self, mode: Mode) -> Service {
        self.services[mode.index()]
    }

    #[inline]
    pub fn demand(&self, task: TaskId) -> Load {
        self.demands[task.index()]
    }

    /// What a visit with this load puts in each compartment.
    #[inline]
    pub fn cargo(&self, task: TaskId, load: Load) -> Cargo {
        match &self.compartments {
            Some(compartments) if load > 0 => compartments.cargo(task, load),
            _ => Cargo::single(load),
        }
    }

    #[inline]
    pub fn compartment_count(&self) -> usize {
        self.compartments.as_ref().map_or(1, |compartments| compartments.count)
    }

    #[inline]
    pub fn drive(&self, from: Port, to: Port) -> Cost {
        self.travel.between(from, to).into()
    }

    #[inline]
    pub fn is_dump(&self, mode: Mode) -> bool {
        mode.task().index() >= self.demands.len()
    }

    /// The vehicle of a plain problem.
    #[inline]
    pub fn only_vehicle(&self) -> &VehicleType {
        debug_assert!(self.is_plain);
        &self.vehicle_types[0]
    }

    /// The task itself, and then the others of its street.
    pub fn with_siblings(&self, task: TaskId) -> impl Iterator<Item = TaskId> + Clone {
        let next =
            move |current: &TaskId| self.next_sibling.get(current.index()).filter(|&&next| next != task);
        std::iter::successors(Some(task), move |current| next(current).copied())
    }

    pub fn has_siblings(&self, task: TaskId) -> bool {
        self.next_sibling.get(task.index()).is_some_and(|&next| next != task)
    }

    /// The first of a task's siblings, which speaks for them all.
    pub fn first_sibling(&self, task: TaskId) -> TaskId {
        self.with_siblings(task).min().unwrap_or(task)
    }

    /// Every type may visit a dump.
    #[inline]
    pub fn can_serve(&self, vehicle: usize, task: TaskId) -> bool {
        self.servers.get(task.index()).is_none_or(|servers| servers.contains(vehicle))
    }

    /// `None` for a dump, and where all tasks are alike.
    #[inline]
    pub fn priority(&self, task: TaskId) -> Option<u32> {
        self.priorities.get(task.index()).copied()
    }

    /// `None` if the task must be served.
    #[inline]
    pub fn prize(&self, task: TaskId) -> Option<Prize> {
        *self.prizes.get(task.index())?
    }

    /// What serving in this mode adds to a route's effort, as `Balance` defines it.
    #[inline]
    pub fn effort_of(&self, mode: Mode, vehicle: &VehicleType) -> i64 {
        match &self.timetable {
            Some(timetable) => timetable.duration(mode),
            None => vehicle.cost_factor * self.service(mode).cost,
        }
    }

    /// The most routes that it may have on a day.
    pub fn vehicles_on(&self, day: usize) -> usize {
        self.vehicles.map_or(usize::MAX, |fleet| fleet - self.busy.get(day).unwrap_or(&0))
    }

    pub fn is_periodic(&self) -> bool {
        self.days > 1
    }

    /// Whether it is plain and for one day, and a route is one load that may cost any amount.
    #[inline]
    pub fn has_only_capacity(&self) -> bool {
        self.is_plain
            && !self.reloads
            && !self.is_periodic()
            && self.only_vehicle().max_route_cost >= Self::UNLIMITED
    }

    /// Whether some task or dump has a time window.
    pub fn has_windows(&self) -> bool {
        self.timetable.as_ref().is_some_and(Timetable::has_windows)
    }

    /// Whether every route costs the same when it is driven backwards.
    pub fn is_reversible(&self) -> bool {
        let is_mirrored =
            |pair: &[Service]| pair[1] == Service { entry: pair[0].exit, exit: pair[0].entry, ..pair[0] };
        let is_round_trip =
            |vehicle: &VehicleType| vehicle.travel.is_symmetric() && vehicle.start == vehicle.end;

        self.vehicle_types.iter().all(is_round_trip) && self.services.chunks(2).all(is_mirrored)
    }

    /// In a plain problem, the cost of a route that visits `modes` in order; nothing if there are none.
    pub fn route_cost(&self, modes: &[Mode]) -> Cost {
        self.driving_cost(self.only_vehicle(), modes)
    }

    /// In a plain problem, the cheapest route that serves this task alone.
    pub fn round_trip(&self, task: TaskId) -> Cost {
        self.round_trip_by(self.only_vehicle(), task)
    }

    /// The same for any vehicle type, before its fixed cost and its factor.
    pub fn round_trip_by(&self, vehicle: &VehicleType, task: TaskId) -> Cost {
        let [one, other] = task.modes();
        self.driving_cost(vehicle, &[one]).min(self.driving_cost(vehicle, &[other]))
    }

    /// The drives and services of a route that ends by the cheapest dump.
    pub fn driving_cost(&self, vehicle: &VehicleType, modes: &[Mode]) -> Cost {
        if modes.is_empty() {
            return 0;
        }

        let mut here = vehicle.start;
        let mut cost = 0;
        for &mode in modes {
            let service = self.service(mode);
            cost += Cost::from(vehicle.travel.between(here, service.entry)) + service.cost;
            here = service.exit;
        }
        cost + Cost::from(vehicle.travel.between(here, vehicle.end))
    }

    /// The same problem, in which no route may cost more than `limit`.
    pub fn with_route_limit(&self, limit: Cost) -> Self {
        let mut problem = self.clone();
        for vehicle in &mut problem.vehicle_types {
            vehicle.max_route_cost = vehicle.max_route_cost.min(limit);
        }
        problem
    }

    /// The same problem, in which work may be left out only at a price of the user's.
    pub fn without_shortfalls(&self) -> Self {
        let mut problem = self.clone();
        problem.serves_what_fits = false;
        for prize in &mut problem.prizes {
            prize.take_if(|prize| prize.is_shortfall);
        }
        problem
    }

    /// Replaces each profile's drives by a table in which `ports[n]` is port n. The services and the vehicle
    /// types keep their old numbers. Gives up when `stopped` says so.
    pub fn tabulate(&mut self, ports: &[Port], stopped: &(dyn Fn() -> bool + Sync)) -> Option<()> {
        self.travel = Arc::new(self.travel.restricted_to(ports, stopped)?);

        let mut by_profile = vec![self.travel.clone()];
        for vehicle in &mut self.vehicle_types {
            // Profiles are numbered in the order in which the types first use them.
            if vehicle.profile == by_profile.len() {
                by_profile.push(Arc::new(vehicle.travel.restricted_to(ports, stopped)?));
            }
            vehicle.travel = by_profile[vehicle.profile].clone();
        }
        Some(())
    }
}
