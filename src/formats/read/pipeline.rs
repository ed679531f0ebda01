//! The steps from the files of an upload to an instance.

use itertools::Itertools;
use serde_json::{Map, Value};

use super::benchmark::{carp, periodic};
use super::document::{Document, Reading};
use super::geometry::Shape;
use super::layers::Choice;
use super::open::{self, File};
use super::options::{Format, ReadOptions};
use super::overlay::{points, serve};
use super::report::Report;
use super::road_class::ROAD_CLASSES;
use super::scope::Scope;
use super::settings::{Family, LayerSettings, ReadingSettings};
use super::table::{self, Header, Table};
use super::{gis, osm};
use crate::model::{Draft, Fault, Faults, Field, Instance, Record};

/// The network's file as its reader understood it, and the settings that it was read by.
struct Network {
    document: Document,
    family: Family,
    settings: ReadingSettings,
}

/// Reads and validates an instance. A file that is handed over is freed before validation needs the room.
pub fn read(file: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Reading, Faults> {
    read_and_report(file, options, &mut Report::default())
}

pub fn read_and_report(
    file: impl AsRef<[u8]>,
    options: &ReadOptions,
    report: &mut Report,
) -> Result<Reading, Faults> {
    let network = Network::read(file.as_ref(), options, report)?;
    drop(file);
    network.finish(options, report)
}

/// Validates an instance that is already JSON.
pub fn read_value(value: Value, options: &ReadOptions) -> Result<Reading, Faults> {
    let family = Family::Instance;
    let settings = ReadingSettings::for_family(family, &options.settings)?;
    let document = Document::new(Draft::from_value(&value, options.limits)?);
    drop(value);

    Network { document, family, settings }.finish(options, &mut Report::default())
}

impl Network {
    fn read(bytes: &[u8], options: &ReadOptions, report: &mut Report) -> Result<Self, Faults> {
        // Any fault in these settings is reported once it is known that the file is a table.
        let for_tables = ReadingSettings::for_family(Family::EdgeList, &options.settings);
        let blank = ReadingSettings::blank();
        let holds_streets =
            |table: &Table| table::holds_streets(table, for_tables.as_ref().unwrap_or(&blank));

        let limits = options.limits;
        let file = File::open(
            bytes,
            options.format,
            limits,
            holds_streets,
            options.settings.contains_key("columns"),
        )?;
        report.format = Some(file.format.into());
        let mut tables = file.tables(options.settings.get("sheet").and_then(Value::as_str), holds_streets)?;

        let mut layer_table = None;
        let family = match file.format {
            Format::Json | Format::Carp | Format::Periodic => Family::Instance,
            Format::OsmPbf | Format::OsmXml | Format::Overpass => Family::OpenStreetMap,
            Format::Csv | Format::Xlsx => {
                if asks_for_a_map(options)
                    || !table::has_edge_list(&tables, for_tables.as_ref().unwrap_or(&blank))
                {
                    let found = tables
                        .iter()
                        .enumerate()
                        .find_map(|(index, table)| Some((index, Header::of_geometries(table)?)));
                    layer_table = found.map(|(index, header)| (header, tables.remove(index)));
                }
                if layer_table.is_some() { Family::LayerInTable } else { Family::EdgeList }
            }
            _ => Family::Layer,
        };

        let mut settings = ReadingSettings::for_family(family, &options.settings)?;
        if family == Family::OpenStreetMap && options.serve.is_some() {
            // A snow route may follow any road.
            let usable = ROAD_CLASSES.iter().filter(|class| class.users.contains(&settings.travel));
            settings.road_classes.get_or_insert(usable.map(|class| class.name).collect());
        }

        let document = match file.format {
            Format::Json => Document::new(Draft::from_text(&file.text()?, limits)?),
            Format::Carp => carp::read(&file.text()?, limits)?,
            Format::Periodic => periodic::read(&file.text()?, limits)?,
            Format::OsmPbf => osm::read(osm::pbf::parse(&file.bytes, &settings, limits)?, &settings, limits)?,
            Format::OsmXml => {
                osm::read(osm::xml::parse(&file.text()?, &settings, limits)?, &settings, limits)?
            }
            Format::Overpass => {
                osm::read(osm::overpass::parse(&file.text()?, &settings, limits)?, &settings, limits)?
            }
            _ if family == Family::EdgeList => {
                table::read_edge_list(tables, options.nodes.as_deref(), &settings, limits, report)?
            }
            _ => {
                let choice = Choice {
                    shapes: &[Shape::Line],
                    names: &settings.layer,
                    crs: settings.crs.as_deref(),
                    scope: Scope::Network,
                };
                let mut warnings = Vec::new();
                let layer = file.layer(layer_table, choice, &mut warnings, report)?;
                drop(file);

                let mut document = gis::read(layer, &settings, limits, report)?;
                document.warnings.splice(..0, warnings);
                document
            }
        };
        Ok(Self { document, family, settings })
    }

    fn finish(mut self, options: &ReadOptions, report: &mut Report) -> Result<Reading, Faults> {
        if options.nodes.is_some() && self.family != Family::EdgeList {
            self.document
                .warnings
                .push("the node table is not used, since only an edge list takes one".into());
        }

        self.lay_layers_over(options, report)?;
        let fields = self.instance_fields(&options.settings);
        self.document.finish(&fields, &self.settings)
    }

    fn lay_layers_over(&mut self, options: &ReadOptions, report: &mut Report) -> Result<(), Faults> {
        let Self { document, settings, .. } = self;
        let blank = LayerSettings::blank();

        let mut chooser = None;
        if let Some(bytes) = &options.serve {
            let own = settings.serve.as_ref().unwrap_or(&blank);
            let layer =
                open::overlay(bytes, Scope::Serve, own, options.limits, &mut document.warnings, report);
            chooser =
                Some(serve::apply(layer.map_err(|fault| Scope::Serve.blame(fault))?, own, document, report)?);
        } else if settings.serve.is_some() {
            return Err(lacks_file("serve").into());
        }

        let mut layer = document.own_points.take();
        if let Some(bytes) = &options.points {
            if let Some(own) = &layer {
                document.warnings.push(format!(
                    "the {} points among the lines are passed over for the points file",
                    own.features.len()
                ));
            }
            let own = settings.points.as_ref().unwrap_or(&blank);
            let opened =
                open::overlay(bytes, Scope::Points, own, options.limits, &mut document.warnings, report);
            layer = Some(opened.map_err(|fault| Scope::Points.blame(fault))?);
        }

        match layer {
            Some(layer) => points::apply(layer, settings, chooser.as_ref(), document, report),
            None if settings.points.is_some() => Err(lacks_file("points").into()),
            None => Ok(()),
        }
    }

    /// The settings that are laid over the file. Those that are neither that nor a way to read it are reported.
    fn instance_fields(&mut self, settings: &Map<String, Value>) -> Map<String, Value> {
        let reading_keys = self.family.keys();
        let known = [Instance::FIELDS, &reading_keys].concat();

        let mut fields = Map::new();
        let ((), faults) = Field::walk(
            &Value::Object(settings.keys().map(|key| (key.clone(), Value::Null)).collect()),
            |all| {
                for (key, field) in
                    all.entries().into_iter().flatten().filter(|(key, _)| !reading_keys.contains(key))
                {
                    if Instance::FIELDS.contains(&key) {
                        fields.insert(key.into(), settings[key].clone());
                    } else if ReadingSettings::FIELDS.contains(&key) {
                        let remedy =
                            format!("remove it; this file takes: {}", reading_keys.iter().join(", "));
                        field.fault(
                            "unknown_field",
                            format!("\"{key}\" is a setting for another kind of file"),
                            remedy,
                        );
                    } else {
                        field.unknown(key, &known);
                    }
                }
            },
        );
        self.document.draft.report(faults);
        fields
    }
}

/// Whether the request has something that only a map can answer, and an edge list cannot.
fn asks_for_a_map(options: &ReadOptions) -> bool {
    let for_edge_lists = Family::EdgeList.keys();
    let has_map_setting = Family::Layer
        .keys()
        .iter()
        .any(|key| !for_edge_lists.contains(key) && options.settings.contains_key(*key));

    let depot = options.settings.get("depot").unwrap_or(&Value::Null);
    let is_a_position =
        depot.is_array() || depot.is_object() || depot.as_str().is_some_and(|text| text.contains(','));
    let needs_positions = is_a_position || options.points.is_some() || options.serve.is_some();
    has_map_setting || (needs_positions && options.nodes.is_none())
}

fn lacks_file(part: &str) -> Fault {
    let remedy = format!("send it with --{part} or as the form's part {part}, or remove these settings");
    Fault::new("missing_field", format!("there is no {part} file"), remedy).at(format!("/{part}"))
}
