//! Positions and lines in longitude and latitude.

use serde_json::Value;

use crate::model::{Position, metres};

/// The first two numbers of a JSON list.
pub fn position(value: &Value) -> Option<Position> {
    Some([value.get(0)?.as_f64()?, value.get(1)?.as_f64()?])
}

pub fn is_in_degrees([lon, lat]: Position) -> bool {
    lon.abs() <= 180.0 && lat.abs() <= 90.0
}

/// In metres, to a tenth, and never zero.
pub fn length(line: &[Position]) -> f64 {
    let exact = line.array_windows().map(|&[from, to]| metres(from, to)).sum();
    rounded(exact, 1).max(0.1)
}

pub fn rounded(value: f64, decimals: u32) -> f64 {
    let steps = f64::from(10_u32.pow(decimals));
    (value * steps).round() / steps
}

/// A position as a point in space, in metres from the centre of the earth. Within a town the straight
/// distance between two such points is that on the ground, so an R-tree can hold them.
pub fn in_space([lon, lat]: Position) -> [f64; 3] {
    const EARTH_RADIUS_M: f64 = 6_371_000.0;

    let (sin_lon, cos_lon) = lon.to_radians().sin_cos();
    let (sin_lat, cos_lat) = lat.to_radians().sin_cos();
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|axis| axis * EARTH_RADIUS_M)
}

/// A line's length by `flat_distance`.
pub fn flat_length(line: &[Position]) -> f64 {
    line.array_windows().map(|&[from, to]| flat_distance(from, to)).sum()
}

/// In metres, on a plane that touches the globe there: quick, and close enough within a town.
pub fn flat_distance([lon, lat]: Position, [to_lon, to_lat]: Position) -> f64 {
    const METRES_A_DEGREE: f64 = 111_200.0;

    ((to_lon - lon) * lat.to_radians().cos()).hypot(to_lat - lat) * METRES_A_DEGREE
}
