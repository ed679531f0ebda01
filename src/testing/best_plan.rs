//! The best plan under every rule, for an instance of up to about five services a day.
//!
//! It shares no code with `network` or `solver`. A drive between two visits is the cheapest, and among those
//! the quickest.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::best_routes::{BestRoute, Task, best_routes};
use super::drives::Drives;
use crate::model::{Amount, Day, Instance, PartialRoute, Work};

/// Routes and their cost.
#[derive(Clone, Default)]
pub struct BestPlan {
    /// As `Plan::shortfall`.
    pub shortfall: Vec<usize>,
    pub cost: Amount,
    /// Without their drives.
    pub routes: Vec<PartialRoute>,
}

struct Planner<'a> {
    instance: &'a Instance,
    /// By type.
    drives: Vec<Drives<'a>>,
    /// The best routes for each list of tasks that some day had.
    days: HashMap<Vec<Task>, Option<BestPlan>>,
}

/// The least shortfall, and the least cost with it; `None` if no plan keeps the rules.
pub fn best_outcome(instance: &Instance) -> Option<(Vec<usize>, Amount)> {
    best_plan(instance).map(|plan| (plan.shortfall, plan.cost))
}

pub fn best_plan(instance: &Instance) -> Option<BestPlan> {
    let drives = (0..instance.vehicles().len()).map(|vehicle| Drives::new(instance, vehicle)).collect();
    let mut planner = Planner { instance, drives, days: HashMap::new() };

    let choices = instance.work().map(|work| choices_of_days(instance, work)).collect_vec();
    let plans = choices.into_iter().multi_cartesian_product().filter_map(|choice| planner.plan(&choice));
    plans.min_by_key(|plan| (plan.shortfall.clone(), plan.cost))
}

/// Whether, on some allowed days, each side of the work has a vehicle that can serve it and nothing else.
pub fn can_be_served_alone(instance: &Instance, work: Work) -> bool {
    let has_a_route = |task: Task| {
        let tasks = [task];
        (0..instance.vehicles().len()).any(|vehicle| {
            best_routes(instance, vehicle, &mut Drives::new(instance, vehicle), &tasks)[1].is_some()
        })
    };
    let will_do =
        |days: &Vec<Day>| days.iter().flat_map(|&day| tasks_on(instance, work, days, day)).all(has_a_route);
    instance.calendar().patterns(instance.duty(work), None).iter().any(will_do)
}

/// The days on which it may be served. No days at all means that it is left out.
fn choices_of_days(instance: &Instance, work: Work) -> Vec<(Work, Vec<Day>)> {
    let duty = instance.duty(work);
    let mut patterns = instance.calendar().patterns(duty, None);
    if instance.serve_what_fits || duty.skip_cost.is_some() {
        patterns.push(Vec::new());
    }
    patterns.into_iter().map(|days| (work, days)).collect()
}

fn tasks_on(instance: &Instance, work: Work, days: &[Day], day: Day) -> Vec<Task> {
    let Some(service) = days.iter().position(|&served| served == day) else { return Vec::new() };
    let amounts = instance.by_compartment(work, instance.loads(work, days)[service]);

    let task = |directions| Task { work, directions, amounts: amounts.clone() };
    match work {
        Work::Street(index) => instance.streets[index].sides().map(task).collect(),
        Work::Stop(_) => vec![task(&[])],
    }
}

impl Planner<'_> {
    fn plan(&mut self, choice: &[(Work, Vec<Day>)]) -> Option<BestPlan> {
        let instance = self.instance;
        let mut plan = without_routes(instance, choice);

        for day in instance.calendar().working_days() {
            let tasks =
                choice.iter().flat_map(|(work, days)| tasks_on(instance, *work, days, day)).collect_vec();
            let today = self.day(tasks)?;

            let shown_day = instance.horizon.as_ref().map(|_| day);
            plan.cost += today.cost;
            plan.routes
                .extend(today.routes.into_iter().map(|route| PartialRoute { day: shown_day, ..route }));
        }
        Some(plan)
    }

    fn day(&mut self, tasks: Vec<Task>) -> Option<BestPlan> {
        let instance = self.instance;
        let solve = |tasks: &Vec<Task>| {
            let of_type = |(vehicle, drives)| best_routes(instance, vehicle, drives, tasks);
            let routes = self.drives.iter_mut().enumerate().map(of_type).collect_vec();
            share_out(instance, &routes, (1 << tasks.len()) - 1, &mut Vec::new())
        };
        self.days.entry(tasks).or_insert_with_key(solve).clone()
    }
}

/// The shortfall of a choice of days, and what it pays for skipped work.
fn without_routes(instance: &Instance, choice: &[(Work, Vec<Day>)]) -> BestPlan {
    let mut cost = Amount::ZERO;
    for work in instance.required_work() {
        let is_closed = matches!(work, Work::Street(index) if instance.streets[index].closed);
        let is_served = choice.iter().any(|(chosen, days)| *chosen == work && !days.is_empty());
        if !is_closed && !is_served {
            cost += instance.duty(work).skip_cost.unwrap_or_default();
        }
    }

    let mut by_rank: BTreeMap<u32, usize> = BTreeMap::new();
    for (work, days) in choice {
        let duty = instance.duty(*work);
        *by_rank.entry(duty.rank()).or_default() += usize::from(days.is_empty() && duty.skip_cost.is_none());
    }
    let is_short = by_rank.values().any(|&count| count > 0);
    let shortfall = if is_short { by_rank.into_values().collect() } else { Vec::new() };

    BestPlan { shortfall, cost, routes: Vec::new() }
}

/// The cheapest routes for a set of tasks, given the best route of each type for each subset, and the types
/// of the routes that the day has so far.
fn share_out(
    instance: &Instance,
    routes: &[Vec<Option<BestRoute>>],
    tasks: usize,
    used: &mut Vec<usize>,
) -> Option<BestPlan> {
    if tasks == 0 {
        return Some(BestPlan::default());
    }
    if most_routes(instance) == Some(used.len()) {
        return None;
    }

    // Some route serves the first task, so only subsets that hold it need trying.
    let first = tasks & tasks.wrapping_neg();
    let subsets = (1..=tasks).filter(|subset| subset & !tasks == 0 && subset & first != 0);

    let mut best: Option<BestPlan> = None;
    for (subset, (number, vehicle)) in subsets.cartesian_product(instance.vehicles().iter().enumerate()) {
        let Some(route) = &routes[number][subset] else { continue };
        if vehicle.count == Some(used.iter().filter(|&&other| other == number).count()) {
            continue;
        }

        used.push(number);
        let others = share_out(instance, routes, tasks & !subset, used);
        used.pop();

        if let Some(mut plan) = others
            && best.as_ref().is_none_or(|best| plan.cost + route.cost < best.cost)
        {
            plan.cost += route.cost;
            plan.routes.push(PartialRoute {
                day: None,
                vehicle_type: vehicle.id.clone(),
                steps: route.waypoints.clone(),
            });
            best = Some(plan);
        }
    }
    best
}

/// A single type without any limit makes one route a day, even where a second would cost less.
fn most_routes(instance: &Instance) -> Option<usize> {
    let is_unlimited = match instance.vehicles() {
        [only] => only.capacity.is_none() && only.max_route_cost.is_none() && only.count.is_none(),
        _ => false,
    };
    if is_unlimited && !instance.has_clock() {
        instance.fleet.vehicles.or(Some(1))
    } else {
        instance.fleet.vehicles
    }
}
