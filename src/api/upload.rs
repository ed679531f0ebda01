//! The parts of an upload, from the request to an instance that is ready to store.

use axum::body::Bytes;
use axum::extract::Request;
use utoipa::{IntoParams, ToSchema};

use super::extract::Query;
use super::form;
use super::{ApiError, App};
use crate::formats::{self, Format, Inspection, ReadOptions};
use crate::model::{Amount, Field, SizeLimits};
use crate::store::{self, Files, NewInstance, Origin, Recipe};

/// What the query string says. It goes over both the file and the settings.
#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub struct UploadQuery {
    /// A name, in place of the file's.
    name: Option<String>,
    /// The vehicles' capacity, in place of the file's.
    capacity: Option<f64>,
    /// The depot's node or `lon,lat`, in place of the file's.
    depot: Option<String>,
    /// The most routes on one day, in place of the file's.
    #[param(value_type = Option<u32>, minimum = 1)]
    vehicles: Option<usize>,
    /// The working day, such as `06:00-13:30`, in place of the file's.
    shift: Option<String>,
    /// `json`, `carp`, `pcarp`, `pbf`, `osm`, `overpass`, `geojson`, `shapefile`, `gpkg`, `kml`, `arcgis`,
    /// `topojson`, `csv` or `xlsx`, to skip detection.
    #[param(value_type = Option<String>)]
    format: Option<Format>,
}

impl UploadQuery {
    pub fn of(query: Query) -> Result<Self, ApiError> {
        query.read(&["name", "depot", "shift", "format"], &["capacity", "vehicles"], Self::read)
    }

    fn read(query: &Field<'_>) -> Self {
        let text = |key| query.get(key)?.text().map(String::from);
        let vehicles = query.get("vehicles").and_then(|count| count.integer(1..=u32::MAX.into()));

        Self {
            name: text("name"),
            capacity: query.get("capacity").and_then(|capacity| capacity.amount()).map(Amount::to_f64),
            depot: text("depot"),
            vehicles: vehicles.map(|count| count as usize),
            shift: text("shift"),
            format: query.get("format").and_then(|format| format.choice(&formats::choices::<Format>())),
        }
    }

    pub fn apply(self, options: &mut ReadOptions) -> Result<(), ApiError> {
        options.format = self.format.or(options.format);
        if let Some(name) = self.name {
            options.settings.insert("name".into(), name.into());
        }

        options.set_shortcuts(self.capacity, self.depot.as_deref());
        let outcome = options.set_fleet_shortcuts(self.vehicles, self.shift.as_deref());
        outcome.map_err(|fault| ApiError::invalid("invalid_query")(fault.at("/shift").into()))
    }
}

/// An upload as a form.
#[derive(ToSchema)]
pub struct UploadForm {
    /// The network, in any format that arcroute reads.
    #[schema(value_type = String, format = Binary)]
    file: Bytes,
    /// A JSON object with the schema `Settings`: instance fields to lay over the file's, and how to read it.
    #[schema(value_type = Option<String>)]
    settings: Option<Bytes>,
    /// For an edge list: a table of its nodes' positions.
    #[schema(value_type = Option<String>, format = Binary)]
    nodes: Option<Bytes>,
    /// A layer or a table of bins or addresses, each of which adds to its street or becomes a stop.
    #[schema(value_type = Option<String>, format = Binary)]
    points: Option<Bytes>,
    /// A layer of lines or polygons that choose the streets to serve.
    #[schema(value_type = Option<String>, format = Binary)]
    serve: Option<Bytes>,
}

impl UploadForm {
    /// A body that is no form is the file itself.
    pub async fn receive(app: &App, request: Request) -> Result<Self, ApiError> {
        let names = ["file", "settings", "nodes", "points", "serve"];
        let [file, settings, nodes, points, serve] = form::receive(app, request, names).await?;

        Ok(Self {
            file: file.ok_or_else(|| form::invalid("the form has no file".into(), &names))?,
            settings: settings.filter(|settings| !settings.is_empty()),
            nodes: nodes.filter(|nodes| !nodes.is_empty()),
            points: points.filter(|points| !points.is_empty()),
            serve: serve.filter(|serve| !serve.is_empty()),
        })
    }

    /// About how much there is to read.
    pub fn unpacked_bytes(&self) -> usize {
        let parts = [
            Some(&self.file),
            self.settings.as_ref(),
            self.nodes.as_ref(),
            self.points.as_ref(),
            self.serve.as_ref(),
        ];
        parts.into_iter().flatten().map(|part| formats::usual_unpacked_size(part)).sum()
    }

    /// Takes a while for a large file, so it belongs in a lane.
    pub fn read(self, query: UploadQuery, limits: SizeLimits) -> Result<NewInstance, ApiError> {
        let options = self.options(query, limits)?;
        build(self.file.into(), options, None)
    }

    /// The same holds for this.
    pub fn inspect(self, query: UploadQuery, limits: SizeLimits) -> Result<Inspection, ApiError> {
        let options = self.options(query, limits)?;
        Ok(formats::inspect(self.file, &options))
    }

    fn options(&self, query: UploadQuery, limits: SizeLimits) -> Result<ReadOptions, ApiError> {
        let [nodes, points, serve] =
            [&self.nodes, &self.points, &self.serve].map(|part| part.as_deref().map(Vec::from));
        let mut options = ReadOptions { nodes, points, serve, limits, ..ReadOptions::default() };
        if let Some(settings) = &self.settings {
            formats::json::parse_within(settings, limits)
                .and_then(|settings| options.set(settings))
                .map_err(|fault| ApiError::invalid("invalid_settings")(fault.into()))?;
        }

        query.apply(&mut options)?;
        Ok(options)
    }
}

/// Reads an instance, and notes what it was made from. `upload_id` is for files that are stored already.
pub fn build(
    file: Vec<u8>,
    options: ReadOptions,
    upload_id: Option<String>,
) -> Result<NewInstance, ApiError> {
    let reading = formats::read(&file, &options).map_err(ApiError::invalid("invalid_instance"))?;
    let mut instance = NewInstance::new(reading)?;

    let [nodes, points, serve] =
        [options.nodes, options.points, options.serve].map(Option::unwrap_or_default);
    let upload =
        upload_id.map_or(store::Upload::New(Files { file, nodes, points, serve }), store::Upload::Kept);
    let format = options.format.map(|format| <&str>::from(format).to_owned());
    instance.origin = Some(Origin { upload, recipe: Recipe { settings: options.settings, format } });
    Ok(instance)
}
