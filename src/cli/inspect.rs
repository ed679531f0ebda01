//! `arcroute inspect`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use itertools::Itertools;

use super::Failure;
use super::files::{self, Output};
use super::options::InstanceFlags;
use crate::formats::{self, Extent, Inspection};
use crate::model::printable;

#[derive(clap::Args)]
pub struct Args {
    /// The file, or - for standard input
    file: PathBuf,
    /// Print JSON, as the service answers
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    instance: InstanceFlags,
}

/// Fails if the file could not be solved as it is, after showing all that could be read.
pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    let inspection = formats::inspect(files::read(&args.file)?, &args.instance.options()?);
    let text = if args.json { serde_json::to_string_pretty(&inspection)? } else { as_text(&inspection) };

    Output::open(Path::new("-"))?.write(&text)?;
    Ok(if inspection.faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn as_text(inspection: &Inspection) -> String {
    let mut lines = vec![format!("format: {}", inspection.format.unwrap_or("unknown"))];
    add_layers(inspection, &mut lines);
    add_network(inspection, &mut lines);

    lines.push(String::new());
    for point in &inspection.far_points {
        lines.push(format!(
            "far point {} at {:.6},{:.6}: {} m from a street",
            point.id, point.lon, point.lat, point.distance_m
        ));
    }
    lines.extend(inspection.warnings.iter().map(|warning| format!("warning: {warning}")));
    lines.extend(inspection.faults.iter().map(|fault| format!("error: {fault}")));
    lines.iter().map(|line| printable(line)).join("\n")
}

fn add_layers(inspection: &Inspection, lines: &mut Vec<String>) {
    for layer in &inspection.layers {
        let counts = [(layer.lines, "lines"), (layer.points, "points"), (layer.polygons, "polygons")];
        let mut facts = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, shape)| format!("{count} {shape}"))
            .collect_vec();
        if facts.is_empty() {
            facts.push(format!("{} rows", layer.features));
        }
        facts.extend(layer.crs.iter().map(|crs| format!("in {crs}")));
        facts.push(if layer.used { "used" } else { "not used" }.into());

        lines.push(String::new());
        lines.push(format!("layer {:?} of the {} part: {}", layer.name, layer.part, facts.join(", ")));
        lines.push(format!("  {:<24} {:<14} {:>7}  samples", "column", "role", "filled"));
        for column in &layer.columns {
            let samples = column.samples.iter().take(3).join(" | ");
            lines.push(format!(
                "  {:<24.60} {:<14} {:>7}  {samples}",
                column.name,
                column.roles.join(", "),
                column.filled
            ));
        }
    }
}

fn add_network(inspection: &Inspection, lines: &mut Vec<String>) {
    let Some(network) = &inspection.network else { return };

    lines.push(String::new());
    lines.push(format!(
        "network: {}, {} one-way, {} nodes, {} stops",
        extent(&network.all),
        network.one_way_streets,
        network.nodes,
        network.stops
    ));
    lines.push(format!("required: {}", extent(&network.required)));
    lines.push(format!("cannot be served: {}", extent(&network.unserved)));
    lines.push(format!("connected parts: {}", network.part_count));
    for part in &network.parts {
        let at = part.position.map(|[lon, lat]| format!(" at {lon:.5},{lat:.5}")).unwrap_or_default();
        lines.push(format!("  {}, with street {}{at}", extent(&part.extent), part.street));
    }
}

fn extent(extent: &Extent) -> String {
    match extent.length_m {
        Some(metres) if metres > 0.0 => format!("{} streets of {:.3} km", extent.streets, metres / 1000.0),
        _ => format!("{} streets", extent.streets),
    }
}
