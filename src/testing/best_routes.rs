//! For each set of one day's few tasks, the cheapest route of one vehicle type.
//!
//! It tries every order and direction, any dump after any service, and the break just before and just after
//! each visit. A partial route is dropped only if another is no worse in cost, time and every load.

use std::collections::{HashMap, VecDeque};

use super::drives::{Drives, Place};
use crate::model::{Amount, Direction, Effort, Instance, Vehicle, Waypoint, Window, Work};

/// A stop, or one pass along a street, on one day.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Task {
    pub work: Work,
    /// Empty for a stop.
    pub directions: &'static [Direction],
    /// By compartment.
    pub amounts: Vec<Amount>,
}

#[derive(Clone)]
pub struct BestRoute {
    pub cost: Amount,
    pub waypoints: Vec<Waypoint>,
}

/// What partial routes must have in common to be compared.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State<'a> {
    /// One bit for each task.
    done: usize,
    /// That of the last service.
    rank: u32,
    place: Place<'a>,
    awaits_dump: bool,
    has_rested: bool,
}

#[derive(Clone)]
struct Partial<'a> {
    state: State<'a>,
    cost: Amount,
    now: Amount,
    on_board: Vec<Amount>,
    waypoints: Vec<Waypoint>,
}

/// A service or a dump.
struct Visit<'a> {
    place: Place<'a>,
    windows: &'a [Window],
    effort: Effort,
    waypoint: Waypoint,
}

struct Search<'a, 'd> {
    instance: &'a Instance,
    number: usize,
    vehicle: &'a Vehicle,
    drives: &'d mut Drives<'a>,
    kept: HashMap<State<'a>, Vec<Partial<'a>>>,
    queue: VecDeque<Partial<'a>>,
}

/// By set of tasks, with one bit for each.
pub fn best_routes<'a>(
    instance: &'a Instance,
    number: usize,
    drives: &mut Drives<'a>,
    tasks: &[Task],
) -> Vec<Option<BestRoute>> {
    let vehicle = &instance.vehicles()[number];
    let start = Partial {
        state: State {
            done: 0,
            rank: 0,
            place: Place::Site(&vehicle.depot),
            awaits_dump: false,
            has_rested: false,
        },
        cost: Amount::ZERO,
        now: vehicle.departure(),
        on_board: vec![Amount::ZERO; instance.compartments().len().max(1)],
        waypoints: Vec::new(),
    };
    let mut search =
        Search { instance, number, vehicle, drives, kept: HashMap::new(), queue: [start].into() };

    let mut best: Vec<Option<BestRoute>> = vec![None; 1 << tasks.len()];
    while let Some(partial) = search.queue.pop_front() {
        let done = partial.state.done;
        if let Some(cost) = search.cost_when_home(&partial)
            && best[done].as_ref().is_none_or(|known| cost < known.cost)
        {
            best[done] = Some(BestRoute { cost, waypoints: partial.waypoints.clone() });
        }

        search.dump(&partial);
        for (index, task) in tasks.iter().enumerate() {
            if done >> index & 1 == 0 {
                search.serve(&partial, index, task);
            }
        }
    }
    best
}

impl<'a> Search<'a, '_> {
    fn cost_when_home(&mut self, partial: &Partial<'a>) -> Option<Amount> {
        let vehicle = self.vehicle;
        if partial.state.awaits_dump && !self.instance.dumps.is_empty() {
            return None;
        }

        let home = match &vehicle.end {
            Some(end) => self.drives.between(partial.state.place, Place::Site(end))?,
            None => Effort::default(),
        };
        let end = partial.now + home.time;
        let cost = vehicle.route_cost(partial.cost + home.cost);

        let is_late = vehicle.shift.is_some_and(|shift| end > shift.closes);
        let lacks_break =
            !partial.state.has_rested && vehicle.rest.is_some_and(|rule| end > rule.window.closes);
        let is_too_dear = vehicle.max_route_cost.is_some_and(|limit| cost > limit);
        (!is_late && !lacks_break && !is_too_dear).then_some(cost)
    }

    fn serve(&mut self, partial: &Partial<'a>, index: usize, task: &Task) {
        let rank = self.instance.duty(task.work).rank();
        if rank < partial.state.rank || !self.instance.servers(task.work).contains(self.number) {
            return;
        }

        // Where no vehicle can ever be full, a route dumps only at its end.
        let has_dumped = partial.state.done != 0 && !partial.state.awaits_dump;
        if has_dumped && self.instance.vehicles().iter().all(|vehicle| vehicle.capacity.is_none()) {
            return;
        }

        let mut next = partial.clone();
        next.state =
            State { done: partial.state.done | 1 << index, rank, awaits_dump: true, ..partial.state };
        if let Some(capacity) = &self.vehicle.capacity {
            for (part, &amount) in task.amounts.iter().enumerate() {
                next.on_board[part] += amount;
                if next.on_board[part] > capacity[part] {
                    return;
                }
            }
        }

        for visit in ways_to_serve(self.instance, task) {
            self.visit(next.clone(), &visit);
        }
    }

    fn dump(&mut self, partial: &Partial<'a>) {
        if !partial.state.awaits_dump {
            return;
        }

        let mut next = partial.clone();
        next.state.awaits_dump = false;
        next.on_board.fill(Amount::ZERO);
        for dump in &self.instance.dumps {
            let visit = Visit {
                place: Place::Site(&dump.at),
                windows: &dump.windows,
                effort: Effort { cost: dump.cost, time: dump.time_s },
                waypoint: Waypoint::Dump { at: dump.at.clone() },
            };
            self.visit(next.clone(), &visit);
        }
    }

    fn visit(&mut self, mut partial: Partial<'a>, visit: &Visit<'a>) {
        let Some(drive) = self.drives.between(partial.state.place, visit.place) else { return };
        partial.state.place = visit.place;
        partial.cost += drive.cost + visit.effort.cost;
        partial.now += drive.time;

        for mut arrived in self.with_and_without_break(partial) {
            let Some(start) = start_within(visit.windows, arrived.now) else { continue };
            arrived.now = start + visit.effort.time;
            arrived.waypoints.push(visit.waypoint.clone());

            for done in self.with_and_without_break(arrived) {
                self.offer(done);
            }
        }
    }

    fn with_and_without_break(&self, partial: Partial<'a>) -> Vec<Partial<'a>> {
        if !partial.state.has_rested
            && let Some(rule) = self.vehicle.rest
            && let Some(start) = start_within(&[rule.window], partial.now)
        {
            let mut rested = partial.clone();
            rested.state.has_rested = true;
            rested.now = start + rule.time_s;
            rested.waypoints.push(Waypoint::Break);
            return vec![partial, rested];
        }
        vec![partial]
    }

    fn offer(&mut self, partial: Partial<'a>) {
        let rivals = self.kept.entry(partial.state).or_default();
        let is_no_worse = |rival: &Partial<'_>| {
            let carries_no_more =
                rival.on_board.iter().zip(&partial.on_board).all(|(theirs, ours)| theirs <= ours);
            rival.cost <= partial.cost && rival.now <= partial.now && carries_no_more
        };

        if !rivals.iter().any(is_no_worse) {
            rivals.push(partial.clone());
            self.queue.push_back(partial);
        }
    }
}

fn ways_to_serve<'a>(instance: &'a Instance, task: &Task) -> Vec<Visit<'a>> {
    match task.work {
        Work::Stop(index) => {
            let stop = &instance.stops[index];
            vec![Visit {
                place: Place::Site(&stop.at),
                windows: &stop.windows,
                effort: Effort { cost: stop.service_cost, time: stop.service_time_s },
                waypoint: Waypoint::Stop { stop: stop.id.clone() },
            }]
        }
        Work::Street(index) => {
            let street = &instance.streets[index];
            let way = |&direction: &Direction| Visit {
                place: Place::Pass((index, direction)),
                windows: &street.windows,
                effort: Effort { cost: street.serving_cost(direction), time: street.serving_time(direction) },
                waypoint: Waypoint::from(&instance.step((index, direction), true)),
            };
            task.directions.iter().map(way).collect()
        }
    }
}

fn start_within(windows: &[Window], now: Amount) -> Option<Amount> {
    if windows.is_empty() {
        return Some(now);
    }
    windows.iter().filter(|window| now <= window.closes).map(|window| now.max(window.opens)).min()
}
