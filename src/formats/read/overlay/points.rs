//! Bins and addresses. Each adds to its street, or becomes a stop.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde_json::json;

use super::rows::{Item, Reader, listing, street_lines};
use super::serve::Chooser;
use crate::formats::read::document::{Document, Kind};
use crate::formats::read::globe::{flat_distance, rounded};
use crate::formats::read::layers::Layer;
use crate::formats::read::report::{FarPoint, Report};
use crate::formats::read::role::Role;
use crate::formats::read::scope::Scope;
use crate::formats::read::segments::{Foot, Segments};
use crate::formats::read::settings::{CostMeasure, LayerSettings, ReadingSettings, Side};
use crate::model::{
    Amount, Demand, Fault, Faults, Field, Hand, Id, NamedAmounts, Position, Record, Serve, Stop, Street,
    checkpoint,
};

/// A house stands within this many metres of its street. A bin beyond it is in a park or a yard.
const USUAL_DISTANCE_M: f64 = 50.0;
const STREET_FIELDS: &[&str] = &["demand", "service_time_s"];
const STOP_FIELDS: &[&str] = &[
    "demand",
    "service_time_s",
    "service_cost",
    "windows",
    "priority",
    "served_by",
    "skip_cost",
    "frequency",
];

/// A point that has its street.
struct Bin {
    /// What it asks for, with its id. Its node is not yet set.
    work: Stop,
    position: Position,
    foot: Foot,
}

/// Where the points went.
#[derive(Default)]
struct Placement {
    bins: Vec<Bin>,
    far: Vec<FarPoint>,
    /// Outside the boundary or the polygons to serve.
    outside: usize,
    without_position: Vec<Id>,
}

pub fn apply(
    layer: Layer,
    all_settings: &ReadingSettings,
    chooser: Option<&Chooser>,
    document: &mut Document,
    report: &mut Report,
) -> Result<(), Faults> {
    let blank = LayerSettings::blank();
    let settings = all_settings.points.as_ref().unwrap_or(&blank);
    let fields = if settings.as_stops { STOP_FIELDS } else { STREET_FIELDS };
    let reader = Reader { settings: settings.for_columns(Scope::Points), fields, usual: &[Role::Demand] };
    let items = reader.items(layer, |fields| Some(work(fields, settings)), &mut document.warnings, report)?;

    let streets = &document.draft.instance.streets;
    let mut lines = street_lines(&document.draft.instance, "/points/file")?;
    for (index, line) in lines.iter_mut().enumerate() {
        if document.may_serve.get(index) == Some(&false) || streets[index].closed {
            line.clear();
        }
    }

    let is_outside = |position| {
        all_settings.boundary.as_ref().is_some_and(|area| !area.holds(&[position]))
            || chooser.is_some_and(|chooser| chooser.rules_out(position))
    };
    let within_m = settings.max_distance_m.unwrap_or(USUAL_DISTANCE_M);
    let mut placement = place(items, &Segments::new(lines.iter().map(Vec::as_slice)), within_m, is_outside);
    placement.warn(within_m, &mut document.warnings);
    report.far_points = std::mem::take(&mut placement.far);
    if placement.bins.is_empty() {
        let cause = format!("no point lies within {within_m} m of a street that is served");
        let remedy = "check that the points are in the same town with the longitude first, or raise points.max_distance_m";
        return Err(Fault::new("far_from_streets", cause, remedy).at("/points/file").into());
    }

    // The points are the work, in place of the streets' lengths.
    if std::mem::take(&mut document.is_demand_assumed) {
        for street in &mut document.draft.instance.streets {
            street.required = false;
            street.demand = Demand::default();
        }
    }

    if settings.side == Side::Left {
        document.draft.instance.collecting_side = Some(Hand::Left);
    }
    if settings.as_stops {
        add_stops(placement.bins, &lines, document);
        return Ok(());
    }
    let costs_are_times =
        matches!(document.kind, Kind::Map { .. }) && all_settings.cost != CostMeasure::Length;
    Ok(add_to_streets(&placement.bins, settings.side, costs_are_times, document)?)
}

/// What a point's columns say, with the settings for what they leave open.
fn work(fields: &Field<'_>, settings: &LayerSettings) -> Stop {
    let mut work = Stop::blank();
    work.demand = settings.demand.clone().unwrap_or(Demand::Steady(Amount::ONE));
    work.service_time_s = settings.service_time_s.unwrap_or_default();

    for (key, value) in fields.entries().into_iter().flatten() {
        work.set(key, &value);
    }
    work
}

fn place(
    items: Vec<Item<Stop>>,
    streets: &Segments,
    within_m: f64,
    is_outside: impl Fn(Position) -> bool,
) -> Placement {
    let mut placement = Placement::default();
    for Item { id, geometry, content } in items {
        checkpoint();
        if geometry.points.is_empty() {
            placement.without_position.push(id.clone());
        }

        for (number, &position) in (1..).zip(&geometry.points) {
            let id = if geometry.points.len() == 1 {
                id.clone()
            } else {
                format!("{id}-{number}").as_str().into()
            };
            match streets.near(position, f64::INFINITY).next() {
                _ if is_outside(position) => placement.outside += 1,
                Some(foot) if foot.distance_m <= within_m => {
                    placement.bins.push(Bin { work: Stop { id, ..content.clone() }, position, foot });
                }
                foot => {
                    let distance_m = foot.map_or(0.0, |foot| foot.distance_m.ceil());
                    placement.far.push(FarPoint { id, lon: position[0], lat: position[1], distance_m });
                }
            }
        }
    }
    placement
}

impl Placement {
    fn warn(&self, within_m: f64, warnings: &mut Vec<String>) {
        if self.outside > 0 {
            warnings.push(format!("{} points are outside the area to serve", self.outside));
        }
        if !self.without_position.is_empty() {
            let names = listing(self.without_position.iter().map(Id::to_string));
            warnings.push(format!(
                "{} of the points have no position, and are not served: {names}",
                self.without_position.len()
            ));
        }

        if let Some(farthest) = self.far.iter().map(|point| point.distance_m).reduce(f64::max) {
            let names =
                listing(self.far.iter().map(|point| format!("{} ({} m)", point.id, point.distance_m)));
            let mut warning = format!(
                "{} points are more than {within_m} m from a street that is served, and are not served: {names}; inspecting lists them all",
                self.far.len()
            );
            if farthest <= 5000.0 {
                let setting = json!({"points": {"max_distance_m": farthest as u32}});
                warning += &format!("; to serve each from its nearest street, give the settings {setting}");
            }
            warnings.push(warning);
        }
    }
}

/// A stop is at a node, so it goes to the nearer end of its street.
fn add_stops(bins: Vec<Bin>, lines: &[Vec<Position>], document: &mut Document) {
    let mut farthest: f64 = 0.0;
    for Bin { work, position, foot } in bins {
        let street = &document.draft.instance.streets[foot.line];
        let line = &lines[foot.line];
        let to_start = flat_distance(position, line[0]);
        let to_end = flat_distance(position, line[line.len() - 1]);

        let node = if to_start <= to_end { &street.from } else { &street.to };
        document.added_stops.push(Stop { at: node.clone(), ..work });
        farthest = farthest.max(to_start.min(to_end));
    }

    let count = document.added_stops.len();
    document.warnings.push(format!("{count} points are stops, at nodes up to {farthest:.0} m from them"));
}

fn add_to_streets(
    bins: &[Bin],
    side: Side,
    costs_are_times: bool,
    document: &mut Document,
) -> Result<(), Fault> {
    let mut by_street: BTreeMap<usize, Vec<&Bin>> = BTreeMap::new();
    for bin in bins {
        by_street.entry(bin.foot.line).or_default().push(bin);
    }

    for (&index, bins) in &by_street {
        checkpoint();
        let street = &mut document.draft.instance.streets[index];
        if !street.required && street.serve == Serve::Either {
            street.serve = passes_for(bins, side, street.one_way);
        }
        street.required = true;
        add_work(street, bins, costs_are_times)?;
    }

    let sides = match side {
        Side::Right => "collected on the vehicle's right",
        Side::Left => "collected on the vehicle's left",
        Side::Either => "collected from both sides in one pass",
    };
    document.warnings.push(format!(
        "{} points are added to {} streets, and {sides}; points.side changes that",
        bins.len(),
        by_street.len()
    ));
    Ok(())
}

/// On a one-way street each side that has bins takes a pass, in the only direction that there is.
fn passes_for(bins: &[&Bin], side: Side, is_one_way: bool) -> Serve {
    match bins.iter().map(|bin| bin.foot.is_left).all_equal_value() {
        _ if side == Side::Either => Serve::Either,
        Err(_) => Serve::Both,
        Ok(_) if is_one_way => Serve::Either,
        Ok(is_left) if is_left == (side == Side::Left) => Serve::Forward,
        Ok(_) => Serve::Backward,
    }
}

/// A street's demand and time count on each pass, so the passes share those of its bins evenly.
fn add_work(street: &mut Street, bins: &[&Bin], costs_are_times: bool) -> Result<(), Fault> {
    let passes = street.sides().count() as f64;
    let share = |amount: Amount| Amount::from_f64(rounded(amount.to_f64() / passes, 6));

    for bin in bins {
        street.demand = sum(&street.demand, &bin.work.demand, share).ok_or_else(|| {
            let cause = format!(
                "the demand of point {} cannot be added to that of street {}",
                bin.work.id, street.id
            );
            let remedy = "give both as numbers, or both by compartment, and keep their sum in range";
            Fault::new("conflicting_fields", cause, remedy).at("/points/file")
        })?;
    }

    let seconds = share(bins.iter().map(|bin| bin.work.service_time_s).sum());
    let longer = |usual: Amount| (usual + seconds).min(Amount::from_f64(Amount::LARGEST_INPUT));
    if !seconds.is_zero() {
        street.service_time_s = Some(longer(street.service_time_s.or(street.time_s).unwrap_or_default()));
        if costs_are_times {
            street.service_cost = Some(longer(street.service_cost.unwrap_or(street.cost)));
        }
    }
    Ok(())
}

fn sum(known: &Demand, added: &Demand, share: impl Fn(Amount) -> Amount) -> Option<Demand> {
    let total = match (known, added) {
        _ if added.is_zero() => known.clone(),
        (Demand::Steady(known), Demand::Steady(added)) => Demand::Steady(*known + share(*added)),
        (_, Demand::Named(added)) => {
            let none = NamedAmounts(Box::default());
            let known = match known {
                Demand::Named(known) => known,
                _ if known.is_zero() => &none,
                _ => return None,
            };
            let names = known.names().chain(added.names()).unique();
            Demand::Named(NamedAmounts(
                names.map(|name| (name.clone(), known.of(name) + share(added.of(name)))).collect(),
            ))
        }
        _ => return None,
    };
    (total.on(1).to_f64() <= Amount::LARGEST_INPUT).then_some(total)
}
