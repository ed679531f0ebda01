//! The XML encoding.

use std::borrow::Cow;
use std::collections::HashMap;

use itertools::Itertools;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::extract::{Extract, Node, STEPS_A_DEGREE};
use super::restrictions::Member;
use super::tags::Tags;
use crate::formats::text::line_at;
use crate::model::{Fault, SizeLimits, checkpoint};

pub fn parse(text: &str, limits: SizeLimits) -> Result<Extract, Fault> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;

    let mut parser = Parser::default();
    while !parser.is_done {
        checkpoint();
        let event = reader.read_event().map_err(|error| error.to_string());
        if let Err(cause) = event.and_then(|event| parser.take(event)) {
            let cause = format!("this is not OpenStreetMap XML: {cause:.200}");
            let line = line_at(text.as_bytes(), reader.buffer_position() as usize);
            return Err(Fault::new("invalid_xml", cause, "export or download it again, whole").on_line(line));
        }
        parser.extract.admit(limits)?;
    }
    Ok(parser.extract)
}

/// Its errors say what is wrong with the XML.
#[derive(Default)]
struct Parser {
    extract: Extract,
    open: Open,
    depth: usize,
    is_done: bool,
}

/// The way or relation that is being read.
#[derive(Default)]
struct Open {
    id: i64,
    is_deleted: bool,
    tags: Vec<(String, String)>,
    nodes: Vec<i64>,
    members: Vec<Member<'static>>,
}

impl Parser {
    fn take(&mut self, event: Event<'_>) -> Result<(), String> {
        match event {
            Event::Start(element) if self.depth == 0 && element.name().0 != "osm" => {
                return Err("its root is not <osm>".into());
            }
            Event::Start(element) => {
                self.depth += 1;
                self.start(&Element::read(&element)?)?;
            }
            Event::End(element) => {
                self.depth = self.depth.saturating_sub(1);
                self.end(element.name().0);
            }
            Event::Eof if self.depth > 0 => return Err("it ends before </osm>".into()),
            Event::Eof => self.is_done = true,
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, element: &Element<'_>) -> Result<(), String> {
        match element.name {
            "node" if !element.is_deleted() => self.extract.add_node(Node {
                id: element.id("id")?,
                lon: element.angle("lon", 180.0)?,
                lat: element.angle("lat", 90.0)?,
            }),
            "way" | "relation" => {
                self.open =
                    Open { id: element.id("id")?, is_deleted: element.is_deleted(), ..Open::default() };
            }
            "tag" => self.open.tags.push((element.text("k").into(), element.text("v").into())),
            "nd" if element.attributes.contains_key("ref") => self.open.nodes.push(element.id("ref")?),
            "member" => self.open.members.push(Member {
                role: element.text("role").to_owned().into(),
                is_node: element.text("type") == "node",
                id: element.id("ref")?,
            }),
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, name: &str) {
        if !matches!(name, "way" | "relation") || self.open.is_deleted {
            return;
        }

        let open = std::mem::take(&mut self.open);
        let tags = open.tags.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect_vec();
        if name == "way" {
            self.extract.add_way(open.id, Tags(&tags), open.nodes.into_iter());
        } else {
            self.extract.add_relation(Tags(&tags), open.members.into_iter());
        }
    }
}

struct Element<'a> {
    name: &'a str,
    attributes: HashMap<&'a str, Cow<'a, str>>,
}

impl<'a> Element<'a> {
    fn read(start: &'a BytesStart<'_>) -> Result<Self, String> {
        let mut attributes = HashMap::new();
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| error.to_string())?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            attributes.insert(attribute.key.0, value.map_err(|error| error.to_string())?);
        }
        Ok(Self { name: start.name().0, attributes })
    }

    fn text(&self, key: &str) -> &str {
        self.attributes.get(key).map_or("", |value| value.trim())
    }

    fn id(&self, key: &str) -> Result<i64, String> {
        self.text(key).parse().map_err(|_| self.lacks(key))
    }

    fn angle(&self, key: &str, most: f64) -> Result<i32, String> {
        match self.text(key).parse::<f64>() {
            Ok(angle) if angle.abs() <= most => Ok((angle * STEPS_A_DEGREE).round() as i32),
            _ => Err(self.lacks(key)),
        }
    }

    /// An editor marks what its user deleted, and keeps it in the file.
    fn is_deleted(&self) -> bool {
        self.text("action") == "delete" || self.text("visible") == "false"
    }

    fn lacks(&self, key: &str) -> String {
        format!("a <{}> has no valid {key}", self.name)
    }
}
