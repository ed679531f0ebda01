//! GeoJSON centrelines, joined where their ends meet.

use std::collections::HashSet;

use itertools::Itertools;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use serde_json::{Map, Value};

use crate::formats::read::Document;
use crate::formats::read::columns::{Columns, Role, node_id, turn_round};
use crate::formats::read::hints::Hints;
use crate::formats::read::map::{self, Road};
use crate::formats::read::places::{is_in_degrees, position};
use crate::model::{Fault, Faults, Position, SizeLimits, checkpoint};

/// Ends this many metres apart are one corner: more than rounding, and less than any road's width.
const USUAL_TOLERANCE_M: f64 = 1.0;
/// Properties beyond this many different names are ignored.
const MOST_PROPERTIES: usize = 500;

pub fn recognises(value: &Value) -> bool {
    matches!(value["type"].as_str(), Some("FeatureCollection" | "Feature"))
}

pub fn read(value: &Value, hints: &Hints, limits: SizeLimits) -> Result<Document, Faults> {
    let features = value["features"].as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    let is_line = |feature: &&Value| {
        feature["geometry"]["type"].as_str().is_some_and(|kind| kind.ends_with("LineString"))
    };
    limits.admit(features.iter().filter(is_line).count())?;
    let names = features.iter().filter_map(|feature| feature["properties"].as_object()).flat_map(Map::keys);
    let headings: Vec<String> = names.unique().take(MOST_PROPERTIES).cloned().collect();
    // The geometry gives the ends, and a length whose unit is known.
    let guesses =
        |role, name: &str| !matches!(role, Role::From | Role::To) && (role != Role::Cost || name == "COST");
    let (mut columns, mut warnings, mut faults) =
        (Columns::find(headings.clone(), hints, guesses), Vec::new(), Faults::default());
    columns.check(hints, &mut warnings)?;
    let used: HashSet<usize> = Role::NAMES.iter().filter_map(|&(_, role)| columns.index(role)).collect();
    let cell = |feature: &Value, index: usize| {
        if used.contains(&index) { feature["properties"][&headings[index]].clone() } else { Value::Null }
    };
    let row = |feature| (0..headings.len()).map(|index| cell(feature, index)).collect::<Vec<_>>();
    features.iter().for_each(|feature| columns.study(std::iter::once(row(feature).as_slice())));

    let (mut roads, mut origins, mut others) = (Vec::new(), Vec::new(), 0);
    for (index, feature) in features.iter().enumerate() {
        checkpoint();
        let parts = lines(&feature["geometry"], &value["crs"])
            .and_then(|lines| Ok((columns.street(&row(feature))?, lines)));
        match parts {
            Ok((_, lines)) if lines.is_empty() => others += 1,
            Ok(((mut fields, is_reversed), lines)) => {
                let given = fields
                    .remove("id")
                    .or_else(|| feature.get("id").filter(|_| columns.index(Role::Id).is_none()).cloned());
                fields.insert(
                    "id".into(),
                    given
                        .filter(|id| !id.is_null())
                        .map_or_else(|| (index + 1).to_string(), |id| node_id(&id))
                        .into(),
                );
                if columns.index(Role::Demand).is_some() && hints.demand_per_metre.is_none() {
                    fields.entry("demand").or_insert(0.into());
                }
                if is_reversed {
                    turn_round(&mut fields);
                }
                roads.extend(into_roads(&fields, lines, is_reversed));
                origins.resize(roads.len(), index);
            }
            Err(fault) if fault.code == "projected_coordinates" => {
                return Err(fault.at(format!("/features/{index}/geometry")).into());
            }
            Err(fault) => faults.push(fault.at(format!("/features/{index}"))),
        }
    }
    faults.or(())?;
    if roads.is_empty() {
        return Err(Fault::new(
            "no_streets",
            "no feature is a line",
            "export the streets' centrelines as LineStrings",
        )
        .at("/features")
        .into());
    }
    if others > 0 {
        warnings.push(format!("{others} features are not lines, and were passed over"));
    }
    if !hints.columns.iter().any(|(role, _)| *role == Role::Id)
        && !roads.iter().map(|road| &road.fields["id"]).all_unique()
    {
        warnings.push("the features' ids are not all different, so streets are numbered from 1; columns.id names another property".into());
        roads.iter_mut().for_each(|road| drop(road.fields.remove("id")));
    }
    join_ends(&mut roads, hints.tolerance_m.unwrap_or(USUAL_TOLERANCE_M));
    Ok(Document { street_features: origins, ..map::document(roads, hints, warnings) })
}

/// None for a geometry that is no line.
fn lines(geometry: &Value, crs: &Value) -> Result<Vec<Vec<Position>>, Fault> {
    let parts = match geometry["type"].as_str() {
        Some("LineString") => std::slice::from_ref(&geometry["coordinates"]),
        Some("MultiLineString") => geometry["coordinates"].as_array().map_or(&[][..], Vec::as_slice),
        _ => &[],
    };
    let line = |part: &Value| part.as_array()?.iter().map(position).collect::<Option<Vec<_>>>();
    let invalid = || {
        Fault::new(
            "invalid_geometry",
            "this line's coordinates are not pairs of numbers",
            "give [lon, lat] for each point",
        )
    };
    let mut lines: Vec<Vec<Position>> = parts.iter().map(line).collect::<Option<_>>().ok_or_else(invalid)?;
    if let Some([x, y]) = lines.iter().flatten().find(|&&point| !is_in_degrees(point)) {
        let system =
            crs["properties"]["name"].as_str().map(|name| format!(" ({name:.60})")).unwrap_or_default();
        let cause = format!(
            "{x}, {y} is not a longitude and a latitude, so the layer is in projected coordinates{system}"
        );
        return Err(Fault::new("projected_coordinates", cause, "export it in WGS 84 (EPSG:4326)"));
    }
    lines.retain(|line| line.len() >= 2);
    Ok(lines)
}

/// The parts of a feature are streets of their own, which share its amounts by length.
fn into_roads(fields: &Map<String, Value>, lines: Vec<Vec<Position>>, is_reversed: bool) -> Vec<Road> {
    let total = (lines.len() > 1).then(|| lines.iter().map(|line| map::length(line)).sum::<f64>());
    let road = |(index, mut geometry): (usize, Vec<Position>)| {
        let mut fields = fields.clone();
        if let Some(total) = total {
            fields["id"] = format!("{}-{}", node_id(&fields["id"]), index + 1).into();
            for (_, amount) in fields.iter_mut().filter(|(key, _)| key.ends_with("cost") || *key == "demand")
            {
                *amount = amount
                    .as_f64()
                    .map(|amount| (amount * map::length(&geometry) / total * 1e6).round() / 1e6)
                    .into();
            }
        }
        if is_reversed {
            geometry.reverse();
        }
        Road { fields, geometry, class: None, needs_service: true }
    };
    lines.into_iter().enumerate().map(road).collect()
}

/// Gives each road its two nodes, numbered from 1. An end joins the nearest earlier one within the tolerance.
fn join_ends(roads: &mut [Road], tolerance_m: f64) {
    const EARTH_RADIUS_M: f64 = 6_371_000.0;
    let mut corners = RTree::<GeomWithData<[f64; 3], usize>>::new();
    for road in roads {
        checkpoint();
        for (end, [lon, lat]) in [("from", road.geometry[0]), ("to", road.geometry[road.geometry.len() - 1])]
        {
            let ((sin_lon, cos_lon), (sin_lat, cos_lat)) =
                (lon.to_radians().sin_cos(), lat.to_radians().sin_cos());
            let point = [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|axis| axis * EARTH_RADIUS_M);
            let near = corners
                .nearest_neighbor_iter_with_distance_2(point)
                .next()
                .filter(|&(_, squared)| squared <= tolerance_m.powi(2));
            let node = near.map(|(corner, _)| corner.data).unwrap_or_else(|| {
                corners.insert(GeomWithData::new(point, corners.size() + 1));
                corners.size()
            });
            road.fields.entry(end).or_insert(node.into());
        }
    }
}
