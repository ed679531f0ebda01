//! A table that says which route serves which street, such as the routes that are driven today.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use serde::Serialize;
use utoipa::ToSchema;

use super::cell::Cell;
use super::columns::label;
use super::packed::is_zip;
use super::street_rules::Directory;
use super::table::{self, HEADER_WITHIN, Row, Table, check_width};
use crate::model::{Day, Fault, Faults, Id, Instance, SizeLimits, Work, checkpoint};

/// The likeliest first. Beside a column of streets, one that is only headed "id" may count the rows.
const STREET_HEADINGS: &[&str] = &[
    "STREETID",
    "SEGMENTID",
    "STREET",
    "STREETNAME",
    "ROAD",
    "STRASSE",
    "SOURCEID",
    "OBJECTID",
    "ID",
    "NAME",
];
const ROUTE_HEADINGS: &[&str] =
    &["ROUTE", "ROUTEID", "ROUTENO", "ROUTENUMBER", "ROUTENAME", "ROUND", "TOUR", "TRUCK", "VEHICLE"];
/// A warning names this many streets.
const MOST_NAMED: usize = 10;

/// A plan in the form that `evaluate` and `start_from` take.
#[derive(Debug, Serialize, ToSchema)]
pub struct RouteTable {
    /// By day, and then by name. Names that are numbers come in the order of their values.
    pub routes: Vec<ListedRoute>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct ListedRoute {
    /// As the table has it.
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<u16>)]
    pub day: Option<Day>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vehicle_type: Option<Id>,
    /// The ids of its streets and stops in the table's order, once for each pass.
    pub streets: Vec<Id>,
}

/// The indices of the header's row and of its columns.
struct Header {
    row: usize,
    width: usize,
    street: usize,
    route: usize,
    day: Option<usize>,
    vehicle_type: Option<usize>,
    /// In a route sheet that arcroute wrote.
    action: Option<usize>,
    stop: Option<usize>,
}

/// A row that puts work on a route.
struct Entry {
    /// What the row calls the work.
    key: String,
    route: usize,
}

/// Finds the work that a cell names.
struct Finder<'a> {
    instance: &'a Instance,
    streets: Directory,
    by_source: HashMap<&'a Id, Vec<usize>>,
    stops: HashMap<&'a Id, usize>,
}

/// Reads a CSV file or a workbook. A row names a street by its id, its layer's key or its name.
pub fn read_route_table(
    bytes: &[u8],
    instance: &Instance,
    mut limits: SizeLimits,
) -> Result<RouteTable, Faults> {
    // A route sheet has a row for each pass, and a street may have several.
    limits.streets = limits.nodes();
    let has_header = |table: &Table| Header::find(table).is_some();
    let tables = table::parse(bytes, is_zip(bytes), None, limits, has_header)?;
    let Some((header, table)) = tables.iter().find_map(|table| Some((Header::find(table)?, table))) else {
        let remedy = "send a CSV file or a workbook with one column headed street and one headed route";
        let cause = "no table of streets and routes is found";
        return Err(Fault::new("missing_column", cause, remedy).on_line(1).into());
    };

    let mut routes = Vec::new();
    let entries = header.entries(&table[header.row + 1..], instance, &mut routes)?;
    let warnings = Finder::new(instance).fill(&mut routes, &entries);

    routes.retain(|route| !route.streets.is_empty());
    if routes.is_empty() {
        let cause = "no row names a street that is to be served";
        let remedy = "name each street as the network does, by its id or its whole name";
        return Err(Fault::new("unknown_street", cause, remedy).on_line(table[header.row].line).into());
    }

    routes.sort_by_cached_key(|route| (route.day, route.name.parse::<u64>().ok(), route.name.to_lowercase()));
    Ok(RouteTable { routes, warnings })
}

impl Header {
    fn find(table: &Table) -> Option<Self> {
        table.iter().take(HEADER_WITHIN).enumerate().find_map(|(index, row)| Self::of(index, row))
    }

    fn of(index: usize, row: &Row) -> Option<Self> {
        let labels: Vec<String> = row.cells.iter().map(|cell| label(&cell.text())).collect();
        let column =
            |usual: &[&str]| usual.iter().find_map(|name| labels.iter().position(|label| label == name));

        Some(Self {
            row: index,
            width: labels.len(),
            street: column(STREET_HEADINGS)?,
            route: column(ROUTE_HEADINGS)?,
            day: column(&["DAY"]),
            vehicle_type: column(&["VEHICLETYPE"]),
            action: column(&["ACTION"]),
            stop: column(&["STOP"]),
        })
    }

    /// Adds each route to `routes` when it is first met.
    fn entries(
        &self,
        rows: &[Row],
        instance: &Instance,
        routes: &mut Vec<ListedRoute>,
    ) -> Result<Vec<Entry>, Faults> {
        let mut numbers = HashMap::new();
        let mut entries = Vec::new();
        let mut faults = Faults::default();

        for row in rows {
            checkpoint();
            let (key, route) = match self.read(row, instance) {
                Ok(Some(listed)) => listed,
                Ok(None) => continue,
                Err(fault) => {
                    faults.push(fault.on_line(row.line));
                    continue;
                }
            };

            let number = *numbers.entry((route.day, route.name.to_lowercase())).or_insert(routes.len());
            if number == routes.len() {
                routes.push(route);
            }
            entries.push(Entry { key, route: number });
        }
        faults.or(entries)
    }

    /// What the row calls its work, and its route. `None` if it serves nothing.
    fn read(&self, row: &Row, instance: &Instance) -> Result<Option<(String, ListedRoute)>, Fault> {
        check_width(row, self.width)?;
        let cell = |index: Option<usize>| index.map_or(&Cell::Blank, |index| Cell::at(&row.cells, index));
        // A route sheet guards what could be a formula with an apostrophe.
        let text = |index| cell(index).id().trim_start_matches('\'').to_owned();

        let action = cell(self.action).plain();
        let key = text(if action == "stop" { self.stop } else { Some(self.street) });
        let name = text(Some(self.route));
        if key.is_empty() || name.is_empty() || ["drive", "dump", "break"].contains(&action.as_str()) {
            return Ok(None);
        }

        let mut day = None;
        if let Some(horizon) = &instance.horizon {
            day = text(self.day).parse().ok().filter(|day| horizon.working_days().contains(day));
            if day.is_none() {
                let cause = format!("\"{:.40}\" is no working day of this plan", text(self.day));
                return Err(Fault::new("wrong_days", cause, "give the day's number in a column headed day"));
            }
        }

        let wanted = text(self.vehicle_type).to_lowercase();
        let own = instance.fleet.types.iter().find(|own| own.id.as_str().to_lowercase() == wanted);
        if own.is_none() && !wanted.is_empty() && !instance.fleet.types.is_empty() {
            let cause = format!("the fleet has no vehicle type \"{wanted:.40}\"");
            let remedy = format!("use one of: {}", instance.fleet.types.iter().map(|own| &own.id).join(", "));
            return Err(Fault::new("unknown_vehicle_type", cause, remedy));
        }

        let vehicle_type = own.map(|own| own.id.clone());
        Ok(Some((key, ListedRoute { name, day, vehicle_type, streets: Vec::new() })))
    }
}

impl<'a> Finder<'a> {
    fn new(instance: &'a Instance) -> Self {
        let mut by_source: HashMap<_, Vec<_>> = HashMap::new();
        for (index, street) in instance.streets.iter().enumerate() {
            if let Some(key) = &street.source_id {
                by_source.entry(key).or_default().push(index);
            }
        }
        Self {
            instance,
            streets: Directory::new(&instance.streets),
            by_source,
            stops: instance.stop_numbers(),
        }
    }

    /// `None` if nothing is called so.
    fn find(&self, key: &str) -> Option<Vec<Work>> {
        let id = Id::from(key);
        let by_source = self.by_source.get(&id).map(Vec::as_slice);
        match self.streets.with_id(&id).or(by_source).or_else(|| self.streets.named(key)) {
            Some(streets) => Some(streets.iter().copied().map(Work::Street).collect()),
            None => self.stops.get(&id).map(|&stop| vec![Work::Stop(stop)]),
        }
    }

    /// Puts the work on its routes, and returns the warnings.
    fn fill(&self, routes: &mut [ListedRoute], entries: &[Entry]) -> Vec<String> {
        let instance = self.instance;
        let mut is_listed: BTreeMap<Work, bool> = instance.work().map(|work| (work, false)).collect();

        // A name may stand for hundreds of streets, so each is looked up once for each route.
        let mut rows_by_key: HashMap<(&str, usize), usize> = HashMap::new();
        let mut routes_by_key: HashMap<(&str, Option<Day>), usize> = HashMap::new();
        for entry in entries {
            let rows = rows_by_key.entry((&entry.key, entry.route)).or_default();
            *routes_by_key.entry((&entry.key, routes[entry.route].day)).or_default() +=
                usize::from(*rows == 0);
            *rows += 1;
        }

        let mut unknown = Vec::new();
        let mut ambiguous = Vec::new();
        let mut placed: HashMap<(Work, Option<Day>), usize> = HashMap::new();
        for entry in entries {
            checkpoint();
            let Some(rows) = rows_by_key.remove(&(entry.key.as_str(), entry.route)) else { continue };
            let Some(found) = self.find(&entry.key) else {
                unknown.push(&entry.key);
                continue;
            };

            let route = &mut routes[entry.route];
            let sharers = routes_by_key[&(entry.key.as_str(), route.day)];
            if sharers > 1 && (found.len() > 1 || sharers > instance.duty(found[0]).visits) {
                ambiguous.push(&entry.key);
                continue;
            }

            for work in found {
                let Some(is_listed) = is_listed.get_mut(&work) else { continue };
                let duty = instance.duty(work);
                let placed = placed.entry((work, route.day)).or_default();

                // A route that is alone on a street makes all its passes.
                let wanted = if sharers == 1 { duty.visits } else { rows };
                let passes = wanted.min(duty.visits - *placed);
                route.streets.extend(std::iter::repeat_n(duty.id.clone(), passes));
                *placed += passes;
                *is_listed = true;
            }
        }

        let mut warnings = Vec::new();
        warn(&unknown, "are not in the network", &mut warnings);
        warn(&ambiguous, "are on several routes without saying which part is on which", &mut warnings);

        let missing = is_listed.values().filter(|&&is_listed| !is_listed).count();
        if missing > 0 {
            warnings.push(format!(
                "{missing} of the {} streets and stops to serve are on no route",
                is_listed.len()
            ));
        }
        warnings
    }
}

fn warn(keys: &[&String], finding: &str, warnings: &mut Vec<String>) {
    let keys = keys.iter().unique().collect_vec();
    if !keys.is_empty() {
        let names = keys.iter().take(MOST_NAMED).map(|key| format!("{:?}", format!("{key:.60}"))).join(", ");
        warnings
            .push(format!("{} of the table's streets {finding}, and are passed over: {names}", keys.len()));
    }
}
