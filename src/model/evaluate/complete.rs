//! Fills in a partial route with the cheapest directions and drives, keeping its order, so that it can be scored.

use std::collections::HashMap;

use super::breaks;
use super::cargo::Cargo;
use super::directory::Directory;
use super::services::Collected;
use crate::model::roads::{Drive, DriveFinder, Start};
use crate::model::{
    Day, Direction, Dump, Effort, Fault, Gate, Id, Instance, PartialRoute, Pass, Roads, Step, UncheckedRoute,
    Waypoint, Work, checkpoint,
};

/// One way of doing a waypoint.
struct Choice {
    gate: Gate,
    effort: Effort,
    step: Option<Step>,
}

/// The ways of doing one waypoint.
struct Layer {
    choices: Vec<Choice>,
    /// The breaks that the plan asks for since the waypoint before.
    breaks_before: usize,
}

/// The best way to have done a choice.
struct Reached {
    choice: Choice,
    effort: Effort,
    /// Which choice of the waypoint before, and the drive from it with its last pass first.
    previous: usize,
    drive: Vec<Pass>,
}

struct Completer<'a> {
    instance: &'a Instance,
    directory: &'a Directory<'a>,
    roads: &'a Roads<'a>,
    drives: DriveFinder<'a>,
    collected: Collected,
    /// By street and day: how many of its services were placed so far.
    placed: HashMap<(usize, Option<Day>), usize>,
}

/// What cannot be filled in is left as it is, for the evaluator to name.
pub fn complete(instance: &Instance, routes: &[PartialRoute]) -> Result<Vec<UncheckedRoute>, Fault> {
    if let Some(whole) = PartialRoute::as_whole(routes) {
        return Ok(whole);
    }

    let roads = Roads::new(instance);
    let directory = Directory::new(instance);
    let mut completer = Completer {
        instance,
        directory: &directory,
        roads: &roads,
        drives: DriveFinder::new(&roads),
        collected: collected(&directory, routes),
        placed: HashMap::new(),
    };

    let too_much = || {
        let cause = "filling in the drives between these streets takes too long";
        Fault::new("plan_too_scattered", cause, "give the drive steps too").at("/routes")
    };
    routes.iter().map(|route| completer.route(route).ok_or_else(too_much)).collect()
}

/// What a waypoint serves. A bare id that no street has may be a stop's.
pub(super) fn work_of(directory: &Directory<'_>, waypoint: &Waypoint) -> Option<Work> {
    let street = |id| directory.street(id).map(Work::Street);
    let stop = |id| directory.stop(id).map(Work::Stop);
    match waypoint {
        Waypoint::Street { serves: None, street: id, .. } => street(id).or_else(|| stop(id)),
        Waypoint::Street { serves: Some(true), street: id, .. } => street(id),
        Waypoint::Stop { stop: id } => stop(id),
        _ => None,
    }
}

fn collected(directory: &Directory<'_>, routes: &[PartialRoute]) -> Collected {
    let mut days: HashMap<Work, Vec<Day>> = HashMap::new();
    for route in routes {
        for work in route.steps.iter().filter_map(|waypoint| work_of(directory, waypoint)) {
            checkpoint();
            days.entry(work).or_default().push(route.day.unwrap_or(1));
        }
    }

    let mut collected = Collected::default();
    for (work, mut days) in days {
        checkpoint();
        days.sort_unstable();
        collected.add(directory.instance, work, days);
    }
    collected
}

/// Whether a route only lists its work, and so leaves its dumps to us.
fn is_bare(route: &PartialRoute) -> bool {
    let says_more = |waypoint: &Waypoint| {
        matches!(waypoint, Waypoint::Street { serves: Some(_), .. } | Waypoint::Dump { .. })
    };
    !route.steps.iter().any(says_more)
}

impl Completer<'_> {
    /// `None` once the plan has taken too much searching.
    fn route(&mut self, route: &PartialRoute) -> Option<UncheckedRoute> {
        let number = self.directory.vehicle(route.vehicle_type.as_ref()).unwrap_or(0);
        let vehicle = &self.instance.vehicles()[number];
        let depot = self.roads.site(&vehicle.depot)?;

        let start = Choice { gate: depot, effort: Effort::default(), step: None };
        let mut reached =
            vec![vec![Reached { choice: start, effort: Effort::default(), previous: 0, drive: Vec::new() }]];
        let mut breaks_before = Vec::new();
        for layer in self.layers(route, number, depot) {
            breaks_before.push(layer.breaks_before);
            reached.push(self.reach(number, &reached[reached.len() - 1], layer.choices)?);
        }

        // A break that is asked for may come anywhere on the drive between its two waypoints.
        let mut steps = Vec::new();
        let mut given = Vec::new();
        for (leg, breaks) in best_path(reached).into_iter().skip(1).zip(breaks_before) {
            let first = steps.len();
            steps.extend(leg.drive.into_iter().rev().map(|pass| self.instance.step(pass, false)));
            given.extend(std::iter::repeat_n(first..=steps.len(), breaks));
            if let Some(step) = leg.choice.step {
                steps.push(step);
            }
        }

        if let Some(position) = breaks::place(self.directory, vehicle, &steps, given.first().cloned()) {
            steps.insert(position, Step::rest());
        }
        // Any more are one too many wherever they stand.
        steps.extend(given.iter().skip(1).map(|_| Step::rest()));
        Some(UncheckedRoute { day: route.day, vehicle_type: route.vehicle_type.clone(), steps })
    }

    /// The choices for each waypoint, for the dumps that a bare list needs, and for the end.
    fn layers(&mut self, route: &PartialRoute, number: usize, depot: Gate) -> Vec<Layer> {
        let instance = self.instance;
        let vehicle = &instance.vehicles()[number];
        let adds_dumps = is_bare(route) && !instance.dumps.is_empty();

        let mut layers = Vec::new();
        let mut breaks = 0;
        let mut cargo = Cargo::new(instance.compartments());
        let mut add = |choices, breaks: &mut usize| {
            layers.push(Layer { choices, breaks_before: std::mem::take(breaks) })
        };

        for waypoint in &route.steps {
            checkpoint();
            if matches!(waypoint, Waypoint::Break) {
                breaks += 1;
                continue;
            }

            let work = work_of(self.directory, waypoint);
            if adds_dumps && let Some(work) = work {
                let amounts = self.collected.on(instance, work, route.day.unwrap_or(1));
                if vehicle.capacity.as_ref().is_some_and(|capacity| !cargo.has_room_for(&amounts, capacity)) {
                    add(self.dumps(None), &mut breaks);
                    cargo.unload(None);
                }
                cargo.collect(&amounts);
            }

            let mut choices = self.choices(waypoint, work, route.day);
            if choices.is_empty() {
                // One that names nothing known stays, at the depot, to be reported.
                let step = match waypoint.clone() {
                    Waypoint::Street { street, .. } => {
                        Some(Step::along(street, vehicle.depot.clone(), vehicle.depot.clone(), true))
                    }
                    other => other.as_step(),
                };
                choices.push(Choice { gate: depot, effort: Effort::default(), step });
            }
            add(choices, &mut breaks);
        }

        if cargo.awaits_dump {
            add(self.dumps(None), &mut breaks);
        }
        if !route.steps.is_empty() {
            let end = vehicle.end.as_ref().and_then(|end| self.roads.site(end));
            let choices = end.into_iter().map(|gate| Choice { gate, effort: Effort::default(), step: None });
            add(choices.collect(), &mut breaks);
        }
        layers
    }

    fn choices(&mut self, waypoint: &Waypoint, work: Option<Work>, day: Option<Day>) -> Vec<Choice> {
        match (waypoint, work) {
            (_, Some(Work::Stop(index))) => {
                let stop = &self.instance.stops[index];
                let choice = |gate| Choice {
                    gate,
                    effort: Effort { cost: stop.service_cost, time: stop.service_time_s },
                    step: Some(Step::stop(stop.id.clone(), stop.at.clone())),
                };
                self.roads.site(&stop.at).into_iter().map(choice).collect()
            }
            (Waypoint::Street { street, serves, from, to }, _) => match self.directory.street(street) {
                Some(index) => self.passes(index, *serves != Some(false), from.as_ref(), to.as_ref(), day),
                None => Vec::new(),
            },
            (Waypoint::Dump { at }, _) => self.dumps(Some(at)),
            _ => Vec::new(),
        }
    }

    fn dumps(&self, only: Option<&Id>) -> Vec<Choice> {
        let choice = |dump: &Dump| {
            Some(Choice {
                gate: self.roads.site(&dump.at)?,
                effort: Effort { cost: dump.cost, time: dump.time_s },
                step: Some(Step::dump(dump.at.clone())),
            })
        };
        let dumps = self.instance.dumps.iter().filter(|dump| only.is_none_or(|at| *at == dump.at));
        dumps.filter_map(choice).collect()
    }

    fn passes(
        &mut self,
        index: usize,
        serves: bool,
        from: Option<&Id>,
        to: Option<&Id>,
        day: Option<Day>,
    ) -> Vec<Choice> {
        let street = &self.instance.streets[index];
        let mut directions = street.directions();
        if serves && from.is_none() && to.is_none() {
            // The two sides of a street take their two directions in turn.
            let earlier = self.placed.entry((index, day)).or_default();
            let side = if earlier.is_multiple_of(2) { street.sides().next() } else { street.sides().last() };
            directions = side.unwrap_or(directions);
            *earlier += 1;
        }

        let choice = |direction: Direction, step: Step| {
            let effort = if serves {
                Effort { cost: street.serving_cost(direction), time: street.serving_time(direction) }
            } else {
                Effort { cost: street.driving_cost(direction), time: street.driving_time(direction) }
            };
            Choice { gate: self.roads.pass((index, direction)), effort, step: Some(step) }
        };

        let mut choices = Vec::new();
        for &direction in directions {
            let (start, end) = street.ends(direction);
            if from.is_none_or(|from| from == start) && to.is_none_or(|to| to == end) {
                choices.push(choice(direction, self.instance.step((index, direction), serves)));
            }
        }

        if choices.is_empty() {
            // The plan asks for a direction that the street does not have, which the evaluator reports.
            let start = from.unwrap_or(&street.to).clone();
            let end = to.unwrap_or(&street.from).clone();
            choices.push(choice(directions[0], Step::along(street.id.clone(), start, end, serves)));
        }
        choices
    }

    /// One search from all of the layer before. `None` once the plan has taken too much searching.
    fn reach(&mut self, vehicle: usize, before: &[Reached], choices: Vec<Choice>) -> Option<Vec<Reached>> {
        if choices.is_empty() {
            // An open route ends wherever it is.
            let (previous, best) = before.iter().enumerate().min_by_key(|(_, reached)| reached.effort)?;
            let choice = Choice { gate: best.choice.gate, effort: Effort::default(), step: None };
            return Some(vec![Reached { choice, effort: best.effort, previous, drive: Vec::new() }]);
        }

        let start = |reached: &Reached| Start { vertex: reached.choice.gate.leave, effort: reached.effort };
        let starts: Vec<Start> = before.iter().map(start).collect();
        let targets: Vec<usize> = choices.iter().map(|choice| choice.gate.arrive).collect();
        let drives = self.drives.find(vehicle, &starts, &targets);
        if self.drives.is_spent() {
            return None;
        }

        // Where no drive leads to any of the choices, the route jumps.
        let jumps = drives.iter().all(Option::is_none);
        let mut layer = Vec::new();
        for (choice, drive) in choices.into_iter().zip(drives) {
            if let Some(Drive { start, effort, passes }) = drive {
                layer.push(Reached {
                    effort: effort + choice.effort,
                    choice,
                    previous: start,
                    drive: passes,
                });
            } else if jumps {
                layer.push(Reached { effort: before[0].effort, choice, previous: 0, drive: Vec::new() });
            }
        }
        Some(layer)
    }
}

/// One from each layer, in order: those that lead to the end of the route, which is the last layer's only one.
fn best_path(mut layers: Vec<Vec<Reached>>) -> Vec<Reached> {
    debug_assert_eq!(layers.last().map(Vec::len), Some(1));

    let mut path = Vec::with_capacity(layers.len());
    let mut index = 0;
    while let Some(mut layer) = layers.pop() {
        let reached = layer.swap_remove(index);
        index = reached.previous;
        path.push(reached);
    }
    path.reverse();
    path
}
