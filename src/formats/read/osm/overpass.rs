//! The JSON that Overpass and OpenStreetMap's own API answer with.

use itertools::Itertools;
use serde_json::Value;

use super::extract::{Extract, MISSING_NODE, Node, check_remark, history_fault, steps};
use super::restrictions::Member;
use super::tags::Tags;
use crate::formats::json::{self, Members};
use crate::formats::read::settings::ReadingSettings;
use crate::model::{Fault, SizeLimits, checkpoint};

pub fn recognises(root: &Members<'_>) -> bool {
    root.get("elements").starts_with('[') && root.get("streets") == "null"
}

/// The text must have passed `json::check`.
pub fn parse<'s>(
    text: &str,
    settings: &'s ReadingSettings,
    limits: SizeLimits,
) -> Result<Extract<'s>, Fault> {
    let root = Members::of(text);
    check_remark(json::value(root.get("remark")).as_str().unwrap_or_default())?;

    let mut extract = Extract::new(settings);
    for (index, text) in json::items(root.get("elements")).unwrap_or_default().into_iter().enumerate() {
        checkpoint();
        let element = json::value(text);
        if element["visible"] == false {
            return Err(history_fault());
        }

        if add(&mut extract, &element).is_none() {
            let fault =
                Fault::new("invalid_element", "this element has no valid id", "download the map again");
            return Err(fault.at(format!("/elements/{index}")));
        }
        extract.admit(limits)?;
    }
    Ok(extract)
}

fn add(extract: &mut Extract<'_>, element: &Value) -> Option<()> {
    let tags = element["tags"].as_object().into_iter().flatten();
    let tags = tags.filter_map(|(key, value)| Some((key.as_str(), value.as_str()?))).collect_vec();
    let id = element["id"].as_i64();

    match element["type"].as_str() {
        Some("node") => {
            extract.add_node_tags(id?, Tags(&tags));
            if let Some(node) = node(id, element) {
                extract.add_node(node);
            }
        }
        Some("way") => {
            let nodes = way_nodes(extract, element);
            extract.add_way(id?, Tags(&tags), nodes.into_iter());
        }
        Some("relation") => {
            extract.add_relation(Tags(&tags), items(&element["members"]).iter().filter_map(member))
        }
        _ => {}
    }
    Some(())
}

/// A way has its nodes' ids, their positions, or both.
fn way_nodes(extract: &mut Extract<'_>, way: &Value) -> Vec<i64> {
    let mut nodes = Vec::new();
    for index in 0..items(&way["nodes"]).len().max(items(&way["geometry"]).len()) {
        let id = way["nodes"][index].as_i64();
        match node(id, &way["geometry"][index]) {
            Some(node) => {
                nodes.push(node.id);
                extract.add_node(node);
            }
            None => nodes.push(id.unwrap_or(MISSING_NODE)),
        }
    }
    nodes
}

fn node(id: Option<i64>, place: &Value) -> Option<Node> {
    Some(Node::within_way(id, steps(place["lon"].as_f64()?, 180.0)?, steps(place["lat"].as_f64()?, 90.0)?))
}

fn member(member: &Value) -> Option<Member<'_>> {
    Some(Member {
        role: member["role"].as_str()?.into(),
        is_node: member["type"] == "node",
        id: member["ref"].as_i64()?,
    })
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}
