//! Which column has which role.

use itertools::Itertools;
use serde_json::{Map, json};
use strum::VariantArray;

use crate::formats::read::report::Report;
use crate::formats::read::role::Role;
use crate::formats::read::scope::Scope;
use crate::formats::read::settings::{ColumnSettings, NamedColumn};
use crate::formats::text::keyword;
use crate::model::{Fault, Faults};

pub struct Columns {
    pub headings: Vec<String>,
    pub(super) labels: Vec<String>,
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
        settings: ColumnSettings<'_>,
        may_guess: impl Fn(Role, &str) -> bool,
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
                if let Some(index) = usual.find_map(|usual| columns.usual(role, usual)) {
                    columns.take(role, index, None);
                }
            }
        }
        columns
    }

    pub fn has(&self, role: Role) -> bool {
        self.index(role).is_some()
    }

    /// Whether a column holds OpenStreetMap's ids, as in the tables of OSMnx, Geofabrik and osm2pgrouting.
    pub fn has_osm_ids(&self) -> bool {
        self.labelled("OSMID").is_some()
    }

    pub fn index(&self, role: Role) -> Option<usize> {
        self.used.iter().find(|column| column.role == role).map(|column| column.index)
    }

    /// Takes the only column whose heading holds a word for a length, for a table that has no usual one.
    pub fn take_length_as_cost(&mut self, warnings: &mut Vec<String>) {
        let is_a_length = |label: &String| ["LENG", "DISTANCE"].iter().any(|word| label.contains(word));
        if let Ok(index) = self.labels.iter().positions(is_a_length).exactly_one() {
            self.take(Role::Cost, index, None);
            warnings.push(format!(
                "the column {:?} is read as the cost; columns.cost names another",
                self.headings[index]
            ));
        }
    }

    pub fn note_roles(&self, scope: Scope, report: &mut Report) {
        for column in &self.used {
            report.note_role(scope, &column.heading, column.role.name());
        }
    }

    /// Refuses settings that name a column which is not there, and warns of columns that seem to be overlooked.
    pub(super) fn check(
        &self,
        settings: ColumnSettings<'_>,
        warnings: &mut Vec<String>,
    ) -> Result<(), Faults> {
        if settings.scope == Scope::Network && self.are_an_exported_plans() {
            let cause =
                "this is a plan that arcroute exported, with a row for each step, and not a street network";
            let remedy = "send the file of streets that the plan was made from";
            return Err(Fault::new("plan_as_network", cause, remedy).at("").into());
        }

        let mut faults = Faults::default();
        for named in settings.columns {
            let pointer = settings.scope.pointer(&format!("columns/{}", named.role.name()));
            if let Some(heading) = &named.heading
                && let Err(fault) = self.require(heading, pointer)
            {
                faults.push(fault);
            }
        }

        for column in &self.used {
            if self.is_repeated(column.index) {
                warnings.push(format!(
                    "the heading {:?} is repeated, and only its first column is read",
                    column.heading
                ));
            }
        }
        self.warn_of_unused_rules(settings, warnings);
        faults.or(())
    }

    /// As a network, a plan would have each street once for every time that it is driven.
    fn are_an_exported_plans(&self) -> bool {
        let headings = ["ROUTE", "STEP", "ACTION", "STREET", "FROM", "TO"];
        headings.iter().all(|heading| self.labelled(heading).is_some())
    }

    pub fn is_repeated(&self, index: usize) -> bool {
        self.headings.iter().filter(|heading| **heading == self.headings[index]).count() > 1
    }

    /// The column that a setting names.
    pub fn require(&self, heading: &str, pointer: String) -> Result<usize, Fault> {
        self.headed(heading).ok_or_else(|| {
            let cause = format!("there is no column \"{heading:.80}\"");
            Fault::new("unknown_column", cause, format!("use one of: {}", self.listing())).at(pointer)
        })
    }

    /// The headings, for a message.
    pub fn listing(&self) -> String {
        self.headings.iter().take(60).map(|heading| format!("{:?}", format!("{heading:.40}"))).join(", ")
    }

    fn take(&mut self, role: Role, index: usize, compartment: Option<String>) {
        self.used.push(Column { role, index, heading: self.headings[index].clone(), compartment });
    }

    fn named(&self, named: &NamedColumn) -> Option<usize> {
        self.headed(named.heading.as_ref()?)
    }

    /// The column with that very heading, or else with one that differs in punctuation or unit.
    pub(super) fn headed(&self, wanted: &str) -> Option<usize> {
        let lowercase = wanted.trim().to_lowercase();

        let exact = self.headings.iter().position(|heading| heading.trim().to_lowercase() == lowercase);
        exact.or_else(|| self.labelled(&label(wanted)))
    }

    pub(super) fn labelled(&self, wanted: &str) -> Option<usize> {
        self.labels.iter().position(|label| !label.is_empty() && label == wanted)
    }

    /// The column with one of a role's usual headings. A weight in kilograms is not a graph's weight.
    fn usual(&self, role: Role, usual: &str) -> Option<usize> {
        const MASSES: [&str; 7] = ["KG", "T", "TONNES", "TONS", "LB", "LBS", "KILOS"];

        let index = self.labelled(usual)?;
        let unit = self.headings[index].split(['(', '[']).nth(1).map(keyword).unwrap_or_default();
        let is_a_mass = role == Role::Cost && MASSES.contains(&unit.as_str());
        (!is_a_mass).then_some(index)
    }

    /// A column that has the very name of a rule was probably meant as that rule.
    fn warn_of_unused_rules(&self, settings: ColumnSettings<'_>, warnings: &mut Vec<String>) {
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
            let setting = settings.scope.setting(json!({"columns": unused}));
            warnings.push(format!(
                "these columns are not used: {headings}; to use them, give the settings {setting}"
            ));
        }
    }
}
