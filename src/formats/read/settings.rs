//! The settings that say how to read a file, as opposed to the instance fields that are laid over it.

use std::collections::HashMap;

use itertools::Itertools;
use serde_json::{Map, Value};
use strum::{IntoStaticStr, VariantArray};
use utoipa::ToSchema;

use super::boundary::Boundary;
use super::conditions::{Condition, ValueMap};
use super::crs::Crs;
use super::road_class::{ROAD_CLASSES, Travel};
use super::role::Role;
use super::scope::Scope;
use super::street_rules::{StreetRule, read_demand, street_with};
use crate::formats::names::choices;
use crate::model::{Amount, Demand, Faults, Field, MOST_COMPARTMENTS, NamedAmounts, Record, record};

record! {
    /// How to read a map or a table. A setting that the file's format does not take is refused.
    #[derive(ToSchema)]
    pub struct ReadingSettings {
        /// Tables and layers: the heading for each role, such as `{"demand": "Bins"}`. `null` leaves a role
        /// unused. `demand` may be an object with a heading for each compartment.
        #[schema(value_type = Option<BTreeMap<String, serde_json::Value>>)]
        pub(super) columns: Vec<NamedColumn> = read_columns,
        /// Tables and layers: the decimal mark, `.` or `,`. Default: the one that the numbers show.
        #[schema(value_type = Option<String>)]
        pub(super) decimal: Option<char> = read_decimal,
        /// Tables and layers: by heading, what to read in place of some values, such as
        /// `{"Class": {"A": 1, "*": 2}}`.
        #[schema(value_type = Option<BTreeMap<String, serde_json::Value>>)]
        pub(super) values: Vec<ValueMap> = ValueMap::read_all,
        /// Tables and maps: only streets that have one of the listed values in each of these columns are served.
        #[schema(value_type = Option<BTreeMap<String, serde_json::Value>>)]
        pub(super) serve_where: Vec<Condition> = Condition::read_all,
        /// Tables and maps: streets that have one of the listed values in any of these columns are left out.
        #[schema(value_type = Option<BTreeMap<String, serde_json::Value>>)]
        pub(super) drop_where: Vec<Condition> = Condition::read_all,
        /// Tables and layers: whether a street that is listed more than once is one street. Default: only if
        /// every two-way street is listed once in each direction.
        pub(super) merge_repeats: Option<bool> = Field::flag,
        /// Tables: whether `from` and `to` are the names of the cross streets, and not of nodes.
        pub(super) cross_streets: Option<bool> = Field::flag,
        /// Layers: the layer with the streets, or a list of layers. Default: the only one that has lines.
        #[schema(value_type = Option<serde_json::Value>)]
        pub(super) layer: Vec<String> = read_layer_names,
        /// Layers: the coordinate system, as an EPSG code, well-known text or a PROJ string. Default: the file's.
        pub(super) crs: Option<String> = read_crs,
        /// Layers: where lines are joined. `ends` joins only ends, `touching` (the default) also splits a line
        /// where another ends on it or shares a vertex with it, and `crossings` also where two only cross.
        #[schema(value_type = Option<String>)]
        pub(super) join: Join = |join| join.choice(&choices::<Join>()),
        /// Maps: `lorry` (the default), `car`, `bicycle` or `foot`.
        #[schema(value_type = Option<String>)]
        pub(super) travel: Travel = |travel| travel.choice(&choices::<Travel>()),
        /// How to read the file of bins or addresses, and what each adds.
        #[schema(inline)]
        pub(super) points: Option<LayerSettings> = LayerSettings::read,
        /// How to read the file of lines or polygons that choose the streets to serve.
        #[schema(inline)]
        pub(super) serve: Option<LayerSettings> = LayerSettings::read_for_serve,
        /// Workbooks: the sheet with the streets. Default: the first that has their columns.
        pub(super) sheet: Option<String> = Field::string,
        /// Layers: line ends that are at most this many metres apart are one node. Default: 1.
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
        /// Any format: a street that one pass would serve takes a pass for each side, with half of its demand.
        #[schema(required = false)]
        pub(super) both_sides: bool = Field::flag,
        /// Any format: rules for chosen streets. A later rule overrules an earlier one.
        #[schema(inline, required = false)]
        pub(super) street_rules: Vec<StreetRule> = |rules| rules.list(StreetRule::read),
    }
}

record! {
    /// How to read a layer that is laid over the streets. Fields that the top level has too mean the same.
    #[derive(ToSchema)]
    pub struct LayerSettings {
        #[schema(value_type = Option<serde_json::Value>)]
        pub(super) layer: Vec<String> = read_layer_names,
        pub(super) sheet: Option<String> = Field::string,
        pub(super) crs: Option<String> = read_crs,
        #[schema(value_type = Option<BTreeMap<String, serde_json::Value>>)]
        pub(super) columns: Vec<NamedColumn> = read_columns,
        #[schema(value_type = Option<String>)]
        pub(super) decimal: Option<char> = read_decimal,
        #[schema(value_type = Option<BTreeMap<String, serde_json::Value>>)]
        pub(super) values: Vec<ValueMap> = ValueMap::read_all,
        #[schema(value_type = Option<BTreeMap<String, serde_json::Value>>)]
        pub(super) serve_where: Vec<Condition> = Condition::read_all,
        #[schema(value_type = Option<BTreeMap<String, serde_json::Value>>)]
        pub(super) drop_where: Vec<Condition> = Condition::read_all,
        /// How far from its street a point or a line may lie. Default: 50 for points, and 15 for lines.
        pub(super) max_distance_m: Option<f64> = |metres| metres.number(0.0..=5000.0),
        /// Points in a table: the heading of the longitude or easting.
        pub(super) x: Option<String> = Field::string,
        /// Points in a table: the heading of the latitude or northing.
        pub(super) y: Option<String> = Field::string,
        /// Points: the demand of one that has none of its own. Default: 1.
        pub(super) demand: Option<Demand> = read_demand,
        /// Points: the seconds that one takes if it has no time of its own. Default: 0.
        pub(super) service_time_s: Option<Amount> = Field::amount,
        /// Points: the side on which the vehicle collects: `right` (the default), `left`, or `either` if one
        /// pass serves both sides.
        #[schema(value_type = Option<String>)]
        pub(super) side: Side = |side| side.choice(&choices::<Side>()),
        /// Points: make each a stop, in place of adding it to its street.
        #[schema(required = false)]
        pub(super) as_stops: bool = Field::flag,
    }
}

/// The settings on the columns of one file.
#[derive(Clone, Copy, Default)]
pub struct ColumnSettings<'a> {
    pub columns: &'a [NamedColumn],
    pub values: &'a [ValueMap],
    pub serve_where: &'a [Condition],
    pub drop_where: &'a [Condition],
    pub decimal: Option<char>,
    pub scope: Scope,
}

/// Files that take the same settings.
#[derive(Clone, Copy, PartialEq, Eq, VariantArray)]
pub enum Family {
    Instance,
    EdgeList,
    Layer,
    /// A table with a column of geometries.
    LayerInTable,
    OpenStreetMap,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Join {
    Ends,
    #[default]
    Touching,
    Crossings,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Side {
    #[default]
    Right,
    Left,
    Either,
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
    /// Reads those of the settings that this kind of file takes.
    pub(super) fn for_family(family: Family, all: &Map<String, Value>) -> Result<Self, Faults> {
        let mut own = Map::new();
        for key in family.keys() {
            if let Some(value) = all.get(key) {
                own.insert(key.into(), value.clone());
            }
        }

        let (settings, faults) = Field::walk(&Value::Object(own), Self::read);
        faults.or(settings.unwrap_or_else(Self::blank))
    }

    pub(super) fn for_columns(&self) -> ColumnSettings<'_> {
        let Self { columns, values, serve_where, drop_where, .. } = self;
        ColumnSettings {
            columns,
            values,
            serve_where,
            drop_where,
            decimal: self.decimal,
            scope: Scope::Network,
        }
    }
}

impl LayerSettings {
    pub(super) fn for_columns(&self, scope: Scope) -> ColumnSettings<'_> {
        let Self { columns, values, serve_where, drop_where, .. } = self;
        ColumnSettings { columns, values, serve_where, drop_where, decimal: self.decimal, scope }
    }

    fn read_for_serve(field: &Field<'_>) -> Option<Self> {
        for key in ["x", "y", "demand", "service_time_s", "side", "as_stops"] {
            if let Some(stray) = field.get(key) {
                stray.fault("unknown_field", format!("\"{key}\" is only for points"), "remove it");
            }
        }
        Self::read(field)
    }
}

impl ColumnSettings<'_> {
    /// Whether the settings decide on this role, by naming a column or by leaving it unused.
    pub fn decides(&self, role: Role) -> bool {
        self.columns.iter().any(|column| column.role == role)
    }
}

impl Family {
    /// The settings that say how to read it. Any other key is an instance field.
    pub fn keys(self) -> Vec<&'static str> {
        const FOR_ALL: &[&str] = &["street_rules", "both_sides", "points", "serve"];
        const FILTERS: &[&str] = &["serve_where", "drop_where"];
        const FOR_COLUMNS: &[&str] = &["columns", "decimal", "values", "merge_repeats"];
        const FOR_LAYERS: &[&str] = &["layer", "crs", "join", "tolerance_m"];
        const FOR_MAPS: &[&str] =
            &["boundary", "cost", "speeds", "service_speed", "demand_per_metre", "travel", "road_classes"];

        match self {
            Self::Instance => FOR_ALL.to_vec(),
            Self::EdgeList => [FOR_ALL, FILTERS, FOR_COLUMNS, &["sheet", "cross_streets"]].concat(),
            Self::Layer => [FOR_ALL, FILTERS, FOR_COLUMNS, FOR_LAYERS, FOR_MAPS].concat(),
            Self::LayerInTable => [&Self::Layer.keys()[..], &["sheet"]].concat(),
            Self::OpenStreetMap => [FOR_ALL, FILTERS, FOR_MAPS].concat(),
        }
    }
}

fn read_decimal(field: &Field<'_>) -> Option<char> {
    field.choice(&[(".", '.'), (",", ',')])
}

fn read_layer_names(field: &Field<'_>) -> Option<Vec<String>> {
    if field.value().is_array() { field.short_list(1000, Field::string) } else { Some(vec![field.string()?]) }
}

fn read_crs(field: &Field<'_>) -> Option<String> {
    let text = if field.value().is_number() { field.value().to_string() } else { field.string()? };
    if Crs::parse(&text).is_none() {
        let cause = format!("the coordinate system {:?} is not known", Crs::name_in(&text));
        field.fault("unknown_crs", cause, "give its EPSG code, or export the layer in WGS 84 (EPSG:4326)");
        return None;
    }
    Some(text)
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
        assert_matches_schema::<LayerSettings>();
        assert_matches_schema::<StreetRule>();
    }

    #[test]
    fn every_setting_belongs_to_a_format_and_hides_no_instance_field() {
        let taken: BTreeSet<&str> = Family::VARIANTS.iter().flat_map(|family| family.keys()).collect();

        assert_eq!(taken, ReadingSettings::FIELDS.iter().copied().collect());
        assert!(Instance::FIELDS.iter().all(|field| !taken.contains(field)));
    }
}
