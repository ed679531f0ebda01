//! The work that no vehicle can do on a route of its own.
//!
//! The types take turns, and each tries only what those before it could not do. So a large fleet seldom
//! needs more searches than a small one.

use std::collections::HashMap;
use std::rc::Rc;

use itertools::Itertools;

use super::capacity;
use super::clock::{Leg, check_lone_route};
use super::obstacle::{Obstacle, no_server};
use crate::model::roads::{Efforts, Heading};
use crate::model::{Direction, Dump, Effort, Fault, Gate, Id, Instance, Roads, VehicleSet, Work, checkpoint};

/// Searches are kept for the next type until they hold this many vertices in all, which is 128 MB.
const MOST_KEPT: usize = 4_000_000;

/// Work to find a vehicle for.
pub(super) struct Candidate {
    pub work: Work,
    /// If so, only the types that have room for it are tried. If not, that is reported elsewhere.
    pub fits_some_server: bool,
}

/// A stop, or one side of a street, that no type so far can serve. The two sides may have different vehicles.
struct Pending {
    work: Work,
    /// The directions in which it may be served. A stop has one, which means nothing.
    directions: &'static [Direction],
    servers: VehicleSet,
    checks_room: bool,
    /// The type that came nearest to serving it, and what was in its way. Most work never has one.
    nearest: Option<Box<(usize, Obstacle)>>,
    is_served: bool,
}

/// A way to serve a pending side that only the clock can still rule out.
struct Trial {
    pending: usize,
    direction: Direction,
}

/// What a search is for, given the streets that the type may enter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Purpose<'a> {
    FromDepot(&'a Id),
    ToEnd(Option<&'a Id>),
    ToEndByDumps(Option<&'a Id>),
    ToDump(&'a Id),
}

struct Scout<'a> {
    instance: &'a Instance,
    roads: &'a Roads<'a>,
    pending: Vec<Pending>,
    /// The type whose turn it is.
    vehicle: usize,
    /// The searches that were made for types with the same profile as that one.
    kept: HashMap<Purpose<'a>, Rc<Efforts>>,
}

/// Each such street or stop, and why. The instance's sites must be on its streets.
pub(super) fn unservable(
    instance: &Instance,
    candidates: Vec<Candidate>,
    has_clock: bool,
) -> Vec<(Work, Fault)> {
    let pending = pending_sides(instance, candidates);
    let roads = &Roads::new(instance);
    let mut scout = Scout { instance, roads, pending, vehicle: 0, kept: HashMap::new() };

    for vehicle in (0..instance.vehicles().len()).sorted_by_key(|&vehicle| roads.profile(vehicle)) {
        if roads.profile(vehicle) != roads.profile(scout.vehicle) {
            scout.kept.clear();
        }
        scout.vehicle = vehicle;

        let trials = scout.try_drives(has_clock);
        scout.try_clock(trials);
        scout.pending.retain(|side| !side.is_served);
    }

    let fault = |side: &Pending| match side.nearest.as_deref() {
        Some(&(vehicle, obstacle)) => obstacle.fault(instance, side.work, vehicle),
        None => no_server(instance.duty(side.work)),
    };
    let first_sides = scout.pending.iter().dedup_by(|one, next| one.work == next.work);
    first_sides.map(|side| (side.work, fault(side))).collect()
}

fn pending_sides(instance: &Instance, candidates: Vec<Candidate>) -> Vec<Pending> {
    let mut pending = Vec::with_capacity(candidates.len());
    for Candidate { work, fits_some_server } in candidates {
        let servers = instance.servers(work);
        let checks_room = fits_some_server && servers.iter().count() > 1;
        let side =
            |directions| Pending { work, directions, servers, checks_room, nearest: None, is_served: false };

        match work {
            Work::Street(index) => pending.extend(instance.streets[index].sides().dedup().map(side)),
            Work::Stop(_) => pending.push(side(&[Direction::Forward])),
        }
    }
    pending
}

impl<'a> Scout<'a> {
    /// Looks for a way there and back within the cost limit. With a clock, those that it finds are returned.
    fn try_drives(&mut self, has_clock: bool) -> Vec<Trial> {
        let instance = self.instance;
        let vehicle = &instance.vehicles()[self.vehicle];
        let may_try = |side: &Pending| {
            checkpoint();
            side.servers.contains(self.vehicle)
                && (!side.checks_room || capacity::fits(instance, side.work, self.vehicle))
        };
        let tried: Vec<usize> = self.pending.iter().positions(may_try).collect();
        if tried.is_empty() {
            return Vec::new();
        }

        let end = vehicle.end.as_ref();
        let outward = self.search(Purpose::FromDepot(&vehicle.depot));
        let homeward = self.search(if instance.dumps.is_empty() {
            Purpose::ToEnd(end)
        } else {
            Purpose::ToEndByDumps(end)
        });

        let mut trials = Vec::new();
        for pending in tried {
            for &direction in self.pending[pending].directions {
                let Some((gate, service)) = self.service(pending, direction) else { continue };
                let outcome = match (outward[gate.arrive], homeward[gate.leave]) {
                    (None, _) => Err(Obstacle::Unreachable),
                    (_, None) => Err(Obstacle::NoWayBack),
                    (Some(out), Some(home)) => self.check_limit(out + service + home),
                };

                if outcome.is_ok() && has_clock {
                    trials.push(Trial { pending, direction });
                } else {
                    self.note(pending, outcome);
                }
            }
        }
        trials
    }

    /// Runs the clock on each trial. The cheapest dump may be closed or slow, so each dump is tried in turn.
    fn try_clock(&mut self, mut trials: Vec<Trial>) {
        if trials.is_empty() {
            return;
        }
        let instance = self.instance;
        let vehicle = &instance.vehicles()[self.vehicle];
        let outward = self.search(Purpose::FromDepot(&vehicle.depot));
        let to_end = self.search(Purpose::ToEnd(vehicle.end.as_ref()));

        if instance.dumps.is_empty() {
            return self.time_trials(&trials, &outward, &to_end, None);
        }
        for dump in &instance.dumps {
            let Some(home) = self.roads.site(&dump.at).and_then(|gate| to_end[gate.leave]) else { continue };
            let to_dump = self.search(Purpose::ToDump(&dump.at));
            self.time_trials(&trials, &outward, &to_dump, Some((dump, home)));

            trials.retain(|trial| !self.pending[trial.pending].is_served);
            if trials.is_empty() {
                break;
            }
        }
    }

    /// `onward` leads to the dump, which comes with the drive from it to the end, or without one to the end.
    fn time_trials(
        &mut self,
        trials: &[Trial],
        outward: &Efforts,
        onward: &Efforts,
        dump: Option<(&Dump, Effort)>,
    ) {
        let vehicle = &self.instance.vehicles()[self.vehicle];
        for &Trial { pending, direction } in trials {
            checkpoint();
            let Some((gate, service)) = self.service(pending, direction) else { continue };
            let (Some(out), Some(next)) = (outward[gate.arrive], onward[gate.leave]) else { continue };

            let windows = self.instance.duty(self.pending[pending].work).windows;
            let serving = Leg { drive: out.time, windows, duration: service.time };
            let outcome = match dump {
                None => check_lone_route(vehicle, &[serving], next.time).map_err(Obstacle::Late),
                Some((dump, home)) => {
                    let dumping = Leg { drive: next.time, windows: &dump.windows, duration: dump.time_s };
                    let visit = Effort { cost: dump.cost, time: dump.time_s };
                    self.check_limit(out + service + next + visit + home).and_then(|()| {
                        check_lone_route(vehicle, &[serving, dumping], home.time).map_err(Obstacle::Late)
                    })
                }
            };
            self.note(pending, outcome);
        }
    }

    /// Where a service starts and ends, and what it takes.
    fn service(&self, pending: usize, direction: Direction) -> Option<(Gate, Effort)> {
        match self.pending[pending].work {
            Work::Street(index) => {
                let street = &self.instance.streets[index];
                let effort =
                    Effort { cost: street.serving_cost(direction), time: street.serving_time(direction) };
                Some((self.roads.pass((index, direction)), effort))
            }
            Work::Stop(index) => {
                let stop = &self.instance.stops[index];
                Some((
                    self.roads.site(&stop.at)?,
                    Effort { cost: stop.service_cost, time: stop.service_time_s },
                ))
            }
        }
    }

    fn check_limit(&self, steps: Effort) -> Result<(), Obstacle> {
        let vehicle = &self.instance.vehicles()[self.vehicle];
        let Some(limit) = vehicle.max_route_cost else { return Ok(()) };

        let cost = vehicle.route_cost(steps.cost);
        if cost > limit { Err(Obstacle::OverLimit { cost }) } else { Ok(()) }
    }

    fn note(&mut self, pending: usize, outcome: Result<(), Obstacle>) {
        let side = &mut self.pending[pending];
        match outcome {
            Ok(()) => side.is_served = true,
            Err(obstacle) => {
                if side.nearest.as_deref().is_none_or(|(_, known)| obstacle.nearness() > known.nearness()) {
                    side.nearest = Some(Box::new((self.vehicle, obstacle)));
                }
            }
        }
    }

    fn search(&mut self, purpose: Purpose<'a>) -> Rc<Efforts> {
        if let Some(found) = self.kept.get(&purpose) {
            return found.clone();
        }

        let roads = self.roads;
        let found = Rc::new(match purpose {
            Purpose::FromDepot(_) => roads.search_from_depot(self.vehicle),
            Purpose::ToEnd(_) => roads.search_to_end(self.vehicle),
            Purpose::ToEndByDumps(end) => {
                let to_end = self.search(Purpose::ToEnd(end));
                roads.search_by_dumps(self.vehicle, &to_end)
            }
            Purpose::ToDump(node) => {
                let sources: Vec<_> =
                    roads.site(node).iter().map(|gate| (gate.arrive, Effort::default())).collect();
                roads.search(self.vehicle, Heading::Inward, &sources)
            }
        });

        if self.kept.len() * roads.vertices < MOST_KEPT {
            self.kept.insert(purpose, found.clone());
        }
        found
    }
}
