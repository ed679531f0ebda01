//! The page at `/`, with its modules and examples, all embedded in the binary.

use std::borrow::Cow;

use axum::body::Bytes;
use axum::http::header;
use axum::routing::{MethodRouter, get};
use axum::{Json, Router};
use rust_embed::RustEmbed;
use serde_json::json;
use url::Url;

use super::policy;
use crate::formats::PALETTE;

#[derive(RustEmbed)]
#[folder = "web"]
struct Page;

#[derive(RustEmbed)]
#[folder = "examples"]
struct Examples;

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
    let policy = policy::for_page(tiles.as_ref().map_or("", |tiles| &tiles.origin));

    let tiles = tiles.map(|tiles| json!({"url": tiles.url, "credit": tiles.credit}));
    let settings = json!({"tiles": tiles, "palette": PALETTE.as_slice()});
    let mut router = Router::new().route("/web/settings.json", get(Json(settings)));

    for (path, content) in files::<Page>("web").chain(files::<Examples>("examples")) {
        if let Some(media_type) = media_type(&path) {
            let path = if path == "/web/index.html" { "/" } else { &path };
            router = router.route(path, file_route(content, media_type, &policy));
        }
    }
    router
}

/// Each file of a folder, with the path that it has in the repository and so on the site.
fn files<Folder: RustEmbed>(folder: &str) -> impl Iterator<Item = (String, Bytes)> {
    Folder::iter().filter_map(move |name| {
        let content = match Folder::get(&name)?.data {
            Cow::Borrowed(bytes) => Bytes::from_static(bytes),
            Cow::Owned(bytes) => Bytes::from(bytes),
        };
        Some((format!("/{folder}/{name}"), content))
    })
}

/// `None` for a file that is not served, such as an example client or the type checker's settings.
fn media_type(path: &str) -> Option<&'static str> {
    if path.ends_with("/tsconfig.json") {
        return None;
    }

    match path.rsplit('.').next()? {
        "html" => Some("text/html; charset=utf-8"),
        "js" => Some("text/javascript; charset=utf-8"),
        "css" => Some("text/css; charset=utf-8"),
        "svg" => Some("image/svg+xml"),
        "json" => Some("application/json"),
        _ => None,
    }
}

fn file_route(content: Bytes, media_type: &str, policy: &str) -> MethodRouter {
    let headers = [
        (header::CONTENT_TYPE, media_type),
        (header::CONTENT_SECURITY_POLICY, policy),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-cache"),
    ];
    get((headers.map(|(name, value)| (name, value.to_owned())), content))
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
