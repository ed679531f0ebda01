//! The XML encoding.

use std::collections::HashMap;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::{Extract, Restriction};
use crate::model::{Fault, SizeLimits, checkpoint};

/// The way or relation that is being read.
#[derive(Default)]
struct Open {
    id: i64,
    /// An editor marks what its user deleted, and keeps it in the file.
    is_deleted: bool,
    tags: Vec<(String, String)>,
    /// A way's nodes count as members without a role.
    members: Vec<(String, bool, i64)>,
}

pub fn parse(text: &str, limits: SizeLimits) -> Result<Extract, Fault> {
    let (mut reader, mut extract, mut open, mut depth) =
        (Reader::from_str(text), Extract::default(), Open::default(), 0usize);
    reader.config_mut().expand_empty_elements = true;
    loop {
        checkpoint();
        let step = reader.read_event().map_err(|error| error.to_string()).and_then(|event| match event {
            Event::Start(element) if depth == 0 && element.name().0 != "osm" => {
                Err("its root is not <osm>".into())
            }
            Event::Start(element) => {
                depth += 1;
                start(&element, &mut open, &mut extract).map(|()| false)
            }
            Event::End(element) => {
                depth = depth.saturating_sub(1);
                end(element.name().0, &open, &mut extract);
                Ok(false)
            }
            Event::Eof if depth > 0 => Err("it ends before </osm>".into()),
            event => Ok(event == Event::Eof),
        });
        match step {
            Ok(true) => return Ok(extract),
            Ok(false) => extract.admit(limits)?,
            Err(cause) => {
                let line = 1 + text
                    .bytes()
                    .take(reader.buffer_position() as usize)
                    .filter(|&byte| byte == b'\n')
                    .count();
                return Err(Fault::new(
                    "invalid_xml",
                    format!("this is not OpenStreetMap XML: {cause:.200}"),
                    "export or download it again, whole",
                )
                .on_line(line));
            }
        }
    }
}

fn start(element: &BytesStart<'_>, open: &mut Open, extract: &mut Extract) -> Result<(), String> {
    let mut attributes = HashMap::new();
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(|error| error.to_string())?;
        attributes.insert(
            attribute.key.0,
            attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| error.to_string())?,
        );
    }
    let (name, text) = (element.name().0, |key| attributes.get(key).map_or("", |value| value.trim()));
    let lacks = |key| format!("a <{name}> has no valid {key}");
    let id = |key| text(key).parse::<i64>().map_err(|_| lacks(key));
    let angle = |key, most: f64| {
        text(key)
            .parse()
            .ok()
            .filter(|angle: &f64| angle.abs() <= most)
            .map(|angle| (angle * 1e7).round() as i32)
            .ok_or_else(|| lacks(key))
    };
    let is_deleted = text("action") == "delete" || text("visible") == "false";
    match name {
        "node" if !is_deleted => extract.nodes.push((id("id")?, [angle("lon", 180.0)?, angle("lat", 90.0)?])),
        "way" | "relation" => *open = Open { id: id("id")?, is_deleted, ..Open::default() },
        "tag" => open.tags.push((text("k").into(), text("v").into())),
        "nd" if attributes.contains_key("ref") => open.members.push((String::new(), true, id("ref")?)),
        "member" => open.members.push((text("role").into(), text("type") == "node", id("ref")?)),
        _ => {}
    }
    Ok(())
}

fn end(name: &str, open: &Open, extract: &mut Extract) {
    let tags = || open.tags.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect::<Vec<_>>();
    let members = open.members.iter().map(|(role, is_node, id)| (role.as_str(), *is_node, *id));
    match name {
        "way" if !open.is_deleted => extract.add_way(open.id, &tags(), members.map(|member| member.2)),
        "relation" if !open.is_deleted => extract.restrictions.extend(Restriction::of(&tags(), members)),
        _ => {}
    }
}
