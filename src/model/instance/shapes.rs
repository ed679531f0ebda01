//! Where streets lie on the globe.

use std::collections::HashMap;

use geographiclib_rs::{Geodesic, InverseGeodesic};

use super::{Direction, Instance, Street};
use crate::model::Id;

/// Longitude and latitude in degrees.
pub type Position = [f64; 2];

/// The distance on the WGS 84 ellipsoid.
pub fn metres([lon, lat]: Position, [to_lon, to_lat]: Position) -> f64 {
    static EARTH: std::sync::LazyLock<Geodesic> = std::sync::LazyLock::new(Geodesic::wgs84);
    EARTH.inverse(lat, lon, to_lat, to_lon)
}

pub struct Shapes<'a> {
    nodes: HashMap<&'a Id, Position>,
}

impl<'a> Shapes<'a> {
    /// A node that is not listed lies where a street's geometry ends.
    pub fn new(instance: &'a Instance) -> Self {
        let mut nodes = HashMap::new();
        for street in &instance.streets {
            if let (Some(&first), Some(&last)) = (street.geometry.first(), street.geometry.last()) {
                nodes.insert(&street.from, first);
                nodes.insert(&street.to, last);
            }
        }

        for node in &instance.nodes {
            nodes.insert(&node.id, [node.lon, node.lat]);
        }
        Self { nodes }
    }

    pub fn node(&self, node: &Id) -> Option<Position> {
        self.nodes.get(node).copied()
    }

    /// Two or more points in driving order: the street's geometry, or else a straight line.
    pub fn street(&self, street: &Street, direction: Direction) -> Option<Vec<Position>> {
        let mut points = match street.geometry.len() {
            0 | 1 => vec![self.node(&street.from)?, self.node(&street.to)?],
            _ => street.geometry.clone(),
        };
        if direction == Direction::Backward {
            points.reverse();
        }
        Some(points)
    }

    /// The first street that has no shape.
    pub fn gap<'i>(&self, instance: &'i Instance) -> Option<&'i Street> {
        instance
            .streets
            .iter()
            .find(|street| street.geometry.len() < 2 && self.street(street, Direction::Forward).is_none())
    }
}
