//! Checks plans, and writes them as files.

use crate::formats;
use crate::formats::{Export, ExportChoices, PlanFormat};
use crate::model::{self, Evaluation, Fault, Faults, Instance, PartialRoute, Plan};

/// Walks a plan, given as JSON, and reports its true cost and every rule that it breaks.
///
/// A plan without `drive` steps, or one that only lists streets in order, gets the cheapest drives first.
pub fn evaluate(instance: &Instance, plan: &[u8]) -> Result<Evaluation, Faults> {
    let routes = PartialRoute::from_plan(&formats::json::parse(plan)?)?;
    Ok(model::evaluate(instance, model::complete(instance, &routes)?))
}

/// What [`export`] writes.
#[derive(Clone, Debug)]
#[must_use]
pub struct ExportOptions {
    format: PlanFormat,
    choices: ExportChoices,
}

impl ExportOptions {
    /// The whole plan in this format.
    pub fn new(format: PlanFormat) -> Self {
        Self { format, choices: ExportChoices::default() }
    }

    /// Only this route, counting from 1 as the files do.
    pub fn route(mut self, number: usize) -> Self {
        self.choices.route = Some(number);
        self
    }

    /// Only the routes of this day of a periodic plan.
    pub fn day(mut self, day: u16) -> Self {
        self.choices.day = Some(day);
        self
    }

    /// Leaves out the drives between services. A GPX track and a driver's sheet keep them.
    pub fn services_only(mut self) -> Self {
        self.choices.services_only = true;
        self
    }

    /// Adds each route's district as a polygon. Only GeoJSON and SVG can show it.
    pub fn districts(mut self) -> Self {
        self.choices.districts = true;
        self
    }

    /// Starts a CSV file with a byte order mark, without which Excel misreads accents.
    pub fn for_excel(mut self) -> Self {
        self.choices.for_excel = true;
        self
    }
}

/// Writes a plan as the text of a file.
///
/// It refuses a plan that is not feasible for this instance, and a map of streets without coordinates.
pub fn export(instance: &Instance, plan: &Plan, options: &ExportOptions) -> Result<String, Faults> {
    let ExportOptions { format, choices } = *options;
    format.check(instance)?;
    choices.check_format(format)?;
    choices.check_plan(plan)?;

    // A caller can edit a plan, or pair it with another instance.
    let evaluation = evaluate(instance, &to_json(plan))?;
    if let Some(violation) = evaluation.violations.first() {
        let remedy = "give the instance that the plan was made for";
        return Err(Fault::new(violation.code, &violation.message, remedy).at(&violation.pointer).into());
    }

    Ok(Export { instance, plan, choices }.write(format))
}

pub(super) fn to_json(plan: &Plan) -> Vec<u8> {
    // A plan has no map with keys that JSON cannot write.
    serde_json::to_vec(plan).unwrap_or_default()
}
