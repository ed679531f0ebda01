//! Demands and patterns in the problem's unit.

use super::scale::Scale;
use super::{Load, Pattern, Problem};
use crate::model::{Amount, Instance, Pass, Street};

/// All demand together counts at most this many units.
const LOAD_ROOM: i64 = 1 << 60;

/// The capacity, and each task's demand and patterns. Gives up when `stopped` says so.
pub fn loads(
    instance: &Instance,
    tasks: &[[Pass; 2]],
    stopped: &dyn Fn() -> bool,
) -> Option<(Load, Vec<Load>, Vec<Vec<Pattern>>)> {
    let streets = || tasks.iter().map(|task| &instance.streets[task[0].0]);
    let (calendar, limit) = (instance.calendar(), instance.plain_capacity());
    let working = calendar.working_days();
    let totals: Vec<Amount> = streets().flat_map(|street| calendar.loads(street.duty(), &[1])).collect();
    let daily = streets().flat_map(|street| (1..=calendar.days).map(|day| street.demand.on(day)));
    let scale = Scale::fitting(daily, totals.iter().copied().sum(), LOAD_ROOM);
    let capacity = limit.map_or(Problem::UNLIMITED, |capacity| scale.round_down(capacity).max(1));
    let patterns_of = |street: &Street| {
        let pattern = |days: Vec<_>| {
            let visit = |(day, load)| {
                let fits = limit.is_none_or(|capacity| load <= capacity);
                fits.then(|| {
                    (working.partition_point(|earlier| earlier < day), scale.round_up(load).min(capacity))
                })
            };
            days.iter().zip(calendar.loads(street.duty(), &days)).map(visit).collect::<Option<Pattern>>()
        };
        calendar.patterns(street.duty(), limit).into_iter().filter_map(pattern).collect()
    };
    let mut patterns = Vec::new();
    if working.len() > 1 {
        for street in streets() {
            if stopped() {
                return None;
            }
            patterns.push(patterns_of(street));
        }
    }
    // Rounding must not push a street that fits alone over the capacity.
    let most = if working.len() > 1 { Load::MAX } else { capacity };
    Some((capacity, totals.into_iter().map(|total| scale.round_up(total).min(most)).collect(), patterns))
}
