//! The kinds of road that a lorry can drive, as OpenStreetMap's `highway` tag names them.

pub struct RoadClass {
    pub name: &'static str,
    /// In km/h, stops and junctions included.
    pub speed: f64,
    /// Unless the settings say otherwise.
    pub is_served: bool,
}

const fn served(name: &'static str, speed: f64) -> RoadClass {
    RoadClass { name, speed, is_served: true }
}

const fn only_driven(name: &'static str, speed: f64) -> RoadClass {
    RoadClass { name, speed, is_served: false }
}

pub const ROAD_CLASSES: &[RoadClass] = &[
    only_driven("motorway", 80.0),
    only_driven("motorway_link", 45.0),
    only_driven("trunk", 65.0),
    only_driven("trunk_link", 40.0),
    served("primary", 45.0),
    only_driven("primary_link", 30.0),
    served("secondary", 40.0),
    only_driven("secondary_link", 30.0),
    served("tertiary", 35.0),
    only_driven("tertiary_link", 25.0),
    served("unclassified", 30.0),
    served("residential", 25.0),
    served("living_street", 10.0),
    only_driven("service", 15.0),
    only_driven("road", 25.0),
];
