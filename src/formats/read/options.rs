//! What a caller says about a file, beside its bytes.

use serde_json::{Map, Value, json};
use strum::{IntoStaticStr, VariantArray};

use crate::model::{Fault, SizeLimits};

/// The formats that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
pub enum Format {
    Json,
    Carp,
    #[strum(serialize = "pcarp")]
    Periodic,
    #[strum(serialize = "pbf")]
    OsmPbf,
    #[strum(serialize = "osm")]
    OsmXml,
    GeoJson,
    Csv,
    Xlsx,
    Shapefile,
    #[strum(serialize = "gpkg")]
    GeoPackage,
    Kml,
    ArcGis,
    TopoJson,
    Overpass,
}

/// How to read a file.
#[derive(Clone, Debug)]
pub struct ReadOptions {
    /// Detected from the content when absent.
    pub format: Option<Format>,
    /// Instance fields to lay over the file's, together with the fields of `ReadingSettings`.
    pub settings: Map<String, Value>,
    /// A second file, with the positions of an edge list's nodes.
    pub nodes: Option<Vec<u8>>,
    /// A file of bins or addresses.
    pub points: Option<Vec<u8>>,
    /// A file of lines or polygons that choose the streets to serve.
    pub serve: Option<Vec<u8>>,
    pub limits: SizeLimits,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            format: None,
            settings: Map::new(),
            nodes: None,
            points: None,
            serve: None,
            limits: SizeLimits::NONE,
        }
    }
}

impl ReadOptions {
    /// Lays more settings over those already given.
    pub fn set(&mut self, settings: Value) -> Result<(), Fault> {
        let Value::Object(settings) = settings else {
            let remedy = "give an object, such as {\"fleet\": {\"capacity\": 10}}";
            return Err(Fault::new("wrong_type", "the settings are not an object", remedy).at(""));
        };

        for (key, value) in settings {
            self.set_field(&key, value);
        }
        Ok(())
    }

    /// The two settings that have both a flag and a query parameter.
    pub fn set_shortcuts(&mut self, capacity: Option<f64>, depot: Option<&str>) {
        if let Some(capacity) = capacity {
            self.set_field("fleet", json!({"capacity": capacity}));
        }
        if let Some(depot) = depot {
            self.set_field("depot", depot.into());
        }
    }

    /// Sets `fleet.vehicles`, and `fleet.shift` from a text such as `06:00-13:30`. The values are checked
    /// with the rest of the instance.
    pub fn set_fleet_shortcuts(&mut self, vehicles: Option<usize>, shift: Option<&str>) -> Result<(), Fault> {
        if let Some(vehicles) = vehicles {
            self.set_field("fleet", json!({"vehicles": vehicles}));
        }

        if let Some(shift) = shift {
            let Some((start, end)) = shift.split_once(['-', '–']) else {
                let cause = format!("the shift \"{shift:.40}\" is not a start and an end");
                return Err(Fault::new("invalid_time", cause, "write it as 06:00-13:30").at("/fleet/shift"));
            };
            self.set_field("fleet", json!({"shift": [start.trim(), end.trim()]}));
        }
        Ok(())
    }

    /// Whether a fault is in the settings, and not in a file.
    pub fn is_to_blame(&self, fault: &Fault) -> bool {
        let mut keys = fault.pointer.as_deref().unwrap_or_default().split('/').skip(1);
        let Some(value) = keys.next().and_then(|key| self.settings.get(key)) else { return false };

        match (value, keys.next()) {
            (Value::Object(members), Some(member)) => members.contains_key(member),
            _ => true,
        }
    }

    /// An object is merged with the one before it. Any other value replaces it.
    fn set_field(&mut self, key: &str, value: Value) {
        match (self.settings.get_mut(key), value) {
            (Some(Value::Object(old)), Value::Object(new)) => old.extend(new),
            (_, value) => {
                self.settings.insert(key.into(), value);
            }
        }
    }
}
