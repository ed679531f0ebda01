//! GPX 1.1: a track for each route, and a waypoint for the depot and each dump.

use std::fmt::Write;

use itertools::Itertools;

use super::{Drive, Export, xml_text};
use crate::model::{Position, Shapes, checkpoint, metres};

/// Closer than any two parallel streets, so that an app which routes between points keeps to ours.
const SPACING_M: f64 = 20.0;
/// Points on all tracks together: about 200 MB. Beyond that, they are spaced more widely.
const MOST_POINTS: f64 = 4e6;

pub(super) fn write(export: &Export<'_>, drives: &[Drive<'_>]) -> String {
    let (instance, shapes) = (export.instance, Shapes::new(export.instance));
    let mut gpx = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    gpx += "<gpx version=\"1.1\" creator=\"arcroute\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n";
    // Writing to a string cannot fail.
    let _ =
        writeln!(gpx, "<metadata><name>{}</name></metadata>", xml_text(instance.name().unwrap_or("Routes")));
    for (what, node) in
        [("Depot", &instance.depot)].into_iter().chain(instance.dumps.iter().map(|dump| ("Dump", &dump.at)))
    {
        if let Some([lon, lat]) = shapes.node(node) {
            let _ = writeln!(
                gpx,
                "<wpt lat=\"{lat:.7}\" lon=\"{lon:.7}\"><name>{what} {}</name></wpt>",
                xml_text(node.as_str())
            );
        }
    }
    let tracks: Vec<Vec<Position>> = drives
        .iter()
        .map(|drive| drive.legs.iter().flat_map(|leg| leg.line.iter().copied()).dedup().collect())
        .collect();
    let length: f64 = tracks
        .iter()
        .inspect(|_| checkpoint())
        .flat_map(|track| track.windows(2))
        .map(|pair| metres(pair[0], pair[1]))
        .sum();
    for (drive, track) in drives.iter().zip(&tracks) {
        let day = drive.route.day.map(|day| format!(", day {day}")).unwrap_or_default();
        let _ = writeln!(gpx, "<trk><name>Route {0}{day}</name><number>{0}</number><trkseg>", drive.number);
        for [lon, lat] in densified(track, SPACING_M.max(length / MOST_POINTS)) {
            checkpoint();
            let _ = writeln!(gpx, "<trkpt lat=\"{lat:.7}\" lon=\"{lon:.7}\"/>");
        }
        gpx += "</trkseg></trk>\n";
    }
    gpx + "</gpx>\n"
}

fn densified(line: &[Position], spacing: f64) -> impl Iterator<Item = Position> {
    let between = move |pair: &[Position]| {
        let (from, to, parts) = (pair[0], pair[1], (metres(pair[0], pair[1]) / spacing).ceil().max(1.0));
        (0..parts as usize)
            .map(move |part| [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * part as f64 / parts))
    };
    line.windows(2).flat_map(between).chain(line.last().copied())
}
