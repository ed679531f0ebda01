//! From a plan to the bytes of a file.

mod geojson;
mod gpx;
pub mod layout;
mod sheet;
mod svg;

use crate::model::{Amount, Fault, Instance, Plan, Position, Route, Shapes, Step, Tally, checkpoint};

/// The kind of file to write a plan as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum PlanFormat {
    /// The plan itself.
    Json,
    /// A map layer.
    GeoJson,
    /// Tracks for a navigation device.
    Gpx,
    /// A route sheet.
    Csv,
    /// A picture.
    Svg,
}

impl PlanFormat {
    pub(crate) fn name(self) -> &'static str {
        self.into()
    }

    pub(crate) fn media_type(self) -> &'static str {
        match self {
            Self::Json => "application/json",
            Self::GeoJson => "application/geo+json",
            Self::Gpx => "application/gpx+xml",
            Self::Csv => "text/csv; charset=utf-8",
            Self::Svg => "image/svg+xml",
        }
    }

    /// Refuses a map of streets that have no coordinates.
    pub(crate) fn check(self, instance: &Instance) -> Result<(), Fault> {
        let is_map = matches!(self, Self::GeoJson | Self::Gpx);
        is_map.then(|| Shapes::new(instance).gap(instance)).flatten().map_or(Ok(()), |street| {
            let cause = format!("{} needs coordinates, and street {} has none", self.name(), street.id);
            Err(Fault::new("no_coordinates", cause, "give the nodes' positions, or use json, csv or svg"))
        })
    }
}

/// A plan, or a part of it, to write.
pub struct Export<'a> {
    pub instance: &'a Instance,
    pub plan: &'a Plan,
    /// Only this one, counting from 1.
    pub route: Option<usize>,
    /// Leaves out the drives, except from a GPX track, which would be none without them.
    pub services_only: bool,
}

/// A route with all that the formats say of each step.
struct Drive<'a> {
    number: usize,
    route: &'a Route,
    legs: Vec<Leg<'a>>,
}

struct Leg<'a> {
    /// From 1.
    number: usize,
    step: &'a Step,
    name: Option<&'a str>,
    /// The turn into it included.
    cost: Amount,
    tally: Tally,
    /// In driving order; a single point for a dump, and none without coordinates.
    line: Vec<Position>,
}

impl Export<'_> {
    pub fn write(&self, format: PlanFormat) -> String {
        match format {
            PlanFormat::Json => {
                let part = self.route.and_then(|route| self.plan.only_route(route - 1));
                let plan = part.as_ref().unwrap_or(self.plan);
                let services = self.services_only.then(|| plan.services_only());
                // A plan has no map with keys that JSON cannot write.
                serde_json::to_string(services.as_ref().unwrap_or(plan)).unwrap_or_default()
            }
            PlanFormat::GeoJson => geojson::write(self, &self.drives(self.services_only)),
            PlanFormat::Gpx => gpx::write(self, &self.drives(false)),
            PlanFormat::Svg => svg::write(self, &self.drives(self.services_only)),
            PlanFormat::Csv => sheet::write(&self.drives(self.services_only)),
        }
    }

    fn drives(&self, services_only: bool) -> Vec<Drive<'_>> {
        let (streets, shapes) = (&self.instance.streets, Shapes::new(self.instance));
        let routes = (1..).zip(&self.plan.routes).zip(self.plan.tallies(self.instance));
        let drives = routes.filter(|((number, _), _)| self.route.is_none_or(|wanted| wanted == *number)).map(
            |((number, route), tallies)| {
                let mut before = Amount::ZERO;
                let legs = (1..).zip(&route.steps).zip(tallies).map(|((number, step), tally)| {
                    checkpoint();
                    let line = match step {
                        Step::Dump { at, .. } | Step::Stop { at, .. } => {
                            shapes.node(at).map(|point| vec![point])
                        }
                        _ => tally
                            .pass
                            .and_then(|(street, direction)| shapes.street(&streets[street], direction)),
                    };
                    let (name, cost) = (
                        tally.pass.and_then(|pass| streets[pass.0].name.as_deref()),
                        tally.cost - std::mem::replace(&mut before, tally.cost),
                    );
                    Leg { number, step, name, cost, tally, line: line.unwrap_or_default() }
                });
                Drive {
                    number,
                    route,
                    legs: legs
                        .filter(|leg| !services_only || !matches!(leg.step, Step::Drive { .. }))
                        .collect(),
                }
            },
        );
        drives.collect()
    }
}

impl Leg<'_> {
    /// The action, the street and its two nodes. A dump has no street, and its node twice.
    fn words(&self) -> [&str; 4] {
        match self.step {
            Step::Serve { street, from, to, .. } => ["serve", street.as_str(), from.as_str(), to.as_str()],
            Step::Drive { street, from, to, .. } => ["drive", street.as_str(), from.as_str(), to.as_str()],
            Step::Dump { at, .. } => ["dump", "", at.as_str(), at.as_str()],
            Step::Stop { stop, at, .. } => ["stop", stop.as_str(), at.as_str(), at.as_str()],
            Step::Break { .. } => ["break", "", "", ""],
        }
    }
}

/// XML has no way to write most control characters.
fn xml_text(raw: &str) -> String {
    quick_xml::escape::escape(
        raw.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), " "),
    )
    .into_owned()
}
