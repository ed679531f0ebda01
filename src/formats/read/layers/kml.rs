//! KML. Each folder is a layer, and its placemarks are the features.

use itertools::Itertools;
use quick_xml::escape::{resolve_predefined_entity, unescape};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::collector::Collector;
use crate::formats::read::cell::Cell;
use crate::formats::read::geometry::{Geometry, Line, Shape};
use crate::formats::text::line_at;
use crate::model::{Fault, checkpoint};

/// Folders within folders end here.
const DEEPEST: usize = 100;
/// More than a layer keeps.
const MOST_PROPERTIES: usize = 1000;

pub fn read(text: &str, layers: &mut Collector<'_>) -> Result<(), Fault> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;

    let mut parser = Parser::default();
    loop {
        checkpoint();
        let event = reader.read_event();
        let invalid = |cause: &str| {
            let line = line_at(text.as_bytes(), reader.buffer_position() as usize);
            Fault::new("invalid_xml", format!("this is not KML: {cause:.200}"), "export it again, whole")
                .on_line(line)
        };

        match event.map_err(|error| invalid(&error.to_string()))? {
            Event::Start(_) if parser.path.len() == DEEPEST => {
                return Err(invalid("it is nested too deeply"));
            }
            Event::Start(element) => parser.start(&element),
            Event::End(_) => parser.end(layers)?,
            Event::Text(part) => parser.text.push_str(&part),
            Event::CData(part) => parser.text.push_str(&part),
            Event::GeneralRef(entity) => match entity.resolve_char_ref() {
                Ok(Some(letter)) => parser.text.push(letter),
                _ => parser.text.push_str(resolve_predefined_entity(&entity).unwrap_or(" ")),
            },
            Event::Eof if !parser.path.is_empty() => return Err(invalid("it ends before </kml>")),
            Event::Eof => break,
            _ => {}
        }
    }

    if layers.names.is_empty() && parser.has_link {
        let cause = "this KML file only links to another, and links are not followed";
        return Err(Fault::new("no_streets", cause, "export the placemarks themselves").at(""));
    }
    Ok(())
}

#[derive(Default)]
struct Parser {
    /// The elements that are open.
    path: Vec<String>,
    /// The names of the folders and documents that are open.
    folders: Vec<String>,
    /// Since the last tag.
    text: String,
    /// Of the property that is being read.
    key: String,
    placemark: Placemark,
    has_link: bool,
}

#[derive(Default)]
struct Placemark {
    id: Cell,
    geometry: Geometry,
    properties: Vec<(String, Cell)>,
    /// The points so far of a `gx:Track`.
    track: Line,
}

impl Parser {
    fn start(&mut self, element: &BytesStart<'_>) {
        let name = element.name().0.rsplit(':').next().unwrap_or_default();
        match name {
            "Folder" | "Document" => self.folders.push("placemarks".into()),
            "Placemark" => {
                self.placemark =
                    Placemark { id: attribute(element, "id").as_str().into(), ..Placemark::default() }
            }
            "Data" | "SimpleData" => self.key = attribute(element, "name"),
            "NetworkLink" => self.has_link = true,
            _ => {}
        }
        self.path.push(name.into());
        self.text.clear();
    }

    fn end(&mut self, layers: &mut Collector<'_>) -> Result<(), Fault> {
        let name = self.path.pop().unwrap_or_default();
        let parent = self.path.last().map_or("", String::as_str);
        let text = std::mem::take(&mut self.text);
        let placemark = &mut self.placemark;

        match (parent, name.as_str()) {
            (_, "Folder" | "Document") => drop(self.folders.pop()),
            ("Folder" | "Document", "name") => {
                self.folders.pop();
                self.folders.push(text.trim().into());
            }
            ("Placemark", "name") => placemark.add("name", &text),
            ("Placemark", "description") => placemark.describe(&text),
            ("Data", "value") | (_, "SimpleData") => placemark.add(&self.key, &text),
            ("Point", "coordinates") => placemark.draw(Shape::Point, &text),
            ("LineString", "coordinates") => placemark.draw(Shape::Line, &text),
            ("LinearRing", "coordinates") => placemark.draw(Shape::Polygon, &text),
            ("Track", "coord") => match positions(&text.split_whitespace().join(",")) {
                Some(point) => placemark.track.extend(point),
                None => placemark.geometry.is_damaged = true,
            },
            (_, "Track") => placemark.geometry.add(Shape::Line, std::mem::take(&mut placemark.track)),
            (_, "Placemark") => {
                let Placemark { id, geometry, properties, .. } = std::mem::take(placemark);
                if layers.begin(self.folders.last().map_or("placemarks", String::as_str), None, None)? {
                    let cells = properties.iter().map(|(key, cell)| (key.as_str(), cell.clone()));
                    layers.push(id, geometry, cells, None)?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}

impl Placemark {
    fn add(&mut self, key: &str, value: &str) {
        if self.properties.len() < MOST_PROPERTIES && !value.trim().is_empty() {
            self.properties.push((format!("{key:.200}"), value.into()));
        }
    }

    fn draw(&mut self, shape: Shape, coordinates: &str) {
        match positions(coordinates) {
            Some(positions) => self.geometry.add(shape, positions),
            None => self.geometry.is_damaged = true,
        }
    }

    /// ArcGIS writes a feature's attributes only as a table in its description, one to a row.
    fn describe(&mut self, html: &str) {
        if !html.contains("</tr>") {
            return self.add("description", html);
        }

        for row in html.split("<tr") {
            let cells = row.split("</t").filter_map(|cell| cell.rsplit_once('>'));
            let cells = cells.filter(|(before, _)| before.contains("<td") || before.contains("<th"));
            if let Some(((_, key), (_, value))) = cells.collect_tuple() {
                let value = unescape(value).unwrap_or(value.into());
                self.add(key.trim(), if value == "<Null>" { "" } else { &value });
            }
        }
    }
}

fn attribute(element: &BytesStart<'_>, key: &str) -> String {
    let mut attributes = element.attributes();
    let found = attributes.with_checks(false).map_while(Result::ok).find(|attribute| attribute.key.0 == key);
    found
        .and_then(|found| Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned()))
        .unwrap_or_default()
}

/// From `lon,lat,height lon,lat,height`. Some programs put spaces around the commas too.
fn positions(text: &str) -> Option<Line> {
    let text = text.split(',').map(str::trim).join(",");

    let mut line = Line::new();
    for tuple in text.split_whitespace() {
        let mut numbers = tuple.split(',').map(|number| number.parse::<f64>().ok());
        line.push([numbers.next()??, numbers.next()??]);
        if numbers.count() > 1 {
            return None;
        }
    }
    Some(line)
}
