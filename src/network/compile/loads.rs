//! Demands, patterns and capacities in the problem's unit.

use itertools::Itertools;

use super::layout::Task;
use super::scale::Scale;
use crate::model::{Amount, Day, Instance, VehicleSet, Work};
use crate::network::problem::{Cargo, Compartments, Pattern, Problem};
use crate::network::units::Load;

/// All demand together counts at most this many units.
const LOAD_ROOM: i64 = 1 << 60;
/// The same for one of several compartments, before it is weighted.
const COMPARTMENT_ROOM: i64 = 1 << 52;

pub struct Loads {
    /// By task.
    pub demands: Vec<Load>,
    pub patterns: Vec<Vec<Pattern>>,
    /// By task: the vehicle types that have room for it, under one of its patterns at least.
    pub carriers: Vec<VehicleSet>,
    pub compartments: Option<Compartments>,
    /// By vehicle type; `None` without a limit.
    pub rooms: Vec<Option<Cargo>>,
}

/// How each compartment's amounts become units.
struct Units<'a> {
    instance: &'a Instance,
    scales: Vec<Scale>,
    /// These make the compartments' totals about equal, so that one penalty suits kilograms and cubic metres.
    weights: Vec<Load>,
}

impl Loads {
    /// Gives up when `stopped` says so.
    pub fn new(instance: &Instance, tasks: &[Task], stopped: &dyn Fn() -> bool) -> Option<Self> {
        let units = Units::new(instance, tasks);
        let working = instance.calendar().working_days();
        let mut loads = Self {
            demands: Vec::new(),
            patterns: Vec::new(),
            carriers: Vec::new(),
            compartments: None,
            rooms: instance
                .vehicles()
                .iter()
                .map(|vehicle| Some(units.room(vehicle.capacity.as_ref()?)))
                .collect(),
        };

        for work in tasks.iter().map(|task| task.work()) {
            if stopped() {
                return None;
            }

            let choices = if working.len() > 1 { instance.allowed_days(work) } else { vec![working.clone()] };
            let mut carriers = VehicleSet::default();
            let mut patterns = Vec::new();
            for days in choices {
                if let Some((pattern, able)) = loads.pattern(&units, work, &days, &working) {
                    carriers = carriers | able;
                    patterns.push(pattern);
                }
            }
            loads.carriers.push(carriers);

            if working.len() > 1 {
                loads.demands.push(units.load(work, instance.loads(work, &[1])[0]));
                loads.patterns.push(patterns);
            } else {
                debug_assert_eq!(patterns.len(), 1, "validation finds a vehicle with room for each task");
                loads.demands.push(patterns.iter().flatten().map(|&(_, load)| load).sum());
            }
        }

        if units.scales.len() > 1 {
            let daily = tasks.iter().map(|task| units.daily_cargo(task.work())).collect();
            loads.compartments = Some(Compartments {
                count: units.scales.len(),
                daily,
                builds_up: instance.horizon.is_some(),
            });
        }
        Some(loads)
    }

    /// These days as a pattern, and the types that have room for one of its services. `None` unless each
    /// service fits some type.
    fn pattern(
        &self,
        units: &Units<'_>,
        work: Work,
        days: &[Day],
        working: &[Day],
    ) -> Option<(Pattern, VehicleSet)> {
        let mut pattern = Pattern::new();
        let mut able = VehicleSet::default();
        for (day, amount) in days.iter().zip(units.instance.loads(work, days)) {
            let carriers = units.carriers(work, amount);
            able = able | carriers;

            // Rounding must not push work that fits alone over every capacity.
            let capacity = |vehicle: usize| self.rooms[vehicle].map_or(Load::MAX, |room| room.total());
            let largest = carriers.iter().map(capacity).max()?;
            let mut load = units.load(work, amount);
            if units.scales.len() == 1 {
                load = load.min(largest);
            }
            pattern.push((working.partition_point(|earlier| earlier < day), load));
        }
        Some((pattern, able))
    }
}

impl<'a> Units<'a> {
    fn new(instance: &'a Instance, tasks: &[Task]) -> Self {
        let works = || tasks.iter().map(|task| task.work());
        let days = instance.calendar().days;

        if instance.compartments().len() < 2 {
            let total = works().flat_map(|work| instance.loads(work, &[1])).sum();
            let daily =
                works().flat_map(|work| (1..=days).map(move |day| instance.duty(work).demand.on(day)));
            return Self {
                instance,
                scales: vec![Scale::fitting(daily, total, LOAD_ROOM)],
                weights: vec![1],
            };
        }

        let amounts = works().map(|work| instance.daily_amounts(work)).collect_vec();
        let mut scales = Vec::new();
        let mut totals = Vec::new();
        for part in 0..instance.compartments().len() {
            let daily = amounts.iter().map(|amounts| amounts[part]);
            let total = daily.clone().sum::<Amount>().times(days.into());
            let scale = Scale::fitting(daily, total, COMPARTMENT_ROOM);
            scales.push(scale);
            totals.push(scale.round_up(total));
        }

        let largest = totals.iter().copied().max().unwrap_or(0);
        let weights =
            totals.iter().map(|&total| if total > 0 { (largest + total / 2) / total } else { 1 }).collect();
        Self { instance, scales, weights }
    }

    fn room(&self, capacity: &[Amount]) -> Cargo {
        let mut room = Cargo::default();
        for (part, &amount) in capacity.iter().enumerate() {
            let units = self.scales[part].round_down(amount).saturating_mul(self.weights[part]);
            room.0[part] = units.min(Problem::UNLIMITED / capacity.len() as Load);
        }

        // Where all demands were rounded up to one unit, a lone vehicle type must still hold that.
        if self.instance.vehicles().len() == 1 && capacity.len() == 1 {
            room.0[0] = room.0[0].max(1);
        }
        room
    }

    fn daily_cargo(&self, work: Work) -> Cargo {
        let mut cargo = Cargo::default();
        for (part, amount) in self.instance.daily_amounts(work).into_iter().enumerate() {
            cargo.0[part] = self.scales[part].round_up(amount) * self.weights[part];
        }
        cargo
    }

    /// A service's amount, summed over the compartments, in units.
    fn load(&self, work: Work, amount: Amount) -> Load {
        match self.scales[..] {
            [scale] => scale.round_up(amount),
            _ => self.daily_cargo(work).total() * self.days_in(work, amount) as Load,
        }
    }

    /// The types that may do the work and have room for a service of this amount, in exact decimals.
    fn carriers(&self, work: Work, amount: Amount) -> VehicleSet {
        let has_room =
            |&vehicle: &usize| self.instance.room_for(work, vehicle).is_none_or(|room| amount <= room);
        self.instance.servers(work).iter().filter(has_room).collect()
    }

    /// How many days it takes a steady demand to build up to this amount.
    fn days_in(&self, work: Work, amount: Amount) -> usize {
        let daily = self.instance.duty(work).demand.on(1);
        amount.billionths().checked_div(daily.billionths()).unwrap_or(0) as usize
    }
}
