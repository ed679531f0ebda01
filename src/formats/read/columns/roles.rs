//! Which column has which role.

use itertools::Itertools;
use serde_json::{Map, json};
use strum::VariantArray;

use crate::formats::read::role::Role;
use crate::formats::read::settings::{NamedColumn, ReadingSettings};
use crate::formats::text::keyword;
use crate::model::{Fault, Faults};

pub struct Columns {
    headings: Vec<String>,
    labels: Vec<String>,
    /// In the order of the roles.
    pub(super) used: Vec<Column>,
}

pub(super) struct Column {
    pub role: Role,
    pub index: usize,
    pub heading: String,
    /// For a demand that has a column for each compartment.
    pub compartment: Option<String>,
}

/// A heading without its case, punctuation, or unit in brackets.
pub fn label(heading: &str) -> String {
    keyword(heading.split(['(', '[']).next().unwrap_or_default())
}

impl Columns {
    /// `may_guess` says whether a role may go to a column by that usual heading.
    pub fn find(
        headings: Vec<String>,
        settings: &ReadingSettings,
        may_guess: fn(Role, &str) -> bool,
    ) -> Self {
        let labels = headings.iter().map(|heading| label(heading)).collect();
        let mut columns = Self { headings, labels, used: Vec::new() };

        for &role in Role::VARIANTS {
            for named in settings.columns.iter().filter(|named| named.role == role) {
                if let Some(index) = columns.named(named) {
                    columns.take(role, index, named.compartment.clone());
                }
            }

            if !settings.decides(role) {
                let mut usual = role.usual_headings().filter(|usual| may_guess(role, usual));
                if let Some(index) = usual.find_map(|usual| columns.labelled(usual)) {
                    columns.take(role, index, None);
                }
            }
        }
        columns
    }

    pub fn has(&self, role: Role) -> bool {
        self.used.iter().any(|column| column.role == role)
    }

    /// Refuses settings that name a column which is not there, and warns of columns that seem to be overlooked.
    pub fn check(&self, settings: &ReadingSettings, warnings: &mut Vec<String>) -> Result<(), Faults> {
        let mut faults = Faults::default();
        for named in &settings.columns {
            if let Some(heading) = &named.heading
                && self.named(named).is_none()
            {
                let cause = format!("there is no column \"{heading}\"");
                let fault = Fault::new("unknown_column", cause, format!("use one of: {}", self.listing()));
                faults.push(fault.at(format!("/columns/{}", named.role.name())));
            }
        }

        self.warn_of_unused_direction(settings, warnings);
        self.warn_of_unused_rules(settings, warnings);
        faults.or(())
    }

    /// The headings, for a message.
    pub fn listing(&self) -> String {
        self.headings.iter().take(60).map(|heading| format!("{:?}", format!("{heading:.40}"))).join(", ")
    }

    fn take(&mut self, role: Role, index: usize, compartment: Option<String>) {
        self.used.push(Column { role, index, heading: self.headings[index].clone(), compartment });
    }

    /// The column with that very heading, or else with one that differs in punctuation or unit.
    fn named(&self, named: &NamedColumn) -> Option<usize> {
        let wanted = named.heading.as_ref()?.trim();
        let lowercase = wanted.to_lowercase();

        let exact = self.headings.iter().position(|heading| heading.trim().to_lowercase() == lowercase);
        exact.or_else(|| self.labelled(&label(wanted)))
    }

    fn labelled(&self, wanted: &str) -> Option<usize> {
        self.labels.iter().position(|label| !label.is_empty() && label == wanted)
    }

    fn warn_of_unused_direction(&self, settings: &ReadingSettings, warnings: &mut Vec<String>) {
        if self.has(Role::Direction) || settings.decides(Role::Direction) {
            return;
        }

        let is_about_direction = |label: &String| {
            label.contains("DIRECTION") || label.contains("ONEWAY") || label == "DIR" || label == "TRAFDIR"
        };
        if let Some(index) = self.labels.iter().position(is_about_direction) {
            let heading = &self.headings[index];
            let setting = json!({"columns": {"direction": heading}});
            warnings.push(format!(
                "the column {heading:?} is not used, so every street is two-way; to use it, give the settings {setting}"
            ));
        }
    }

    /// A column that has the very name of a rule was probably meant as that rule.
    fn warn_of_unused_rules(&self, settings: &ReadingSettings, warnings: &mut Vec<String>) {
        let mut unused = Map::new();
        for &role in Role::VARIANTS {
            if role.is_only_taken_when_named()
                && !settings.decides(role)
                && let Some(index) = self.labelled(&label(role.name()))
                && self.used.iter().all(|column| column.index != index)
            {
                unused.insert(role.name().into(), self.headings[index].as_str().into());
            }
        }

        if !unused.is_empty() {
            let headings = unused.values().join(", ");
            let setting = json!({"columns": unused});
            warnings.push(format!(
                "these columns are not used: {headings}; to use them, give the settings {setting}"
            ));
        }
    }
}
