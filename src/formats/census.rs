//! Counts what a JSON text holds without building it, which takes many times the text's memory.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::model::{Fault, SizeLimits, checkpoint};

/// The sizes of an instance, a GeoJSON layer, a plan, or a job that holds an instance and a plan.
#[derive(Default)]
pub struct Census {
    streets: usize,
    nodes: usize,
    /// GeoJSON features that are not lines.
    other_features: usize,
    /// A plan's routes and their steps.
    steps: usize,
    longest_list: usize,
    /// Whether the instance, or the plan, is a field of a job.
    has_instance: bool,
    has_start_from: bool,
    /// The geometry of the feature that is being read.
    shape: Shape,
    parts: usize,
}

#[derive(Clone, Copy, Default)]
enum Shape {
    Line,
    Lines,
    #[default]
    Other,
}

/// What a value is, going by where it stands.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Root,
    Instance,
    Streets,
    Nodes,
    Features,
    Feature,
    Geometry,
    GeometryType,
    Coordinates,
    StartFrom,
    Plan,
    Routes,
    Route,
    Steps,
    Other,
}

impl Census {
    /// Fails as parsing the text would.
    pub fn of(text: &str) -> serde_json::Result<Self> {
        let mut census = Self::default();
        let mut input = serde_json::Deserializer::from_str(text);
        Counter { place: Place::Root, census: &mut census }.deserialize(&mut input)?;
        input.end()?;
        Ok(census)
    }

    pub fn check(&self, limits: SizeLimits) -> Result<(), Fault> {
        let instance = if self.has_instance { "/instance" } else { "" };
        let plan = if self.has_start_from { "/start_from/plan" } else { "" };
        let admit = |code, what: &str, count: usize, most: usize, pointer: String| {
            if count <= most {
                return Ok(());
            }
            let cause = format!("there are {count} {what}, above the limit of {most}");
            Err(Fault::new(code, cause, "split the area, or raise ARCROUTE_MAX_STREETS").at(pointer))
        };

        limits.admit(self.streets).map_err(|fault| fault.at(format!("{instance}/streets")))?;
        admit("too_many_nodes", "nodes", self.nodes, limits.nodes(), format!("{instance}/nodes"))?;
        let others = self.other_features;
        admit(
            "too_many_features",
            "features that are not lines",
            others,
            limits.nodes(),
            "/features".into(),
        )?;
        admit("too_many_steps", "routes and steps", self.steps, limits.items(), format!("{plan}/routes"))?;
        admit("too_many_items", "items in one list", self.longest_list, limits.items(), String::new())
    }

    fn add_feature(&mut self) {
        match self.shape {
            Shape::Line => self.streets += 1,
            Shape::Lines => self.streets += self.parts,
            Shape::Other => self.other_features += 1,
        }
        self.shape = Shape::Other;
        self.parts = 0;
    }
}

impl Place {
    fn field(self, key: &str) -> Self {
        match (self, key) {
            (Self::Root, "instance") => Self::Instance,
            (Self::Root | Self::Instance, "streets") => Self::Streets,
            (Self::Root | Self::Instance, "nodes") => Self::Nodes,
            (Self::Root, "features") => Self::Features,
            (Self::Feature, "geometry") => Self::Geometry,
            (Self::Geometry, "type") => Self::GeometryType,
            (Self::Geometry, "coordinates") => Self::Coordinates,
            (Self::Root, "start_from") => Self::StartFrom,
            (Self::StartFrom, "plan") => Self::Plan,
            (Self::Root | Self::Plan, "routes") => Self::Routes,
            (Self::Route, "steps" | "streets") => Self::Steps,
            _ => Self::Other,
        }
    }

    fn item(self) -> Self {
        match self {
            Self::Features => Self::Feature,
            Self::Routes => Self::Route,
            _ => Self::Other,
        }
    }
}

/// Reads one value, and adds it to the census.
struct Counter<'a> {
    place: Place,
    census: &'a mut Census,
}

impl<'de> DeserializeSeed<'de> for Counter<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        input.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Counter<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("any value")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(place) = fields.next_key_seed(Key(self.place))? {
            fields.next_value_seed(Counter { place, census: self.census })?;
        }

        match self.place {
            Place::Feature => self.census.add_feature(),
            Place::Instance => self.census.has_instance = true,
            Place::StartFrom => self.census.has_start_from = true,
            _ => {}
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let mut count = 0;
        while items.next_element_seed(Counter { place: self.place.item(), census: self.census })?.is_some() {
            checkpoint();
            count += 1;
        }

        self.census.longest_list = self.census.longest_list.max(count);
        match self.place {
            Place::Streets => self.census.streets += count,
            Place::Nodes => self.census.nodes += count,
            Place::Coordinates => self.census.parts = count,
            Place::Routes | Place::Route | Place::Steps => self.census.steps += count,
            _ => {}
        }
        Ok(())
    }

    fn visit_str<E>(self, text: &str) -> Result<(), E> {
        if self.place == Place::GeometryType {
            self.census.shape = match text {
                "LineString" => Shape::Line,
                "MultiLineString" => Shape::Lines,
                _ => Shape::Other,
            };
        }
        Ok(())
    }

    fn visit_bool<E>(self, _: bool) -> Result<(), E> {
        Ok(())
    }

    fn visit_i64<E>(self, _: i64) -> Result<(), E> {
        Ok(())
    }

    fn visit_u64<E>(self, _: u64) -> Result<(), E> {
        Ok(())
    }

    fn visit_f64<E>(self, _: f64) -> Result<(), E> {
        Ok(())
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }
}

/// Reads a key of the object at this place, and gives the place of its value.
struct Key(Place);

impl<'de> DeserializeSeed<'de> for Key {
    type Value = Place;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Place, D::Error> {
        input.deserialize_str(self)
    }
}

impl Visitor<'_> for Key {
    type Value = Place;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a key")
    }

    fn visit_str<E>(self, key: &str) -> Result<Place, E> {
        Ok(self.0.field(key))
    }
}
