//! Streets, and the directions in which they are driven and served.

use std::iter::repeat_n;

use serde::Serialize;
use utoipa::ToSchema;

use super::duty::{read_frequency, read_patterns, read_priority, read_servers, read_type_ids};
use super::{Day, Demand, Duty, VehicleSet, Window};
use crate::model::{Amount, Field, Id, MOST_PASSES, record};

record! {
    /// A stretch of road between two nodes.
    #[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
    pub struct Street {
        /// Default: the street's position in the list, from 1.
        #[schema(required = false)]
        pub id: Id = Field::id,
        pub from: Id = Field::id => "name the node at this end of the street",
        pub to: Id = Field::id => "name the node at this end of the street",
        /// Driving it from `from` to `to`.
        pub cost: Amount = Field::amount => "give the cost of driving the street",
        /// Driving it back. Default: `cost`.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub reverse_cost: Option<Amount> = Field::amount,
        /// Serving it, in place of driving it. Default: the driving cost in that direction.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub service_cost: Option<Amount> = Field::amount,
        #[schema(required = false)]
        pub demand: Demand = Demand::read,
        /// Default: whether it has demand.
        #[schema(required = false)]
        pub required: bool = Field::flag,
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        pub one_way: bool = Field::flag,
        #[serde(skip_serializing_if = "Serve::is_either")]
        #[schema(required = false)]
        pub serve: Serve = |serve| serve.choice(Serve::NAMES),
        /// Services in the horizon. Default: the length of the patterns in `days`, or 1.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[schema(value_type = Option<usize>)]
        pub frequency: Option<u16> = read_frequency,
        /// The allowed patterns, as lists of days from 1.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[schema(value_type = Option<Vec<Vec<u16>>>)]
        pub days: Option<Box<[Vec<Day>]>> = read_patterns,
        #[serde(skip_serializing_if = "Option::is_none")]
        pub name: Option<String> = Field::string,
        /// The key of the feature that it was made from. Exports carry it, so that a plan joins onto the layer.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub source_id: Option<Id> = Field::id,
        /// `[lon, lat]` points, in order from `from` to `to`.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        pub geometry: Vec<[f64; 2]> = |points| points.list(Field::position),
        /// Its length in metres.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub length_m: Option<Amount> = Field::amount,
        /// Seconds to drive it. Shifts, breaks and windows need it on every street.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub time_s: Option<Amount> = Field::amount,
        /// Seconds to drive it back. Default: `time_s`.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub reverse_time_s: Option<Amount> = Field::amount,
        /// Seconds to serve it. Default: the driving time in that direction.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub service_time_s: Option<Amount> = Field::amount,
        /// Serving starts within one of them, and a vehicle that is early waits. There may be up to 16.
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        #[schema(value_type = Vec<Window>)]
        pub windows: Box<[Window]> = Window::read_list,
        /// From 1, the most urgent, to 100. No route serves it after less urgent work. Default: the least urgent.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub priority: Option<u32> = read_priority,
        /// The only vehicle types that may serve it.
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        #[schema(value_type = Vec<Id>)]
        pub served_by: Box<[Id]> = read_servers,
        /// It may be left out, whole, at this price.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub skip_cost: Option<Amount> = Field::amount,
        /// How often each side is served, for lanes: up to 16. Demand counts on each pass. Default: 1.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub passes: Option<u8> = |passes| passes.count::<u8>(MOST_PASSES.into()),
        /// The vehicle types that may not enter it.
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        #[schema(value_type = Vec<Id>)]
        pub closed_to: Box<[Id]> = read_type_ids,
        /// Nobody enters it. If it is required, plans list it under `unserved`.
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        pub closed: bool = Field::flag,
        /// Closes it to vehicles with a greater `weight_t`.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub max_weight_t: Option<Amount> = Field::positive_amount,
        /// Closes it to vehicles with a greater `height_m`.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub max_height_m: Option<Amount> = Field::positive_amount,
        /// Closes it to vehicles with a greater `width_m`.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub max_width_m: Option<Amount> = Field::positive_amount,
    }
    derived {
        /// The vehicle types that may enter it.
        pub open_to: VehicleSet,
        /// Why plans leave it out although it is required.
        pub unserved: Option<Box<str>>,
    }
}

/// In which direction a street is served.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Serve {
    #[default]
    Either,
    Forward,
    Backward,
    /// One pass for each side: in opposite directions, unless the street is one-way.
    Both,
}

impl Serve {
    pub const NAMES: &[(&str, Self)] = &[
        ("either", Self::Either),
        ("forward", Self::Forward),
        ("backward", Self::Backward),
        ("both", Self::Both),
    ];

    fn is_either(&self) -> bool {
        *self == Self::Either
    }
}

/// Left or right, as the driver sees it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Hand {
    Left,
    #[default]
    Right,
}

impl Hand {
    pub const NAMES: &[(&str, Self)] = &[("left", Self::Left), ("right", Self::Right)];

    pub fn name(self) -> &'static str {
        if self == Self::Left { "left" } else { "right" }
    }

    pub fn opposite(self) -> Self {
        if self == Self::Left { Self::Right } else { Self::Left }
    }
}

/// Along a street from `from` to `to`, or back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Forward,
    Backward,
}

/// A street, by its position in the instance, in one direction.
pub type Pass = (usize, Direction);

impl Street {
    pub fn is_task(&self) -> bool {
        self.required && self.unserved.is_none()
    }

    /// The directions in which it may be driven. A step cannot say which way round a loop it goes, so a
    /// loop has only its cheaper one.
    pub fn directions(&self) -> &'static [Direction] {
        match (self.one_way, self.from == self.to) {
            (false, false) => &[Direction::Forward, Direction::Backward],
            (false, true) if self.driving_cost(Direction::Backward) < self.cost => &[Direction::Backward],
            _ => &[Direction::Forward],
        }
    }

    /// For each pass that a service takes, the directions that it may have. Forward passes come first.
    pub fn sides(&self) -> impl Iterator<Item = &'static [Direction]> + Clone + use<> {
        let all = self.directions();
        let first = &all[..1];
        let last = &all[all.len() - 1..];

        let side = match self.serve {
            Serve::Either => all,
            Serve::Forward | Serve::Both => first,
            Serve::Backward => last,
        };
        let passes = usize::from(self.passes.unwrap_or(1));
        let passes_on_other_side = if self.serve == Serve::Both { passes } else { 0 };
        repeat_n(side, passes).chain(repeat_n(last, passes_on_other_side))
    }

    pub fn ends(&self, direction: Direction) -> (&Id, &Id) {
        match direction {
            Direction::Forward => (&self.from, &self.to),
            Direction::Backward => (&self.to, &self.from),
        }
    }

    pub fn driving_cost(&self, direction: Direction) -> Amount {
        match direction {
            Direction::Forward => self.cost,
            Direction::Backward => self.reverse_cost.unwrap_or(self.cost),
        }
    }

    pub fn serving_cost(&self, direction: Direction) -> Amount {
        self.service_cost.unwrap_or_else(|| self.driving_cost(direction))
    }

    /// Zero if the street has no time.
    pub fn driving_time(&self, direction: Direction) -> Amount {
        match direction {
            Direction::Forward => self.time_s.unwrap_or_default(),
            Direction::Backward => self.reverse_time_s.or(self.time_s).unwrap_or_default(),
        }
    }

    pub fn serving_time(&self, direction: Direction) -> Amount {
        self.service_time_s.unwrap_or_else(|| self.driving_time(direction))
    }

    pub fn duty(&self) -> Duty<'_> {
        Duty {
            kind: "street",
            id: &self.id,
            demand: &self.demand,
            windows: &self.windows,
            priority: self.priority,
            skip_cost: self.skip_cost,
            frequency: self.frequency,
            days: self.days.as_deref(),
            served_by: &self.served_by,
            visits: self.sides().count(),
            unserved: self.unserved.as_deref(),
        }
    }
}
