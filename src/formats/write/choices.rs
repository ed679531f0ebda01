//! Which part of a plan to write, and with what.

use super::format::PlanFormat;
use crate::model::{Day, Fault, Plan, Route};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ExportChoices {
    /// Only this route, counting from 1.
    pub route: Option<usize>,
    /// Only the routes of this day.
    pub day: Option<Day>,
    /// Leaves out the drives, except from a GPX track and a driver's sheet, which would be none without them.
    pub services_only: bool,
    /// Adds each route's district to a GeoJSON layer or a picture.
    pub districts: bool,
    /// Starts a CSV file with a byte order mark, without which Excel misreads accents.
    pub for_excel: bool,
}

impl ExportChoices {
    pub fn is_whole_plan(&self) -> bool {
        self.route.is_none() && self.day.is_none()
    }

    /// `number` counts from 1.
    pub fn takes(&self, number: usize, route: &Route) -> bool {
        self.route.is_none_or(|wanted| wanted == number) && (self.day.is_none() || self.day == route.day)
    }

    /// Refuses what the format cannot show. The fault's pointer names the choice.
    pub fn check_format(&self, format: PlanFormat) -> Result<(), Fault> {
        if self.districts && !matches!(format, PlanFormat::GeoJson | PlanFormat::Svg) {
            let cause = format!("{} cannot show districts", format.name());
            return Err(
                Fault::new("conflicting_fields", cause, "use the format geojson or svg").at("/districts")
            );
        }

        if self.for_excel && format != PlanFormat::Csv {
            let cause = format!("Excel does not open {}", format.name());
            return Err(Fault::new("conflicting_fields", cause, "use the format csv").at("/excel"));
        }
        Ok(())
    }

    /// Refuses a route or a day that the plan lacks.
    pub fn check_plan(&self, plan: &Plan) -> Result<(), Fault> {
        if let Some(day) = self.day
            && plan.days.iter().all(|summary| summary.day != day)
        {
            let remedy =
                if plan.days.is_empty() { "leave the day out" } else { "use one of the plan's days" };
            return Err(Fault::new("no_such_day", format!("the plan has no working day {day}"), remedy));
        }

        let Some(number) = self.route else { return Ok(()) };
        match number.checked_sub(1).and_then(|index| plan.routes.get(index)) {
            Some(route) if self.takes(number, route) => Ok(()),
            Some(_) => {
                let cause = format!("route {number} is on another day");
                Err(Fault::new("no_such_route", cause, "leave the day out"))
            }
            None => {
                let remedy = format!("use a route from 1 to {}", plan.routes.len());
                Err(Fault::new("no_such_route", format!("the plan has no route {number}"), remedy))
            }
        }
    }
}
