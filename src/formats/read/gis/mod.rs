//! Layers from geographic information systems.

pub mod geojson;
