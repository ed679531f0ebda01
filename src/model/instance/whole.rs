//! The instance as a whole, and what follows from its fields.

use std::collections::HashMap;

use itertools::Itertools;
use serde::Serialize;
use utoipa::ToSchema;

use super::{
    Capacity, Demand, Dump, Fleet, Hand, Horizon, Node, Pass, Stop, Street, Turns, Vehicle, VehicleSet,
};
use crate::model::{Field, Id, MOST_COMPARTMENTS, MOST_DUMPS, checkpoint, record};

record! {
    /// A street network, a depot and a fleet. It serialises to the JSON instance format.
    #[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
    pub struct Instance {
        #[serde(skip_serializing_if = "Option::is_none")]
        pub(crate) name: Option<String> = Field::string,
        /// Whose data the streets are. Plans and all their exports carry it.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub(crate) credit: Option<String> = Field::string,
        /// What demands and capacities count, such as `kg` or `bins`. It only labels them.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub(crate) demand_unit: Option<Id> = Field::id,
        /// The side of the vehicle that a driver's sheet names where a street is served side by side.
        /// Default: `right`.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub(crate) collecting_side: Option<Hand> = |side| side.choice(Hand::NAMES),
        /// The node where routes start, or a position `[lon, lat]` near it.
        #[schema(value_type = serde_json::Value)]
        pub(crate) depot: Id = Field::site => "name the node where routes start",
        #[schema(required = false)]
        pub(crate) fleet: Fleet = Fleet::read,
        #[serde(skip_serializing_if = "Option::is_none")]
        pub(crate) horizon: Option<Horizon> = Horizon::read,
        /// Where a vehicle is emptied. If there are any, every route dumps after its last service.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        pub(crate) dumps: Vec<Dump> = |dumps| dumps.short_list(MOST_DUMPS, Dump::read),
        #[serde(skip_serializing_if = "Turns::is_empty")]
        #[schema(required = false)]
        pub(crate) turns: Turns = Turns::read,
        /// List the streets and stops that cannot be served under `unserved`, in place of refusing the instance.
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        pub(crate) skip_unreachable: bool = Field::flag,
        /// When the fleet is too small, serve as much as it can, most urgent first, and list the rest under
        /// `unserved`.
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        pub(crate) serve_what_fits: bool = Field::flag,
        // A draft reads the streets and the nodes, one at a time.
        pub(crate) streets: Vec<Street> => "list the streets",
        /// Work at single places, such as containers.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        pub(crate) stops: Vec<Stop> = |stops| stops.list(Stop::read),
        /// Positions, for maps.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        pub(crate) nodes: Vec<Node>,
    }
    derived {
        vehicles: Vec<Vehicle>,
        vehicle_numbers: HashMap<Id, usize>,
        compartments: Vec<Id>,
        has_clock: bool,
        has_times: bool,
        has_lengths: bool,
        has_closures: bool,
    }
}

impl Instance {
    /// The name in the file or its settings.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The fleet's types. There is always at least one.
    pub(crate) fn vehicles(&self) -> &[Vehicle] {
        &self.vehicles
    }

    /// The position of a type in `vehicles`.
    pub(crate) fn vehicle_number(&self, id: &Id) -> Option<usize> {
        self.vehicle_numbers.get(id).copied()
    }

    pub(crate) fn all_vehicles(&self) -> VehicleSet {
        VehicleSet::first(self.vehicles.len())
    }

    /// The types with these ids. Unknown ids are passed over.
    pub(crate) fn vehicles_named(&self, ids: &[Id]) -> VehicleSet {
        ids.iter().filter_map(|id| self.vehicle_number(id)).collect()
    }

    /// The names of the compartments. There are none when amounts are plain numbers, which count as one.
    pub(crate) fn compartments(&self) -> &[Id] {
        &self.compartments
    }

    /// What follows an amount in a message: " of paper", or nothing if amounts are plain numbers.
    pub(in crate::model) fn of_compartment(&self, part: usize) -> String {
        self.compartments.get(part).map(|name| format!(" of {name}")).unwrap_or_default()
    }

    /// Whether there is a shift, a break or a window. Then every street has a time.
    pub(crate) fn has_clock(&self) -> bool {
        self.has_clock
    }

    /// Whether every street has a time.
    pub(crate) fn has_times(&self) -> bool {
        self.has_times
    }

    /// Whether every street has a length.
    pub(crate) fn has_lengths(&self) -> bool {
        self.has_lengths
    }

    /// Whether some street is closed to some vehicle.
    pub(crate) fn has_closures(&self) -> bool {
        self.has_closures
    }

    pub(crate) fn street_numbers(&self) -> HashMap<&Id, usize> {
        self.streets.iter().enumerate().map(|(index, street)| (&street.id, index)).collect()
    }

    pub(crate) fn stop_numbers(&self) -> HashMap<&Id, usize> {
        self.stops.iter().enumerate().map(|(index, stop)| (&stop.id, index)).collect()
    }

    /// Every pass that is legal for some vehicle.
    pub(crate) fn passes(&self) -> impl Iterator<Item = Pass> {
        let open = self.streets.iter().enumerate().filter(|(_, street)| !street.open_to.is_empty());
        open.flat_map(|(index, street)| street.directions().iter().map(move |&direction| (index, direction)))
    }

    pub(crate) fn ends(&self, (street, direction): Pass) -> (&Id, &Id) {
        self.streets[street].ends(direction)
    }

    /// Every type's depot and end, and the dumps.
    pub(crate) fn sites(&self) -> impl Iterator<Item = &Id> {
        let ends = self.vehicles.iter().flat_map(|vehicle| [Some(&vehicle.depot), vehicle.end.as_ref()]);
        ends.flatten().unique().chain(self.dumps.iter().map(|dump| &dump.at))
    }

    /// The dump that a step at this node uses: the cheapest. Dumps at one node differ in nothing else.
    pub(crate) fn dump_at(&self, node: &Id) -> Option<&Dump> {
        self.dumps.iter().filter(|dump| dump.at == *node).min_by_key(|dump| dump.cost)
    }

    /// Whether routes of one load each can do all that longer ones can, at no more cost. Any algorithm
    /// can plan those.
    pub(crate) fn single_loads_suffice(&self) -> bool {
        if self.dumps.is_empty() || self.vehicles.iter().all(|vehicle| vehicle.capacity.is_none()) {
            return true;
        }

        let is_free = |vehicle: &Vehicle| vehicle.count.is_none() && vehicle.fixed_cost.is_zero();
        let more_routes_are_free = self.fleet.vehicles.is_none() && self.vehicles.iter().all(is_free);
        more_routes_are_free && self.sites().all_equal()
    }

    /// The horizon; a single-period instance has one of a single day.
    pub(crate) fn calendar(&self) -> &Horizon {
        static ONE_DAY: Horizon = Horizon { days: 1, idle: Vec::new() };
        self.horizon.as_ref().unwrap_or(&ONE_DAY)
    }

    /// Works out the derived fields, once all the others are read.
    pub(in crate::model) fn derive(&mut self) {
        self.compartments = self.compartment_names();
        self.vehicles = Vehicle::all_of(&self.fleet, &self.depot, &self.compartments);
        self.vehicle_numbers = self.fleet.types.iter().map(|own| own.id.clone()).zip(0..).collect();

        for index in 0..self.streets.len() {
            checkpoint();
            self.streets[index].open_to = self.entrants(&self.streets[index]);
        }

        self.has_closures = self.streets.iter().any(|street| street.open_to != self.all_vehicles());
        self.has_times = self.streets.iter().all(|street| street.time_s.is_some());
        self.has_lengths = self.streets.iter().all(|street| street.length_m.is_some());
        self.has_clock =
            self.vehicles.iter().any(|vehicle| vehicle.shift.is_some() || vehicle.rest.is_some())
                || self.streets.iter().any(|street| !street.windows.is_empty())
                || self.stops.iter().any(|stop| !stop.windows.is_empty())
                || self.dumps.iter().any(|dump| !dump.windows.is_empty());
    }

    /// The names in the capacities, or without any capacity those in the demands. The list ends with the
    /// first name past the limit, which validation then refuses.
    fn compartment_names(&self) -> Vec<Id> {
        let capacities: Vec<&Capacity> = self.fleet.capacities().map(|(_, capacity)| capacity).collect();
        let mut named = Vec::new();
        for capacity in &capacities {
            if let Capacity::Named(amounts) = capacity {
                named.push(amounts);
            }
        }

        if capacities.is_empty() {
            let of_stops = self.stops.iter().map(|stop| &stop.demand);
            for demand in self.streets.iter().map(|street| &street.demand).chain(of_stops) {
                if let Demand::Named(amounts) = demand {
                    named.push(amounts);
                }
            }
        }

        let names = named.iter().flat_map(|amounts| amounts.names());
        names.unique().take(MOST_COMPARTMENTS + 1).cloned().collect()
    }

    /// The types that may enter a street.
    fn entrants(&self, street: &Street) -> VehicleSet {
        if street.closed {
            return VehicleSet::default();
        }

        let allowed = self.all_vehicles().without(self.vehicles_named(&street.closed_to));
        let limits = [street.max_weight_t, street.max_height_m, street.max_width_m];
        if limits.iter().all(Option::is_none) {
            return allowed;
        }

        let fits = |&number: &usize| {
            let vehicle = &self.vehicles[number];
            let sizes = [vehicle.weight_t, vehicle.height_m, vehicle.width_m];
            sizes.into_iter().zip(limits).all(|(size, limit)| limit.is_none() || size <= limit)
        };
        allowed.iter().filter(fits).collect()
    }
}
