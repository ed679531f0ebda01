//! A route sheet as CSV: one row for each step.

use serde_json::Value;

use super::details::Detail;
use super::legs::{Journey, Journeys, Leg};
use crate::formats::text::as_cell;
use crate::model::checkpoint;

const HEADINGS: [&str; 11] =
    ["route", "day", "step", "action", "street", "name", "from", "to", "cost", "total_cost", "load"];

pub fn write(journeys: &Journeys<'_>) -> String {
    let details = Detail::all_of(journeys.instance);
    let mut headings = HEADINGS.map(String::from).to_vec();
    headings.extend(details.iter().map(|detail| as_cell(&detail.heading())));

    // Writing rows of one length to memory cannot fail.
    let mut writer = csv::Writer::from_writer(Vec::new());
    let _ = writer.write_record(headings);
    for journey in &journeys.all {
        for leg in &journey.legs {
            checkpoint();
            let _ = writer.write_record(row(journey, leg, &details));
        }
    }
    String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
}

fn row(journey: &Journey<'_>, leg: &Leg<'_>, details: &[Detail<'_>]) -> Vec<String> {
    let mut cells = vec![
        journey.number.to_string(),
        journey.route.day.map(|day| day.to_string()).unwrap_or_default(),
        leg.number.to_string(),
        leg.action().into(),
        as_cell(leg.street_id().unwrap_or_default()),
        as_cell(leg.street_name().unwrap_or_default()),
        as_cell(leg.from.as_str()),
        as_cell(leg.to.as_str()),
        leg.cost.to_string(),
        leg.tally.cost.to_string(),
        leg.tally.load.to_string(),
    ];

    for detail in details {
        cells.push(match detail.value(journey, leg) {
            Value::Null => String::new(),
            Value::String(text) => as_cell(&text),
            number => number.to_string(),
        });
    }
    cells
}
