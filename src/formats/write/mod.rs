//! From a plan to the bytes of a file.

// Each module imports only from those above it.
mod format;
pub mod layout;
mod legs;
mod xml;

mod details;
mod district;
mod page;

mod geojson;
mod gpx;
mod sheet;
mod svg;

pub use format::PlanFormat;

use crate::model::{Instance, Plan};
use legs::Journeys;

/// A plan, or a part of it, to write.
pub struct Export<'a> {
    pub instance: &'a Instance,
    pub plan: &'a Plan,
    /// Only this one, counting from 1.
    pub route: Option<usize>,
    /// Leaves out the drives, except from a GPX track, which would be none without them.
    pub services_only: bool,
    /// Adds each route's district to a GeoJSON layer or a picture.
    pub districts: bool,
}

impl Export<'_> {
    pub fn write(&self, format: PlanFormat) -> String {
        let journeys = |services_only| Journeys::new(self.instance, self.plan, self.route, services_only);

        match format {
            PlanFormat::Json => self.json(),
            PlanFormat::GeoJson => geojson::write(&journeys(self.services_only), self.districts),
            PlanFormat::Gpx => gpx::write(&journeys(false)),
            PlanFormat::Svg => svg::write(&journeys(self.services_only), self.districts),
            PlanFormat::Csv => sheet::write(&journeys(self.services_only)),
        }
    }

    fn json(&self) -> String {
        let one_route = self.route.and_then(|number| self.plan.only_route(number - 1));
        let plan = one_route.as_ref().unwrap_or(self.plan);

        let text = if self.services_only {
            serde_json::to_string(&plan.services_only())
        } else {
            serde_json::to_string(plan)
        };
        // A plan has no map with keys that JSON cannot write.
        text.unwrap_or_default()
    }
}

#[cfg(test)]
mod tests;
