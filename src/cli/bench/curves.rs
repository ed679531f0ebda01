//! Mean convergence curves as SVG: a panel for each set, with a line for each algorithm.
//!
//! Writing to a string cannot fail, so the results of `write!` are dropped.

use std::fmt::Write;

use itertools::Itertools;

use super::measures::mean;
use super::records::Records;
use super::reference::References;
use super::runs::{Row, by_instance};
use crate::formats::{PALETTE, escaped};
use crate::solver::TracePoint;

const WIDTH: f64 = 760.0;
const PANEL_HEIGHT: f64 = 300.0;
/// The plot within a panel.
const LEFT: f64 = 64.0;
const RIGHT: f64 = 520.0;
const TOP: f64 = 34.0;
const BOTTOM: f64 = 256.0;

/// The time axis is logarithmic, and spans this many powers of ten up to the longest run.
const DECADES: f64 = 2.0;
const SAMPLES: u32 = 120;

/// One run, with the cost that its gaps are measured against.
struct Series<'a> {
    row: &'a Row,
    trace: &'a [TracePoint],
    yardstick: f64,
}

/// Gaps are to an instance's reference, or without one to the cheapest plan that any run found.
pub fn draw(rows: &[Row], records: &Records, references: &References) -> String {
    let mut all = Vec::new();
    for runs in by_instance(rows) {
        let cheapest = runs.iter().map(|run| run.cost).min().unwrap_or_default().to_f64();
        let yardstick = references.get(&runs[0].instance).unwrap_or(cheapest);
        all.extend(runs.iter().map(|row| Series { row, trace: records.trace(row), yardstick }));
    }
    all.retain(|series| !series.trace.is_empty() && series.yardstick > 0.0);

    let sets = all.iter().map(|series| &series.row.set).unique().collect_vec();
    let height = PANEL_HEIGHT * sets.len().max(1) as f64;
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="12"><rect width="100%" height="100%" fill="#fff"/>"##
    );

    for (index, set) in sets.into_iter().enumerate() {
        let _ = writeln!(svg, r#"<g transform="translate(0 {})">"#, PANEL_HEIGHT * index as f64);
        write_panel(&mut svg, set, &all.iter().filter(|series| series.row.set == *set).collect_vec());
        svg += "</g>\n";
    }
    svg + "</svg>\n"
}

/// In percent. `None` until every run has a plan, since a mean of some runs would jump when the others join.
fn mean_gap(runs: &[&Series<'_>], seconds: f64) -> Option<f64> {
    let gap = |series: &&Series<'_>| {
        let reached = series.trace.partition_point(|point| point.elapsed_s <= seconds);
        Some(100.0 * (series.trace[..reached].last()?.best_cost.to_f64() / series.yardstick - 1.0))
    };
    mean(runs.iter().map(gap).collect::<Option<Vec<f64>>>()?.into_iter())
}

fn write_panel(svg: &mut String, set: &str, runs: &[&Series<'_>]) {
    let longest = runs.iter().map(|series| series.row.seconds).fold(1e-3, f64::max);
    let time_at = |share: f64| longest * 10f64.powf(DECADES * (share - 1.0));

    // Each point is a share of the way across, and a gap.
    let mut curves = Vec::new();
    for algorithm in runs.iter().map(|series| &series.row.algorithm).unique() {
        let own = runs.iter().copied().filter(|series| series.row.algorithm == *algorithm).collect_vec();
        let shares = (0..=SAMPLES).map(|sample| f64::from(sample) / f64::from(SAMPLES));
        let points = shares.filter_map(|share| Some([share, mean_gap(&own, time_at(share))?]));
        curves.push((algorithm, points.collect_vec()));
    }

    let gaps = curves.iter().flat_map(|(_, points)| points).map(|point| point[1]);
    let least = gaps.clone().fold(0.0, f64::min);
    let range = gaps.fold(least + 0.01, f64::max) - least;
    let x = |share: f64| LEFT + share * (RIGHT - LEFT);
    let y = |gap: f64| BOTTOM - (gap - least) / range * (BOTTOM - TOP);

    let set = if set.is_empty() { "All instances".into() } else { escaped(set) };
    let _ = writeln!(svg, r#"<text x="{LEFT}" y="20" font-size="14">{set}: mean gap over time</text>"#);
    for gap in round_values(least, range) {
        let y = y(gap);
        let _ = writeln!(
            svg,
            r##"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="#ddd"/><text x="{}" y="{y:.1}" dy="4" text-anchor="end">{gap}%</text>"##,
            LEFT - 6.0,
        );
    }
    for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
        let seconds = time_at(share);
        let decimals = (1.0 - seconds.log10().floor()).max(0.0) as usize;
        let _ = writeln!(
            svg,
            r#"<text x="{}" y="{}" text-anchor="middle">{seconds:.decimals$} s</text>"#,
            x(share),
            BOTTOM + 20.0
        );
    }

    for (index, ((algorithm, points), colour)) in curves.iter().zip(PALETTE.iter().cycle()).enumerate() {
        let line = points.iter().map(|&[share, gap]| format!("{:.1},{:.1}", x(share), y(gap))).join(" ");
        let row = TOP + 18.0 * index as f64;
        let _ = writeln!(
            svg,
            r#"<g fill="none" stroke="{colour}" stroke-width="2"><polyline points="{line}"/><path d="M{} {row}h16"/></g><text x="{}" y="{row}" dy="4">{}</text>"#,
            RIGHT + 14.0,
            RIGHT + 36.0,
            escaped(algorithm),
        );
    }
}

/// About five multiples of 1, 2 or 5 times a power of ten.
fn round_values(least: f64, range: f64) -> impl Iterator<Item = f64> {
    let power = 10f64.powf((range / 5.0).log10().floor());
    let step =
        [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= range / 5.0).unwrap_or(10.0) * power;

    let steps = (least / step).ceil() as i64..=((least + range) / step).floor() as i64;
    steps.map(move |count| (count as f64 * step * 1e6).round() / 1e6)
}
