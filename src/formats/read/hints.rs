//! The settings that say how to read a map or a table.

use std::collections::HashMap;

use serde_json::{Map, Value};

use super::columns::Role;
use super::osm::CLASSES;
use crate::model::{Amount, Faults, Field, Position};

pub const FOR_TABLES: &[&str] = &["columns", "decimal", "sheet"];
pub const FOR_GEOJSON: &[&str] =
    &["columns", "decimal", "tolerance_m", "boundary", "cost", "speeds", "service_speed", "demand_per_metre"];
pub const FOR_OSM: &[&str] =
    &["road_classes", "boundary", "cost", "speeds", "service_speed", "demand_per_metre"];

#[derive(Default)]
pub struct Hints {
    /// `None` leaves a role unused although a column has its usual name.
    pub columns: Vec<(Role, Option<String>)>,
    pub decimal: Option<char>,
    pub sheet: Option<String>,
    pub tolerance_m: Option<f64>,
    pub road_classes: Option<Vec<&'static str>>,
    /// The rings of polygons and of their holes.
    pub boundary: Option<Vec<Vec<Position>>>,
    pub cost_is_time: bool,
    /// In km/h, by road class or `default`.
    pub speeds: HashMap<String, f64>,
    pub service_speed: Option<f64>,
    pub demand_per_metre: Option<f64>,
}

impl Hints {
    /// Takes the `known` keys out of the settings. Any others are left to be read as instance fields.
    pub fn take(settings: &mut Map<String, Value>, known: &[&str]) -> Result<Self, Faults> {
        let document = Value::Object(known.iter().filter_map(|&key| settings.remove_entry(key)).collect());
        let (hints, faults) = Field::walk(&document, Self::read);
        faults.or(hints)
    }

    fn read(root: &Field<'_>) -> Self {
        let classes: Vec<_> = CLASSES.iter().map(|class| (class.name, class.name)).collect();
        let speed = |field: &Field<'_>| field.number(0.1..=300.0);
        let speeds = |field: Field<'_>| {
            field.object(&classes.iter().map(|class| class.0).chain(["default"]).collect::<Vec<_>>())?;
            Some(field.entries()?.filter_map(|(class, value)| Some((class.into(), speed(&value)?))).collect())
        };
        let columns = |field: Field<'_>| {
            field.object(&Role::NAMES.iter().map(|role| role.0).collect::<Vec<_>>())?;
            let named = Role::NAMES.iter().filter(|(name, _)| field.value().get(name).is_some());
            Some(
                named
                    .map(|&(name, role)| {
                        (role, field.get(name).and_then(|column| column.text()).map(String::from))
                    })
                    .collect(),
            )
        };
        Self {
            columns: root.get("columns").and_then(columns).unwrap_or_default(),
            decimal: root.get("decimal").and_then(|mark| mark.choice(&[(".", '.'), (",", ',')])),
            sheet: root.get("sheet").and_then(|name| name.text()).map(String::from),
            tolerance_m: root.get("tolerance_m").and_then(|metres| metres.number(0.0..=100.0)),
            road_classes: root.get("road_classes").and_then(|list| list.list(|class| class.choice(&classes))),
            boundary: root.get("boundary").and_then(|field| boundary(&field)),
            cost_is_time: root
                .get("cost")
                .and_then(|cost| cost.choice(&[("length", false), ("time", true)]))
                .unwrap_or(false),
            speeds: root.get("speeds").and_then(speeds).unwrap_or_default(),
            service_speed: root.get("service_speed").and_then(|field| speed(&field)),
            demand_per_metre: root
                .get("demand_per_metre")
                .and_then(|demand| demand.number(0.0..=Amount::LARGEST_INPUT)),
        }
    }
}

/// Any GeoJSON that holds polygons, or a bare ring.
fn boundary(field: &Field<'_>) -> Option<Vec<Vec<Position>>> {
    fn collect(value: &Value, is_hole: bool, rings: &mut Vec<Vec<Position>>) {
        match value {
            Value::Array(items) => {
                match items.iter().map(super::places::position).collect::<Option<Vec<_>>>() {
                    Some(mut ring) => {
                        let sides = ring.iter().zip(ring.iter().cycle().skip(1));
                        let is_clockwise =
                            sides.map(|(from, to)| (to[0] - from[0]) * (to[1] + from[1])).sum::<f64>() > 0.0;
                        if is_clockwise != is_hole {
                            ring.reverse();
                        }
                        rings.extend(Some(ring).filter(|ring| ring.len() >= 3));
                    }
                    None => {
                        items.iter().enumerate().for_each(|(index, item)| collect(item, index > 0, rings))
                    }
                }
            }
            _ => ["features", "geometry", "coordinates"]
                .iter()
                .filter_map(|key| value.get(key))
                .for_each(|inner| collect(inner, false, rings)),
        }
    }
    let mut rings = Vec::new();
    collect(field.value(), false, &mut rings);
    if rings.is_empty() || !rings.iter().flatten().copied().all(super::places::is_in_degrees) {
        field.fault(
            "invalid_boundary",
            "the boundary is no polygon in degrees",
            "give a GeoJSON polygon, or a list of [lon, lat] corners",
        );
        return None;
    }
    Some(rings)
}
