//! The fleet as users state it. `vehicles.rs` fills in what a type leaves out.

use serde::Serialize;
use utoipa::ToSchema;

use super::{Break, Capacity, Window};
use crate::model::{Amount, Field, Id, MOST_VEHICLE_TYPES, Record, record};

/// Defines a record that starts with the fields that the fleet and each of its types have in common.
macro_rules! vehicle_record {
    ($(#[$attribute:meta])* pub struct $name:ident { $($own_fields:tt)* }) => {
        record! {
            $(#[$attribute])*
            pub struct $name {
                #[serde(skip_serializing_if = "Option::is_none")]
                pub capacity: Option<Capacity> = Capacity::read,
                /// The most routes on one day. A type's limits its own, and the fleet's all together.
                #[serde(skip_serializing_if = "Option::is_none")]
                pub vehicles: Option<usize> = |count| count.count::<usize>(1_000_000),
                /// The most that one route may cost.
                #[serde(skip_serializing_if = "Option::is_none")]
                pub max_route_cost: Option<Amount> = Field::positive_amount,
                /// The node or position where routes end. Default: the depot.
                #[serde(skip_serializing_if = "Option::is_none")]
                #[schema(value_type = Option<serde_json::Value>)]
                pub end_at: Option<Id> = Field::site,
                /// What each route costs before it leaves. Default: 0.
                #[serde(skip_serializing_if = "Option::is_none")]
                pub fixed_cost: Option<Amount> = Field::amount,
                /// Multiplies the cost of a route's steps, turns and dumps. Default: 1.
                #[serde(skip_serializing_if = "Option::is_none")]
                pub cost_factor: Option<Amount> = |factor| factor.number(1e-6..=1e6).map(Amount::from_f64),
                /// A route leaves at the start and is back by the end.
                #[serde(skip_serializing_if = "Option::is_none")]
                pub shift: Option<Window> = Window::read,
                #[serde(skip_serializing_if = "Option::is_none")]
                pub r#break: Option<Break> = Break::read,
                /// Closes the streets whose `max_weight_t` is lower.
                #[serde(skip_serializing_if = "Option::is_none")]
                pub weight_t: Option<Amount> = Field::positive_amount,
                /// Closes the streets whose `max_height_m` is lower.
                #[serde(skip_serializing_if = "Option::is_none")]
                pub height_m: Option<Amount> = Field::positive_amount,
                /// Closes the streets whose `max_width_m` is lower.
                #[serde(skip_serializing_if = "Option::is_none")]
                pub width_m: Option<Amount> = Field::positive_amount,
                $($own_fields)*
            }
        }
    };
}

vehicle_record! {
    /// The vehicles. Each limit is lifted when absent.
    #[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
    pub struct Fleet {
        /// Routes end wherever their work ends.
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        pub open_routes: bool = Field::flag,
        /// Up to 64 kinds of vehicle. Default: one kind, which the other fields describe.
        #[serde(skip_serializing_if = "Vec::is_empty")]
        pub types: Vec<VehicleType> = read_types,
    }
}

vehicle_record! {
    /// One kind of vehicle. What it leaves out comes from the fleet, and from the instance's depot.
    #[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
    pub struct VehicleType {
        /// Routes end wherever their work ends.
        #[serde(skip_serializing_if = "Option::is_none")]
        pub open_routes: Option<bool> = Field::flag,
        pub id: Id = Field::id => "name the vehicle type",
        /// The node or position where its routes start.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[schema(value_type = Option<serde_json::Value>)]
        pub depot: Option<Id> = Field::site,
    }
}

impl Fleet {
    /// Each capacity that some type has, with its place in the instance's JSON.
    pub(in crate::model) fn capacities(&self) -> impl Iterator<Item = (String, &Capacity)> {
        let mut capacities = Vec::new();
        let is_inherited = self.types.is_empty() || self.types.iter().any(|own| own.capacity.is_none());
        if is_inherited && let Some(capacity) = &self.capacity {
            capacities.push(("/fleet/capacity".into(), capacity));
        }

        for (index, own) in self.types.iter().enumerate() {
            if let Some(capacity) = &own.capacity {
                capacities.push((format!("/fleet/types/{index}/capacity"), capacity));
            }
        }
        capacities.into_iter()
    }
}

fn read_types(list: &Field<'_>) -> Option<Vec<VehicleType>> {
    let types = list.short_list(MOST_VEHICLE_TYPES, VehicleType::read)?;
    if types.is_empty() {
        list.fault("out_of_range", "the fleet has no types", "list at least one, or remove types");
        return None;
    }
    Some(types)
}
