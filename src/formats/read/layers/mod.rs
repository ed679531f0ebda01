//! The formats of geographic information systems. Each reader hands its features to a `Collector`.

// Each module imports only from those above it.
mod layer;

mod collector;

mod dbase;
mod schema;

mod sqlite;

pub mod arcgis;
pub mod geojson;
pub mod geopackage;
pub mod kml;
pub mod shapefile;
pub mod topojson;

mod choice;

pub use choice::{Choice, choose};
pub use collector::Collector;
pub use layer::{Feature, Layer};
