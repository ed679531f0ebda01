//! A route sheet as CSV: one row for each step.

use serde_json::Value;

use super::details::Detail;
use super::legs::{Journey, Journeys, Leg};
use crate::formats::text::as_cell;
use crate::model::checkpoint;

const HEADINGS: [&str; 11] =
    ["route", "day", "step", "action", "street", "name", "from", "to", "cost", "total_cost", "load"];

const BYTE_ORDER_MARK: &str = "\u{feff}";

pub fn write(journeys: &Journeys<'_>, for_excel: bool) -> String {
    let details = Detail::all_of(journeys.instance);
    let mut headings = HEADINGS.map(String::from).to_vec();
    headings.extend(details.iter().map(|detail| as_cell(&detail.heading())));

    // A line of its own would not be a row, so the credit has a column, which each route's first row fills.
    let credit = journeys.instance.credit.as_deref().map(as_cell);
    if credit.is_some() {
        headings.push("credit".into());
    }

    // Writing rows of one length to memory cannot fail.
    let mut writer = csv::Writer::from_writer(Vec::from(if for_excel { BYTE_ORDER_MARK } else { "" }));
    let _ = writer.write_record(headings);
    for journey in &journeys.all {
        for (index, leg) in journey.legs.iter().enumerate() {
            checkpoint();
            let mut cells = row(journey, leg, &details);
            if let Some(credit) = &credit {
                cells.push(if index == 0 { credit.clone() } else { String::new() });
            }
            let _ = writer.write_record(cells);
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
