//! Groups the vehicle types by the streets and turns that are open to them, and gives each group its drives.

use std::sync::Arc;

use itertools::Itertools;

use super::costs::Costs;
use super::layout::Layout;
use super::times::Times;
use crate::model::{Direction, Id, Instance, Pass, Roads, VehicleSet};
use crate::network::graph::{DistanceOracle, Edge, weight_of};
use crate::network::travel::Travel;
use crate::network::units::{Distance, Drive, FAR, Port};

pub struct Profiles {
    /// These three are by profile. Profile 0 has every link that is open to some type.
    pub oracles: Vec<Arc<DistanceOracle>>,
    pub travels: Vec<Arc<Travel>>,
    /// By edge of the oracle; `None` for a turn.
    pub passes: Vec<Vec<Option<Pass>>>,
    /// By vehicle type.
    pub bases: Vec<Base>,
}

/// A vehicle type's profile and ports, as `VehicleType` has them.
#[derive(Clone, Copy)]
pub struct Base {
    pub profile: usize,
    pub start: Port,
    pub end: Port,
    pub home: Option<Port>,
}

impl Profiles {
    /// Gives up when `stopped` says so.
    pub fn new(
        instance: &Instance,
        roads: &Roads<'_>,
        layout: &Layout,
        costs: &Costs,
        times: &Times,
        stopped: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let port = |site: &Id| layout.site_port(roads, site);
        let drive = |cost, time| Drive {
            cost: costs.driving.round_up(cost).min(FAR.into()) as Distance,
            time: times.of_link(time),
        };
        let dumps =
            instance.dumps.iter().map(|dump| (port(&dump.at), drive(dump.cost, dump.time_s))).collect_vec();

        // A route that is open, or ends by a dump, ends at a port that is no place: one for each real end.
        let (members, profile_of) = group_types(instance, roads);
        let mut gates = layout.gates.clone();
        let mut virtual_ends: Vec<Option<Port>> = Vec::new();
        let mut bases = Vec::new();
        for (vehicle, profile) in instance.vehicles().iter().zip(profile_of) {
            let start = port(&vehicle.depot);
            let home = vehicle.end.as_ref().map(port);
            let end = match home {
                Some(home) if dumps.is_empty() => home,
                _ => {
                    let index = virtual_ends.iter().position(|&known| known == home).unwrap_or_else(|| {
                        virtual_ends.push(home);
                        gates.push(gates[start.index()]);
                        virtual_ends.len() - 1
                    });
                    Port((layout.gates.len() + index) as u32)
                }
            };
            bases.push(Base { profile, start, end, home });
        }

        let mut profiles = Self { oracles: Vec::new(), travels: Vec::new(), passes: Vec::new(), bases };
        for (profile, types) in members.into_iter().enumerate() {
            if stopped() {
                return None;
            }

            let links = || roads.links.iter().filter(|link| !(link.open_to & types).is_empty());
            let edges = links().map(|link| Edge {
                from: link.from,
                to: link.to,
                cost: weight_of(drive(link.cost, link.time)),
            });
            let mut oracle =
                DistanceOracle::new(roads.vertices, edges.collect(), gates.clone(), layout.gates.len());
            for (end, &home) in (layout.gates.len() as u32..).zip(&virtual_ends) {
                define_end(&mut oracle, Port(end), home, &dumps);
            }
            profiles.keep_rows(&oracle, profile, &dumps, stopped)?;

            let oracle = Arc::new(oracle);
            profiles.travels.push(Arc::new(Travel::on_demand(oracle.clone(), is_symmetric(instance))));
            profiles.oracles.push(oracle);
            profiles.passes.push(links().map(|link| link.pass()).collect());
        }
        Some(profiles)
    }

    /// The drives from and to the depots and the dumps are long, and asked for often.
    fn keep_rows(
        &self,
        oracle: &DistanceOracle,
        profile: usize,
        dumps: &[(Port, Drive)],
        stopped: &dyn Fn() -> bool,
    ) -> Option<()> {
        let bases = self.bases.iter().filter(|base| profile == 0 || base.profile == profile);
        let ends = bases.map(|base| (base.start, base.end));
        for (from, to) in ends.chain(dumps.iter().map(|&(dump, _)| (dump, dump))) {
            if stopped() {
                return None;
            }
            oracle.leaving(from);
            oracle.arriving(to);
        }
        Some(())
    }
}

/// The types of each profile, and the profile of each type.
pub fn group_types(instance: &Instance, roads: &Roads<'_>) -> (Vec<VehicleSet>, Vec<usize>) {
    let closures =
        roads.links.iter().map(|link| link.open_to).filter(|open| !open.is_empty()).unique().collect_vec();

    let mut members = vec![VehicleSet::first(instance.vehicles().len())];
    let mut accesses = vec![vec![true; closures.len()]];
    let mut profile_of = Vec::new();
    for vehicle in 0..instance.vehicles().len() {
        let access = closures.iter().map(|open| open.contains(vehicle)).collect_vec();
        profile_of.push(accesses.iter().position(|known| *known == access).unwrap_or_else(|| {
            accesses.push(access);
            members.push(VehicleSet::only(vehicle));
            members.len() - 1
        }));
    }
    (members, profile_of)
}

/// Whether every drive costs the same as the drive back.
pub fn is_symmetric(instance: &Instance) -> bool {
    let is_level = instance
        .streets
        .iter()
        .all(|street| !street.one_way && street.driving_cost(Direction::Backward) == street.cost);
    let ends_at_places =
        instance.dumps.is_empty() && instance.vehicles().iter().all(|vehicle| vehicle.end.is_some());

    is_level && instance.turns.is_empty() && ends_at_places
}

/// The drive to the end leads by the cheapest dump, if there are any, and then home, if routes have one.
fn define_end(oracle: &mut DistanceOracle, end: Port, home: Option<Port>, dumps: &[(Port, Drive)]) {
    let by_dump = |&(dump, visit): &(Port, Drive)| {
        let onward = home.map_or(Drive::default(), |home| oracle.between(dump, home));
        (dump, Drive { cost: visit.cost + onward.cost, time: visit.time + onward.time })
    };
    let exits = dumps.iter().map(by_dump).collect_vec();
    oracle.define_virtual_end(end, &exits);
}
