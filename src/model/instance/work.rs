//! Questions about an instance's work, which have the same answer for streets and for stops.

use itertools::Itertools;

use super::{Day, Demand, Duty, Instance, Street, VehicleSet, Work};
use crate::model::Amount;

impl Instance {
    /// How many streets and stops need service and can have it.
    pub fn task_count(&self) -> usize {
        self.work().count()
    }

    /// The streets that plans serve, with their positions.
    pub(crate) fn tasks(&self) -> impl Iterator<Item = (usize, &Street)> {
        self.streets.iter().enumerate().filter(|(_, street)| street.is_task())
    }

    /// What plans may serve: the streets in order, and then the stops.
    pub(crate) fn work(&self) -> impl Iterator<Item = Work> {
        self.required_work().filter(|&work| self.duty(work).unserved.is_none())
    }

    /// Whether it is part of `work`.
    pub(crate) fn needs_service(&self, work: Work) -> bool {
        match work {
            Work::Street(index) => self.streets[index].is_task(),
            Work::Stop(_) => self.duty(work).unserved.is_none(),
        }
    }

    /// Like `work`, but with the work that is closed or that no vehicle can do.
    pub(crate) fn required_work(&self) -> impl Iterator<Item = Work> {
        let streets = self.streets.iter().positions(|street| street.required).map(Work::Street);
        streets.chain((0..self.stops.len()).map(Work::Stop))
    }

    /// Every street and stop, required or not.
    pub(in crate::model) fn streets_and_stops(&self) -> impl Iterator<Item = Work> {
        (0..self.streets.len()).map(Work::Street).chain((0..self.stops.len()).map(Work::Stop))
    }

    pub(crate) fn duty(&self, work: Work) -> Duty<'_> {
        match work {
            Work::Street(index) => self.streets[index].duty(),
            Work::Stop(index) => self.stops[index].duty(),
        }
    }

    /// The types in `served_by`, less those that may not enter the street.
    pub(crate) fn servers(&self, work: Work) -> VehicleSet {
        let entrants = match work {
            Work::Street(index) => self.streets[index].open_to,
            Work::Stop(_) => self.all_vehicles(),
        };
        let named = self.duty(work).served_by;
        if named.is_empty() { entrants } else { entrants & self.vehicles_named(named) }
    }

    /// What builds up in a day, by compartment. For a demand that differs by day, it is the first day's.
    pub(crate) fn daily_amounts(&self, work: Work) -> Vec<Amount> {
        let demand = self.duty(work).demand;
        if self.compartments().is_empty() {
            return vec![demand.on(1)];
        }

        match demand {
            Demand::Named(amounts) => self.compartments().iter().map(|name| amounts.of(name)).collect(),
            // Beside named amounts, validation lets no plain number pass but zero.
            _ => vec![Amount::ZERO; self.compartments().len()],
        }
    }

    /// The patterns that solvers choose from. If any allowed pattern fits one of the servers, one of these does.
    pub(crate) fn allowed_days(&self, work: Work) -> Vec<Vec<Day>> {
        let duty = self.duty(work);
        let rooms = self.servers(work).iter().map(|vehicle| self.room_for(work, vehicle)).unique();
        rooms.flat_map(|room| self.calendar().patterns(duty, room)).unique().collect()
    }

    /// Whether one of the `allowed_days` has all of these.
    pub(crate) fn may_be_served_on(&self, work: Work, days: &[Day]) -> bool {
        self.allowed_days(work).iter().any(|pattern| days.iter().all(|day| pattern.contains(day)))
    }

    /// What each service on these days collects on one pass, over all compartments.
    pub(crate) fn loads(&self, work: Work, days: &[Day]) -> Vec<Amount> {
        self.calendar().loads(self.duty(work), days)
    }

    /// Parts one of the work's `loads` among the compartments.
    pub(crate) fn by_compartment(&self, work: Work, load: Amount) -> Vec<Amount> {
        if self.compartments().is_empty() {
            return vec![load];
        }

        let daily = self.daily_amounts(work);
        let days = load.billionths().checked_div(daily.iter().copied().sum::<Amount>().billionths());
        daily.iter().map(|amount| amount.times(days.unwrap_or(0) as usize)).collect()
    }

    /// The largest of the work's `loads` that fits an empty vehicle of this type; `None` if any does.
    pub(crate) fn room_for(&self, work: Work, vehicle: usize) -> Option<Amount> {
        let capacity = self.vehicles()[vehicle].capacity.as_ref()?;
        if self.compartments().is_empty() {
            return Some(capacity[0]);
        }

        // Named amounts build up steadily, so the compartment that fills first sets the days between services.
        let daily = self.daily_amounts(work);
        let days_to_fill =
            |(room, amount): (&Amount, &Amount)| room.billionths().checked_div(amount.billionths());
        let days = capacity.iter().zip(&daily).filter_map(days_to_fill).min()?;
        Some(daily.into_iter().sum::<Amount>().times(days.min(self.calendar().days.into()) as usize))
    }
}
