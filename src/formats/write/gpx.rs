//! GPX 1.1: a track for each route, and a waypoint for each depot, dump, stop and break.
//!
//! Writing to a string cannot fail, so the results of `writeln!` are dropped.

use std::fmt::Write;

use itertools::Itertools;

use super::details::{Detail, clock, summary};
use super::legs::{Journey, Journeys, Leg};
use super::xml::escaped;
use crate::model::{Instance, Position, Step, checkpoint, metres};

/// Closer than any two parallel streets, so that an app which routes between points keeps to ours.
const SPACING_M: f64 = 20.0;
/// Points on all tracks together: about 200 MB. Beyond that, they are spaced more widely.
const MOST_POINTS: f64 = 4e6;

pub fn write(journeys: &Journeys<'_>) -> String {
    let mut gpx = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    gpx += "<gpx version=\"1.1\" creator=\"arcroute\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n";
    write_metadata(&mut gpx, journeys.instance);

    write_sites(&mut gpx, journeys);
    for journey in &journeys.all {
        write_halts(&mut gpx, journey);
    }

    let details = Detail::all_of(journeys.instance);
    let tracks = journeys.all.iter().map(track).collect_vec();
    let spacing = SPACING_M.max(total_length(&tracks) / MOST_POINTS);
    for (journey, track) in journeys.all.iter().zip(&tracks) {
        write_track_heading(&mut gpx, journey, &details);
        write_segment(&mut gpx, track, spacing);
        gpx += "</trk>\n";
    }
    gpx + "</gpx>\n"
}

fn write_metadata(gpx: &mut String, instance: &Instance) {
    let _ = write!(gpx, "<metadata><name>{}</name>", escaped(instance.name().unwrap_or("Routes")));
    if let Some(credit) = &instance.credit {
        let _ = write!(gpx, "<copyright author=\"{}\"/>", escaped(credit));
    }
    *gpx += "</metadata>\n";
}

fn write_sites(gpx: &mut String, journeys: &Journeys<'_>) {
    let depots = journeys.depots().into_iter().map(|node| ("Depot", node));
    let dumps = journeys.instance.dumps.iter().map(|dump| ("Dump", &dump.at));

    for (kind, node) in depots.chain(dumps) {
        if let Some(position) = journeys.shapes.node(node) {
            write_waypoint(gpx, position, &format!("{kind} {}", node.as_str()), "");
        }
    }
}

/// Where a route stands still: at its stops, for its break, and to wait for a window.
fn write_halts(gpx: &mut String, journey: &Journey<'_>) {
    for leg in &journey.legs {
        let name = match leg.step {
            Step::Stop { stop, .. } => format!("Stop {}", stop.as_str()),
            Step::Break { .. } => "Break".into(),
            _ if !leg.tally.waiting_s.is_zero() => "Wait".into(),
            _ => continue,
        };

        if let Some(&position) = leg.line.first() {
            write_waypoint(gpx, position, &name, &halt_description(journey, leg));
        }
    }
}

fn halt_description(journey: &Journey<'_>, leg: &Leg<'_>) -> String {
    let mut description = journey.name();
    if !leg.tally.waiting_s.is_zero() {
        description += &format!(", waits {}", clock(leg.tally.waiting_s));
    }
    if let (Some(start), Some(end)) = (leg.tally.start_s, leg.tally.end_s) {
        description += &format!(", {} to {}", clock(start), clock(end));
    }
    description
}

fn write_waypoint(gpx: &mut String, [lon, lat]: Position, name: &str, description: &str) {
    checkpoint();
    let _ = write!(gpx, "<wpt lat=\"{lat:.7}\" lon=\"{lon:.7}\">");
    write_element(gpx, "name", name);
    write_element(gpx, "desc", description);
    *gpx += "</wpt>\n";
}

/// GPX fixes the order of these elements.
fn write_track_heading(gpx: &mut String, journey: &Journey<'_>, details: &[Detail<'_>]) {
    let route = journey.route;

    *gpx += "<trk>";
    write_element(gpx, "name", &journey.name());
    write_element(gpx, "desc", &summary(route, details));
    write_element(gpx, "number", &journey.number.to_string());
    write_element(gpx, "type", route.vehicle_type.as_ref().map_or("", |id| id.as_str()));
}

/// Writes nothing for an empty text.
fn write_element(gpx: &mut String, tag: &str, text: &str) {
    if !text.is_empty() {
        let _ = write!(gpx, "<{tag}>{}</{tag}>", escaped(text));
    }
}

/// Adds points between the track's own, on the straight line that a map draws between them.
fn write_segment(gpx: &mut String, track: &[Position], spacing: f64) {
    *gpx += "<trkseg>\n";
    for &[from, to] in track.array_windows() {
        let parts = (metres(from, to) / spacing).ceil().max(1.0);
        for part in 0..parts as usize {
            write_point(gpx, [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * part as f64 / parts));
        }
    }

    if let Some(&last) = track.last() {
        write_point(gpx, last);
    }
    *gpx += "</trkseg>";
}

fn write_point(gpx: &mut String, [lon, lat]: Position) {
    checkpoint();
    let _ = writeln!(gpx, "<trkpt lat=\"{lat:.7}\" lon=\"{lon:.7}\"/>");
}

fn track(journey: &Journey<'_>) -> Vec<Position> {
    journey.legs.iter().flat_map(|leg| leg.line.iter().copied()).dedup().collect()
}

/// In metres.
fn total_length(tracks: &[Vec<Position>]) -> f64 {
    let mut length = 0.0;
    for &[from, to] in tracks.iter().flat_map(|track| track.array_windows()) {
        checkpoint();
        length += metres(from, to);
    }
    length
}
