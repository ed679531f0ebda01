//! `/openapi.yaml` and `/docs`, generated from the handlers.

use axum::Router;
use axum::http::header;
use axum::routing::get;
use utoipa::openapi::path::Operation;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{Content, OpenApi, Ref, ResponseBuilder};
use utoipa_swagger_ui::{Config, SwaggerUi};

use super::settings::Settings;
use super::{ApiError, error};

#[derive(utoipa::OpenApi)]
#[openapi(
    info(
        title = "arcroute",
        description = "Plans routes for vehicles that serve streets. Upload an instance, submit a job, then poll or follow it."
    ),
    components(schemas(ApiError, Settings))
)]
struct Base;

fn document() -> OpenApi {
    let mut document = <Base as utoipa::OpenApi>::openapi();

    let mut guarded = super::routes().into_openapi();
    // A service without keys asks for none, hence the empty choice.
    let security = [SecurityRequirement::new("api_key", [""; 0]), SecurityRequirement::default()];
    operations(&mut guarded).for_each(|operation| operation.security = Some(security.to_vec()));
    document.merge(guarded);
    document.merge(super::health::routes().into_openapi());
    document
        .components
        .get_or_insert_default()
        .add_security_scheme("api_key", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));

    let failure = |description: &str| {
        let content = Content::new(Some(Ref::from_schema_name("Problem")));
        ResponseBuilder::new().description(description).content(error::MEDIA_TYPE, content).build().into()
    };
    for operation in operations(&mut document) {
        let responses = &mut operation.responses.responses;
        responses.insert("4XX".into(), failure("The request cannot be met; `code` and `errors` say why."));
        responses.insert(
            "503".into(),
            failure("The database is away, or its disk is full. Try again after `Retry-After` seconds."),
        );
    }
    document
}

fn operations(document: &mut OpenApi) -> impl Iterator<Item = &mut Operation> {
    document
        .paths
        .paths
        .values_mut()
        .flat_map(|item| [&mut item.get, &mut item.post, &mut item.delete])
        .flatten()
}

pub fn router() -> Router {
    let yaml = document().to_yaml().unwrap_or_default();
    // The validator is a badge that would send the document's address to another site.
    let docs = SwaggerUi::new("/docs").config(Config::from("/openapi.yaml").validator_url("none"));
    Router::new()
        .route("/openapi.yaml", get(([(header::CONTENT_TYPE, "application/yaml")], yaml)))
        .merge(docs)
}

#[cfg(test)]
mod tests {
    /// Client generators name an inline schema after its owner and its field, as `JobSpec` for `Job.spec`.
    #[test]
    fn no_inline_schema_takes_the_name_of_another() {
        let document = serde_json::json!(super::document());
        let schemas = document["components"]["schemas"].as_object().unwrap();
        let plain = |name: &str| name.replace('_', "").to_lowercase();

        for (owner, schema) in schemas {
            let parts = schema["allOf"].as_array().into_iter().flatten().chain([schema]);
            for (field, inline) in parts.filter_map(|part| part["properties"].as_object()).flatten() {
                let gets_a_name = inline["type"].to_string().contains("object") || inline["enum"].is_array();
                let is_taken = schemas.keys().any(|name| plain(name) == plain(&format!("{owner}{field}")));
                assert!(!(gets_a_name && is_taken), "{owner}.{field} needs a schema with a name of its own");
            }
        }
    }

    #[test]
    fn every_reference_leads_to_a_schema() {
        let document = serde_json::json!(super::document());

        for rest in document.to_string().split("\"#/components/schemas/").skip(1) {
            let name = rest.split('"').next().unwrap();
            assert!(document["components"]["schemas"][name].is_object(), "{name}");
        }
    }

    #[test]
    fn the_checked_in_file_is_current() {
        let generated = super::document().to_yaml().unwrap();
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/openapi.yaml");
        if std::env::var_os("UPDATE_OPENAPI").is_some() {
            std::fs::write(path, &generated).unwrap();
        }
        let stored = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        assert!(stored == generated, "openapi.yaml is stale; run UPDATE_OPENAPI=1 cargo test --lib openapi");
    }
}
