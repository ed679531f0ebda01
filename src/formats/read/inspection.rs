//! How an upload is read, for someone to look at before solving it.

use std::collections::{BTreeMap, HashMap};

use petgraph::unionfind::UnionFind;
use serde::Serialize;
use utoipa::ToSchema;

use super::globe::rounded;
use super::options::ReadOptions;
use super::pipeline::read_and_report;
use super::report::{FarPoint, LayerSummary, Report};
use crate::model::{Fault, Id, Instance, Position, Shapes, Street, checkpoint};

/// A layer in pieces may have as many parts as streets.
const MOST_PARTS: usize = 20;

/// What is in the files, and what was made of it.
#[derive(Debug, Serialize, ToSchema)]
pub struct Inspection {
    /// As `format` names it. Absent if it is not known.
    pub format: Option<&'static str>,
    pub layers: Vec<LayerSummary>,
    /// Absent if there are faults.
    pub network: Option<NetworkSummary>,
    pub far_points: Vec<FarPoint>,
    pub warnings: Vec<String>,
    /// Why an upload of these files and settings would be refused.
    pub faults: Vec<Fault>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct NetworkSummary {
    pub nodes: usize,
    pub one_way_streets: usize,
    pub stops: usize,
    pub all: Extent,
    pub required: Extent,
    /// The required streets that no plan serves.
    pub unserved: Extent,
    /// The number of connected parts, whatever the streets' directions.
    pub part_count: usize,
    /// The twenty with the most streets.
    pub parts: Vec<Part>,
}

/// Some streets.
#[derive(Debug, Serialize, ToSchema)]
pub struct Extent {
    pub streets: usize,
    /// Absent unless each has a length.
    pub length_m: Option<f64>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct Part {
    pub extent: Extent,
    /// One of its streets, to find it by.
    pub street: Id,
    /// Where that street starts, as `[lon, lat]`.
    #[schema(value_type = Option<Vec<f64>>)]
    pub position: Option<Position>,
}

/// Reads an upload as far as it can be read.
pub fn inspect(file: impl AsRef<[u8]>, options: &ReadOptions) -> Inspection {
    let mut report = Report { is_wanted: true, ..Report::default() };
    let outcome = read_and_report(file, options, &mut report);

    let Report { format, layers, far_points, .. } = report;
    let mut inspection =
        Inspection { format, layers, network: None, far_points, warnings: Vec::new(), faults: Vec::new() };
    match outcome {
        Ok(reading) => {
            inspection.network = Some(NetworkSummary::of(&reading.instance));
            inspection.warnings = reading.warnings;
        }
        Err(faults) => inspection.faults = faults.as_slice().to_vec(),
    }
    inspection
}

impl NetworkSummary {
    fn of(instance: &Instance) -> Self {
        let streets = &instance.streets;
        let mut numbers = HashMap::new();
        let mut joined = UnionFind::new(2 * streets.len());
        for street in streets {
            checkpoint();
            let [from, to] = [&street.from, &street.to].map(|node| {
                let next = numbers.len();
                *numbers.entry(node).or_insert(next)
            });
            if !street.closed {
                joined.union(from, to);
            }
        }

        let mut members: BTreeMap<usize, Vec<&Street>> = BTreeMap::new();
        for street in streets.iter().filter(|street| !street.closed) {
            members.entry(joined.find_mut(numbers[&street.from])).or_default().push(street);
        }
        let mut parts: Vec<Vec<&Street>> = members.into_values().collect();
        parts.sort_by_key(|part| std::cmp::Reverse(part.len()));

        let shapes = Shapes::new(instance);
        let describe = |part: &Vec<&Street>| Part {
            extent: Extent::of(part.iter().copied()),
            street: part[0].id.clone(),
            position: shapes.node(&part[0].from),
        };
        Self {
            nodes: numbers.len(),
            one_way_streets: streets.iter().filter(|street| street.one_way).count(),
            stops: instance.stops.len(),
            all: Extent::of(streets.iter()),
            required: Extent::of(streets.iter().filter(|street| street.required)),
            unserved: Extent::of(streets.iter().filter(|street| street.unserved.is_some())),
            part_count: parts.len(),
            parts: parts.iter().take(MOST_PARTS).map(describe).collect(),
        }
    }
}

impl Extent {
    fn of<'a>(streets: impl Iterator<Item = &'a Street> + Clone) -> Self {
        let total: Option<f64> = streets.clone().map(|street| Some(street.length_m?.to_f64())).sum();
        Self { streets: streets.count(), length_m: total.map(|metres| rounded(metres, 1).abs()) }
    }
}
