//! From a plan to the bytes of a file.

// Each module imports only from those above it.
mod colours;
mod format;
pub mod layout;
mod xml;

mod choices;

mod legs;

mod details;
mod district;
mod page;

mod driver;
mod geojson;
mod gpx;
mod sheet;
mod svg;

pub use choices::ExportChoices;
pub use colours::PALETTE;
pub use driver::{SHEET_SCRIPT, SHEET_STYLE};
pub use format::PlanFormat;
pub use xml::escaped;

use crate::model::{Instance, Plan};
use legs::Journeys;

/// A plan, or a part of it, to write.
pub struct Export<'a> {
    pub instance: &'a Instance,
    pub plan: &'a Plan,
    pub choices: ExportChoices,
}

impl Export<'_> {
    pub fn write(&self, format: PlanFormat) -> String {
        let Self { instance, plan, choices } = *self;
        let journeys = || Journeys::new(instance, plan, choices);
        let with_drives = || Journeys::new(instance, plan, ExportChoices { services_only: false, ..choices });

        match format {
            PlanFormat::Json => self.json(),
            PlanFormat::GeoJson => geojson::write(&journeys(), choices.districts),
            PlanFormat::Gpx => gpx::write(&with_drives()),
            PlanFormat::Svg => svg::write(&journeys(), choices.districts),
            PlanFormat::Csv => sheet::write(&journeys(), choices.for_excel),
            PlanFormat::Html => driver::write(&with_drives()),
        }
    }

    fn json(&self) -> String {
        let mut excerpt = None;
        if !self.choices.is_whole_plan() {
            let chosen =
                (1..).zip(&self.plan.routes).filter(|&(number, route)| self.choices.takes(number, route));
            excerpt = Some(self.plan.excerpt(chosen.map(|(_, route)| route.clone()).collect()));
        }
        let plan = excerpt.as_ref().unwrap_or(self.plan);

        let text = if self.choices.services_only {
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
