//! The page at `/`, with its modules and examples, all embedded in the binary.

use axum::http::header;
use axum::routing::get;
use axum::{Json, Router};
use serde_json::json;
use url::Url;

/// Files of the repository, each served at its own path.
macro_rules! embedded {
    ($($path:literal),* $(,)?) => { &[$((concat!("/", $path), include_str!(concat!("../../", $path)))),*] };
}

const FILES: &[(&str, &str)] = embedded![
    "examples/town-weekly.json",
    "examples/town.json",
    "web/api.js",
    "web/chart.js",
    "web/convergence.js",
    "web/dom.js",
    "web/downloads.js",
    "web/front.js",
    "web/gestures.js",
    "web/icon.svg",
    "web/index.html",
    "web/job-list.js",
    "web/job.js",
    "web/key.js",
    "web/main.js",
    "web/map.js",
    "web/network.js",
    "web/paint.js",
    "web/routes.js",
    "web/setup.js",
    "web/stream.js",
    "web/style.css",
    "web/tiles.js",
    "web/upload.js",
    "web/viewport.js",
];

/// Where the page gets its background map.
pub struct Tiles {
    url: String,
    origin: String,
    credit: String,
}

impl Tiles {
    pub fn new(url: &str, credit: &str) -> Result<Self, String> {
        // Servers that spread their load over subdomains all have this one.
        let url = url.trim().replace("{s}", "a");
        let is_plain = |origin: &String| {
            origin.bytes().all(|byte| byte.is_ascii_alphanumeric() || b":/.-_[]".contains(&byte))
        };
        let origin = Url::parse(&url)
            .ok()
            .filter(|parsed| matches!(parsed.scheme(), "http" | "https"))
            .map(|parsed| parsed.origin().ascii_serialization())
            .filter(|origin| is_plain(origin) && ["{z}", "{x}", "{y}"].iter().all(|part| url.contains(part)));
        let origin = origin.ok_or(
            "ARCROUTE_TILE_URL is not a tile address; write it as https://tiles.example/{z}/{x}/{y}.png",
        )?;
        Ok(Self { url, origin, credit: credit.into() })
    }
}

pub fn router(tiles: Option<Tiles>) -> Router {
    let policy = format!(
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self' {}; base-uri 'none'; \
         form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
        tiles.as_ref().map_or("", |tiles| &tiles.origin)
    );
    let settings = json!({"tiles": tiles.map(|tiles| json!({"url": tiles.url, "credit": tiles.credit}))});
    FILES.iter().fold(
        Router::new().route("/web/settings.json", get(Json(settings))),
        |router, &(path, text)| {
            let kind = match path.rsplit('.').next() {
                Some("html") => "text/html; charset=utf-8",
                Some("js") => "text/javascript; charset=utf-8",
                Some("css") => "text/css; charset=utf-8",
                Some("svg") => "image/svg+xml",
                _ => "application/json",
            };
            let headers = [
                (header::CONTENT_TYPE, kind),
                (header::CONTENT_SECURITY_POLICY, &policy),
                (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
                (header::CACHE_CONTROL, "no-cache"),
            ];
            let path = if path == "/web/index.html" { "/" } else { path };
            router.route(path, get((headers.map(|(name, value)| (name, value.to_owned())), text)))
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tile_address_gives_one_plain_origin_or_is_refused() {
        let origin = |url| Tiles::new(url, "").map(|tiles| tiles.origin).ok();
        assert_eq!(
            origin("https://{s}.tiles.example/{z}/{x}/{y}.png?key=1").unwrap(),
            "https://a.tiles.example"
        );
        for url in [
            "https://tiles.example/1/2/3.png",
            "file:///{z}/{x}/{y}",
            "https://a;b.example/{z}/{x}/{y}",
            "{z}/{x}/{y}",
        ] {
            assert_eq!(origin(url), None, "{url}");
        }
    }
}
