//! Anneals a large problem a neighbourhood at a time. A group's small table stays in cache, its routes can
//! all be feasible at once, and groups that share no route run side by side. What happens between rounds
//! takes time by the size of the groups, not of the problem.

use std::sync::Arc;

use rayon::prelude::*;

use super::chain::Chain;
use super::fold::{Fold, Leg, Line};
use super::prices::Prices;
use super::team::share_out;
use super::{Annealing, Settings};
use crate::network::{Cost, Problem, Score, Solution, TaskId};
use crate::solver::random::Random;

/// A problem that would make no more groups than this is annealed whole.
const FEWEST_GROUPS: usize = 2;
/// A group looks through this many times its size of near tasks, because other groups take some.
const REACH: usize = 4;
/// Iterations of a round for each task of a group. Fewer would not repay building its table.
const ROUND_EFFORT: u64 = 10;
/// A group that holds its size in tasks still takes lines up to this number, as long routes need.
const ENOUGH_LINES: usize = 20;
/// Where few routes pass, each holds many of the tasks and is slow to scan. So a group frees this many tasks
/// for each of its lines, at most.
const FREE_BY_LINE: usize = 100;
/// The rise in prices with each iteration of getting back within the limits.
const PRESSURE: f64 = 1.01;

pub struct Groups<'a> {
    annealing: &'a Annealing<'a>,
    problem: &'a Problem,
    /// Always feasible. Those in `unused` are empty.
    lines: Vec<Arc<Line>>,
    unused: Vec<usize>,
    /// By task.
    line_of: Vec<u32>,
    cost: Cost,
    best: (Cost, Vec<Arc<Line>>),
    /// Iterations since the best was last offered, which takes a pass over all tasks.
    unoffered: u64,
    /// One for each thread, carried from group to group.
    lanes: Vec<(Prices, Random)>,
}

/// Routes to be annealed together.
#[derive(Default)]
struct Group {
    lines: Vec<usize>,
    /// Tasks on those lines.
    held: usize,
    /// Those of them that move freely. Each stretch between them is folded into one task, so a long route
    /// costs no more to search than a short one.
    free: Vec<TaskId>,
    vehicles: Option<usize>,
}

impl<'a> Groups<'a> {
    pub fn suit(problem: &Problem, settings: &Settings) -> bool {
        let is_large = problem.task_count() > FEWEST_GROUPS * settings.group_size;
        !problem.travel.is_tabulated() || is_large && !problem.is_periodic()
    }

    pub fn new(
        annealing: &'a Annealing<'a>,
        problem: &'a Problem,
        start: &Solution,
        mut random: Random,
    ) -> Self {
        let prices = Prices::new(problem, annealing.settings.scale).strict();
        let mut groups = Self {
            annealing,
            problem,
            lines: Vec::new(),
            unused: Vec::new(),
            line_of: vec![0; problem.task_count()],
            cost: 0,
            best: Default::default(),
            unoffered: 0,
            lanes: (0..annealing.search.threads).map(|_| (prices, random.fork())).collect(),
        };
        groups.replace(&[], Line::all_of(problem, start));
        groups.best = (groups.cost, groups.lines.clone());
        groups
    }

    pub fn round(&mut self, temperature: f64) {
        let (annealing, mut lanes) = (self.annealing, std::mem::take(&mut self.lanes));
        let vicinity = |(_, random): &mut (Prices, Random)| {
            let centre = TaskId(random.below(self.problem.task_count()) as u32);
            let reach = REACH * annealing.settings.group_size;
            annealing.surroundings.of(centre, reach).into_iter().map(|(task, _)| task).collect()
        };
        let groups = self.share_lines(&lanes.par_iter_mut().map(vicinity).collect::<Vec<_>>());
        let largest = groups.iter().map(|group| group.free.len()).max().unwrap_or(0);
        let wanted = ROUND_EFFORT * largest as u64;
        let shares = share_out(annealing.search.progress, wanted, groups.len());
        let work = groups.par_iter().zip(&mut lanes).zip(&shares);
        let results: Vec<_> =
            work.map(|((group, lane), &share)| self.anneal(group, lane, share, temperature)).collect();
        for (group, lines) in groups.iter().zip(results) {
            lines.into_iter().for_each(|lines| self.replace(&group.lines, lines));
        }
        self.lanes = lanes;
        if self.cost < self.best.0 {
            self.best = (self.cost, self.lines.clone());
        }
        self.unoffered += shares.iter().sum::<u64>();
        if self.unoffered >= self.problem.task_count() as u64 {
            self.offer_best();
        }
    }

    pub fn into_best(mut self) -> Solution {
        self.offer_best();
        Solution::from_routes(self.best.1.iter().map(|line| line.ways()))
    }

    fn offer_best(&mut self) {
        let (search, used) =
            (self.annealing.search, || self.best.1.iter().filter(|line| !line.legs.is_empty()));
        let makespan = used().map(|line| line.cost).max().unwrap_or(0);
        search.progress.offer_scored(
            search.problem,
            Score { cost: self.best.0, vehicles: used().count(), makespan },
            || {
                used()
                    .all(|line| line.is_drivable())
                    .then(|| Solution::from_routes(used().map(|line| line.ways())))
            },
        );
        self.unoffered = 0;
    }

    /// Each group goes outward from its centre and takes the lines that it is first to meet.
    fn share_lines(&self, vicinities: &[Vec<TaskId>]) -> Vec<Group> {
        let (size, used) = (self.annealing.settings.group_size, self.lines.len() - self.unused.len());
        let most_lines = used.div_ceil(vicinities.len());
        let mut groups: Vec<Group> = vicinities.iter().map(|_| Group::default()).collect();
        let mut owners = vec![None; self.lines.len()];
        for step in 0..vicinities.iter().map(Vec::len).max().unwrap_or(0) {
            for (number, (group, vicinity)) in groups.iter_mut().zip(vicinities).enumerate() {
                let Some(&task) = vicinity.get(step).filter(|_| !group.is_full(size)) else { continue };
                let line = self.line_of[task.index()] as usize;
                let has_room = group.held < size || group.lines.len() < ENOUGH_LINES;
                if owners[line].is_none() && has_room && group.lines.len() < most_lines {
                    owners[line] = Some(number);
                    group.lines.push(line);
                    group.held += self.lines[line].legs.len();
                }
                group.free.extend((owners[line] == Some(number)).then_some(task));
            }
        }
        groups.retain(|group| !group.lines.is_empty());
        if let Some(fleet) = self.problem.vehicles {
            let (spare, count) = (fleet.saturating_sub(used), groups.len());
            for (number, group) in groups.iter_mut().enumerate() {
                group.vehicles = Some(group.lines.len() + (spare + count - 1 - number) / count);
            }
        }
        groups
    }

    /// The group's new lines, unless it found none within the limits.
    fn anneal(
        &self,
        group: &Group,
        (prices, random): &mut (Prices, Random),
        iterations: u64,
        temperature: f64,
    ) -> Option<Vec<Line>> {
        let (settings, progress) = (self.annealing.settings, self.annealing.search.progress);
        let mut is_free = vec![false; self.problem.task_count()];
        group.free.iter().for_each(|task| is_free[task.index()] = true);
        let is_fixed = |leg: &&Leg| self.problem.is_dump(leg.way) || !is_free[leg.way.task().index()];
        let stretch = |legs: &[Leg]| legs.iter().take_while(is_fixed).count();
        let lines = group.lines.iter().map(|&line| &*self.lines[line]);
        let fold = Fold::new(self.problem, lines, stretch, group.vehicles, &|| progress.interrupted())?;

        let mut chain = Chain::new(&fold.problem, settings, &fold.start, *prices, random.fork());
        // The last stretch is kept for getting back within the limits.
        let mut done = chain.run(iterations - iterations / 8, temperature, progress);
        *prices = chain.prices;
        while done < iterations && !chain.routes.totals.is_feasible() && !progress.interrupted() {
            chain.prices.press(chain.routes.totals, PRESSURE);
            chain.iterate(temperature);
            done += 1;
        }
        progress.count(done);
        // Going on from the last state, not the best, lets the heat carry from round to round.
        if chain.routes.totals.is_feasible() {
            chain.routes.copy_to(&mut chain.best);
        }
        (chain.best_cost < Cost::MAX).then(|| fold.unfold(&chain.best))
    }

    fn replace(&mut self, old: &[usize], new: Vec<Line>) {
        for &index in old {
            self.cost -= std::mem::take(&mut self.lines[index]).cost;
            self.unused.push(index);
        }
        for line in new {
            let index = self.unused.pop().unwrap_or(self.lines.len());
            for leg in line.legs.iter().filter(|leg| !self.problem.is_dump(leg.way)) {
                self.line_of[leg.way.task().index()] = index as u32;
            }
            self.cost += line.cost;
            self.lines.resize_with(self.lines.len().max(index + 1), Arc::default);
            self.lines[index] = Arc::new(line);
        }
    }
}

impl Group {
    fn is_full(&self, size: usize) -> bool {
        self.free.len() >= size.min(FREE_BY_LINE * self.lines.len().max(1))
    }
}
