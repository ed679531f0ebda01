//! Path scanning (Golden, DeArmon and Baker, 1983): grow a route by the nearest task that fits.

use crate::network::{Cost, Distance, FAR, Load, Mode, Problem, TaskId};
use crate::solver::random::Random;

/// How to choose among tasks that are equally near.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    FarFromDepot,
    NearToDepot,
    /// The most demand for its service cost.
    HighYield,
    LowYield,
    /// `FarFromDepot` while the vehicle is less than half full, then `NearToDepot`.
    OutThenHome,
    AtRandom,
}

impl Rule {
    pub const CLASSIC: [Self; 5] =
        [Self::FarFromDepot, Self::NearToDepot, Self::HighYield, Self::LowYield, Self::OutThenHome];

    fn preference(self, problem: &Problem, mode: Mode, demand: Load, load: Load) -> f64 {
        let service = problem.service(mode);
        let home = problem.drive(service.exit, problem.only_vehicle().end) as f64;
        let gain = demand as f64 / (service.cost as f64).max(0.5);
        match self {
            Self::FarFromDepot => home,
            Self::AtRandom => 0.0,
            Self::HighYield => gain,
            Self::LowYield => -gain,
            Self::OutThenHome if 2 * load < problem.only_vehicle().capacity => home,
            Self::NearToDepot | Self::OutThenHome => -home,
        }
    }
}

/// Keeps its memory from one scan to the next.
#[derive(Default)]
pub struct Scanner {
    waiting: Vec<Waiting>,
    nearest: Vec<(usize, Mode)>,
    /// The result: the services in order, and where each route ends.
    pub order: Vec<Mode>,
    pub ends: Vec<usize>,
}

struct Waiting {
    task: TaskId,
    entries: [u32; 2],
    demand: Load,
}

impl Scanner {
    /// Routes `tasks`, whose loads are in `demands` by task.
    /// Ties that the rule leaves are broken at random.
    pub fn scan(
        &mut self,
        problem: &Problem,
        tasks: &[TaskId],
        demands: &[Load],
        rule: Rule,
        random: &mut Random,
    ) {
        let entry = |mode| problem.service(mode).entry.0;
        let waiting = |&task: &TaskId| Waiting {
            task,
            entries: [entry(task.modes()[0]), entry(task.modes()[1])],
            demand: demands[task.index()],
        };
        self.waiting.clear();
        self.waiting.extend(tasks.iter().map(waiting));
        self.order.clear();
        self.ends.clear();
        while !self.waiting.is_empty() {
            let mut here = problem.only_vehicle().start;
            let mut load = 0;
            let mut cost = 0;
            let first = self.order.len();

            loop {
                let room = if self.order.len() == first {
                    Load::MAX
                } else {
                    problem.only_vehicle().capacity - load
                };
                self.find_nearest(problem, problem.travel.leaving(here), room, cost);
                if self.nearest.is_empty() && self.order.len() == first {
                    self.find_farthest(problem);
                }

                let Some((index, mode)) = self.choose(problem, rule, load, random) else { break };
                let service = problem.service(mode);
                cost += problem.drive(here, service.entry) + service.cost;
                load += self.waiting.swap_remove(index).demand;
                here = service.exit;
                self.order.push(mode);
            }

            self.ends.push(self.order.len());
        }
    }

    pub fn routes(&self) -> impl Iterator<Item = &[Mode]> {
        [0].iter().chain(&self.ends).zip(&self.ends).map(|(&start, &end)| &self.order[start..end])
    }

    fn find_nearest(&mut self, problem: &Problem, drives: &[Distance], room: Load, cost: Cost) {
        let limited = problem.only_vehicle().max_route_cost < Problem::UNLIMITED;
        let mut least = FAR - 1;
        self.nearest.clear();
        for (index, waiting) in self.waiting.iter().enumerate() {
            let both = [drives[waiting.entries[0] as usize], drives[waiting.entries[1] as usize]];
            if both[0].min(both[1]) > least || waiting.demand > room {
                continue;
            }

            for (mode, drive) in waiting.task.modes().into_iter().zip(both) {
                let home = || {
                    problem.service(mode).cost
                        + problem.drive(problem.service(mode).exit, problem.only_vehicle().end)
                };
                if drive > least
                    || limited && cost + Cost::from(drive) + home() > problem.only_vehicle().max_route_cost
                {
                    continue;
                }

                if drive < least {
                    least = drive;
                    self.nearest.clear();
                }

                self.nearest.push((index, mode));
            }
        }
    }

    fn find_farthest(&mut self, problem: &Problem) {
        let drives = problem.travel.leaving(problem.only_vehicle().start);
        let farthest =
            self.waiting.iter().enumerate().max_by_key(|(_, waiting)| drives[waiting.entries[0] as usize]);
        self.nearest.clear();
        self.nearest.extend(farthest.and_then(|(index, waiting)| {
            Some((index, waiting.task.modes().into_iter().min_by_key(|&mode| problem.route_cost(&[mode]))?))
        }));
    }

    fn choose(
        &self,
        problem: &Problem,
        rule: Rule,
        load: Load,
        random: &mut Random,
    ) -> Option<(usize, Mode)> {
        if self.nearest.len() < 2 {
            return self.nearest.first().copied();
        }

        let mut chosen = None;
        let mut best = f64::MIN;
        let mut ties = 0;

        for &(index, mode) in &self.nearest {
            let preference = rule.preference(problem, mode, self.waiting[index].demand, load);
            if preference > best {
                (chosen, best, ties) = (Some((index, mode)), preference, 1);
            } else if preference == best {
                ties += 1;
                chosen = if random.below(ties) == 0 { Some((index, mode)) } else { chosen };
            }
        }
        chosen
    }
}
