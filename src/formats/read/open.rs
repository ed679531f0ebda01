//! A file whose format is known, and the layer in it.

use std::borrow::Cow;

use super::crs::Crs;
use super::detect::{detect, kind_of_json, unpack};
use super::geometry::Shape;
use super::layers::{self, Choice, Collector, Layer, arcgis, geojson, geopackage, kml, shapefile, topojson};
use super::options::Format;
use super::packed::Archive;
use super::report::{LayerSummary, Report};
use super::scope::Scope;
use super::settings::LayerSettings;
use super::table::{self, Header, Table};
use crate::formats::json;
use crate::formats::text::decode;
use crate::model::{Fault, SizeLimits};

/// Unpacked, and with its syntax and size checked if it is JSON.
pub struct File<'a> {
    pub format: Format,
    pub bytes: Cow<'a, [u8]>,
    pub limits: SizeLimits,
}

impl<'a> File<'a> {
    /// `is_wanted` and `expects_table` are as for `detect`.
    pub fn open(
        bytes: &'a [u8],
        format: Option<Format>,
        limits: SizeLimits,
        is_wanted: impl Fn(&Table) -> bool,
        expects_table: bool,
    ) -> Result<Self, Fault> {
        let bytes = unpack(bytes, limits)?;
        let mut format = match format {
            Some(format) => format,
            None => detect(&bytes, is_wanted, expects_table)?,
        };

        if matches!(
            format,
            Format::Json | Format::GeoJson | Format::ArcGis | Format::TopoJson | Format::Overpass
        ) {
            let text = decode(&bytes)?;
            json::check(&text, limits)?;
            if format == Format::Json {
                format = kind_of_json(&text);
            }
        }
        Ok(Self { format, bytes, limits })
    }

    pub fn text(&self) -> Result<Cow<'_, str>, Fault> {
        decode(&self.bytes)
    }

    /// None unless it is a workbook or delimited text.
    pub fn tables(
        &self,
        sheet: Option<&str>,
        is_wanted: impl Fn(&Table) -> bool,
    ) -> Result<Vec<Table>, Fault> {
        if !matches!(self.format, Format::Csv | Format::Xlsx) {
            return Ok(Vec::new());
        }
        table::parse(&self.bytes, self.format == Format::Xlsx, sheet, self.limits, is_wanted)
    }

    /// The chosen layer in longitude and latitude. `table` is the layer of a file that is a table.
    pub fn layer(
        &self,
        table: Option<(Header, Table)>,
        choice: Choice<'_>,
        warnings: &mut Vec<String>,
        report: &mut Report,
    ) -> Result<Layer, Fault> {
        let shapes =
            if report.is_wanted { &[Shape::Point, Shape::Line, Shape::Polygon] } else { choice.shapes };
        let mut collector =
            Collector::new(if report.is_wanted { &[] } else { choice.names }, shapes, self.limits);

        match (self.format, table) {
            (_, Some((header, table))) => header.collect(table, &mut collector)?,
            (Format::GeoJson, _) => geojson::read(&self.text()?, &mut collector)?,
            (Format::ArcGis, _) => arcgis::read(&self.text()?, &mut collector)?,
            (Format::TopoJson, _) => topojson::read(&self.text()?, &mut collector)?,
            (Format::Kml, _) => kml::read(&self.text()?, &mut collector)?,
            (Format::GeoPackage, _) => geopackage::read(&self.bytes, &mut collector)?,
            (Format::Shapefile, _) => {
                shapefile::read(&mut Archive::open(&self.bytes, self.limits.bytes)?, &mut collector)?
            }
            _ => {
                let remedy = "send a GIS layer, or a table with geometries or with the columns lon and lat, for which points.x and points.y name others";
                return Err(Fault::new("unknown_format", "no layer of features is found", remedy).at(""));
            }
        }

        if report.is_wanted {
            collector.layers.iter().for_each(|layer| describe(layer, choice.scope, report));
        }
        let layer = layers::choose(collector.layers, &collector.names, choice, warnings)?;
        for name in choice.names.iter().chain([&layer.name]) {
            report.note_use(choice.scope, name);
        }
        Ok(layer)
    }
}

/// The layer of the points file or of the serve file.
pub fn overlay(
    bytes: &[u8],
    scope: Scope,
    settings: &LayerSettings,
    mut limits: SizeLimits,
    warnings: &mut Vec<String>,
    report: &mut Report,
) -> Result<Layer, Fault> {
    let shapes: &[Shape] =
        if scope == Scope::Points { &[Shape::Point] } else { &[Shape::Line, Shape::Polygon] };
    let named = settings.x.as_deref().zip(settings.y.as_deref()).map(Into::into);
    let header = |table: &Table| match named {
        Some(_) => Header::of_points(table, named),
        None => Header::of_geometries(table).or_else(|| Header::of_points(table, None)),
    };

    let mut file = File::open(bytes, None, limits, |table| header(table).is_some(), true)?;

    // A table may have as many points as any other layer.
    limits.streets = limits.nodes();
    let usual_limits = std::mem::replace(&mut file.limits, limits);
    let tables = file.tables(settings.sheet.as_deref(), |table| header(table).is_some())?;
    file.limits = usual_limits;

    let table = tables.into_iter().find_map(|table| Some((header(&table)?, table)));
    file.layer(
        table,
        Choice { shapes, names: &settings.layer, crs: settings.crs.as_deref(), scope },
        warnings,
        report,
    )
}

fn describe(layer: &Layer, scope: Scope, report: &mut Report) {
    let summary = LayerSummary {
        name: layer.name.clone(),
        crs: layer.coordinate_system.as_deref().map(Crs::name_in),
        lines: layer.count(Shape::Line),
        points: layer.count(Shape::Point),
        polygons: layer.count(Shape::Polygon),
        ..LayerSummary::default()
    };
    report.describe(scope, summary, &layer.headings, &layer.rows());
}
