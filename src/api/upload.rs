//! The parts of an upload, from the request to an instance that is ready to store.

use axum::body::Bytes;
use axum::extract::{FromRequest, Multipart, Request};
use axum::http::header;
use utoipa::{IntoParams, ToSchema};

use super::extract::{Query, Upload};
use super::{ApiError, App};
use crate::formats::{self, Format, Inspection, ReadOptions};
use crate::model::{Amount, Fault, Field, SizeLimits};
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
        let (parts, body) = request.into_parts();
        let Upload(body) = Upload::from_request(Request::from_parts(parts.clone(), body), app).await?;

        let kind = parts.headers.get(header::CONTENT_TYPE).map(|kind| kind.as_bytes().to_ascii_lowercase());
        if !kind.is_some_and(|kind| kind.starts_with(b"multipart/form-data")) {
            return Ok(Self { file: body, settings: None, nodes: None, points: None, serve: None });
        }

        let form = Multipart::from_request(Request::from_parts(parts, body.into()), app).await;
        Self::from_parts(form.map_err(|error| invalid_form(error.body_text()))?).await
    }

    async fn from_parts(mut form: Multipart) -> Result<Self, ApiError> {
        let mut file = None;
        let mut settings = None;
        let mut nodes = None;
        let mut points = None;
        let mut serve = None;

        while let Some(part) = form.next_field().await.map_err(|error| invalid_form(error.body_text()))? {
            let slot = match part.name().unwrap_or_default() {
                "file" if file.is_none() => &mut file,
                "settings" if settings.is_none() => &mut settings,
                "nodes" if nodes.is_none() => &mut nodes,
                "points" if points.is_none() => &mut points,
                "serve" if serve.is_none() => &mut serve,
                name => return Err(invalid_form(format!("the part \"{name}\" is unknown or repeated"))),
            };
            *slot = Some(part.bytes().await.map_err(|error| invalid_form(error.body_text()))?);
        }

        Ok(Self {
            file: file.ok_or_else(|| invalid_form("the form has no file".into()))?,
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

fn invalid_form(cause: String) -> ApiError {
    let remedy = "send one part named file, and at most one each named settings, nodes, points and serve";
    ApiError::invalid("invalid_form")(Fault::new("invalid_form", cause, remedy).into())
}
