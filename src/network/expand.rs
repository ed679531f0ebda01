//! Between a solver's order of services and a plan's whole drive.

use std::collections::HashMap;

use super::compile::Pass;
use super::{Network, Port, Solution, Tour, Way};
use crate::model::{Itinerary, Plan, Step};

impl Network {
    /// Fills in the drives and has the evaluator walk the result. An error is a fault of the solver.
    pub fn plan(&self, solution: &Solution) -> Result<Plan, String> {
        let problem = &self.problem;
        let working = self.instance.calendar().working_days();
        let mut searches = self.hierarchy.searches();
        let mut drive = |from: Port, to: Port, steps: &mut Vec<Step>| {
            let [start, end] = [from, to].map(|port| self.vertices[port.index()]);
            if start != end {
                let edges = self.hierarchy.path(start, end, problem.travel.between(from, to), &mut searches);
                steps.extend(edges.into_iter().map(|edge| self.step(self.drives[edge], false)));
            }
        };
        let mut itineraries = Vec::new();
        for tour in &solution.tours {
            let (mut here, mut steps) = (problem.start, Vec::new());
            for &way in &tour.ways {
                drive(here, problem.service(way).entry, &mut steps);
                steps.push(self.step(self.serves[way.index()], true));
                here = problem.service(way).exit;
            }
            drive(here, problem.end, &mut steps);
            itineraries
                .push(Itinerary { day: self.instance.horizon.as_ref().map(|_| working[tour.day]), steps });
        }
        itineraries.sort_by_key(|itinerary| itinerary.day);
        let plan = Plan::verified(&self.instance, itineraries).map_err(|broken| broken[0].message.clone())?;
        // Lower is possible: the evaluator takes a loop in its cheaper direction.
        let claimed = self.figures(solution.score(problem)).cost;
        if self.costs.is_exact() && plan.cost > claimed {
            return Err(format!("the plan costs {}, not {claimed}", plan.cost));
        }
        Ok(plan)
    }

    /// The services of a plan for this instance.
    pub fn solution(&self, plan: &Plan) -> Solution {
        let working = self.instance.calendar().working_days();
        let mut ways = HashMap::new();
        for (way, &(street, direction)) in (0..).map(Way).zip(&self.serves) {
            let street = &self.instance.streets[street];
            let known = ways.entry((&street.id, street.ends(direction).0)).or_insert(way);
            if self.problem.service(way).cost < self.problem.service(*known).cost {
                *known = way;
            }
        }
        let way = |step: &Step| match step {
            Step::Serve { street, from, .. } => ways.get(&(street, from)).copied(),
            Step::Drive { .. } => None,
        };
        let tours = plan.routes.iter().map(|route| Tour {
            day: working.partition_point(|&day| day < route.day.unwrap_or(1)),
            ways: route.steps.iter().filter_map(way).collect(),
        });
        Solution { tours: tours.collect() }
    }

    fn step(&self, (street, direction): Pass, serves: bool) -> Step {
        let street = &self.instance.streets[street];
        let (from, to) = street.ends(direction);
        let (street, from, to) = (street.id.clone(), from.clone(), to.clone());
        if serves { Step::Serve { street, from, to } } else { Step::Drive { street, from, to } }
    }
}
