//! Cuts a route into stretches, and sums each stretch up as one task.

use std::ops::Range;

use itertools::Itertools;

use super::detailed::{DetailedLeg, DetailedRoute};
use crate::network::{
    Cost, Drive, FAR, Load, Mode, Problem, Service, Time, Timeline, Timetable, VehicleType, Window,
};
use crate::solver::subproblem::Piece;

/// A stretch of whole loads counts as one full load, and thousands of such must still add up.
const LARGEST_FULL_LOAD: Load = 1 << 50;

pub struct RouteCutter<'a> {
    problem: &'a Problem,
    route: &'a DetailedRoute,
    /// By leg: the window in which it starts. Empty without a timetable.
    windows: Vec<Window>,
    /// The legs that no stretch may have but as its first, in rising order.
    barriers: Vec<usize>,
}

/// Some visits in a row, as one: the concatenation of Vidal, Crainic, Gendreau and Prins (2013).
#[derive(Clone, Copy)]
struct TimeSegment {
    /// The least, with the waiting that cannot be avoided.
    duration: Time,
    /// Starting within it takes that long, and starting later would be late somewhere.
    window: Window,
}

impl<'a> RouteCutter<'a> {
    pub fn new(problem: &'a Problem, route: &'a DetailedRoute) -> Self {
        let vehicle = &problem.vehicle_types[route.vehicle];
        let mut cutter = Self { problem, route, windows: Vec::new(), barriers: Vec::new() };

        // A task has one priority, and the break comes between tasks.
        if !problem.priorities.is_empty() {
            let priorities = route
                .legs
                .iter()
                .enumerate()
                .filter_map(|(at, leg)| Some((at, problem.priority(leg.mode.task())?)));
            cutter.barriers.extend(priorities.dedup_by(|one, other| one.1 == other.1).map(|(at, _)| at));
        }
        if let Some(timetable) = &problem.timetable {
            cutter.note_times(timetable);
        }
        if problem.reloads && vehicle.capacity > LARGEST_FULL_LOAD {
            cutter.barriers.extend(route.legs.iter().positions(|leg| problem.is_dump(leg.mode)));
        }

        cutter.barriers.sort_unstable();
        cutter
    }

    fn note_times(&mut self, timetable: &Timetable) {
        let vehicle = &self.problem.vehicle_types[self.route.vehicle];
        let legs = &self.route.legs;
        let timeline =
            Timeline::new(self.problem, vehicle, legs.iter().map(|leg| (leg.mode, leg.drive.time.into())));
        self.barriers.extend(timeline.visit_after_break());

        for (position, (leg, start)) in legs.iter().zip(timeline.starts(timetable, vehicle)).enumerate() {
            let mut window = timetable.span(leg.mode);
            if window != Window::ALWAYS {
                window = timetable
                    .windows(leg.mode)
                    .into_iter()
                    .find(|window| start <= window.closes)
                    .unwrap_or(window);

                // Lateness within a stretch could never be mended.
                if !self.route.is_feasible {
                    self.barriers.extend([position, position + 1]);
                }
            }
            self.windows.push(window);
        }
    }

    /// The route's stretches, with each dump between them as a range of its own. None is longer than what
    /// `longest` gives for the rest of the route. A stretch is part of one load, or several whole ones with the
    /// dumps between them.
    pub fn cut(&self, longest: impl Fn(&[DetailedLeg]) -> usize) -> Vec<Range<usize>> {
        let legs = &self.route.legs;
        let ends_a_load = |&end: &usize| legs.get(end).is_none_or(|leg| self.problem.is_dump(leg.mode));

        let mut ranges = Vec::new();
        let mut start = 0;
        let mut starts_a_load = true;
        while start < legs.len() {
            let mut end = start + 1;
            if !self.problem.is_dump(legs[start].mode) {
                let barrier = self.barriers.get(self.barriers.partition_point(|&barrier| barrier <= start));
                let room = barrier.map_or(legs.len(), |&barrier| barrier.min(legs.len())) - start;
                let farthest = start + longest(&legs[start..start + room]).clamp(1, room);

                let mut load_ends =
                    (end..=farthest).filter(|end| ends_a_load(end) && !ends_a_load(&(end - 1)));
                let load_end = if starts_a_load { load_ends.next_back() } else { load_ends.next() };
                end = load_end.unwrap_or(farthest);
                starts_a_load = load_end.is_some();
            }
            ranges.push(start..end);
            start = end;
        }
        ranges
    }

    /// The stretch as a task that must be served: in its first mode as it is, and in its second backwards.
    /// The flag is false where that would break a rule, and both modes are then the first.
    pub fn piece(&self, range: Range<usize>) -> (Piece, bool) {
        let problem = self.problem;
        let legs = &self.route.legs[range.clone()];

        let mut piece = Piece::in_mode(problem, legs[0].mode);
        piece.demand = legs[0].load;
        piece.cargo = problem.cargo(legs[0].mode.task(), legs[0].load);
        piece.prize = None;
        if legs.len() == 1 {
            return (piece, true);
        }

        for leg in &legs[1..] {
            self.append(&mut piece, leg);
        }
        self.restrict_vehicles(&mut piece, legs);

        let mut can_turn = problem.is_plain || legs[1..].iter().all(|leg| leg.drive_back.cost < FAR);
        if let Some(timetable) = &problem.timetable {
            can_turn &= self.set_times(&mut piece, timetable, range);
        }
        if !can_turn {
            piece.services[1] = piece.services[0];
            piece.durations[1] = piece.durations[0];
            piece.windows[1] = piece.windows[0].clone();
        }
        (piece, can_turn)
    }

    fn append(&self, piece: &mut Piece, leg: &DetailedLeg) {
        let problem = self.problem;
        let join = |first: Service, drive: Drive, second: Service| Service {
            entry: first.entry,
            exit: second.exit,
            cost: first.cost + Cost::from(drive.cost) + second.cost,
        };
        piece.services = [
            join(piece.services[0], leg.drive, problem.service(leg.mode)),
            join(problem.service(leg.mode.flipped()), leg.drive_back, piece.services[1]),
        ];

        let task = leg.mode.task();
        if let Some(shape) = problem.shaping.as_ref().and_then(|shaping| shaping.tasks.get(task.index())) {
            piece.shape.absorb(shape);
        }
        piece.demand += leg.load;
        piece.cargo += problem.cargo(task, leg.load);
        piece.floor += problem.floors.get(task.index()).unwrap_or(&0);
        if let Some(&servers) = problem.servers.get(task.index()) {
            piece.servers = piece.servers & servers;
        }
    }

    /// The drives inside a stretch hold for one profile, and the dumps inside it for one capacity.
    fn restrict_vehicles(&self, piece: &mut Piece, legs: &[DetailedLeg]) {
        let types = &self.problem.vehicle_types;
        let own = &types[self.route.vehicle];
        let has_dumps = legs.iter().any(|leg| self.problem.is_dump(leg.mode));

        // Counting as a full load keeps a dump before and after a stretch of whole loads.
        if has_dumps {
            piece.demand = own.capacity;
            piece.cargo = own.room;
        }

        let is_alike =
            |other: &VehicleType| other.profile == own.profile && (!has_dumps || other.room == own.room);
        piece.servers = piece.servers & types.iter().positions(is_alike).collect();
    }

    /// Each visit keeps to the window that it is in now. Returns whether that is possible backwards too.
    fn set_times(&self, piece: &mut Piece, timetable: &Timetable, range: Range<usize>) -> bool {
        let legs = &self.route.legs;
        let visit = |position: usize, mode: Mode| TimeSegment {
            duration: timetable.duration(mode),
            window: self.windows[position],
        };

        let mut forwards = visit(range.start, legs[range.start].mode);
        let mut backwards = visit(range.start, legs[range.start].mode.flipped());
        for position in range.skip(1) {
            let leg = &legs[position];
            forwards = forwards.join(leg.drive.time.into(), visit(position, leg.mode));
            backwards = visit(position, leg.mode.flipped()).join(leg.drive_back.time.into(), backwards);
        }

        debug_assert!(forwards.is_possible());
        piece.durations = [forwards.duration, backwards.duration];
        piece.windows = [vec![forwards.window], vec![backwards.window]];
        backwards.is_possible()
    }
}

impl TimeSegment {
    const IMPOSSIBLE: Self = Self { duration: 0, window: Window { opens: 0, closes: -1 } };

    fn is_possible(self) -> bool {
        self.window.opens <= self.window.closes
    }

    fn join(self, drive: Time, next: Self) -> Self {
        let lead = self.duration + drive;
        if next.window == Window::ALWAYS {
            return Self { duration: lead + next.duration, ..self };
        }
        if !self.is_possible() || !next.is_possible() || self.window.opens + lead > next.window.closes {
            return Self::IMPOSSIBLE;
        }

        let waiting = (next.window.opens - lead - self.window.closes).max(0);
        let window = Window {
            opens: self.window.opens.max(next.window.opens - lead) - waiting,
            closes: self.window.closes.min(next.window.closes - lead),
        };
        Self { duration: lead + waiting + next.duration, window }
    }
}
