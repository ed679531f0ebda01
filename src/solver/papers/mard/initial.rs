//! The initial population (section 4.3): random patterns, then each day by one of three methods.

use super::context::Context;
use super::schedule::{Schedule, load_on};
use super::settings::{INSERTED, SCANNED};
use crate::network::{Load, Mode, Solution, TaskId};
use crate::solver::papers::maens::{POPULATION, TRIALS};
use crate::solver::papers::scanning::{Rule, Scanner};
use crate::solver::random::Random;
use crate::solver::route::WorkingRoute;
use crate::solver::split::Splitter;

#[derive(Clone, Copy)]
enum Method {
    PathScanning,
    BestInsertion,
    AtRandom,
}

impl Context<'_> {
    pub(super) fn initial_population(&self, random: &mut Random) -> Vec<Schedule> {
        let params = self.search.params;
        let mut population = Vec::new();
        let mut failures = 0;
        if let Some(start) = self.search.start.first() {
            self.admit(&mut population, self.resumed(start));
        }

        let size = params.count(&POPULATION);
        while population.len() < size
            && failures < params.count(&TRIALS)
            && (population.is_empty() || !self.search.progress.interrupted())
        {
            let method = match (population.len() as f64 + 0.5) / size as f64 {
                share if share < params.real(&SCANNED) => Method::PathScanning,
                share if share < params.real(&SCANNED) + params.real(&INSERTED) => Method::BestInsertion,
                _ => Method::AtRandom,
            };
            failures = if self.admit(&mut population, self.build(method, random)) { 0 } else { failures + 1 };
        }
        population
    }

    fn build(&self, method: Method, random: &mut Random) -> Schedule {
        let problem = self.problem;
        let patterns = self.patterns.iter().map(|patterns| random.below(patterns.len())).collect();
        let mut schedule = Schedule::new(vec![Vec::new(); problem.days], patterns);
        let mut scanner = Scanner::default();
        let mut splitter = Splitter::default();

        for day in 0..problem.days {
            let today =
                |task: TaskId| load_on(&self.patterns[task.index()][schedule.patterns[task.index()]], day);
            let mut tasks: Vec<TaskId> = problem.tasks().filter(|&task| today(task).is_some()).collect();
            let loads: Vec<Load> = problem.tasks().map(|task| today(task).unwrap_or(0)).collect();
            let route = |modes: &[Mode]| {
                WorkingRoute::new(problem, day, modes.iter().map(|&mode| (mode, loads[mode.task().index()])))
            };
            random.shuffle(&mut tasks);
            match method {
                Method::PathScanning => {
                    scanner.scan(problem, &tasks, &loads, *random.pick(&Rule::CLASSIC), random);
                    schedule.days[day] = scanner.routes().map(route).collect();
                }
                Method::BestInsertion => tasks
                    .into_iter()
                    .for_each(|task| schedule.insert(problem, task, day, loads[task.index()])),
                Method::AtRandom => {
                    let order: Vec<Mode> = tasks.iter().map(|task| *random.pick(&task.modes())).collect();
                    splitter.split(problem, &order, &loads);
                    schedule.days[day] = splitter.routes().map(|stretch| route(&order[stretch])).collect();
                }
            }
        }
        schedule
    }

    fn resumed(&self, solution: &Solution) -> Schedule {
        let problem = self.problem;
        let loads = solution.loads(self.problem);
        let mut patterns: Vec<usize> =
            solution.patterns(problem).into_iter().map(Option::unwrap_or_default).collect();
        patterns.resize(problem.task_count(), 0);
        let mut schedule = Schedule::new(vec![Vec::new(); problem.days], patterns);
        for listed in &solution.routes {
            let services = listed
                .modes
                .iter()
                .map(|&mode| (mode, loads[listed.day * problem.task_count() + mode.task().index()]));
            schedule.days[listed.day].push(WorkingRoute::new(problem, listed.day, services));
        }
        schedule
    }

    /// Adds a solution unless it is a clone, which is to say that one has the same three figures.
    pub(super) fn admit(&self, population: &mut Vec<Schedule>, mut new: Schedule) -> bool {
        new.sum_up(self.problem);
        let figures = |member: &Schedule| (member.vehicles, member.cost, member.overload);
        if population.iter().any(|member| figures(member) == figures(&new)) {
            return false;
        }

        if new.overload == 0 {
            self.search.offer(&new.solution());
        }
        population.push(new);
        true
    }
}
