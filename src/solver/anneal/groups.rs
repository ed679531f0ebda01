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
/// In a week, this share of the groups span all days. Each costs as many times more as there are days, so
/// in a longer horizon they are rarer.
const ALL_DAYS_SHARE: f64 = 0.7;
const WEEK: usize = 7;

const NO_LINE: u32 = u32::MAX;

pub struct Groups<'a> {
    annealing: &'a Annealing<'a>,
    problem: &'a Problem,
    /// Always feasible. Those in `unused` are empty.
    lines: Vec<Arc<Line>>,
    unused: Vec<usize>,
    /// At `day * tasks + task`.
    line_of: Vec<u32>,
    /// By day: its lines that are in use.
    used: Vec<usize>,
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
    /// The services of those tasks on these lines.
    free_services: usize,
    /// The day whose lines it takes. Without one it takes all the lines of its tasks, which may change days.
    day: Option<usize>,
    /// By day: the most routes that it may have.
    vehicles: Option<Vec<usize>>,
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
            line_of: vec![NO_LINE; problem.days * problem.task_count()],
            used: vec![0; problem.days],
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
            let tasks = annealing.surroundings.of(centre, reach).into_iter().map(|(task, _)| task).collect();
            (self.choose_day(centre, random), tasks)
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
        solution_of(&self.best.1)
    }

    fn offer_best(&mut self) {
        let (cost, lines) = &self.best;
        let mut routes = vec![0; self.problem.days];
        for line in lines.iter().filter(|line| !line.legs.is_empty()) {
            routes[line.day] += 1;
        }
        let vehicles = routes.into_iter().max().unwrap_or(0);
        let makespan = lines.iter().map(|line| line.cost).max().unwrap_or(0);

        self.annealing.search.offer_scored(Score { cost: *cost, vehicles, makespan }, || {
            lines.iter().all(|line| line.is_drivable()).then(|| solution_of(lines))
        });
        self.unoffered = 0;
    }

    /// One of the task's days, or `None` for all days at once.
    fn choose_day(&self, task: TaskId, random: &mut Random) -> Option<usize> {
        let days = self.problem.days;
        if days == 1 {
            return Some(0);
        }
        if random.chance(ALL_DAYS_SHARE * (WEEK as f64 / days as f64).min(1.0)) {
            return None;
        }
        let served: Vec<usize> = (0..days).filter(|&day| self.line_of(task, day).is_some()).collect();
        Some(*random.pick(&served))
    }

    fn line_of(&self, task: TaskId, day: usize) -> Option<usize> {
        let line = self.line_of[day * self.problem.task_count() + task.index()];
        (line != NO_LINE).then_some(line as usize)
    }

    /// Each group goes outward from its centre and takes the lines that it is first to meet.
    fn share_lines(&self, vicinities: &[(Option<usize>, Vec<TaskId>)]) -> Vec<Group> {
        let most_lines = self.used.iter().sum::<usize>().div_ceil(vicinities.len());
        let mut groups: Vec<Group> =
            vicinities.iter().map(|&(day, _)| Group { day, ..Group::default() }).collect();
        let mut owners = vec![None; self.lines.len()];

        for step in 0..vicinities.iter().map(|(_, tasks)| tasks.len()).max().unwrap_or(0) {
            for (number, (group, (_, tasks))) in groups.iter_mut().zip(vicinities).enumerate() {
                if let Some(&task) = tasks.get(step) {
                    self.try_to_free(task, (number, group), &mut owners, most_lines);
                }
            }
        }
        groups.retain(|group| !group.lines.is_empty());

        if let Some(fleet) = self.problem.vehicles {
            let count = groups.len();
            for (number, group) in groups.iter_mut().enumerate() {
                let share = |&used: &usize| (fleet.saturating_sub(used) + count - 1 - number) / count;
                let mut by_day: Vec<usize> = self.used.iter().map(share).collect();
                for &line in &group.lines {
                    by_day[self.lines[line].day] += 1;
                }
                group.vehicles = Some(by_day);
            }
        }
        groups
    }

    /// Frees a task in a group, if the group has or can take the lines that this needs.
    fn try_to_free(
        &self,
        task: TaskId,
        (number, group): (usize, &mut Group),
        owners: &mut [Option<usize>],
        most_lines: usize,
    ) {
        let size = self.annealing.settings.group_size;
        if group.is_full(size) {
            return;
        }

        // A task changes its days together with its twin, and the first of the two speaks for both.
        let twin = self.problem.twin(task).filter(|_| group.day.is_none());
        if twin.is_some_and(|twin| twin < task) {
            return;
        }
        let days = group.day.map_or(0..self.problem.days, |day| day..day + 1);
        let span = days.len().min(WEEK);
        let tasks = || std::iter::once(task).chain(twin);
        let lines = || tasks().flat_map(|task| days.clone().filter_map(move |day| self.line_of(task, day)));

        let has_room =
            (group.held < size || group.lines.len() < ENOUGH_LINES * span) && group.lines.len() < most_lines;
        let is_available = |line: usize| owners[line].map_or(has_room, |owner| owner == number);
        if lines().next().is_none() || !lines().all(is_available) {
            return;
        }

        for line in lines() {
            group.free_services += 1;
            if owners[line].replace(number).is_none() {
                group.lines.push(line);
                group.held += self.lines[line].legs.len();
            }
        }
        group.free.extend(tasks());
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
        let movers = if group.day.is_none() { &group.free[..] } else { &[] };
        let mut fold = Fold::new(self.problem, lines, stretch, movers, &|| progress.interrupted())?;
        match (&group.vehicles, group.day) {
            (None, _) => {}
            (Some(by_day), Some(day)) => fold.problem.vehicles = Some(by_day[day]),
            (Some(by_day), None) => {
                let most = by_day.iter().copied().max().unwrap_or(0);
                fold.problem.vehicles = Some(most);
                fold.problem.busy = by_day.iter().map(|own| most - own).collect();
            }
        }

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
            let line = std::mem::take(&mut self.lines[index]);
            self.mark(&line, NO_LINE);
            self.cost -= line.cost;
            self.used[line.day] -= 1;
            self.unused.push(index);
        }
        for line in new {
            let index = self.unused.pop().unwrap_or(self.lines.len());
            self.mark(&line, index as u32);
            self.cost += line.cost;
            self.used[line.day] += 1;
            self.lines.resize_with(self.lines.len().max(index + 1), Arc::default);
            self.lines[index] = Arc::new(line);
        }
    }

    fn mark(&mut self, line: &Line, index: u32) {
        for leg in line.legs.iter().filter(|leg| !self.problem.is_dump(leg.way)) {
            self.line_of[line.day * self.problem.task_count() + leg.way.task().index()] = index;
        }
    }
}

impl Group {
    fn is_full(&self, size: usize) -> bool {
        self.free_services >= size.min(FREE_BY_LINE * self.lines.len().max(1))
    }
}

fn solution_of(lines: &[Arc<Line>]) -> Solution {
    Solution { tours: lines.iter().filter(|line| !line.legs.is_empty()).map(|line| line.tour()).collect() }
}
