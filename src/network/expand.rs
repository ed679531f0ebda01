//! Between a solver's order of services and a plan's whole drive.

use std::collections::HashMap;

use super::{Cost, Network, Port, Score, Solution, TaskId, Tour, Way};
use crate::model::{PartialRoute, Plan, Step, UncheckedRoute, Waypoint};

impl Network {
    /// Fills in the drives and has the evaluator walk the result. An error is a fault of the solver.
    pub fn plan(&self, solution: &Solution, score: Score) -> Result<Plan, String> {
        let mut itineraries: Vec<_> = solution.tours.iter().map(|tour| self.itinerary(tour)).collect();
        itineraries.sort_by_key(|itinerary| itinerary.day);
        let plan = Plan::verified(&self.instance, itineraries).map_err(|broken| broken[0].message.clone())?;
        let claimed = self.figures(score).cost;
        if self.costs.is_exact() && plan.cost != claimed {
            return Err(format!("the plan costs {}, not {claimed}", plan.cost));
        }
        Ok(plan)
    }

    /// As much of a plan as still applies, whatever instance it was made for: each service that a task
    /// of this one matches, once a day at most, and no dumps.
    pub fn partial_solution(&self, routes: &[PartialRoute]) -> Solution {
        let working = self.instance.calendar().working_days();
        let mut by_street: HashMap<_, Vec<Way>> = HashMap::new();
        for (task, passes) in self.problem.tasks().zip(&self.layout.tasks) {
            by_street.entry(&self.instance.streets[passes[0].0].id).or_default().extend(task.ways());
        }
        let mut served = vec![vec![false; self.problem.task_count()]; working.len()];
        let tour = |route: &PartialRoute| {
            let day = if working.len() == 1 { 0 } else { working.binary_search(&route.day?).ok()? };
            let way = |waypoint: &Waypoint| {
                let Waypoint::Street { serves: None | Some(true), street, from, .. } = waypoint else {
                    return None;
                };
                let open = by_street.get(street)?.iter().filter(|way| !served[day][way.task().index()]);
                let way = *open.min_by_key(|way| {
                    from.as_ref()
                        != Some(self.instance.ends(self.layout.tasks[way.task().index()][way.index() % 2]).0)
                })?;
                served[day][way.task().index()] = true;
                Some(way)
            };
            Some(Tour { day, ways: route.steps.iter().filter_map(way).collect() })
                .filter(|tour| !tour.ways.is_empty())
        };
        Solution { tours: routes.iter().filter_map(tour).collect() }
    }

    /// A route with its drives filled in.
    pub(super) fn itinerary(&self, tour: &Tour) -> UncheckedRoute {
        let day = self.instance.horizon.as_ref().map(|horizon| horizon.working_days()[tour.day]);
        let mut steps = self.steps(&tour.ways);
        steps.shrink_to_fit();
        UncheckedRoute { day, vehicle_type: None, steps }
    }

    fn steps(&self, ways: &[Way]) -> Vec<Step> {
        let (problem, tasks) = (&self.problem, self.layout.tasks.len());
        let (mut here, mut steps) = (problem.start, Vec::new());
        for way in ways.iter().copied().chain(ways.last().and_then(|&last| self.last_dump(last))) {
            self.drive(here, problem.service(way).entry, &mut steps);
            steps.push(match self.layout.tasks.get(way.task().index()) {
                Some(passes) => self.instance.step(passes[way.index() % 2], true),
                None => Step::dump(self.instance.dumps[way.task().index() - tasks].at.clone()),
            });
            here = problem.service(way).exit;
        }
        self.home.into_iter().for_each(|home| self.drive(here, home, &mut steps));
        steps
    }

    /// The dump that the drive from this service to the problem's end stands for.
    fn last_dump(&self, last: Way) -> Option<Way> {
        let problem = &self.problem;
        let dumps = (self.layout.tasks.len()..)
            .take(self.instance.dumps.len())
            .map(|task| TaskId(task as u32).ways()[0]);
        dumps.min_by_key(|&way| {
            let dump = problem.service(way);
            Cost::from(problem.travel.arriving(dump.entry)[problem.service(last).exit.index()])
                + dump.cost
                + self.home.map_or(0, |home| problem.travel.arriving(home)[dump.exit.index()].into())
        })
    }

    fn drive(&self, from: Port, to: Port, steps: &mut Vec<Step>) {
        let passes = self.atlas.path(from, to).into_iter().filter_map(|edge| self.drives[edge]);
        steps.extend(passes.map(|pass| self.instance.step(pass, false)));
    }
}
