//! Makes a street network of a layer's lines.

use itertools::Itertools;

use super::corners::Corners;
use super::feature::{Feature, Geometry, Layer};
use crate::formats::read::columns::{Columns, RowReader, RowStreet};
use crate::formats::read::document::Document;
use crate::formats::read::globe::{self, is_in_degrees, rounded};
use crate::formats::read::map::{MapBuilder, Road};
use crate::formats::read::role::Role;
use crate::formats::read::settings::ReadingSettings;
use crate::formats::read::traffic::Signs;
use crate::model::{Amount, Demand, Fault, Faults, Position, SizeLimits, Source, Street, StreetDraft};

/// Ends this many metres apart are one corner: more than rounding, and less than any road's width.
const USUAL_TOLERANCE_M: f64 = 1.0;

type Line = Vec<Position>;

pub fn read(layer: &impl Layer, settings: &ReadingSettings, limits: SizeLimits) -> Result<Document, Faults> {
    let mut warnings = Vec::new();
    let columns = Columns::find(layer.headings().to_vec(), settings, may_guess);
    columns.check(settings, &mut warnings)?;

    let mut network = Network {
        map: MapBuilder::new(settings, limits),
        corners: Corners::new(settings.tolerance_m.unwrap_or(USUAL_TOLERANCE_M)),
        rows: RowReader::new(&columns, settings.decimal, layer.rows()),
        has_id_column: columns.has(Role::Id),
        blank_demand_is_zero: columns.has(Role::Demand) && settings.demand_per_metre.is_none(),
        streets: 0,
        passed_over: 0,
    };

    let mut faults = Faults::default();
    for (index, feature) in layer.features().enumerate() {
        if let Err(fault) = check_degrees(&feature.geometry, layer.coordinate_system()) {
            return Err(fault.at(format!("/features/{index}/geometry")).into());
        }
        if let Err(fault) = network.add(index, feature, limits) {
            faults.push(fault.at(format!("/features/{index}")));
        }
    }
    limits.admit(network.streets)?;
    faults.or(())?;

    if network.streets == 0 {
        let remedy = "export the streets' centrelines as LineStrings";
        return Err(Fault::new("no_streets", "no feature is a line", remedy).at("/features").into());
    }
    if network.passed_over > 0 {
        warnings.push(format!("{} features are not lines, and were passed over", network.passed_over));
    }
    if !settings.decides(Role::Id) {
        renumber_if_ids_repeat(&mut network.map.draft.instance.streets, &mut warnings);
    }
    Ok(network.map.finish(warnings))
}

/// The geometry gives the ends, and a length whose unit is known.
fn may_guess(role: Role, usual_heading: &str) -> bool {
    match role {
        Role::From | Role::To => false,
        Role::Cost => usual_heading == "COST",
        _ => true,
    }
}

/// The streets of the features so far.
struct Network<'a> {
    map: MapBuilder<'a>,
    corners: Corners,
    rows: RowReader<'a>,
    has_id_column: bool,
    blank_demand_is_zero: bool,
    streets: usize,
    /// Features that are not lines.
    passed_over: usize,
}

impl Network<'_> {
    fn add(&mut self, index: usize, feature: Feature, limits: SizeLimits) -> Result<(), Fault> {
        let lines = lines(feature.geometry)?;
        let RowStreet { mut draft, is_reversed } = self.rows.street(&feature.properties)?;
        if lines.is_empty() {
            self.passed_over += 1;
            return Ok(());
        }

        // Past the limit, streets are only counted.
        self.streets += lines.len();
        if self.streets > limits.streets {
            return Ok(());
        }

        if !self.has_id_column && !feature.id.is_blank() {
            draft.set("id", feature.id.id());
        }
        if draft.street.id.is_blank() {
            draft.street.id = (index + 1).to_string().as_str().into();
        }
        draft.has_demand |= self.blank_demand_is_zero;

        for mut part in parts(draft, lines) {
            if is_reversed {
                part.street.geometry.reverse();
            }
            self.join(&mut part.street);

            let road = Road { draft: part, class: None, signs: Signs::default(), needs_service: true };
            self.map.add(road, Source::Feature(index));
        }
        Ok(())
    }

    /// Gives a street the nodes at the ends of its line, unless columns have named them.
    fn join(&mut self, street: &mut Street) {
        let first = self.corners.node_at(street.geometry[0]);
        let last = self.corners.node_at(street.geometry[street.geometry.len() - 1]);

        if street.from.is_blank() {
            street.from = first;
        }
        if street.to.is_blank() {
            street.to = last;
        }
    }
}

fn check_degrees(geometry: &Geometry, coordinate_system: Option<&str>) -> Result<(), Fault> {
    let Geometry::Lines(lines) = geometry else { return Ok(()) };
    let Some([x, y]) = lines.iter().flatten().find(|&&point| !is_in_degrees(point)) else { return Ok(()) };

    let system = coordinate_system.map(|name| format!(" ({name:.60})")).unwrap_or_default();
    let cause = format!(
        "{x}, {y} is not a longitude and a latitude, so the layer is in projected coordinates{system}"
    );
    Err(Fault::new("projected_coordinates", cause, "export it in WGS 84 (EPSG:4326)"))
}

/// The lines that have two points or more.
fn lines(geometry: Geometry) -> Result<Vec<Line>, Fault> {
    match geometry {
        Geometry::Lines(lines) => Ok(lines.into_iter().filter(|line| line.len() >= 2).collect()),
        Geometry::Other => Ok(Vec::new()),
        Geometry::Damaged => {
            let cause = "this line's coordinates are not pairs of numbers";
            Err(Fault::new("invalid_geometry", cause, "give [lon, lat] for each point"))
        }
    }
}

/// The lines of a feature are streets of their own, which share its amounts by length.
fn parts(whole: StreetDraft, lines: Vec<Line>) -> impl Iterator<Item = StreetDraft> {
    let is_split = lines.len() > 1;
    let total: f64 = if is_split { lines.iter().map(|line| globe::length(line)).sum() } else { 0.0 };

    (1..).zip(lines).map(move |(number, line): (usize, Line)| {
        let mut part = whole.clone();
        if is_split {
            part.set("id", format!("{}-{number}", whole.street.id.as_str()));
            keep_share(&mut part.street, globe::length(&line), total);
        }
        part.street.geometry = line;
        part
    })
}

/// Scales every amount that grows with a street's length.
fn keep_share(street: &mut Street, length: f64, total: f64) {
    let scale =
        |amount: &mut Amount| *amount = Amount::from_f64(rounded(amount.to_f64() * length / total, 6));

    scale(&mut street.cost);
    let optional = [
        &mut street.reverse_cost,
        &mut street.service_cost,
        &mut street.skip_cost,
        &mut street.length_m,
        &mut street.time_s,
        &mut street.reverse_time_s,
        &mut street.service_time_s,
    ];
    optional.into_iter().flatten().for_each(scale);

    match &mut street.demand {
        Demand::Steady(amount) => scale(amount),
        Demand::ByDay(amounts) => amounts.iter_mut().for_each(scale),
        Demand::Named(amounts) => amounts.0.iter_mut().for_each(|(_, amount)| scale(amount)),
    }
}

/// A property that is called "id" is often no key at all.
fn renumber_if_ids_repeat(streets: &mut [Street], warnings: &mut Vec<String>) {
    if streets.iter().map(|street| &street.id).all_unique() {
        return;
    }

    warnings.push(
        "the features' ids are not all different, so streets are numbered from 1; columns.id names another property"
            .into(),
    );
    for (index, street) in streets.iter_mut().enumerate() {
        street.id = (index + 1).to_string().as_str().into();
    }
}
