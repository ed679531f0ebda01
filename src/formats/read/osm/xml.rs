//! The XML encoding.

use std::borrow::Cow;
use std::collections::HashMap;

use itertools::Itertools;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::extract::{Extract, MISSING_NODE, Node, check_remark, history_fault, steps};
use super::restrictions::Member;
use super::tags::Tags;
use crate::formats::read::settings::ReadingSettings;
use crate::formats::text::line_at;
use crate::model::{Fault, SizeLimits, checkpoint};

pub fn parse<'s>(
    text: &str,
    settings: &'s ReadingSettings,
    limits: SizeLimits,
) -> Result<Extract<'s>, Fault> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;

    let mut parser = Parser {
        extract: Extract::new(settings),
        open: Open::default(),
        last: None,
        remark: None,
        is_history: false,
        depth: 0,
        is_done: false,
    };
    while !parser.is_done {
        checkpoint();
        let event = reader.read_event().map_err(|error| error.to_string());
        if let Err(cause) = event.and_then(|event| parser.take(event)) {
            let cause = format!("this is not OpenStreetMap XML: {cause:.200}");
            let line = line_at(text.as_bytes(), reader.buffer_position() as usize);
            return Err(Fault::new("invalid_xml", cause, "export or download it again, whole").on_line(line));
        }
        if parser.is_history {
            return Err(history_fault());
        }
        parser.extract.admit(limits)?;
    }

    check_remark(&parser.remark.unwrap_or_default())?;
    Ok(parser.extract)
}

/// Its errors say what is wrong with the XML.
struct Parser<'s> {
    extract: Extract<'s>,
    open: Open,
    /// The last element that had a version.
    last: Option<Version>,
    /// What Overpass says of its answer.
    remark: Option<String>,
    is_history: bool,
    depth: usize,
    is_done: bool,
}

struct Version {
    is_way: bool,
    id: i64,
    number: i64,
}

/// The node, way or relation that is being read.
#[derive(Default)]
struct Open {
    id: i64,
    is_way: bool,
    is_deleted: bool,
    tags: Vec<(String, String)>,
    nodes: Vec<i64>,
    members: Vec<Member<'static>>,
}

impl Parser<'_> {
    fn take(&mut self, event: Event<'_>) -> Result<(), String> {
        match event {
            Event::Start(element) if matches!(element.name().0, "osmChange" | "action") => {
                self.is_history = true
            }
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
            Event::Text(text)
                if self.depth == 2
                    && let Some(remark) = &mut self.remark =>
            {
                remark.push_str(&text)
            }
            Event::Eof if self.depth > 0 => return Err("it ends before </osm>".into()),
            Event::Eof => self.is_done = true,
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, element: &Element<'_>) -> Result<(), String> {
        let has_position = element.attributes.contains_key("lat") || element.attributes.contains_key("lon");
        match element.name {
            "node" | "way" | "relation" => {
                let id = element.id("id")?;
                self.open = Open {
                    id,
                    is_way: element.name == "way",
                    is_deleted: element.is_deleted(),
                    ..Open::default()
                };
                self.note_version(element, id);

                // Overpass leaves the position out when it is asked only for tags.
                if element.name == "node" && has_position && !element.is_deleted() {
                    self.extract.add_node(element.node(Some(id))?);
                }
            }
            "tag" => self.open.tags.push((element.text("k").into(), element.text("v").into())),
            "nd" if self.open.is_way && has_position => {
                let node = element.node(element.id("ref").ok())?;
                self.open.nodes.push(node.id);
                self.extract.add_node(node);
            }
            "nd" if element.attributes.contains_key("ref") => self.open.nodes.push(element.id("ref")?),
            "nd" => self.open.nodes.push(MISSING_NODE),
            "remark" => self.remark = Some(self.remark.take().unwrap_or_default()),
            "member" => self.open.members.push(Member {
                role: element.text("role").to_owned().into(),
                is_node: element.text("type") == "node",
                id: element.id("ref")?,
            }),
            _ => {}
        }
        Ok(())
    }

    /// A history lists the versions of an element one after the other.
    fn note_version(&mut self, element: &Element<'_>, id: i64) {
        let Ok(number) = element.text("version").parse() else { return };
        if element.name == "relation" {
            return;
        }

        let is_way = self.open.is_way;
        self.is_history |= self
            .last
            .as_ref()
            .is_some_and(|last| last.is_way == is_way && last.id == id && last.number != number);
        self.last = Some(Version { is_way, id, number });
    }

    fn end(&mut self, name: &str) {
        if !matches!(name, "node" | "way" | "relation") || self.open.is_deleted {
            return;
        }

        let open = std::mem::take(&mut self.open);
        let tags = open.tags.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect_vec();
        match name {
            "node" => self.extract.add_node_tags(open.id, Tags(&tags)),
            "way" => self.extract.add_way(open.id, Tags(&tags), open.nodes.into_iter()),
            _ => self.extract.add_relation(Tags(&tags), open.members.into_iter()),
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
        self.text(key).parse().ok().and_then(|angle| steps(angle, most)).ok_or_else(|| self.lacks(key))
    }

    fn node(&self, id: Option<i64>) -> Result<Node, String> {
        Ok(Node::within_way(id, self.angle("lon", 180.0)?, self.angle("lat", 90.0)?))
    }

    /// An editor marks what its user deleted, and keeps it in the file.
    fn is_deleted(&self) -> bool {
        self.text("action") == "delete" || self.text("visible") == "false"
    }

    fn lacks(&self, key: &str) -> String {
        format!("a <{}> has no valid {key}", self.name)
    }
}
