//! Turns the depot, the dumps and the end from positions into nodes, and chooses a depot where a map has none.

use std::collections::HashMap;

use petgraph::algo::{dijkstra, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use serde_json::Value;

use super::Document;
use super::columns::cell_text;
use crate::model::{Fault, Position, checkpoint, metres};

/// A yard may lie this far from the nearest street on the map. Beyond it a mistake is likelier.
const FARTHEST_M: f64 = 500.0;

pub fn position(value: &Value) -> Option<Position> {
    Some([value.get(0)?.as_f64()?, value.get(1)?.as_f64()?])
}

pub fn is_in_degrees([lon, lat]: Position) -> bool {
    lon.abs() <= 180.0 && lat.abs() <= 90.0
}

/// A document's streets, as far as they can be read before it is validated.
struct Outline {
    /// Edges say whether their street is required.
    graph: DiGraph<String, bool>,
    nodes: HashMap<String, NodeIndex>,
    positions: HashMap<NodeIndex, Position>,
    /// The largest part in which every node can be reached from every other.
    main: Vec<NodeIndex>,
}

pub fn resolve(document: &mut Document) {
    let dumps = (0..document.value["dumps"].as_array().map_or(0, Vec::len))
        .map(|index| ("dump", format!("/dumps/{index}/at")));
    let places = [("depot", "/depot".into()), ("end", "/fleet/end_at".into())].into_iter().chain(dumps);
    let given: Vec<_> = places
        .filter_map(|(what, pointer)| Some((what, as_position(document.value.pointer(&pointer)?)?, pointer)))
        .collect();
    let needs_depot = document.chooses_depot && document.value["depot"].is_null();
    if given.is_empty() && !needs_depot {
        return;
    }
    let outline = Outline::new(&document.value);
    for (what, point, pointer) in given.into_iter().take(200) {
        checkpoint();
        let Some(place) =
            document.value.pointer(&pointer).filter(|place| !outline.nodes.contains_key(&cell_text(place)))
        else {
            continue;
        };
        match outline.snap(point, &document.value).map_err(|(code, cause, remedy)| {
            Fault::new(code, format!("the {what} at {place} {cause}"), remedy)
        }) {
            Ok((node, distance)) => {
                document
                    .warnings
                    .push(format!("the {what} is node {node:?}, {distance:.0} m from the position given"));
                document.value.pointer_mut(&pointer).into_iter().for_each(|place| *place = node.into());
            }
            Err(fault) => document.faults.push(fault.at(pointer)),
        }
    }
    if let Some(centre) = needs_depot.then(|| outline.centre()).flatten() {
        let at = outline
            .positions
            .get(&centre)
            .map(|[lon, lat]| format!(" at {lon:.5},{lat:.5}"))
            .unwrap_or_default();
        document.warnings.push(format!(
            "no depot was given, so the central node {:?}{at} was chosen",
            outline.graph[centre]
        ));
        document.value["depot"] = outline.graph[centre].clone().into();
    }
}

/// `[lon, lat]`, `{"lon": …, "lat": …}` or `"lon,lat"`.
fn as_position(value: &Value) -> Option<Position> {
    match value {
        Value::String(text) => text
            .split_once(',')
            .and_then(|(lon, lat)| Some([lon.trim().parse().ok()?, lat.trim().parse().ok()?])),
        Value::Object(_) => Some([value["lon"].as_f64()?, value["lat"].as_f64()?]),
        _ => position(value),
    }
}

impl Outline {
    fn new(document: &Value) -> Self {
        let (mut graph, mut nodes, mut positions) = (DiGraph::new(), HashMap::new(), HashMap::new());
        for street in document["streets"].as_array().into_iter().flatten() {
            checkpoint();
            let [from, to] = ["from", "to"].map(|end| {
                *nodes.entry(cell_text(&street[end])).or_insert_with_key(|id| graph.add_node(id.clone()))
            });
            let is_required = street["required"].as_bool().unwrap_or(street["demand"].as_f64() > Some(0.0));
            graph.add_edge(from, to, is_required);
            if street["one_way"] != true {
                graph.add_edge(to, from, is_required);
            }
            let line = street["geometry"].as_array().map_or(&[][..], Vec::as_slice);
            positions.extend(
                [(from, line.first()), (to, line.last())]
                    .into_iter()
                    .filter_map(|(node, end)| Some((node, position(end?)?))),
            );
        }
        let listed = document["nodes"].as_array().into_iter().flatten();
        positions.extend(
            listed.filter_map(|node| Some((*nodes.get(&cell_text(&node["id"]))?, as_position(node)?))),
        );
        let mut main = kosaraju_scc(&graph).into_iter().max_by_key(Vec::len).unwrap_or_default();
        main.sort_unstable();
        Self { graph, nodes, positions, main }
    }

    /// The nearest node of the main part, or failing that of any. An error is a code, a cause and a remedy.
    fn snap(
        &self,
        point: Position,
        document: &Value,
    ) -> Result<(&str, f64), (&'static str, String, &'static str)> {
        let nearest = |nodes: &mut dyn Iterator<Item = NodeIndex>, point| {
            let placed = nodes.filter_map(|node| Some((node, *self.positions.get(&node)?)));
            let (node, position) = placed
                .min_by(|one, other| flat_distance(point, one.1).total_cmp(&flat_distance(point, other.1)))?;
            Some((self.graph[node].as_str(), metres(point, position)))
        };
        let Some(anywhere) = nearest(&mut self.graph.node_indices(), point) else {
            return Err((
                "no_coordinates",
                "is a position, but the streets have none".into(),
                "name a node, or give the nodes' positions",
            ));
        };
        if !is_in_degrees(point) {
            return Err((
                "far_from_streets",
                "is not in degrees".into(),
                "give its longitude and latitude in WGS 84",
            ));
        }
        // Halfway along a country road, every corner is far.
        let lines = document["streets"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(|street| street["geometry"].as_array());
        let is_beside_a_street =
            || lines.flatten().filter_map(position).any(|bend| flat_distance(point, bend) <= FARTHEST_M);
        match nearest(&mut self.main.iter().copied(), point) {
            Some(connected) if connected.1 <= FARTHEST_M => Ok(connected),
            _ if anywhere.1 <= FARTHEST_M || is_beside_a_street() => Ok(anywhere),
            _ => {
                let is_swapped = nearest(&mut self.graph.node_indices(), [point[1], point[0]])
                    .is_some_and(|(_, distance)| distance <= FARTHEST_M);
                let remedy = if is_swapped {
                    "swap the two numbers: longitude comes first"
                } else {
                    "give a longitude and a latitude within 500 m of a street"
                };
                Err(("far_from_streets", format!("is {:.0} m from the nearest corner", anywhere.1), remedy))
            }
        }
    }

    /// The node in the middle of the main part, among those with work at them.
    fn centre(&self) -> Option<NodeIndex> {
        let working: Vec<_> = self
            .main
            .iter()
            .copied()
            .filter(|&node| self.graph.edges(node).any(|edge| *edge.weight()))
            .collect();
        let nodes = if working.is_empty() { &self.main } else { &working };
        if let Some(points) = nodes.iter().map(|node| self.positions.get(node)).collect::<Option<Vec<_>>>() {
            let mean =
                [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64);
            return nodes
                .iter()
                .zip(points)
                .min_by(|one, other| flat_distance(mean, *one.1).total_cmp(&flat_distance(mean, *other.1)))
                .map(|(node, _)| *node);
        }
        // Without positions: halfway between two nodes that are many streets apart.
        let hops = |from| dijkstra(&self.graph, from, None, |_| 1);
        let from_first = hops(*nodes.first()?);
        let from_one = hops(*nodes.iter().max_by_key(|&node| from_first.get(node))?);
        let from_other = hops(*nodes.iter().max_by_key(|&node| from_one.get(node))?);
        nodes.iter().copied().min_by_key(|node| from_one.get(node).max(from_other.get(node)))
    }
}

/// In metres, on a plane that touches the globe there: quick, and close enough within a town.
fn flat_distance([lon, lat]: Position, [to_lon, to_lat]: Position) -> f64 {
    const METRES_A_DEGREE: f64 = 111_200.0;
    ((to_lon - lon) * lat.to_radians().cos()).hypot(to_lat - lat) * METRES_A_DEGREE
}
