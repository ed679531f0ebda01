//! What stands at one node: stops, dumps, and the node's own position.

use serde::Serialize;
use utoipa::ToSchema;

use super::duty::{read_frequency, read_patterns, read_priority, read_servers};
use super::{Day, Demand, Duty, Window};
use crate::model::{Amount, Field, Id, record};

record! {
    /// Work at one place, such as a container.
    #[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
    pub struct Stop {
        pub id: Id = Field::id => "name the stop",
        /// A node or a position.
        #[schema(value_type = serde_json::Value)]
        pub at: Id = Field::site => "name the stop's node, or give its position",
        #[schema(required = false)]
        pub demand: Demand = Demand::read,
        /// Of each visit. Default: 0.
        #[serde(skip_serializing_if = "Amount::is_zero")]
        pub service_cost: Amount = Field::amount,
        /// Seconds for each visit. Default: 0.
        #[serde(skip_serializing_if = "Amount::is_zero")]
        pub service_time_s: Amount = Field::amount,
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
        /// Services in the horizon. Default: the length of the patterns in `days`, or 1.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[schema(value_type = Option<usize>)]
        pub frequency: Option<u16> = read_frequency,
        /// The allowed patterns, as lists of days from 1.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[schema(value_type = Option<Vec<Vec<u16>>>)]
        pub days: Option<Box<[Vec<Day>]>> = read_patterns,
    }
    derived {
        /// Why plans leave it out.
        pub unserved: Option<Box<str>>,
    }
}

record! {
    /// A place that empties a vehicle.
    #[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
    pub struct Dump {
        /// A node or a position.
        #[schema(value_type = serde_json::Value)]
        pub at: Id = Field::site => "name the dump's node, or give its position",
        /// Of each visit.
        #[schema(required = false)]
        pub cost: Amount = Field::amount,
        /// Seconds for each visit. Default: 0.
        #[serde(skip_serializing_if = "Amount::is_zero")]
        pub time_s: Amount = Field::amount,
        /// Dumping starts within one of them, and a vehicle that is early waits. There may be up to 16.
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        #[schema(value_type = Vec<Window>)]
        pub windows: Box<[Window]> = Window::read_list,
    }
}

record! {
    /// The position of a node.
    #[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
    pub struct Node {
        pub id: Id = Field::id => "name the node",
        pub lon: f64 = |lon| lon.number(-180.0..=180.0) => "give it in degrees",
        pub lat: f64 = |lat| lat.number(-90.0..=90.0) => "give it in degrees",
    }
}

impl Stop {
    pub fn duty(&self) -> Duty<'_> {
        Duty {
            kind: "stop",
            id: &self.id,
            demand: &self.demand,
            windows: &self.windows,
            priority: self.priority,
            skip_cost: self.skip_cost,
            frequency: self.frequency,
            days: self.days.as_deref(),
            served_by: &self.served_by,
            visits: 1,
            unserved: self.unserved.as_deref(),
        }
    }
}
