//! Makes a street network of a layer's lines.

use std::collections::HashSet;

use serde_json::json;

use super::noding::{Cut, Drawing, Vertex, piece, vertex};
use super::roads::{self, LooseRoad};
use super::{gaps, parts, tagged};
use crate::formats::read::columns::Columns;
use crate::formats::read::document::Document;
use crate::formats::read::layers::{Feature, Layer};
use crate::formats::read::map::MapBuilder;
use crate::formats::read::repeats::{self, Listed};
use crate::formats::read::report::Report;
use crate::formats::read::role::Role;
use crate::formats::read::scope::Scope;
use crate::formats::read::settings::{Join, ReadingSettings};
use crate::model::{Fault, Faults, Id, SizeLimits, Street, checkpoint};

/// Ends this many metres apart are one corner: more than rounding, and less than any road's width.
const USUAL_TOLERANCE_M: f64 = 1.0;

pub fn read(
    mut layer: Layer,
    settings: &ReadingSettings,
    limits: SizeLimits,
    report: &mut Report,
) -> Result<Document, Faults> {
    let mut warnings = Vec::new();
    let has_osm_tags = tagged::has_osm_tags(&layer);
    let barriers = if has_osm_tags { tagged::barriers(&layer, settings.travel) } else { HashSet::new() };
    let columns = roads::find_columns(&layer, settings, has_osm_tags);
    columns.note_roles(Scope::Network, report);
    let is_from_osm = has_osm_tags || columns.has_osm_ids();

    let own_points = keep_lines(&mut layer, &columns, settings, &mut warnings)?;
    let mut roads = roads::read(layer, &columns, has_osm_tags, settings, &mut warnings)?;
    if roads.is_empty() {
        let remedy = if has_osm_tags {
            "export roads that can be used, or set travel"
        } else {
            "export the streets' centrelines as LineStrings"
        };
        return Err(Fault::new("no_streets", "no feature is a line that can be driven", remedy)
            .at("/features")
            .into());
    }

    let listed = roads.iter().map(|loose| listed(&loose.road.draft.street));
    let mut is_repeat = repeats::find(listed, false, settings.merge_repeats, &mut warnings).into_iter();
    roads.retain(|_| is_repeat.next() != Some(true));

    // Columns that name the nodes have the last word on where streets meet.
    let names_nodes = columns.has(Role::From) || columns.has(Role::To);
    let join = if names_nodes { Join::Ends } else { settings.join };
    let tolerance_m = settings.tolerance_m.unwrap_or(USUAL_TOLERANCE_M);
    let lines = roads.iter().map(|loose| loose.road.draft.street.geometry.as_slice()).collect();
    let drawing = Drawing {
        lines,
        levels: roads.iter().map(|loose| loose.level).collect(),
        barriers: &barriers,
        limits,
    };
    let noding = drawing.node(tolerance_m, join)?;
    if !names_nodes {
        gaps::warn(&drawing, &noding, tolerance_m, join, &mut warnings);
    }

    let split = noding.cuts.iter().filter(|cuts| cuts.len() > 2).count();
    if split > 0 {
        let setting = json!({"join": "ends"});
        warnings.push(format!("{split} lines are split where others meet them; to join lines only at their ends, give the settings {setting}"));
    }

    let mut map = MapBuilder::new(settings, limits);
    if is_from_osm {
        map.credit_open_street_map();
    }
    let mut namer = Namer {
        ids: roads.iter().map(|loose| loose.road.draft.street.id.clone()).collect(),
        barriers,
        nodes: noding.nodes,
    };
    for (loose, cuts) in roads.into_iter().zip(noding.cuts) {
        add_pieces(loose, &cuts, &mut namer, &mut map);
    }

    let mut document = map.finish(warnings);
    document.own_points = own_points;
    Ok(document)
}

/// Takes all else out of the layer. Its points are returned if they are bins: if the settings speak of
/// points, or if they have the demand and no line has.
fn keep_lines(
    layer: &mut Layer,
    columns: &Columns,
    settings: &ReadingSettings,
    warnings: &mut Vec<String>,
) -> Result<Option<Layer>, Faults> {
    let mut faults = Faults::default();
    for fault in layer.features.iter().filter_map(|feature| feature.check_geometry().err()) {
        faults.push(fault);
    }
    faults.or(())?;

    let mut others: Vec<Feature> =
        layer.features.extract_if(.., |feature| feature.geometry.lines.is_empty()).collect();
    let has_demand = |features: &[Feature]| {
        columns
            .index(Role::Demand)
            .is_some_and(|index| features.iter().any(|feature| !feature.cell(index).is_blank()))
    };

    let mut bins = Vec::new();
    if settings.points.is_some() || (has_demand(&others) && !has_demand(&layer.features)) {
        bins.extend(others.extract_if(.., |feature| !feature.geometry.points.is_empty()));
    }
    if !others.is_empty() {
        let mut warning = format!("{} features are not lines, and were passed over", others.len());
        if others.iter().any(|feature| !feature.geometry.points.is_empty()) {
            warning += &format!("; to read the points as bins, give the settings {}", json!({"points": {}}));
        }
        warnings.push(warning);
    }

    if bins.is_empty() {
        return Ok(None);
    }
    Ok(Some(Layer {
        name: layer.name.clone(),
        headings: layer.headings.clone(),
        coordinate_system: None,
        features: bins,
    }))
}

fn listed(street: &Street) -> Listed<'_, Vec<Vertex>> {
    let mut place: Vec<Vertex> = street.geometry.iter().map(|&point| vertex(point)).collect();
    let is_reversed = place.iter().gt(place.iter().rev());
    if is_reversed {
        place.reverse();
    }
    Listed { street, place, is_reversed }
}

struct Namer {
    /// Of the streets so far.
    ids: HashSet<Id>,
    barriers: HashSet<Vertex>,
    nodes: usize,
}

impl Namer {
    /// Nodes count from 1. Each street that reaches a barrier ends at a node of its own.
    fn node(&mut self, cut: Cut, at: Vertex) -> Id {
        let mut number = cut.node + 1;
        if self.barriers.contains(&at) {
            self.nodes += 1;
            number = self.nodes;
        }
        number.to_string().as_str().into()
    }

    /// A piece of the line `7` gives way to a line that is itself called `7-1`.
    fn make_unique(&mut self, id: &mut Id) {
        while !self.ids.insert(id.clone()) {
            *id = format!("{}-1", id.as_str()).as_str().into();
        }
    }
}

fn add_pieces(loose: LooseRoad, cuts: &[Cut], namer: &mut Namer, map: &mut MapBuilder<'_>) {
    checkpoint();
    let line = &loose.road.draft.street.geometry;
    let lines = cuts.array_windows().map(|[from, to]| piece(line, from.place, to.place)).collect();

    for (mut road, &[from, to]) in parts::split(loose.road, lines).into_iter().zip(cuts.array_windows()) {
        let street = &mut road.draft.street;
        if cuts.len() > 2 {
            namer.make_unique(&mut street.id);
        }
        if street.from.is_blank() {
            street.from = namer.node(from, vertex(street.geometry[0]));
        }
        if street.to.is_blank() {
            street.to = namer.node(to, vertex(street.geometry[street.geometry.len() - 1]));
        }
        map.add(road, loose.source);
    }
}
