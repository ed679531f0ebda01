//! A request's body as the named parts of a form.

use axum::body::Bytes;
use axum::extract::{FromRequest, Multipart, Request};
use axum::http::header;

use super::extract::Upload;
use super::{ApiError, App};
use crate::model::Fault;

/// The parts with these names, in their order. A body that is no form is the first part.
pub async fn receive<const N: usize>(
    app: &App,
    request: Request,
    names: [&str; N],
) -> Result<[Option<Bytes>; N], ApiError> {
    let (head, body) = request.into_parts();
    let Upload(body) = Upload::from_request(Request::from_parts(head.clone(), body), app).await?;
    let mut parts = [const { None }; N];

    let kind = head.headers.get(header::CONTENT_TYPE).map(|kind| kind.as_bytes().to_ascii_lowercase());
    if !kind.is_some_and(|kind| kind.starts_with(b"multipart/form-data")) {
        parts[0] = Some(body);
        return Ok(parts);
    }

    let form = Multipart::from_request(Request::from_parts(head, body.into()), app).await;
    let mut form = form.map_err(|error| invalid(error.body_text(), &names))?;
    while let Some(part) = form.next_field().await.map_err(|error| invalid(error.body_text(), &names))? {
        let name = part.name().unwrap_or_default();
        let Some(index) =
            names.iter().position(|&known| known == name).filter(|&index| parts[index].is_none())
        else {
            return Err(invalid(format!("the part \"{name}\" is unknown or repeated"), &names));
        };
        parts[index] = Some(part.bytes().await.map_err(|error| invalid(error.body_text(), &names))?);
    }
    Ok(parts)
}

pub fn invalid(cause: String, names: &[&str]) -> ApiError {
    let remedy =
        format!("send one part named {}, and at most one each named {}", names[0], names[1..].join(", "));
    ApiError::invalid("invalid_form")(Fault::new("invalid_form", cause, remedy).into())
}
