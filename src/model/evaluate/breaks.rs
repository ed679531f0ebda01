//! Finds a place for the break in a route whose other steps are settled.

use std::ops::RangeInclusive;

use super::directory::Directory;
use crate::model::{Amount, Step, Vehicle, Window};

/// What a step asks of the clock.
struct Timing<'a> {
    /// Of the turn into it.
    turn: Amount,
    windows: &'a [Window],
    duration: Amount,
}

/// The best position in `steps` at which to insert the break, if the route needs one.
///
/// A break that the plan asks for is always placed, at one of the `given` positions. Any other comes just
/// before or just after a service, a stop or a dump.
pub(super) fn place(
    directory: &Directory<'_>,
    vehicle: &Vehicle,
    steps: &[Step],
    given: Option<RangeInclusive<usize>>,
) -> Option<usize> {
    let Some(rule) = vehicle.rest else {
        return given.map(|positions| *positions.start());
    };
    let timings = timings(directory, steps);
    let earliest = earliest_times(vehicle, &timings);
    let latest = latest_times(vehicle, &timings);

    let is_visit =
        |position: usize| steps.get(position).is_some_and(|step| !matches!(step, Step::Drive { .. }));
    let is_beside_a_visit = |position: usize| is_visit(position) || position > 0 && is_visit(position - 1);
    let positions: Vec<usize> = match given {
        Some(positions) => positions.collect(),
        None if steps.is_empty() || earliest[steps.len()] <= rule.window.closes => return None,
        None => (0..=steps.len()).filter(|&position| is_beside_a_visit(position)).collect(),
    };

    // Best is a break that starts in time, then one that makes nothing late, then one with little waiting.
    positions.into_iter().min_by_key(|&position| {
        let turn = timings.get(position).map_or(Amount::ZERO, |timing| timing.turn);
        let turns_first = earliest[position] + turn <= rule.window.closes;
        let (before, after) = if turns_first { (turn, Amount::ZERO) } else { (Amount::ZERO, turn) };

        let ready = earliest[position] + before;
        let start = ready.max(rule.window.opens);
        let makes_late = latest[position].is_none_or(|latest| start + rule.time_s + after > latest);
        (ready > rule.window.closes, makes_late, !is_beside_a_visit(position), start - ready)
    })
}

fn timings<'a>(directory: &Directory<'a>, steps: &[Step]) -> Vec<Timing<'a>> {
    let instance = directory.instance;
    let mut timings = Vec::with_capacity(steps.len());
    let mut last_pass = None;

    for step in steps {
        let pass = directory.pass(step);
        let mut timing = Timing {
            turn: directory.turn_between(last_pass, pass).time,
            windows: &[],
            duration: Amount::ZERO,
        };
        last_pass = pass;

        if let Some((index, direction)) = pass {
            let street = &instance.streets[index];
            timing.duration = street.driving_time(direction);
            if step.is_service() {
                timing.windows = &street.windows;
                timing.duration = street.serving_time(direction);
            }
        } else if let Step::Stop { stop, .. } = step
            && let Some(index) = directory.stop(stop)
        {
            timing.windows = &instance.stops[index].windows;
            timing.duration = instance.stops[index].service_time_s;
        } else if let Step::Dump { at, .. } = step
            && let Some(dump) = instance.dump_at(at)
        {
            timing.windows = &dump.windows;
            timing.duration = dump.time_s;
        }
        timings.push(timing);
    }
    timings
}

/// By position, and for the end: when the steps before it are done, without a break.
fn earliest_times(vehicle: &Vehicle, timings: &[Timing<'_>]) -> Vec<Amount> {
    let mut now = vehicle.departure();
    let mut times = vec![now];
    for timing in timings {
        let ready = now + timing.turn;
        now = Window::earliest_start(timing.windows, ready).unwrap_or(ready) + timing.duration;
        times.push(now);
    }
    times
}

/// By position, and for the end: the latest start of that step from which nothing is late, if there is one.
fn latest_times(vehicle: &Vehicle, timings: &[Timing<'_>]) -> Vec<Option<Amount>> {
    const NEVER: Amount = Amount::from_billionths(i128::MAX / 2);

    let mut due = Some(vehicle.shift.map_or(NEVER, |shift| shift.closes));
    let mut times = vec![due];
    for timing in timings.iter().rev() {
        let start = due.and_then(|due| Window::latest_start(timing.windows, due - timing.duration));
        times.push(start);
        due = start.map(|start| start - timing.turn);
    }
    times.reverse();
    times
}
