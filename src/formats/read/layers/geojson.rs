//! GeoJSON. Here and in the other JSON formats, the text must have passed `json::check`.

use serde_json::Value;

use super::collector::Collector;
use crate::formats::json::{self, Members};
use crate::formats::read::cell::Cell;
use crate::formats::read::geometry;
use crate::model::Fault;

pub fn recognises(root: &Members<'_>) -> bool {
    let kind = json::value(root.get("type"));
    let kind = kind.as_str().unwrap_or_default();
    matches!(kind, "FeatureCollection" | "Feature" | "GeometryCollection")
        || geometry::json::shape_of(kind).is_some()
}

/// `document` is a collection of features, a single one, or a bare geometry.
pub fn read(document: &str, layers: &mut Collector<'_>) -> Result<(), Fault> {
    let root = Members::of(document);
    check_is_whole(&root)?;
    check_is_whole(&Members::of(root.get("properties")))?;

    let name = json::value(root.get("name"));
    if !layers.begin(name.as_str().unwrap_or("features"), None, coordinate_system(&root))? {
        return Ok(());
    }

    // Each feature stays text until its turn comes.
    for text in json::items(root.get("features")).unwrap_or_else(|| vec![document]) {
        let feature = json::value(text);
        let shape = geometry::json::read(feature.get("geometry").unwrap_or(&feature));
        layers.push(Cell::from(&feature["id"]), shape, cells(&feature["properties"]), None)?;
    }
    Ok(())
}

pub(super) fn coordinate_system(root: &Members<'_>) -> Option<String> {
    let crs = json::value(root.get("crs"));
    let properties = &crs["properties"];
    let stated = [&properties["name"], &properties["code"], &crs];
    stated
        .into_iter()
        .find(|value| value.is_string() || value.is_number())
        .map(|value| Cell::from(value).id())
}

/// The members of an object of properties. OpenStreetMap's tags may be an object within it.
pub(super) fn cells(properties: &Value) -> impl Iterator<Item = (&str, Cell)> {
    let objects = [properties, &properties["tags"]].into_iter().filter_map(Value::as_object);
    objects.flatten().map(|(name, value)| (name.as_str(), Cell::from(value)))
}

/// An ArcGIS server cuts a long answer short, and says so only in this field.
pub(super) fn check_is_whole(object: &Members<'_>) -> Result<(), Fault> {
    if object.get("exceededTransferLimit") != "true" {
        return Ok(());
    }
    let cause =
        "the layer is incomplete: the server stopped at its limit of features (exceededTransferLimit)";
    Err(Fault::new("incomplete_file", cause, "download the whole layer as a file").at("/features"))
}
