//! Folds stretches of routes into single tasks, which makes a small problem of any part of a large one.

use std::collections::HashMap;

use rayon::prelude::*;

use crate::network::{Cost, Distance, FAR, Load, Problem, Service, Solution, TaskId, Tour, Way};
use crate::solver::subproblem::{Piece, subproblem};

/// A service with the drive that leads to it, which without a table would take a search to find again.
#[derive(Clone, Copy)]
pub struct Leg {
    pub way: Way,
    pub load: Load,
    drive: Distance,
    /// The same drive when the route is turned round: from this service to the one before, both flipped.
    drive_back: Distance,
}

/// A route of the whole problem.
#[derive(Default)]
pub struct Line {
    pub day: usize,
    pub legs: Vec<Leg>,
    pub cost: Cost,
}

/// Task n of the small problem is stretch n: its first way as given, and its second backwards.
pub struct Fold<'a> {
    pub problem: Problem,
    /// The lines that were folded.
    pub start: Solution,
    stretches: Vec<&'a [Leg]>,
    /// The day of all its lines, if they have only one. The small problem is then for a single day.
    day: Option<usize>,
    /// The whole problem's.
    dumps: &'a [Way],
}

impl Line {
    pub fn all_of(problem: &Problem, solution: &Solution) -> Vec<Self> {
        let is_reversible = problem.is_reversible();
        let loads = solution.loads(problem);
        solution.tours.par_iter().map(|tour| Self::new(problem, tour, &loads, is_reversible)).collect()
    }

    /// `loads` is as `Solution::loads` gives it.
    fn new(problem: &Problem, tour: &Tour, loads: &[Load], is_reversible: bool) -> Self {
        let loads = &loads[tour.day * problem.task_count()..][..problem.task_count()];
        let mut line = Self { day: tour.day, ..Self::default() };
        let mut before = None;
        for &way in &tour.ways {
            let mut leg = Leg::new(problem, before.replace(way), way, is_reversible);
            leg.load = loads.get(way.task().index()).copied().unwrap_or(0);
            line.cost += Cost::from(leg.drive) + problem.service(way).cost;
            line.legs.push(leg);
        }
        line.cost += before.map_or(0, |last| problem.drive(problem.service(last).exit, problem.end));
        line
    }

    pub fn tour(&self) -> Tour {
        Tour { day: self.day, ways: self.legs.iter().map(|leg| leg.way).collect() }
    }

    pub fn load(&self) -> Load {
        self.legs.iter().map(|leg| leg.load).sum()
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
                load: 0,
                drive: problem.travel.between(problem.start, problem.service(way).entry),
                drive_back: 0,
            };
        };
        let drive = join(before, way);
        Self {
            way,
            load: 0,
            drive,
            drive_back: if is_reversible { drive } else { join(way.flipped(), before.flipped()) },
        }
    }
}

impl<'a> Fold<'a> {
    /// Cuts each line into stretches of at most the length that `stretch` gives for what is left. A stretch
    /// is part of one load, or several whole ones with the dumps between them. Gives up when `stopped` says so.
    ///
    /// The tasks in `movers` may change their days. All their services must be on these lines, each as a
    /// stretch of its own, and their twins must be movers too. Every other stretch keeps its day.
    pub fn new(
        whole: &'a Problem,
        lines: impl Iterator<Item = &'a Line> + Clone,
        stretch: impl Fn(&[Leg]) -> usize,
        movers: &[TaskId],
        stopped: &(dyn Fn() -> bool + Sync),
    ) -> Option<Self> {
        let first_day = lines.clone().next()?.day;
        let is_one_day = movers.is_empty() && lines.clone().all(|line| line.day == first_day);
        let mut stretches: Vec<&[Leg]> = Vec::new();
        let mut days = Vec::new();
        let mut start = Solution::default();
        // By mover: the small problem's way for the first of its services that was met, and that one's own.
        let mut met: HashMap<TaskId, Option<(Way, Way)>> = movers.iter().map(|&task| (task, None)).collect();

        for line in lines {
            let mut ways = Vec::new();
            for legs in cut(whole, line, &stretch) {
                let way = legs[0].way;
                let new = TaskId(stretches.len() as u32).ways()[0];
                match met.get_mut(&way.task()) {
                    Some(Some((small, own))) => {
                        ways.push(if way == *own { *small } else { small.flipped() });
                        continue;
                    }
                    Some(unmet) => *unmet = Some((new, way)),
                    None => {}
                }
                ways.push(new);
                stretches.push(legs);
                days.push(line.day);
            }
            start.tours.push(Tour { day: if is_one_day { 0 } else { line.day }, ways });
        }

        let pieces: Vec<Piece> = stretches.iter().map(|legs| as_one_task(whole, legs)).collect();
        let mut problem = subproblem(whole, &pieces, None, stopped)?;
        if !is_one_day {
            problem.days = whole.days;
            for (index, legs) in stretches.iter().enumerate() {
                let task = legs[0].way.task();
                if met.contains_key(&task) {
                    problem.demands[index] = whole.demand(task);
                    problem.patterns.push(whole.patterns[task.index()].clone());
                    problem
                        .twins
                        .push(whole.twin(task).and_then(|twin| met[&twin]).map(|(way, _)| way.task()));
                } else {
                    problem.patterns.push(vec![vec![(days[index], pieces[index].demand)]]);
                    problem.twins.push(None);
                }
            }
        }

        let dumps = whole.dumping.as_ref().map_or(&[][..], |dumping| &dumping.ways);
        Some(Self { problem, start, stretches, day: is_one_day.then_some(first_day), dumps })
    }

    /// A solution of the small problem in the whole problem's terms.
    pub fn unfold(&self, solution: &Solution) -> Vec<Line> {
        let loads = solution.loads(&self.problem);
        solution.tours.iter().map(|tour| self.unfold_route(tour, &loads)).collect()
    }

    fn unfold_route(&self, tour: &Tour, loads: &[Load]) -> Line {
        let folded = Line::new(&self.problem, tour, loads, false);
        let mut legs = Vec::new();
        for join in folded.legs {
            let task = join.way.task();
            let is_forwards = join.way == task.ways()[0];
            match self.stretches.get(task.index()).copied() {
                None => legs.push(Leg { way: self.dumps[task.index() - self.stretches.len()], ..join }),
                // A task alone takes the load of its new day.
                Some([only]) => {
                    legs.push(Leg { way: if is_forwards { only.way } else { only.way.flipped() }, ..join })
                }
                Some(stretch) if is_forwards => {
                    legs.push(Leg { way: stretch[0].way, load: stretch[0].load, ..join });
                    legs.extend(&stretch[1..]);
                }
                Some(stretch) => {
                    let last = stretch[stretch.len() - 1];
                    legs.push(Leg { way: last.way.flipped(), load: last.load, ..join });
                    legs.extend(stretch.array_windows().rev().map(|[leg, next]| Leg {
                        way: leg.way.flipped(),
                        load: leg.load,
                        drive: next.drive_back,
                        drive_back: next.drive,
                    }));
                }
            }
        }
        Line { day: self.day.unwrap_or(tour.day), legs, cost: folded.cost }
    }
}

/// A line's stretches, without the dumps between them.
fn cut<'a>(whole: &Problem, line: &'a Line, stretch: impl Fn(&[Leg]) -> usize) -> Vec<&'a [Leg]> {
    let mut stretches = Vec::new();
    let mut rest = &line.legs[..];
    let mut starts_load = true;
    while !rest.is_empty() {
        let most = stretch(rest).clamp(1, rest.len());
        let mut ends = (1..=most).filter(|&end| rest.get(end).is_none_or(|leg| whole.is_dump(leg.way)));
        let end = if starts_load { ends.next_back() } else { ends.next() };
        stretches.extend(rest.split_off(..end.unwrap_or(most)));
        starts_load = end.is_some();

        while rest.first().is_some_and(|leg| whole.is_dump(leg.way)) {
            rest = &rest[1..];
        }
    }
    stretches
}

fn as_one_task(whole: &Problem, legs: &[Leg]) -> Piece {
    let piece = |leg: &Leg| {
        let services = [whole.service(leg.way), whole.service(leg.way.flipped())];
        match whole.is_dump(leg.way) {
            // Counting as a full load keeps dumps before and after a stretch of whole loads.
            true => Piece { services, demand: whole.load_limit(), floor: 0 },
            false => Piece { services, demand: leg.load, ..Piece::of(whole, leg.way.task()) },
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
        let fold = Fold::new(&whole, lines.iter(), until_task_4, &[], &|| false).unwrap();
        assert_eq!(fold.problem.demands, [8, 2, 4, 8]);

        let small_dump = fold.problem.dumping.as_ref().unwrap().ways[0];
        let folded = Solution::from_routes([vec![way(0), small_dump, way(1), way(2), small_dump, way(3)]]);
        let line = &fold.unfold(&folded)[0];
        assert_eq!((line.tour().ways, line.cost), (ways.to_vec(), whole.route_cost(&ways)));
    }
}
