//! The binary encoding.

use osmpbf::{BlobDecode, BlobReader, Element, RelMemberType};

use super::{Extract, Restriction};
use crate::formats::read::{guarded, too_large};
use crate::model::{Fault, SizeLimits, checkpoint};

pub fn recognises(bytes: &[u8]) -> bool {
    bytes.get(6..15) == Some(b"OSMHeader")
}

pub fn parse(bytes: &[u8], limits: SizeLimits) -> Result<Extract, Fault> {
    let broken = |error: &dyn std::fmt::Display| {
        Fault::new(
            "invalid_pbf",
            format!("this PBF file cannot be read: {error}"),
            "download it again, whole",
        )
        .at("")
    };
    let read = || {
        let mut extract = Extract::default();
        for blob in BlobReader::new(bytes) {
            checkpoint();
            if let BlobDecode::OsmData(block) =
                blob.map_err(|error| broken(&error))?.decode().map_err(|error| broken(&error))?
            {
                block.elements().for_each(|element| add(&mut extract, &element));
            }
            extract.admit(limits)?;
            if extract.bytes() > limits.bytes {
                return Err(too_large(limits.bytes));
            }
        }
        Ok(extract)
    };
    guarded(read).unwrap_or_else(|| Err(broken(&"it is damaged")))
}

fn add(extract: &mut Extract, element: &Element<'_>) {
    match element {
        Element::Node(node) => extract.nodes.push((node.id(), [node.decimicro_lon(), node.decimicro_lat()])),
        Element::DenseNode(node) => {
            extract.nodes.push((node.id(), [node.decimicro_lon(), node.decimicro_lat()]))
        }
        Element::Way(way) => extract.add_way(way.id(), &way.tags().collect::<Vec<_>>(), way.refs()),
        Element::Relation(relation) => {
            let members = relation.members().filter_map(|member| {
                Some((member.role().ok()?, member.member_type == RelMemberType::Node, member.member_id))
            });
            extract.restrictions.extend(Restriction::of(&relation.tags().collect::<Vec<_>>(), members));
        }
    }
}
