//! The binary encoding.

use std::fmt::Display;

use itertools::Itertools;
use osmpbf::{BlobDecode, BlobReader, Element, RelMember, RelMemberType};

use super::extract::{Extract, Node};
use super::restrictions::Member;
use super::tags::Tags;
use crate::formats::read::packed::{guarded, too_large};
use crate::model::{Fault, SizeLimits, checkpoint};

pub fn recognises(bytes: &[u8]) -> bool {
    bytes.get(6..15) == Some(b"OSMHeader")
}

pub fn parse(bytes: &[u8], limits: SizeLimits) -> Result<Extract, Fault> {
    guarded(|| read_blobs(bytes, limits)).unwrap_or_else(|| Err(broken("it is damaged")))
}

fn read_blobs(bytes: &[u8], limits: SizeLimits) -> Result<Extract, Fault> {
    let mut extract = Extract::default();
    for blob in BlobReader::new(bytes) {
        checkpoint();
        if let BlobDecode::OsmData(block) = blob.map_err(broken)?.decode().map_err(broken)? {
            for element in block.elements() {
                add(&mut extract, &element);
            }
        }

        extract.admit(limits)?;
        if extract.bytes() > limits.bytes {
            return Err(too_large(limits.bytes));
        }
    }
    Ok(extract)
}

fn add(extract: &mut Extract, element: &Element<'_>) {
    match element {
        Element::Node(node) => {
            extract.add_node(Node { id: node.id(), lon: node.decimicro_lon(), lat: node.decimicro_lat() });
        }
        Element::DenseNode(node) => {
            extract.add_node(Node { id: node.id(), lon: node.decimicro_lon(), lat: node.decimicro_lat() });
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
