//! The cheapest routes that do one thing only, and bounds on any drive.

use super::graph::{Gate, Roads};
use super::search::{Effort, Efforts, Heading, Link};
use crate::model::{Amount, Pass, Vehicle};

impl Roads<'_> {
    /// What the steps cost of a type's cheapest route that serves only this pass, if it has one.
    pub fn round_trip(&self, vehicle: usize, pass: Pass) -> Option<Amount> {
        let (index, direction) = pass;
        let street = &self.instance.streets[index];
        if !street.open_to.contains(vehicle) {
            return None;
        }
        Some(self.there_and_back(vehicle, self.pass(pass))? + street.serving_cost(direction))
    }

    /// The same for a stop.
    pub fn stop_round_trip(&self, vehicle: usize, stop: usize) -> Option<Amount> {
        let stop = &self.instance.stops[stop];
        Some(self.there_and_back(vehicle, self.site(&stop.at)?)? + stop.service_cost)
    }

    /// No cheapest drive between two places that a route can visit costs more.
    pub fn longest_drive(&self) -> Amount {
        let instance = self.instance;
        let all_return =
            instance.vehicles().iter().all(|vehicle| vehicle.end.as_ref() == Some(&vehicle.depot));
        if self.vertices > self.node_count() || !instance.dumps.is_empty() || !all_return {
            // A drive need not be possible by way of the depot here.
            let dearest_dump = instance.dumps.iter().map(|dump| dump.cost).max().unwrap_or_default();
            return self.longest_path(|link| link.cost).times(2) + dearest_dump;
        }

        let types = 0..instance.vehicles().len();
        types.map(|vehicle| self.longest_by_depot(vehicle)).max().unwrap_or_default()
    }

    /// No such drive takes longer.
    pub fn longest_drive_time(&self) -> Amount {
        // The cheapest drive may be slower than the way by the depot, so that way gives no bound.
        self.longest_path(|link| link.time)
    }

    /// A type's best drives from its depot.
    pub(in crate::model) fn search_from_depot(&self, vehicle: usize) -> Efforts {
        let depot = self.site(&self.instance.vehicles()[vehicle].depot);
        let sources: Vec<_> = depot.iter().map(|depot| (depot.leave, Effort::default())).collect();
        self.search(vehicle, Heading::Outward, &sources)
    }

    /// A type's best drives straight to the end of its route.
    pub(in crate::model) fn search_to_end(&self, vehicle: usize) -> Efforts {
        let Some(end) = &self.instance.vehicles()[vehicle].end else {
            return vec![Some(Effort::default()); self.vertices];
        };
        let sources: Vec<_> = self.site(end).iter().map(|end| (end.arrive, Effort::default())).collect();
        self.search(vehicle, Heading::Inward, &sources)
    }

    /// Its best drives to the end by way of a dump, given those that go straight there.
    pub(in crate::model) fn search_by_dumps(&self, vehicle: usize, to_end: &Efforts) -> Efforts {
        let mut sources = Vec::new();
        for dump in &self.instance.dumps {
            if let Some(gate) = self.site(&dump.at)
                && let Some(onward) = to_end[gate.leave]
            {
                sources.push((gate.arrive, Effort { cost: dump.cost, time: dump.time_s } + onward));
            }
        }
        self.search(vehicle, Heading::Inward, &sources)
    }

    fn there_and_back(&self, vehicle: usize, gate: Gate) -> Option<Amount> {
        Some(self.outward(vehicle)[gate.arrive]?.cost + self.homeward(vehicle)[gate.leave]?.cost)
    }

    fn outward(&self, vehicle: usize) -> &Efforts {
        let owner = self.first_alike(vehicle, |one, other| one.depot == other.depot);
        self.outward[owner].get_or_init(|| self.search_from_depot(owner))
    }

    fn homeward(&self, vehicle: usize) -> &Efforts {
        let owner = self.first_alike(vehicle, |one, other| one.end == other.end);
        self.homeward[owner].get_or_init(|| {
            let to_end = self.search_to_end(owner);
            if self.instance.dumps.is_empty() { to_end } else { self.search_by_dumps(owner, &to_end) }
        })
    }

    /// The first type whose search this one can share.
    fn first_alike(&self, vehicle: usize, are_alike: impl Fn(&Vehicle, &Vehicle) -> bool) -> usize {
        let vehicles = self.instance.vehicles();
        let can_share = |&other: &usize| {
            self.profile(other) == self.profile(vehicle) && are_alike(&vehicles[other], &vehicles[vehicle])
        };
        (0..vehicle).find(can_share).unwrap_or(vehicle)
    }

    /// The dearest drive back to the depot and the dearest drive out again.
    fn longest_by_depot(&self, vehicle: usize) -> Amount {
        let mut dearest_out = Amount::ZERO;
        let mut dearest_home = Amount::ZERO;
        for both in self.outward(vehicle).iter().zip(self.homeward(vehicle)) {
            if let (Some(out), Some(home)) = both {
                dearest_out = dearest_out.max(out.cost);
                dearest_home = dearest_home.max(home.cost);
            }
        }
        dearest_out + dearest_home
    }

    /// A bound on any path that leaves each vertex once at most.
    fn longest_path(&self, measure: impl Fn(&Link) -> Amount) -> Amount {
        let mut longest = vec![Amount::ZERO; self.vertices];
        for link in &self.links {
            longest[link.from] = longest[link.from].max(measure(link));
        }
        longest.into_iter().sum()
    }
}
