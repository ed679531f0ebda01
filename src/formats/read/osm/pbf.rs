//! The binary encoding.

use std::fmt::Display;

use itertools::Itertools;
use osmpbf::{BlobDecode, BlobReader, Element, RelMember, RelMemberType};

use super::extract::{Extract, Node, history_fault};
use super::restrictions::Member;
use super::tags::Tags;
use crate::formats::read::packed::{guarded, too_large};
use crate::formats::read::settings::ReadingSettings;
use crate::model::{Fault, SizeLimits, checkpoint};

pub fn recognises(bytes: &[u8]) -> bool {
    bytes.get(6..15) == Some(b"OSMHeader")
}

pub fn parse<'s>(
    bytes: &[u8],
    settings: &'s ReadingSettings,
    limits: SizeLimits,
) -> Result<Extract<'s>, Fault> {
    guarded(|| read_blobs(bytes, Extract::new(settings), limits))
        .unwrap_or_else(|| Err(broken("it is damaged")))
}

fn read_blobs<'s>(bytes: &[u8], mut extract: Extract<'s>, limits: SizeLimits) -> Result<Extract<'s>, Fault> {
    for blob in BlobReader::new(bytes) {
        checkpoint();
        match blob.map_err(broken)?.decode().map_err(broken)? {
            BlobDecode::OsmData(block) => block.elements().for_each(|element| add(&mut extract, &element)),
            BlobDecode::OsmHeader(header)
                if header.required_features().iter().any(|name| name == "HistoricalInformation") =>
            {
                return Err(history_fault());
            }
            _ => {}
        }

        extract.admit(limits)?;
        if extract.bytes() > limits.bytes {
            return Err(too_large(limits.bytes));
        }
    }
    Ok(extract)
}

fn add(extract: &mut Extract<'_>, element: &Element<'_>) {
    match element {
        Element::Node(node) => {
            extract.add_node(Node { id: node.id(), lon: node.decimicro_lon(), lat: node.decimicro_lat() });
            extract.add_node_tags(node.id(), Tags(&node.tags().collect_vec()));
        }
        Element::DenseNode(node) => {
            extract.add_node(Node { id: node.id(), lon: node.decimicro_lon(), lat: node.decimicro_lat() });
            extract.add_node_tags(node.id(), Tags(&node.tags().collect_vec()));
        }
        Element::Way(way) => extract.add_way(way.id(), Tags(&way.tags().collect_vec()), way.refs()),
        Element::Relation(relation) => {
            extract.add_relation(Tags(&relation.tags().collect_vec()), relation.members().filter_map(member));
        }
    }
}

fn member(member: RelMember<'_>) -> Option<Member<'_>> {
    let is_node = member.member_type == RelMemberType::Node;
    Some(Member { role: member.role().ok()?.into(), is_node, id: member.member_id })
}

fn broken(error: impl Display) -> Fault {
    let cause = format!("this PBF file cannot be read: {error}");
    Fault::new("invalid_pbf", cause, "download it again, whole").at("")
}
