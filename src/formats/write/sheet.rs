//! A route sheet as CSV: one row for each step.

use super::Drive;
use crate::formats::text::as_cell;
use crate::model::checkpoint;

const HEADER: [&str; 11] =
    ["route", "day", "step", "action", "street", "name", "from", "to", "cost", "total_cost", "load"];

pub(super) fn write(drives: &[Drive<'_>]) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    // Writing rows of one length to memory cannot fail.
    let _ = writer.write_record(HEADER);
    for (drive, leg) in drives.iter().flat_map(|drive| drive.legs.iter().map(move |leg| (drive, leg))) {
        checkpoint();
        let [action, street, from, to] = leg.words();
        let place = [
            drive.number.to_string(),
            drive.route.day.map(|day| day.to_string()).unwrap_or_default(),
            leg.number.to_string(),
        ];
        let words = [action, street, leg.name.unwrap_or_default(), from, to].map(as_cell);
        let _ = writer.write_record(
            place
                .into_iter()
                .chain(words)
                .chain([leg.cost, leg.tally.cost, leg.tally.load].map(|amount| amount.to_string())),
        );
    }
    String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
}
