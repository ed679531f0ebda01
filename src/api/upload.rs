//! The parts of an upload, from the request to an instance that is ready to store.

use axum::body::Bytes;
use axum::extract::{FromRequest, Multipart, Request};
use axum::http::header;
use utoipa::ToSchema;

use super::extract::Upload;
use super::{ApiError, App};
use crate::formats::{self, Format, ReadOptions};
use crate::model::{Amount, Fault, Field, SizeLimits};
use crate::store::NewInstance;

/// What the query string says. It goes over both the file and the settings.
pub struct UploadQuery {
    name: Option<String>,
    capacity: Option<f64>,
    depot: Option<String>,
    vehicles: Option<usize>,
    shift: Option<String>,
    format: Option<Format>,
}

impl UploadQuery {
    pub fn read(query: &Field<'_>) -> Self {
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

    fn apply(self, options: &mut ReadOptions) -> Result<(), Fault> {
        options.format = self.format;
        if let Some(name) = self.name {
            options.settings.insert("name".into(), name.into());
        }

        options.set_shortcuts(self.capacity, self.depot.as_deref());
        options.set_fleet_shortcuts(self.vehicles, self.shift.as_deref()).map_err(|fault| fault.at("/shift"))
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
}

impl UploadForm {
    /// A body that is no form is the file itself.
    pub async fn receive(app: &App, request: Request) -> Result<Self, ApiError> {
        let (parts, body) = request.into_parts();
        let Upload(body) = Upload::from_request(Request::from_parts(parts.clone(), body), app).await?;

        let kind = parts.headers.get(header::CONTENT_TYPE).map(|kind| kind.as_bytes().to_ascii_lowercase());
        if !kind.is_some_and(|kind| kind.starts_with(b"multipart/form-data")) {
            return Ok(Self { file: body, settings: None, nodes: None });
        }

        let form = Multipart::from_request(Request::from_parts(parts, body.into()), app).await;
        Self::from_parts(form.map_err(|error| invalid_form(error.body_text()))?).await
    }

    async fn from_parts(mut form: Multipart) -> Result<Self, ApiError> {
        let mut file = None;
        let mut settings = None;
        let mut nodes = None;

        while let Some(part) = form.next_field().await.map_err(|error| invalid_form(error.body_text()))? {
            let slot = match part.name().unwrap_or_default() {
                "file" if file.is_none() => &mut file,
                "settings" if settings.is_none() => &mut settings,
                "nodes" if nodes.is_none() => &mut nodes,
                name => return Err(invalid_form(format!("the part \"{name}\" is unknown or repeated"))),
            };
            *slot = Some(part.bytes().await.map_err(|error| invalid_form(error.body_text()))?);
        }

        Ok(Self {
            file: file.ok_or_else(|| invalid_form("the form has no file".into()))?,
            settings: settings.filter(|settings| !settings.is_empty()),
            nodes: nodes.filter(|nodes| !nodes.is_empty()),
        })
    }

    /// About how much there is to read.
    pub fn unpacked_bytes(&self) -> usize {
        let parts = [Some(&self.file), self.settings.as_ref(), self.nodes.as_ref()];
        parts.into_iter().flatten().map(|part| formats::usual_unpacked_size(part)).sum()
    }

    /// Takes a while for a large file, so it belongs in a lane.
    pub fn read(self, query: UploadQuery, limits: SizeLimits) -> Result<NewInstance, ApiError> {
        let mut options = ReadOptions { nodes: self.nodes.map(Vec::from), limits, ..ReadOptions::default() };
        if let Some(settings) = self.settings {
            formats::json::parse_within(&settings, limits)
                .and_then(|settings| options.set(settings))
                .map_err(|fault| ApiError::invalid("invalid_settings")(fault.into()))?;
        }
        query.apply(&mut options).map_err(|fault| ApiError::invalid("invalid_query")(fault.into()))?;

        let reading = formats::read(&self.file, &options).map_err(ApiError::invalid("invalid_instance"))?;
        Ok(NewInstance::new(reading)?)
    }
}

fn invalid_form(cause: String) -> ApiError {
    let remedy = "send one part named file, and at most one each named settings and nodes";
    ApiError::invalid("invalid_form")(Fault::new("invalid_form", cause, remedy).into())
}
