//! Fills in a sketch with the cheapest directions and drives, keeping its order, so that it can be scored.

use std::collections::HashMap;

use crate::model::roads::{Drive, DriveFinder, Gate, Start};
use crate::model::{
    Amount, Day, Fault, Id, Instance, PartialRoute, Pass, Roads, Step, UncheckedRoute, Waypoint, checkpoint,
};

/// One way of doing a waypoint.
struct Choice {
    gate: Gate,
    cost: Amount,
    step: Option<Step>,
}

/// The cheapest way to have done a choice.
struct Reached {
    choice: Choice,
    cost: Amount,
    /// Which choice of the waypoint before, and the drive from it with its last pass first.
    previous: usize,
    drive: Vec<Pass>,
}

struct Completer<'a> {
    instance: &'a Instance,
    roads: &'a Roads<'a>,
    streets: HashMap<&'a Id, usize>,
    drives: DriveFinder<'a>,
    /// By street: the days on which the plan serves it.
    days: Vec<Vec<Day>>,
    /// By street and day: how many of its services were placed so far.
    placed: HashMap<(usize, Option<Day>), usize>,
}

/// What cannot be filled in is left as it is, for the evaluator to name.
pub fn complete(instance: &Instance, routes: &[PartialRoute]) -> Result<Vec<UncheckedRoute>, Fault> {
    if let Some(whole) = PartialRoute::as_whole(routes) {
        return Ok(whole);
    }
    let roads = Roads::new(instance);
    let drives = DriveFinder::new(&roads);
    let (streets, mut days) = (instance.street_numbers(), vec![Vec::new(); instance.streets.len()]);
    for (day, waypoint) in
        routes.iter().flat_map(|route| route.steps.iter().map(|step| (route.day.unwrap_or(1), step)))
    {
        if let Waypoint::Street { street, serves: None | Some(true), .. } = waypoint
            && let Some(&index) = streets.get(street).filter(|_| day <= instance.calendar().days)
            && let Err(place) = days[index].binary_search(&day)
        {
            days[index].insert(place, day);
        }
    }
    let mut completer = Completer { instance, roads: &roads, streets, drives, days, placed: HashMap::new() };
    let too_much = || {
        Fault::new(
            "plan_too_scattered",
            "filling in the drives between these streets takes too long",
            "give the drive steps too",
        )
        .at("/routes")
    };
    routes.iter().map(|route| completer.route(route).ok_or_else(too_much)).collect()
}

impl Completer<'_> {
    fn route(&mut self, route: &PartialRoute) -> Option<UncheckedRoute> {
        let site =
            |node: &Id| self.roads.site(node).map(|gate| Choice { gate, cost: Amount::ZERO, step: None });
        let (start, end) = (
            site(&self.instance.depot)?,
            self.instance.end().and_then(site).filter(|_| !route.steps.is_empty()),
        );
        let mut layers =
            vec![vec![Reached { choice: start, cost: Amount::ZERO, previous: 0, drive: Vec::new() }]];
        for choices in self.choices(route).into_iter().chain(end.map(|end| vec![end])) {
            layers.push(self.reach(&layers[layers.len() - 1], choices)?);
        }
        let last = &layers[layers.len() - 1];
        let (mut index, mut steps) = ((0..last.len()).min_by_key(|&index| last[index].cost)?, Vec::new());
        while let Some(mut layer) = layers.pop() {
            let reached = layer.swap_remove(index);
            steps.extend(reached.choice.step);
            steps.extend(reached.drive.into_iter().map(|pass| self.instance.step(pass, false)));
            index = reached.previous;
        }
        steps.reverse();
        Some(UncheckedRoute { day: route.day, steps })
    }

    /// The choices for each waypoint, and for the dumps that a list of bare streets needs.
    fn choices(&mut self, route: &PartialRoute) -> Vec<Vec<Choice>> {
        let instance = self.instance;
        let is_bare = route.steps.iter().all(|step| matches!(step, Waypoint::Street { serves: None, .. }));
        let adds_dumps = is_bare && !instance.dumps.is_empty() && !route.steps.is_empty();
        let (mut layers, mut load) = (Vec::new(), Amount::ZERO);
        for waypoint in &route.steps {
            checkpoint();
            let choices = match waypoint {
                Waypoint::Dump { at } => self.dumps(Some(at)),
                Waypoint::Street { street, serves, from, to } => {
                    let more =
                        if adds_dumps { self.load(street, route.day.unwrap_or(1)) } else { Amount::ZERO };
                    if adds_dumps && instance.plain_capacity().is_some_and(|capacity| load + more > capacity)
                    {
                        layers.push(self.dumps(None));
                        load = Amount::ZERO;
                    }
                    load += more;
                    self.passes(street, *serves != Some(false), [from, to], route.day)
                }
            };
            // One that names no street or dump stays, at the depot, to be reported.
            let unknown = || {
                let step = match waypoint.clone() {
                    Waypoint::Street { street, .. } => {
                        Step::along(street, instance.depot.clone(), instance.depot.clone(), true)
                    }
                    Waypoint::Dump { at } => Step::Dump { at },
                };
                self.roads.site(&instance.depot).map(|gate| Choice {
                    gate,
                    cost: Amount::ZERO,
                    step: Some(step),
                })
            };
            layers.push(if choices.is_empty() { unknown().into_iter().collect() } else { choices });
        }
        layers.extend(adds_dumps.then(|| self.dumps(None)));
        layers
    }

    fn dumps(&self, only: Option<&Id>) -> Vec<Choice> {
        let dumps = self.instance.dumps.iter().filter(|dump| only.is_none_or(|at| *at == dump.at));
        dumps
            .filter_map(|dump| {
                Some(Choice {
                    gate: self.roads.site(&dump.at)?,
                    cost: dump.cost,
                    step: Some(Step::Dump { at: dump.at.clone() }),
                })
            })
            .collect()
    }

    fn passes(
        &mut self,
        id: &Id,
        serves: bool,
        [from, to]: [&Option<Id>; 2],
        day: Option<Day>,
    ) -> Vec<Choice> {
        let Some(&index) = self.streets.get(id) else { return Vec::new() };
        let (instance, street) = (self.instance, &self.instance.streets[index]);
        let mut directions = street.directions();
        if serves && from.is_none() && to.is_none() {
            // The two sides of a street take their two directions in turn.
            let earlier = self.placed.entry((index, day)).or_default();
            directions = street.sides().cycle().nth(*earlier % 2).unwrap_or(directions);
            *earlier += 1;
        }
        let fits = |&&direction: &&super::Direction| {
            let ends = street.ends(direction);
            from.as_ref().is_none_or(|from| from == ends.0) && to.as_ref().is_none_or(|to| to == ends.1)
        };
        let choice = |&direction| {
            let cost = if serves { street.serving_cost(direction) } else { street.driving_cost(direction) };
            Choice {
                gate: self.roads.pass((index, direction)),
                cost,
                step: Some(instance.step((index, direction), serves)),
            }
        };
        let mut choices: Vec<Choice> = directions.iter().filter(fits).map(choice).collect();
        if choices.is_empty() {
            let [start, end] = [(from, &street.to), (to, &street.from)]
                .map(|(given, other)| given.as_ref().unwrap_or(other).clone());
            choices.push(Choice {
                step: Some(Step::along(id.clone(), start, end, serves)),
                ..choice(&directions[0])
            });
        }
        choices
    }

    fn load(&self, street: &Id, day: Day) -> Amount {
        let collected = |&index: &usize| {
            let days = &self.days[index];
            Some(
                self.instance.calendar().loads(self.instance.streets[index].duty(), days)
                    [days.binary_search(&day).ok()?],
            )
        };
        self.streets.get(street).and_then(collected).unwrap_or_default()
    }

    /// One search from all of the layer before. `None` once the plan has taken too much searching.
    fn reach(&mut self, before: &[Reached], choices: Vec<Choice>) -> Option<Vec<Reached>> {
        let start = |reached: &Reached| Start { vertex: reached.choice.gate.leave, cost: reached.cost };
        let starts: Vec<Start> = before.iter().map(start).collect();
        let targets: Vec<usize> = choices.iter().map(|choice| choice.gate.arrive).collect();
        let drives = self.drives.find(&starts, &targets);
        if self.drives.is_spent() {
            return None;
        }

        // Where no drive leads to any of the choices, the route jumps.
        let jumps = drives.iter().all(Option::is_none);
        let mut layer = Vec::new();
        for (choice, drive) in choices.into_iter().zip(drives) {
            if let Some(Drive { start, cost, passes }) = drive {
                layer.push(Reached { cost: cost + choice.cost, choice, previous: start, drive: passes });
            } else if jumps {
                layer.push(Reached { cost: before[0].cost, choice, previous: 0, drive: Vec::new() });
            }
        }
        Some(layer)
    }
}
