//! Notices columns that plainly say something of the streets and are not used, and gives the setting to paste.

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::direction::Dialect;
use super::roles::Columns;
use crate::formats::read::cell::{Cell, flag};
use crate::formats::read::conditions::Condition;
use crate::formats::read::report::classes;
use crate::formats::read::role::Role;
use crate::formats::read::settings::ColumnSettings;
use crate::formats::text::keyword;
use crate::model::checkpoint;

/// Parts of values that mark roads which are driven but seldom served.
const NOT_SERVED: &str =
    "MOTORWAY INTERSTATE FREEWAY EXPRESSWAY LIMITEDACCESS AUTOBAHN AUTOROUTE AUTOPISTA SNELWEG PRIVAT PRIVE";
/// Parts of values that mark lines which cannot be driven.
const NO_ROAD: &str = "DELETED RETIRED ABANDONED VACATED DEMOLISHED PLANNED PROPOSED UNBUILT NOTBUILT PAPERSTREET \
                       UNDERCONSTRUCTION GEPLANT FOOTWAY FOOTPATH CYCLEWAY STEPS STAIRWAY RAILWAY RAILROAD FERRY";
/// Parts of headings under which such words are only names.
const NAMES: &str = "NAME LABEL STREET FROM ALIAS NOTE COMMENT DESCRIPTION";
const ABOUT_DIRECTION: &str =
    "DIRECTION ONEWAY TRAFDIR TRAFFICDIR TRAVELDIR DIRTRAVEL DIROFTRAV FLOW EINBAHN";

fn holds_any(text: &str, words: &str) -> bool {
    words.split_whitespace().any(|word| text.contains(word))
}

pub fn warn_of_unused_direction(
    columns: &Columns,
    settings: ColumnSettings<'_>,
    rows: &[&[Cell]],
    warnings: &mut Vec<String>,
) {
    if columns.has(Role::Direction) || settings.decides(Role::Direction) {
        return;
    }

    let mut unreadable = None;
    for (index, label) in columns.labels.iter().enumerate() {
        checkpoint();
        let heading = &columns.headings[index];
        let dialect = Dialect::of(rows.iter().map(|row| Cell::at(row, index)), false);
        let is_so_headed = label == "DIR" || holds_any(label, ABOUT_DIRECTION);

        // The N of "N Main St" is no direction of traffic.
        let is_compass = dialect
            .values()
            .all(|text| text.len() <= 2 && text.chars().all(|letter| "NESW".contains(letter)));
        if is_compass || !(is_so_headed || dialect.names_one_way()) {
            continue;
        }

        if dialect.is_readable() {
            let setting = json!({"columns": {"direction": heading}});
            warnings.push(format!(
                "the column {heading:?} is not used, so every street is two-way; to use it, give the settings {setting}"
            ));
            return;
        }
        let values = dialect.values().filter(|text| dialect.flow(text).is_none()).take(5);
        let values = values.map(|text| format!("{:?}", format!("{text:.40}"))).join(", ");
        unreadable.get_or_insert(format!(
            "the column {heading:?} is not used, so every street is two-way; to use it, name it under columns.direction, \
             and map {values} to forward, backward, both or closed with the setting values"
        ));
    }
    warnings.extend(unreadable);
}

/// `rows` are those that are served so far.
pub fn warn_of_unused_classes(
    columns: &Columns,
    settings: ColumnSettings<'_>,
    rows: &[&[Cell]],
    warnings: &mut Vec<String>,
) {
    let mut serve_where = Advice::after(settings.serve_where);
    let mut drop_where = Advice::after(settings.drop_where);

    for (index, label) in columns.labels.iter().enumerate() {
        checkpoint();
        let heading = &columns.headings[index];
        let mut conditions = settings.serve_where.iter().chain(settings.drop_where);
        let is_used = columns.used.iter().any(|column| column.index == index)
            || conditions.any(|condition| columns.headed(&condition.heading) == Some(index));
        let is_a_name = holds_any(label, NAMES) && !holds_any(label, "TYPE CLASS STATUS");
        if is_used || is_a_name {
            continue;
        }
        let Some(classes) = classes(rows, index) else { continue };

        // A column such as "Private" marks its roads with a yes.
        let is_marked = |class: &String, words| {
            holds_any(&keyword(class), words) || (holds_any(label, words) && flag(class) == Some(true))
        };
        let (no_roads, roads): (Vec<String>, Vec<String>) =
            classes.into_iter().partition(|class| is_marked(class, NO_ROAD));
        let (not_served, served): (Vec<String>, Vec<String>) =
            roads.into_iter().partition(|class| is_marked(class, NOT_SERVED));
        if served.is_empty() {
            continue;
        }

        drop_where.add(heading, &no_roads, &no_roads);
        serve_where.add(heading, &not_served, &served);
    }

    if !drop_where.findings.is_empty() {
        let findings = drop_where.findings.join(", and ");
        let setting = json!({"drop_where": drop_where.setting});
        warnings.push(format!(
            "lines are read as streets although {findings}; to leave them out, give the settings {setting}"
        ));
    }
    if !serve_where.findings.is_empty() {
        let findings = serve_where.findings.join(", and ");
        let setting = json!({"serve_where": serve_where.setting});
        warnings.push(format!(
            "streets are served although {findings}; to only drive them, give the settings {setting}"
        ));
    }
}

/// A filter to propose, and the reasons for it.
struct Advice {
    setting: Map<String, Value>,
    findings: Vec<String>,
}

impl Advice {
    /// It keeps the conditions that were given, so that it can be pasted in their place.
    fn after(given: &[Condition]) -> Self {
        let listed = |condition: &Condition| {
            (condition.heading.clone(), json!(condition.values.iter().sorted().collect_vec()))
        };
        Self { setting: given.iter().map(listed).collect(), findings: Vec::new() }
    }

    fn add(&mut self, heading: &str, marks: &[String], values: &[String]) {
        if !marks.is_empty() {
            self.findings.push(format!(
                "{heading:?} is {}",
                marks.iter().map(|mark| format!("{mark:?}")).join(" or ")
            ));
            self.setting.insert(heading.into(), json!(values));
        }
    }
}
