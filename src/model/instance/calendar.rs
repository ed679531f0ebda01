//! The planning horizon: which days a street or a stop may be served on, and what each service collects.

use itertools::Itertools;
use serde::Serialize;
use utoipa::ToSchema;

use super::spacing::Spacing;
use super::{Day, Demand, Duty};
use crate::model::{Amount, Field, record};

/// Up to this many choices of days are all searched. It covers every frequency of ten working days.
const MOST_ENUMERATED: usize = 256;

record! {
    /// The repeating period of a periodic instance.
    #[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
    pub struct Horizon {
        /// Its length.
        #[schema(value_type = u16)]
        pub days: Day = read_length => "give the length of the horizon, such as 7",
        /// Days, from 1, on which nothing is served. Demand still builds up.
        #[schema(value_type = Vec<u16>, required = false)]
        pub idle: Vec<Day> = |idle| idle.list(read_idle_day),
    }
}

/// The draft checks it against the limit that is in force.
fn read_length(field: &Field<'_>) -> Option<Day> {
    let days: u32 = field.count(u32::MAX)?;
    let length = Day::try_from(days).ok();
    if length.is_none() {
        let cause = format!("the horizon has {days} days, far above the limit");
        field.fault("horizon_too_long", cause, "shorten it to a week, a month or a year");
    }
    length
}

/// The draft checks it against the length, which the settings may still change.
fn read_idle_day(field: &Field<'_>) -> Option<Day> {
    let number = field.integer(i128::MIN..=i128::MAX)?;
    let day = Day::try_from(number).ok();
    if day.is_none() {
        field.fault("out_of_range", format!("{number} is no day of the horizon"), "count its days from 1");
    }
    day
}

impl Horizon {
    pub fn works_on(&self, day: Day) -> bool {
        (1..=self.days).contains(&day) && self.idle.binary_search(&day).is_err()
    }

    pub fn working_days(&self) -> Vec<Day> {
        (1..=self.days).filter(|&day| self.works_on(day)).collect()
    }

    /// Whether the work may be served on exactly these days, given in rising order.
    pub fn allows(&self, duty: Duty<'_>, days: &[Day]) -> bool {
        if let Some(patterns) = duty.days {
            return patterns.iter().any(|pattern| pattern == days);
        }
        // Services must not bunch into one run when there is room to keep them all apart.
        let could_spread = (2..=(usize::from(self.days) - self.idle.len()).div_ceil(2)).contains(&days.len());
        days.len() == duty.services()
            && days.is_sorted_by(|earlier, later| earlier < later)
            && days.iter().all(|&day| self.works_on(day))
            && !(could_spread && self.is_unbroken_run(days))
    }

    /// What each service collects: all that built up since the one before, round the horizon.
    pub fn loads(&self, duty: Duty<'_>, days: &[Day]) -> Vec<Amount> {
        let previous = days.last().into_iter().chain(days);
        previous.zip(days).map(|(&previous, &day)| self.built_up(duty, previous, day)).collect()
    }

    /// The allowed patterns that solvers choose from. When there are too many to list, it is a selection
    /// that holds one within `capacity` if any is.
    pub fn patterns(&self, duty: Duty<'_>, capacity: Option<Amount>) -> Vec<Vec<Day>> {
        if let Some(patterns) = duty.days {
            return patterns.to_vec();
        }

        let working = self.working_days();
        let count = duty.services();
        if count == 0 || count > working.len() {
            return Vec::new();
        }

        let mut patterns =
            combinations(&working, count).unwrap_or_else(|| self.selection(duty, &working, capacity));
        patterns.sort();
        patterns.dedup();
        patterns.retain(|days| self.allows(duty, days));
        patterns
    }

    /// Evenly spread patterns. If none of them fits, those that wait until the vehicle is full are added.
    fn selection(&self, duty: Duty<'_>, working: &[Day], capacity: Option<Amount>) -> Vec<Vec<Day>> {
        let count = duty.services();
        let spread = |first: usize| {
            let days =
                (0..count).map(|service| working[(first + service * working.len() / count) % working.len()]);
            days.sorted_unstable().collect()
        };
        let mut chosen: Vec<Vec<Day>> = (0..working.len().div_ceil(count)).map(spread).collect();

        if let Some(capacity) = capacity {
            let fits = |days: &Vec<Day>| {
                self.allows(duty, days) && self.loads(duty, days).iter().all(|&load| load <= capacity)
            };
            if !chosen.iter().any(fits) {
                chosen.extend(
                    (0..working.len()).filter_map(|first| self.when_full(duty, working, first, capacity)),
                );
            }
        }
        chosen
    }

    /// If no allowed pattern keeps the work within `capacity`: a load that each of them reaches.
    ///
    /// It runs for every street of an upload, so it lists the patterns only as a last resort.
    pub(in crate::model) fn overload(&self, duty: Duty<'_>, capacity: Amount) -> Option<Amount> {
        let whole_horizon = self.built_up(duty, 1, 1);
        if whole_horizon <= capacity {
            return None;
        }

        let working = self.working_days();
        if duty.days.is_none() && (1..=working.len()).contains(&duty.services()) {
            let next_days = working.iter().cycle().skip(1);
            let gains: Vec<Amount> =
                working.iter().zip(next_days).map(|(&day, &next)| self.built_up(duty, day, next)).collect();
            let spacing = Spacing::new(&gains);

            let Some(first) = spacing.first_day(duty.services(), capacity) else {
                let unit = match *duty.demand {
                    Demand::ByDay(_) => Amount::from_billionths(1),
                    _ => duty.demand.on(1),
                };
                return Some(spacing.least_capacity(duty.services(), unit));
            };

            // These days fit the vehicle, but they may be bunched into one run.
            let days = self.when_full(duty, &working, first, capacity).unwrap_or_default();
            if self.allows(duty, &days) {
                return None;
            }
        }

        let peak = |days: &Vec<Day>| self.loads(duty, days).into_iter().max().unwrap_or_default();
        self.patterns(duty, Some(capacity)).iter().map(peak).min().filter(|&least| least > capacity)
    }

    /// Serves on `working[first]` and then as late as `capacity` allows, which takes the fewest services.
    /// Any that are left over go on the other days.
    fn when_full(&self, duty: Duty<'_>, working: &[Day], first: usize, capacity: Amount) -> Option<Vec<Day>> {
        let day = |step: usize| working[(first + step) % working.len()];
        let mut days = vec![day(0)];
        let mut load = Amount::ZERO;
        for step in 1..=working.len() {
            let more = self.built_up(duty, day(step - 1), day(step));
            if load + more > capacity && step > 1 {
                days.push(day(step - 1));
                load = Amount::ZERO;
            }
            load += more;
        }

        let mut is_taken = vec![false; usize::from(self.days) + 1];
        for &day in &days {
            is_taken[usize::from(day)] = true;
        }
        let spare: Vec<Day> =
            (0..working.len()).map(day).filter(|&day| !is_taken[usize::from(day)]).collect();
        let missing = duty.services().checked_sub(days.len())?;
        days.extend((0..missing).map(|n| spare[(2 * n + 1) * spare.len() / (2 * missing)]));

        days.sort_unstable();
        Some(days)
    }

    fn built_up(&self, duty: Duty<'_>, previous: Day, day: Day) -> Amount {
        let wait = self.wait(previous, day);
        match *duty.demand {
            Demand::ByDay(_) => (1..=wait).map(|n| duty.demand.on((previous + n - 1) % self.days + 1)).sum(),
            _ => duty.demand.on(1).times(wait.into()),
        }
    }

    /// Days from one service to the next; a whole horizon when they are the same.
    fn wait(&self, previous: Day, day: Day) -> Day {
        (day + self.days - previous - 1) % self.days + 1
    }

    fn is_unbroken_run(&self, days: &[Day]) -> bool {
        let previous = days.last().into_iter().chain(days);
        let breaks = previous.zip(days).filter(|&(&previous, &day)| self.wait(previous, day) > 1).count();
        // In three days without a rest every pair is a run, so there is nothing better to ask for.
        breaks == 1 && self.days > 3
    }
}

/// Every choice of `count` of `days`, unless there are more than `MOST_ENUMERATED`.
fn combinations(days: &[Day], count: usize) -> Option<Vec<Vec<Day>>> {
    let mut total = 1;
    for chosen in 0..count.min(days.len() - count) {
        total = total * (days.len() - chosen) / (chosen + 1);
        if total > MOST_ENUMERATED {
            return None;
        }
    }
    Some(days.iter().copied().combinations(count).collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::json;

    use super::*;
    use crate::model::Street;
    use crate::testing::{instance, seeded};

    fn periodic(
        horizon: serde_json::Value,
        demand: serde_json::Value,
        frequency: usize,
    ) -> (Horizon, Street) {
        let street = json!({"from": "a", "to": "b", "cost": 1, "demand": demand, "frequency": frequency});
        let instance = instance(json!({"depot": "a", "horizon": horizon, "streets": [street]}));
        (instance.calendar().clone(), instance.streets[0].clone())
    }

    #[test]
    fn a_five_day_week_has_the_benchmark_patterns() {
        let counts = [1, 2, 3, 4, 5].map(|frequency| {
            let (week, street) = periodic(json!({"days": 7, "idle": [6, 7]}), json!(1), frequency);
            week.patterns(street.duty(), None).len()
        });
        assert_eq!(counts, [5, 6, 7, 5, 1]);
    }

    #[test]
    fn a_run_may_wrap_round_the_horizon() {
        let (week, street) = periodic(json!({"days": 7}), json!(1), 2);
        assert!(!week.allows(street.duty(), &[1, 7]));
        assert!(week.allows(street.duty(), &[1, 6]));
    }

    #[test]
    fn demand_builds_up_round_the_horizon() {
        let (week, street) = periodic(json!({"days": 4}), json!([1, 2, 4, 8]), 2);
        assert_eq!(week.loads(street.duty(), &[1, 3]), [9.0, 6.0].map(Amount::from_f64));
        assert_eq!(week.loads(street.duty(), &[2]), [Amount::from_f64(15.0)]);
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn an_overload_is_found_exactly_when_no_choice_of_days_fits(
            demand in prop::collection::vec(0..6, 8..=13),
            is_steady: bool,
            idle in prop::collection::vec(1..=8, 0..3),
            frequency in 1..=6usize,
            capacity in 1..20u32,
        ) {
            let horizon = json!({"days": demand.len(), "idle": idle});
            let demand = if is_steady { json!(demand[0]) } else { json!(demand) };
            let (calendar, street) = periodic(horizon, demand, frequency);
            let capacity = Amount::from_f64(capacity.into());

            let choices = calendar.working_days().into_iter().combinations(frequency);
            let allowed = choices.filter(|days| calendar.allows(street.duty(), days));
            let least = allowed.filter_map(|days| calendar.loads(street.duty(), &days).into_iter().max()).min().unwrap();

            match calendar.overload(street.duty(), capacity) {
                Some(load) => prop_assert!(capacity < load && load <= least),
                None => prop_assert!(least <= capacity),
            }
        }
    }

    #[test]
    fn an_overload_in_a_leap_year_is_the_least_that_any_pattern_collects() {
        // Some wait between 100 services in 366 days lasts four days.
        let (year, street) = periodic(json!({"days": 366}), json!(2.5), 100);
        assert_eq!(year.overload(street.duty(), Amount::from_f64(9.9)), Some(Amount::from_f64(10.0)));
        assert_eq!(year.overload(street.duty(), Amount::from_f64(10.0)), None);
    }

    #[test]
    fn a_long_horizon_still_offers_a_pattern_that_fits() {
        let mut demand = vec![0; 28];
        demand[..4].fill(5);
        let (month, street) = periodic(json!({"days": 28}), json!(demand), 4);
        let capacity = Amount::from_f64(5.0);
        let patterns = month.patterns(street.duty(), Some(capacity));
        assert!(patterns.len() <= MOST_ENUMERATED);
        assert!(
            patterns.iter().any(|days| month.loads(street.duty(), days).iter().all(|&load| load <= capacity))
        );
    }
}
