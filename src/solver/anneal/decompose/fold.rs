//! Folds stretches of routes into single tasks, which makes a small problem of any part of a large one.

use std::collections::HashMap;

use super::detailed::{DetailedLeg, DetailedRoute, legs_of};
use super::stretch::RouteCutter;
use crate::network::{BareRoute, Load, Mode, Problem, Solution, TaskId};
use crate::solver::subproblem::{Piece, subproblem};

/// Task n of the small problem stands for part n.
pub struct Fold<'a> {
    pub problem: Problem,
    /// The routes that were folded.
    pub start: Solution,
    whole: &'a Problem,
    parts: Vec<Part<'a>>,
    /// The day of all its routes, if they have only one. The small problem is then for a single day.
    day: Option<usize>,
}

/// What a task of the small problem stands for, in its first mode.
#[derive(Clone, Copy)]
enum Part<'a> {
    /// A task that may change its days, or be left out.
    Mover(Mode),
    Stretch {
        legs: &'a [DetailedLeg],
        day: usize,
        can_turn: bool,
    },
}

/// A visit of a folded route, before it is known how the dumps are numbered.
enum FoldedVisit {
    Task(Mode),
    Dump(usize),
}

struct Folder<'a> {
    whole: &'a Problem,
    parts: Vec<Part<'a>>,
    pieces: Vec<Piece>,
    /// By mover: its task in the small problem, once it has been met.
    movers: HashMap<TaskId, Option<TaskId>>,
}

impl<'a> Fold<'a> {
    /// Cuts each route into stretches of at most the length that `longest` gives for what is left of it. Gives
    /// up when `stopped` says so.
    ///
    /// The tasks in `movers` may change their days, and be taken up or left out. Any services that they have must
    /// be on these routes, each as a stretch of its own, and their siblings must be movers too. Every other
    /// stretch keeps its day.
    pub fn new(
        whole: &'a Problem,
        routes: &[&'a DetailedRoute],
        longest: impl Fn(&DetailedRoute, &[DetailedLeg]) -> usize,
        movers: &[TaskId],
        stopped: &(dyn Fn() -> bool + Sync),
    ) -> Option<Self> {
        let first_day = routes.first().map_or(0, |route| route.day);
        let is_one_day =
            !whole.is_periodic() || movers.is_empty() && routes.iter().all(|route| route.day == first_day);

        let mut folder = Folder {
            whole,
            parts: Vec::new(),
            pieces: Vec::new(),
            movers: movers.iter().map(|&task| (task, None)).collect(),
        };
        let folded: Vec<_> =
            routes.iter().map(|route| folder.fold(route, |legs| longest(route, legs))).collect();
        for mover in movers {
            folder.mover(mover.modes()[0]);
        }

        let mut problem = subproblem(whole, &folder.pieces, None, stopped)?;
        if !whole.next_sibling.is_empty() && !movers.is_empty() {
            problem.next_sibling = folder.sibling_rings();
        }
        if !is_one_day {
            folder.add_days(&mut problem);
        } else if let Some(shaping) = &mut problem.shaping {
            shaping.first_day = first_day;
        }

        let mode_of = |visit: FoldedVisit| match visit {
            FoldedVisit::Task(mode) => mode,
            FoldedVisit::Dump(dump) => problem.dumps[dump],
        };
        let as_small = |(route, visits): (&&DetailedRoute, Vec<FoldedVisit>)| BareRoute {
            day: if is_one_day { 0 } else { route.day },
            vehicle: route.vehicle,
            label: route.label,
            modes: visits.into_iter().map(mode_of).collect(),
        };
        let start = Solution { routes: routes.iter().zip(folded).map(as_small).collect() };

        Some(Self { problem, start, whole, parts: folder.parts, day: is_one_day.then_some(first_day) })
    }

    /// A solution of the small problem in the whole problem's terms.
    pub fn unfold(&self, solution: &Solution) -> Vec<DetailedRoute> {
        let loads = solution.loads(&self.problem);
        solution.routes.iter().map(|route| self.unfold_route(route, &loads)).collect()
    }

    fn unfold_route(&self, route: &BareRoute, loads: &[Load]) -> DetailedRoute {
        let mut legs = Vec::new();
        for join in legs_of(&self.problem, route, loads, false) {
            let task = join.mode.task();
            let is_forwards = join.mode == task.modes()[0];

            match self.parts.get(task.index()) {
                None => {
                    legs.push(DetailedLeg { mode: self.whole.dumps[task.index() - self.parts.len()], ..join })
                }
                // A mover takes the load of its new day.
                Some(&Part::Mover(mode)) => {
                    legs.push(DetailedLeg { mode: if is_forwards { mode } else { mode.flipped() }, ..join });
                }
                Some(&Part::Stretch { legs: stretch, can_turn, .. }) => {
                    let first = legs.len();
                    if is_forwards || !can_turn {
                        legs.extend(stretch);
                    } else {
                        legs.extend(turned_round(stretch));
                    }
                    legs[first].drive = join.drive;
                    legs[first].drive_back = join.drive_back;
                }
            }
        }

        self.mend_drives_back(route, &mut legs);
        DetailedRoute::new(self.whole, route, self.day.unwrap_or(route.day), legs)
    }

    /// The small problem cannot tell the drive back into or out of a stretch that it may not turn round.
    fn mend_drives_back(&self, route: &BareRoute, legs: &mut [DetailedLeg]) {
        let travel = &self.whole.vehicle_types[route.vehicle].travel;
        let mut position = 0;
        let mut follows_rigid = false;
        for mode in &route.modes {
            let (length, is_rigid) = match self.parts.get(mode.task().index()) {
                Some(Part::Stretch { legs, can_turn, .. }) => (legs.len(), !can_turn),
                _ => (1, false),
            };
            if position > 0 && (is_rigid || follows_rigid) {
                let from = self.whole.service(legs[position].mode.flipped()).exit;
                let to = self.whole.service(legs[position - 1].mode.flipped()).entry;
                legs[position].drive_back = travel.drive(from, to);
            }
            position += length;
            follows_rigid = is_rigid;
        }
    }
}

impl<'a> Folder<'a> {
    fn fold(
        &mut self,
        route: &'a DetailedRoute,
        longest: impl Fn(&[DetailedLeg]) -> usize,
    ) -> Vec<FoldedVisit> {
        let cutter = RouteCutter::new(self.whole, route);

        let mut visits = Vec::new();
        for range in cutter.cut(longest) {
            let first = route.legs[range.start].mode;
            if self.whole.is_dump(first) {
                visits.push(FoldedVisit::Dump(first.task().index() - self.whole.task_count()));
            } else if let Some(mode) = self.mover(first) {
                debug_assert_eq!(range.len(), 1);
                visits.push(FoldedVisit::Task(mode));
            } else {
                let (piece, can_turn) = cutter.piece(range.clone());
                let task =
                    self.add(Part::Stretch { legs: &route.legs[range], day: route.day, can_turn }, piece);
                visits.push(FoldedVisit::Task(task.modes()[0]));
            }
        }
        visits
    }

    /// The small problem's mode for this one, if its task is a mover.
    fn mover(&mut self, mode: Mode) -> Option<Mode> {
        let task = match *self.movers.get(&mode.task())? {
            Some(task) => task,
            None => self.add(Part::Mover(mode), Piece::in_mode(self.whole, mode)),
        };
        self.movers.insert(mode.task(), Some(task));

        let is_first = matches!(self.parts[task.index()], Part::Mover(first) if first == mode);
        Some(task.modes()[usize::from(!is_first)])
    }

    fn add(&mut self, part: Part<'a>, piece: Piece) -> TaskId {
        self.parts.push(part);
        self.pieces.push(piece);
        TaskId(self.parts.len() as u32 - 1)
    }

    /// Only movers have siblings.
    fn sibling_rings(&self) -> Vec<TaskId> {
        let next = |(own, part): (u32, &Part<'_>)| match part {
            Part::Mover(mode) => {
                self.movers[&self.whole.next_sibling[mode.task().index()]].unwrap_or(TaskId(own))
            }
            Part::Stretch { .. } => TaskId(own),
        };
        (0..).zip(&self.parts).map(next).collect()
    }

    fn add_days(&self, problem: &mut Problem) {
        problem.days = self.whole.days;
        for (part, piece) in self.parts.iter().zip(&self.pieces) {
            problem.patterns.push(match *part {
                Part::Mover(mode) => self.whole.patterns[mode.task().index()].clone(),
                Part::Stretch { day, .. } => vec![vec![(day, piece.demand)]],
            });
        }
    }
}

/// The drives of the first leg are left for the caller to set.
fn turned_round(stretch: &[DetailedLeg]) -> impl Iterator<Item = DetailedLeg> {
    (0..stretch.len()).rev().map(|position| {
        let next = stretch.get(position + 1).copied().unwrap_or_default();
        let leg = stretch[position];
        DetailedLeg {
            mode: leg.mode.flipped(),
            load: leg.load,
            drive: next.drive_back,
            drive_back: next.drive,
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grid, instance, problem};

    #[test]
    fn whole_loads_fold_into_one_task_that_fills_the_vehicle() {
        let mut document = grid(3, 8);
        document["dumps"] = serde_json::json!([{"at": 4, "cost": 9}]);
        let whole = problem(instance(document));
        let dump = whole.dumps[0];
        let task = |number| TaskId(number).modes()[0];

        let modes =
            [task(0), dump, task(1), dump, task(2), dump, task(3), task(4), dump, task(5), dump, task(6)];
        let routes = DetailedRoute::all_of(&whole, &Solution::from_routes([modes.to_vec()]));
        let until_task_4 = |_: &DetailedRoute, legs: &[DetailedLeg]| {
            legs.iter().take_while(|leg| leg.mode != task(4)).count()
        };
        let fold = Fold::new(&whole, &[&routes[0]], until_task_4, &[], &|| false).unwrap();
        assert_eq!(fold.problem.demands, [8, 2, 4, 8]);

        let route = &fold.unfold(&fold.start)[0];
        assert_eq!((route.bare().modes, route.cost), (modes.to_vec(), whole.route_cost(&modes)));
    }
}
