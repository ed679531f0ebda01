//! The kinds of road, as OpenStreetMap's `highway` tag names them, and who may use each.

use strum::{IntoStaticStr, VariantArray};

/// How the work is got to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Travel {
    #[default]
    Lorry,
    Car,
    Bicycle,
    Foot,
}

impl Travel {
    pub fn has_motor(self) -> bool {
        matches!(self, Self::Lorry | Self::Car)
    }

    /// In km/h, on any road, stops and junctions included.
    pub fn top_speed(self) -> f64 {
        match self {
            Self::Lorry | Self::Car => f64::INFINITY,
            Self::Bicycle => 15.0,
            Self::Foot => 5.0,
        }
    }
}

pub struct RoadClass {
    pub name: &'static str,
    /// In km/h, stops and junctions included.
    pub speed: f64,
    /// Unless the settings say otherwise.
    pub is_served: bool,
    /// Unless a road's own tags say otherwise.
    pub users: &'static [Travel],
}

const ALL: &[Travel] = Travel::VARIANTS;
const MOTORS: &[Travel] = &[Travel::Lorry, Travel::Car];
const NO_MOTORS: &[Travel] = &[Travel::Bicycle, Travel::Foot];

const fn served(name: &'static str, speed: f64) -> RoadClass {
    RoadClass { name, speed, is_served: true, users: ALL }
}

const fn only_driven(name: &'static str, speed: f64, users: &'static [Travel]) -> RoadClass {
    RoadClass { name, speed, is_served: false, users }
}

pub const ROAD_CLASSES: &[RoadClass] = &[
    only_driven("motorway", 80.0, MOTORS),
    only_driven("motorway_link", 45.0, MOTORS),
    only_driven("trunk", 65.0, ALL),
    only_driven("trunk_link", 40.0, ALL),
    served("primary", 45.0),
    only_driven("primary_link", 30.0, ALL),
    served("secondary", 40.0),
    only_driven("secondary_link", 30.0, ALL),
    served("tertiary", 35.0),
    only_driven("tertiary_link", 25.0, ALL),
    served("unclassified", 30.0),
    served("residential", 25.0),
    served("living_street", 10.0),
    only_driven("service", 15.0, ALL),
    only_driven("road", 25.0, ALL),
    only_driven("cycleway", 15.0, NO_MOTORS),
    only_driven("path", 10.0, NO_MOTORS),
    only_driven("track", 10.0, NO_MOTORS),
    only_driven("pedestrian", 5.0, &[Travel::Foot]),
    only_driven("footway", 5.0, &[Travel::Foot]),
    only_driven("bridleway", 5.0, &[Travel::Foot]),
    only_driven("steps", 2.0, &[Travel::Foot]),
];
