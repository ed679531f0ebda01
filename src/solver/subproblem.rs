//! A part of a problem as a small problem of its own, with tables that stay in cache.

use itertools::Itertools;

use crate::model::VehicleSet;
use crate::network::{
    Cargo, Compartments, Cost, Load, Mode, Port, Prize, Problem, Service, Shaping, TaskId, TaskShape, Time,
    Timetable, Window,
};

/// A task of the small problem, in the whole problem's ports. A field counts only if the whole has its rule.
#[derive(Clone)]
pub struct Piece {
    pub services: [Service; 2],
    pub demand: Load,
    pub floor: Cost,
    /// One day's worth, or else all of `demand`.
    pub cargo: Cargo,
    /// By mode.
    pub durations: [Time; 2],
    pub windows: [Vec<Window>; 2],
    pub servers: VehicleSet,
    pub priority: u32,
    pub prize: Option<Prize>,
    pub shape: TaskShape,
}

impl Piece {
    /// A task or a dump, with `mode` as its first mode.
    pub fn in_mode(problem: &Problem, mode: Mode) -> Self {
        let task = mode.task();
        let modes = [mode, mode.flipped()];
        let timetable = problem.timetable.as_ref();
        let daily =
            problem.compartments.as_ref().and_then(|compartments| compartments.daily.get(task.index()));

        Self {
            services: modes.map(|mode| problem.service(mode)),
            demand: problem.demands.get(task.index()).copied().unwrap_or(0),
            floor: problem.floors.get(task.index()).copied().unwrap_or(0),
            cargo: daily.copied().unwrap_or_default(),
            durations: modes.map(|mode| timetable.map_or(0, |timetable| timetable.duration(mode))),
            windows: modes.map(|mode| timetable.map_or(Vec::new(), |timetable| timetable.windows(mode))),
            servers: problem
                .servers
                .get(task.index())
                .copied()
                .unwrap_or(VehicleSet::first(problem.vehicle_types.len())),
            priority: problem.priority(task).unwrap_or(0),
            prize: problem.prize(task),
            shape: problem
                .shaping
                .as_ref()
                .and_then(|shaping| shaping.tasks.get(task.index()))
                .cloned()
                .unwrap_or_default(),
        }
    }

    pub fn of(problem: &Problem, task: TaskId) -> Self {
        Self::in_mode(problem, task.modes()[0])
    }
}

/// Task n is piece n, and the dumps follow in their order. It is for a single day. Gives up when
/// `stopped` says so.
pub fn subproblem(
    whole: &Problem,
    pieces: &[Piece],
    vehicles: Option<usize>,
    stopped: &(dyn Fn() -> bool + Sync),
) -> Option<Problem> {
    let dumps = whole.dumps.iter().map(|&dump| Piece::in_mode(whole, dump)).collect_vec();
    let visits = || pieces.iter().chain(&dumps);
    let all_types = VehicleSet::first(whole.vehicle_types.len());

    let mut problem = Problem {
        services: visits().flat_map(|piece| piece.services).collect(),
        floors: pieces.iter().map(|piece| piece.floor).collect(),
        demands: pieces.iter().map(|piece| piece.demand).collect(),
        patterns: Vec::new(),
        next_sibling: Vec::new(),
        days: 1,
        travel: whole.travel.clone(),
        vehicle_types: whole.vehicle_types.clone(),
        vehicles,
        busy: Vec::new(),
        dumps: (pieces.len()..).take(dumps.len()).map(|dump| TaskId(dump as u32).modes()[0]).collect(),
        reloads: whole.reloads,
        is_plain: whole.is_plain,
        compartments: whole.compartments.as_ref().map(|compartments| Compartments {
            daily: pieces.iter().map(|piece| piece.cargo).collect(),
            ..*compartments
        }),
        timetable: whole.timetable.as_ref().map(|_| timetable(visits())),
        servers: unless_all(all_types, pieces.iter().map(|piece| piece.servers)),
        priorities: unless_all(0, pieces.iter().map(|piece| piece.priority)),
        prizes: unless_all(None, pieces.iter().map(|piece| piece.prize)),
        serves_what_fits: whole.serves_what_fits,
        shaping: whole.shaping.as_ref().map(|shaping| shaping_of(shaping, pieces)),
    };

    let ports = ports_mut(&mut problem).map(|port| *port).sorted_unstable().dedup().collect_vec();
    problem.tabulate(&ports, stopped)?;
    for port in ports_mut(&mut problem) {
        *port = Port(ports.partition_point(|other| other < port) as u32);
    }
    Some(problem)
}

/// A problem lists a rule's values only if some task has other than the usual one.
fn unless_all<T: PartialEq>(usual: T, values: impl Iterator<Item = T> + Clone) -> Vec<T> {
    if values.clone().all(|value| value == usual) { Vec::new() } else { values.collect() }
}

/// A corner that only one piece has is paid for on any route, so only the others are kept, and numbered afresh.
fn shaping_of(whole: &Shaping, pieces: &[Piece]) -> Shaping {
    let mut tasks = pieces.iter().map(|piece| piece.shape.clone()).collect_vec();
    for shape in &mut tasks {
        shape.corners.sort_unstable();
        shape.corners.dedup();
    }

    let all = tasks.iter().flat_map(|shape| &shape.corners).copied().sorted_unstable().dedup_with_count();
    let shared = all.filter(|&(pieces, _)| pieces > 1).map(|(_, corner)| corner).collect_vec();
    for shape in &mut tasks {
        shape.corners = shape
            .corners
            .iter()
            .filter_map(|corner| Some(shared.binary_search(corner).ok()? as u32))
            .collect();
    }

    Shaping { tasks, corners: shared.len(), locked: whole.locked.clone(), ..*whole }
}

fn timetable<'a>(visits: impl Iterator<Item = &'a Piece>) -> Timetable {
    let mut timetable = Timetable::default();
    for piece in visits {
        for (&duration, windows) in piece.durations.iter().zip(&piece.windows) {
            timetable.push(duration, windows);
        }
    }
    timetable
}

fn ports_mut(problem: &mut Problem) -> impl Iterator<Item = &mut Port> {
    let of_services = problem.services.iter_mut().flat_map(|service| [&mut service.entry, &mut service.exit]);
    let of_vehicles = problem
        .vehicle_types
        .iter_mut()
        .flat_map(|vehicle| [&mut vehicle.start, &mut vehicle.end].into_iter().chain(&mut vehicle.home));
    of_services.chain(of_vehicles)
}
