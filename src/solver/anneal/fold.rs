//! Folds stretches of routes into single tasks, which makes a small problem of any part of a large one.

use rayon::prelude::*;

use crate::network::{Cost, Distance, FAR, Load, Problem, Service, Solution, TaskId, Way};
use crate::solver::subproblem::{Piece, subproblem};

/// A service with the drive that leads to it, which without a table would take a search to find again.
#[derive(Clone, Copy)]
pub struct Leg {
    pub way: Way,
    drive: Distance,
    /// The same drive when the route is turned round: from this service to the one before, both flipped.
    drive_back: Distance,
}

/// A route of the whole problem.
#[derive(Default)]
pub struct Line {
    pub legs: Vec<Leg>,
    pub cost: Cost,
}

/// Task n of the small problem is stretch n: its first way as given, and its second backwards.
pub struct Fold<'a> {
    pub problem: Problem,
    /// The lines that were folded.
    pub start: Solution,
    stretches: Vec<&'a [Leg]>,
    /// The whole problem's.
    dumps: &'a [Way],
}

impl Line {
    pub fn all_of(problem: &Problem, solution: &Solution) -> Vec<Self> {
        let is_reversible = problem.is_reversible();
        solution.tours.par_iter().map(|tour| Self::new(problem, &tour.ways, is_reversible)).collect()
    }

    fn new(problem: &Problem, ways: &[Way], is_reversible: bool) -> Self {
        let (mut line, mut before) = (Self::default(), None);
        for &way in ways {
            let leg = Leg::new(problem, before.replace(way), way, is_reversible);
            line.cost += Cost::from(leg.drive) + problem.service(way).cost;
            line.legs.push(leg);
        }
        line.cost += before.map_or(0, |last| problem.drive(problem.service(last).exit, problem.end));
        line
    }

    pub fn ways(&self) -> Vec<Way> {
        self.legs.iter().map(|leg| leg.way).collect()
    }

    pub fn load(&self, problem: &Problem) -> Load {
        self.legs
            .iter()
            .filter(|leg| !problem.is_dump(leg.way))
            .map(|leg| problem.demand(leg.way.task()))
            .sum()
    }

    pub fn is_drivable(&self) -> bool {
        self.legs.iter().all(|leg| leg.drive < FAR)
    }
}

impl Leg {
    fn new(problem: &Problem, before: Option<Way>, way: Way, is_reversible: bool) -> Self {
        let join = |from: Way, to: Way| {
            problem.travel.between(problem.service(from).exit, problem.service(to).entry)
        };
        let Some(before) = before else {
            return Self {
                way,
                drive: problem.travel.between(problem.start, problem.service(way).entry),
                drive_back: 0,
            };
        };
        let drive = join(before, way);
        Self {
            way,
            drive,
            drive_back: if is_reversible { drive } else { join(way.flipped(), before.flipped()) },
        }
    }
}

impl<'a> Fold<'a> {
    /// Cuts each line into stretches of at most the length that `stretch` gives for what is left. A stretch
    /// is part of one load, or several whole ones with the dumps between them. Gives up when `stopped` says so.
    pub fn new(
        whole: &'a Problem,
        lines: impl Iterator<Item = &'a Line>,
        stretch: impl Fn(&[Leg]) -> usize,
        vehicles: Option<usize>,
        stopped: &(dyn Fn() -> bool + Sync),
    ) -> Option<Self> {
        let (mut stretches, mut routes) = (Vec::new(), Vec::new());
        for line in lines {
            let first = stretches.len();
            let (mut rest, mut starts_load) = (&line.legs[..], true);
            while !rest.is_empty() {
                let most = stretch(rest).clamp(1, rest.len());
                let mut ends =
                    (1..=most).filter(|&end| rest.get(end).is_none_or(|leg| whole.is_dump(leg.way)));
                let end = if starts_load { ends.next_back() } else { ends.next() };
                stretches.extend(rest.split_off(..end.unwrap_or(most)));
                starts_load = end.is_some();
                while rest.first().is_some_and(|leg| whole.is_dump(leg.way)) {
                    rest = &rest[1..];
                }
            }
            routes.push((first..stretches.len()).map(|task| TaskId(task as u32).ways()[0]).collect());
        }
        let pieces: Vec<Piece> = stretches.iter().map(|legs| as_one_task(whole, legs)).collect();
        Some(Self {
            problem: subproblem(whole, &pieces, vehicles, stopped)?,
            start: Solution::from_routes(routes),
            stretches,
            dumps: whole.dumping.as_ref().map_or(&[], |dumping| &dumping.ways),
        })
    }

    /// A solution of the small problem in the whole problem's terms.
    pub fn unfold(&self, solution: &Solution) -> Vec<Line> {
        solution.tours.iter().map(|tour| self.unfold_route(&tour.ways)).collect()
    }

    fn unfold_route(&self, ways: &[Way]) -> Line {
        let Line { legs: joins, cost } = Line::new(&self.problem, ways, false);
        let mut legs = Vec::new();
        for join in joins {
            let task = join.way.task();
            match self.stretches.get(task.index()) {
                None => legs.push(Leg { way: self.dumps[task.index() - self.stretches.len()], ..join }),
                Some(stretch) if join.way == task.ways()[0] => {
                    legs.push(Leg { way: stretch[0].way, ..join });
                    legs.extend(&stretch[1..]);
                }
                Some(stretch) => {
                    legs.push(Leg { way: stretch[stretch.len() - 1].way.flipped(), ..join });
                    legs.extend(stretch.array_windows().rev().map(|[leg, next]| Leg {
                        way: leg.way.flipped(),
                        drive: next.drive_back,
                        drive_back: next.drive,
                    }));
                }
            }
        }
        Line { legs, cost }
    }
}

fn as_one_task(whole: &Problem, legs: &[Leg]) -> Piece {
    let piece = |leg: &Leg| {
        let services = [whole.service(leg.way), whole.service(leg.way.flipped())];
        match whole.is_dump(leg.way) {
            // Counting as a full load keeps dumps before and after a stretch of whole loads.
            true => Piece { services, demand: whole.load_limit(), floor: 0 },
            false => Piece { services, ..Piece::of(whole, leg.way.task()) },
        }
    };
    let join = |first: Service, drive: Distance, second: Service| Service {
        entry: first.entry,
        exit: second.exit,
        cost: first.cost + Cost::from(drive) + second.cost,
    };
    let most = if legs.iter().any(|leg| whole.is_dump(leg.way)) { whole.load_limit() } else { Load::MAX };
    legs[1..].iter().fold(piece(&legs[0]), |so_far, leg| {
        let next = piece(leg);
        Piece {
            services: [
                join(so_far.services[0], leg.drive, next.services[0]),
                join(next.services[1], leg.drive_back, so_far.services[1]),
            ],
            demand: (so_far.demand + next.demand).min(most),
            floor: so_far.floor + next.floor,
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
        let (dump, way) = (whole.dumping.as_ref().unwrap().ways[0], |task| TaskId(task).ways()[0]);
        let ways = [way(0), dump, way(1), dump, way(2), dump, way(3), way(4), dump, way(5), dump, way(6)];
        let lines = Line::all_of(&whole, &Solution::from_routes([ways.to_vec()]));
        let until_task_4 = |legs: &[Leg]| legs.iter().take_while(|leg| leg.way != way(4)).count();
        let fold = Fold::new(&whole, lines.iter(), until_task_4, None, &|| false).unwrap();
        assert_eq!(fold.problem.demands, [8, 2, 4, 8]);

        let small_dump = fold.problem.dumping.as_ref().unwrap().ways[0];
        let line = fold.unfold_route(&[way(0), small_dump, way(1), way(2), small_dump, way(3)]);
        assert_eq!((line.ways(), line.cost), (ways.to_vec(), whole.route_cost(&ways)));
    }
}
