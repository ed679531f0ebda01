//! The settings that say how to read a file, as opposed to the instance fields that are laid over it.

use std::collections::HashMap;

use itertools::Itertools;
use serde_json::{Map, Value};
use strum::{IntoStaticStr, VariantArray};
use utoipa::ToSchema;

use super::boundary::Boundary;
use super::options::Format;
use super::road_class::ROAD_CLASSES;
use super::role::Role;
use super::street_rules::{StreetRule, street_with};
use crate::formats::names::choices;
use crate::model::{Amount, Demand, Faults, Field, MOST_COMPARTMENTS, NamedAmounts, Record, record};

record! {
    /// How to read a map or a table. A setting that the file's format does not take is refused.
    #[derive(ToSchema)]
    pub struct ReadingSettings {
        /// Tables and GeoJSON: the heading for each role, such as `{"demand": "Bins"}`. `null` leaves a role
        /// unused. `demand` may be an object with a heading for each compartment.
        #[schema(value_type = Option<BTreeMap<String, serde_json::Value>>)]
        pub(super) columns: Vec<NamedColumn> = read_columns,
        /// Tables and GeoJSON: the decimal mark, `.` or `,`. Default: the one that the numbers show.
        #[schema(value_type = Option<String>)]
        pub(super) decimal: Option<char> = |mark| mark.choice(&[(".", '.'), (",", ',')]),
        /// Workbooks: the sheet with the streets. Default: the first that has their columns.
        pub(super) sheet: Option<String> = Field::string,
        /// GeoJSON: line ends that are at most this many metres apart are one node. Default: 1.
        pub(super) tolerance_m: Option<f64> = |metres| metres.number(0.0..=100.0),
        /// OpenStreetMap: the values of `highway` that are served. Default: from `primary` to `living_street`.
        #[schema(value_type = Option<Vec<String>>)]
        pub(super) road_classes: Option<Vec<&'static str>> = read_road_classes,
        /// Maps: GeoJSON polygons, or a list of `[lon, lat]` corners. Streets outside are driven but not served.
        #[schema(value_type = Option<serde_json::Value>)]
        pub(super) boundary: Option<Boundary> = Boundary::read,
        /// Maps: what a cost is. `length` is metres and the default, `time` is seconds at the speed of the
        /// road's class, and `legal_time` is seconds at that speed or the speed limit, whichever is lower.
        #[schema(value_type = Option<String>)]
        pub(super) cost: CostMeasure = |cost| cost.choice(&choices::<CostMeasure>()),
        /// Maps: km/h by road class, and under `default` for all others.
        #[schema(value_type = Option<BTreeMap<String, f64>>)]
        pub(super) speeds: HashMap<String, f64> = read_speeds,
        /// Maps: km/h while serving. Default: the driving speed.
        pub(super) service_speed: Option<f64> = read_speed,
        /// Maps: the demand of each metre of a street that has none of its own, as a number or by
        /// compartment. Default: 1.
        #[schema(value_type = Option<serde_json::Value>)]
        pub(super) demand_per_metre: Option<DemandRate> = DemandRate::read,
        /// Any format: rules for chosen streets. A later rule overrules an earlier one.
        #[schema(inline, required = false)]
        pub(super) street_rules: Vec<StreetRule> = |rules| rules.list(StreetRule::read),
    }
}

/// A role that the settings give to a column.
pub struct NamedColumn {
    pub role: Role,
    /// `None` leaves the role unused although a column has its usual name.
    pub heading: Option<String>,
    /// For a demand that has a column for each compartment.
    pub compartment: Option<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum CostMeasure {
    #[default]
    Length,
    Time,
    LegalTime,
}

/// Demand for each metre.
pub enum DemandRate {
    Plain(f64),
    Named(NamedAmounts),
}

impl ReadingSettings {
    /// Reads those of the settings that this format takes.
    pub(super) fn for_format(format: Format, all: &Map<String, Value>) -> Result<Self, Faults> {
        let mut own = Map::new();
        for key in keys_for(format) {
            if let Some(value) = all.get(key) {
                own.insert(key.into(), value.clone());
            }
        }

        let (settings, faults) = Field::walk(&Value::Object(own), Self::read);
        faults.or(settings.unwrap_or_else(Self::blank))
    }

    /// Whether the settings decide on this role, by naming a column or by leaving it unused.
    pub(super) fn decides(&self, role: Role) -> bool {
        self.columns.iter().any(|column| column.role == role)
    }
}

/// Any other key of the settings is read as an instance field.
pub fn keys_for(format: Format) -> Vec<&'static str> {
    const FOR_ALL: &[&str] = &["street_rules"];
    const FOR_COLUMNS: &[&str] = &["columns", "decimal"];
    const FOR_MAPS: &[&str] = &["boundary", "cost", "speeds", "service_speed", "demand_per_metre"];

    match format {
        Format::Json | Format::Carp | Format::Periodic => FOR_ALL.to_vec(),
        Format::Csv | Format::Xlsx => [FOR_ALL, FOR_COLUMNS, &["sheet"]].concat(),
        Format::GeoJson => [FOR_ALL, FOR_COLUMNS, FOR_MAPS, &["tolerance_m"]].concat(),
        Format::OsmPbf | Format::OsmXml => [FOR_ALL, FOR_MAPS, &["road_classes"]].concat(),
    }
}

fn read_columns(field: &Field<'_>) -> Option<Vec<NamedColumn>> {
    field.object(&Role::VARIANTS.iter().map(|role| role.name()).collect_vec())?;

    let mut columns = Vec::new();
    for &role in Role::VARIANTS {
        match field.get(role.name()) {
            Some(by_compartment) if role == Role::Demand && by_compartment.value().is_object() => {
                columns.append(&mut read_demand_columns(&by_compartment)?);
            }
            Some(heading) => columns.push(NamedColumn { role, heading: heading.string(), compartment: None }),
            None if field.value().get(role.name()).is_some() => {
                columns.push(NamedColumn { role, heading: None, compartment: None });
            }
            None => {}
        }
    }
    Some(columns)
}

fn read_demand_columns(field: &Field<'_>) -> Option<Vec<NamedColumn>> {
    let count = field.entries()?.count();
    if !(1..=MOST_COMPARTMENTS).contains(&count) {
        let cause = format!("there are {count} compartments");
        field.fault("out_of_range", cause, format!("use 1 to {MOST_COMPARTMENTS}"));
        return None;
    }

    let mut columns = Vec::new();
    for (name, heading) in field.entries()? {
        let compartment = Some(format!("{name:.201}"));
        columns.push(NamedColumn { role: Role::Demand, heading: heading.string(), compartment });
    }
    Some(columns)
}

fn read_road_classes(list: &Field<'_>) -> Option<Vec<&'static str>> {
    let classes = ROAD_CLASSES.iter().map(|class| (class.name, class.name)).collect_vec();
    list.list(|class| class.choice(&classes))
}

fn read_speeds(field: &Field<'_>) -> Option<HashMap<String, f64>> {
    field.object(&ROAD_CLASSES.iter().map(|class| class.name).chain(["default"]).collect_vec())?;
    Some(field.entries()?.filter_map(|(class, speed)| Some((class.into(), read_speed(&speed)?))).collect())
}

fn read_speed(field: &Field<'_>) -> Option<f64> {
    field.number(0.1..=300.0)
}

impl DemandRate {
    fn read(field: &Field<'_>) -> Option<Self> {
        if !field.value().is_object() {
            return field.number(0.0..=Amount::LARGEST_INPUT).map(Self::Plain);
        }

        match street_with("demand", field)?.demand {
            Demand::Named(rates) => Some(Self::Named(rates)),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::model::{Instance, assert_matches_schema};

    #[test]
    fn the_parser_and_the_schema_know_the_same_settings() {
        assert_matches_schema::<ReadingSettings>();
        assert_matches_schema::<StreetRule>();
    }

    #[test]
    fn every_setting_belongs_to_a_format_and_hides_no_instance_field() {
        let taken: BTreeSet<&str> = Format::VARIANTS.iter().flat_map(|&format| keys_for(format)).collect();

        assert_eq!(taken, ReadingSettings::FIELDS.iter().copied().collect());
        assert!(Instance::FIELDS.iter().all(|field| !taken.contains(field)));
    }
}
