//! Chooses the routes and the free tasks of the groups of one round.

use std::collections::HashSet;

use super::grain::Grain;
use super::ledger::Ledger;
use crate::network::{Problem, TaskId};
use crate::solver::random::Random;

/// A group that holds its size in tasks still takes routes up to this number, as long routes need.
const ENOUGH_ROUTES: usize = 20;
/// Where few routes pass, each holds many of the tasks and is slow to scan. So a group frees this many tasks
/// for each of its routes, at most.
const FREE_BY_ROUTE: usize = 100;
/// In a week, this share of the groups span all days. Each costs as many times more as there are days, so
/// in a longer horizon they are rarer.
const ALL_DAYS_SHARE: f64 = 0.7;
const WEEK: usize = 7;

/// Where a group looks for its routes.
pub struct Vicinity {
    /// As `Group::day`.
    pub day: Option<usize>,
    /// From its centre outward.
    pub tasks: Vec<TaskId>,
}

/// Routes to be annealed together.
#[derive(Default)]
pub struct Group {
    pub routes: Vec<usize>,
    /// Visits on those routes.
    held: usize,
    /// The tasks that move freely. Each stretch between them is folded into one task, so a long route costs no
    /// more to search than a short one.
    pub free: Vec<TaskId>,
    /// The services of those tasks, with an unassigned task counting as one.
    free_services: usize,
    /// The day whose routes it takes. Without one it takes all the routes of its free tasks, which may then
    /// change days or be left out.
    pub day: Option<usize>,
    /// Among the groups of its round.
    number: usize,
    rivals: usize,
}

/// Keeps groups from taking the same route, or the same unassigned task.
struct Selection<'a> {
    ledger: &'a Ledger<'a>,
    size: usize,
    free_by_route: usize,
    most_routes: usize,
    /// By route: its group.
    owners: Vec<Option<usize>>,
    claimed: HashSet<TaskId>,
}

/// One of the task's days, or `None` for all days at once.
pub fn choose_day(ledger: &Ledger<'_>, task: TaskId, random: &mut Random) -> Option<usize> {
    let problem = ledger.problem;
    if problem.days == 1 {
        return problem.prizes.is_empty().then_some(0);
    }

    let served: Vec<usize> = (0..problem.days).filter(|&day| ledger.route_of(task, day).is_some()).collect();
    if served.is_empty() || random.chance(ALL_DAYS_SHARE * (WEEK as f64 / problem.days as f64).min(1.0)) {
        return None;
    }
    Some(*random.pick(&served))
}

/// Each group goes outward from its centre and takes the routes that it is first to meet, until it has `size`
/// free pieces.
pub fn form_groups(ledger: &Ledger<'_>, vicinities: &[Vicinity], size: usize, grain: Grain) -> Vec<Group> {
    let mut selection = Selection {
        ledger,
        size: grain.visits_in(size),
        free_by_route: grain.visits_in(FREE_BY_ROUTE),
        most_routes: ledger.used.iter().flatten().sum::<usize>().div_ceil(vicinities.len()),
        owners: vec![None; ledger.now.routes.len()],
        claimed: HashSet::new(),
    };
    let empty_group =
        |(number, vicinity): (usize, &Vicinity)| Group { day: vicinity.day, number, ..Group::default() };
    let mut groups: Vec<Group> = vicinities.iter().enumerate().map(empty_group).collect();

    for step in 0..vicinities.iter().map(|vicinity| vicinity.tasks.len()).max().unwrap_or(0) {
        for (group, vicinity) in groups.iter_mut().zip(vicinities) {
            if let Some(&task) = vicinity.tasks.get(step) {
                selection.try_to_free(task, group);
            }
        }
    }

    groups.retain(|group| !group.free.is_empty());
    let rivals = groups.len();
    for (number, group) in groups.iter_mut().enumerate() {
        group.number = number;
        group.rivals = rivals;
    }
    groups
}

impl Selection<'_> {
    /// Frees a task in a group, if the group has or can take the routes that this needs.
    fn try_to_free(&mut self, task: TaskId, group: &mut Group) {
        let ledger = self.ledger;
        let problem = ledger.problem;
        if group.free_services >= self.size.min(self.free_by_route * group.routes.len().max(1)) {
            return;
        }

        // Over all days a task moves together with its siblings, and the first of them speaks for all.
        let moves_whole = group.day.is_none();
        if moves_whole && problem.first_sibling(task) != task {
            return;
        }
        let tasks = problem.with_siblings(task).take(if moves_whole { usize::MAX } else { 1 });
        let days = group.day.map_or(0..problem.days, |day| day..day + 1);
        let routes =
            || tasks.clone().flat_map(|task| days.clone().filter_map(move |day| ledger.route_of(task, day)));

        if routes().next().is_none() {
            if moves_whole && self.claimed.insert(task) {
                group.free_services += 1;
                group.free.extend(tasks);
            }
            return;
        }

        let is_locked = |route: usize| {
            problem.shaping.as_ref().is_some_and(|shaping| shaping.is_locked(ledger.now.routes[route].label))
        };
        if routes().any(is_locked) {
            return;
        }

        let enough_routes = ENOUGH_ROUTES * days.len().min(WEEK);
        let has_room = (group.held < self.size || group.routes.len() < enough_routes)
            && group.routes.len() < self.most_routes;
        if !routes().all(|route| self.owners[route].map_or(has_room, |owner| owner == group.number)) {
            return;
        }

        for route in routes() {
            group.free_services += 1;
            if self.owners[route].replace(group.number).is_none() {
                group.routes.push(route);
                group.held += ledger.now.routes[route].legs.len();
            }
        }
        group.free.extend(tasks);
    }
}

impl Group {
    pub fn movers(&self) -> &[TaskId] {
        if self.day.is_none() { &self.free } else { &[] }
    }

    /// Limits the group's problem to its own vehicles and its share of the spare ones.
    pub fn limit_fleet(&self, ledger: &Ledger<'_>, problem: &mut Problem) {
        if let Some(fleet) = ledger.problem.vehicles {
            let (most, busy) = self.share_of(ledger, fleet, |_| true);
            problem.vehicles = Some(most);
            problem.busy = busy;
        }

        for (index, vehicle) in problem.vehicle_types.iter_mut().enumerate() {
            if let Some(count) = vehicle.count {
                let (most, busy) = self.share_of(ledger, count, |other| other == index);
                vehicle.count = Some(most);
                vehicle.busy = busy;
            }
        }
    }

    /// Of a `fleet` of the types that `counts`: the most routes on any day, and by day how many fewer.
    fn share_of(
        &self,
        ledger: &Ledger<'_>,
        fleet: usize,
        counts: impl Fn(usize) -> bool,
    ) -> (usize, Vec<usize>) {
        let on_day = |day: usize| {
            let used: usize = ledger.used[day]
                .iter()
                .enumerate()
                .filter(|&(vehicle, _)| counts(vehicle))
                .map(|(_, used)| used)
                .sum();
            let spare = (fleet.saturating_sub(used) + self.rivals - 1 - self.number) / self.rivals;

            let routes = self.routes.iter().map(|&route| &ledger.now.routes[route]);
            spare + routes.filter(|route| route.day == day && counts(route.vehicle)).count()
        };

        let by_day: Vec<usize> =
            self.day.map_or(0..ledger.problem.days, |day| day..day + 1).map(on_day).collect();
        let most = by_day.iter().copied().max().unwrap_or(0);
        (most, by_day.into_iter().map(|own| most - own).collect())
    }
}
