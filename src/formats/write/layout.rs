//! Positions for a network that has no coordinates, such that distances on the page are like those along the
//! streets. Pivot scaling (Brandes and Pich, 2006) gives the outline, and stress majorisation the detail.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use petgraph::algo::dijkstra;
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;

use crate::model::{Id, Instance, Shapes, checkpoint};

/// East and north, in median street lengths.
pub type Point = [f64; 2];

/// Nodes times pivots, which the time goes by. A small network has every node as a pivot.
const EFFORT: usize = 400_000;
const FEWEST_PIVOTS: usize = 6;
/// The outline needs no more pivots than this.
const OUTLINE_PIVOTS: usize = 50;
const PASSES: usize = 60;
/// Lengths are kept within these multiples of the median, so that no street vanishes or fills the page.
const SHORTEST: f64 = 0.4;
const LONGEST: f64 = 12.0;
/// Beyond this many, the streets at a junction add time and no clarity.
const MOST_BRANCHES: usize = 6;
/// How much a neighbour's neighbour counts, beside a neighbour.
const SECOND_NEIGHBOUR_WEIGHT: f64 = 0.3;

type Graph = UnGraph<(), f64>;

/// A node, and its distance to every node.
struct Pivot {
    node: usize,
    distances: Vec<f64>,
}

/// The wish that a node be at some distance from another.
struct Spring {
    other: usize,
    length: f64,
    weight: f64,
}

/// By node; `None` if every street has coordinates.
pub fn layout(instance: &Instance) -> Option<BTreeMap<&Id, Point>> {
    Shapes::new(instance).gap(instance)?;

    let nodes = instance.streets.iter().flat_map(|street| [&street.from, &street.to]).unique().collect_vec();
    let graph = graph(instance, &nodes);
    let pivots = pivots(&graph);

    let mut points = outline(&pivots[..pivots.len().min(OUTLINE_PIVOTS)], nodes.len());
    for _ in 0..PASSES {
        relax(&mut points, &pivots, &graph);
    }

    let rounded = points.iter().map(|point| point.map(|at| (at * 1e3).round() / 1e3));
    Some(nodes.into_iter().zip(rounded).collect())
}

fn graph(instance: &Instance, nodes: &[&Id]) -> Graph {
    let costs = instance.streets.iter().map(|street| street.cost.to_f64()).filter(|&cost| cost > 0.0);
    let costs = costs.sorted_by(f64::total_cmp).collect_vec();
    let median = costs.get(costs.len() / 2).copied().unwrap_or(1.0);

    let mut graph = Graph::default();
    let numbers: HashMap<_, _> = nodes.iter().map(|&node| (node, graph.add_node(()))).collect();
    for street in instance.streets.iter().filter(|street| street.from != street.to) {
        let length = (street.cost.to_f64() / median).clamp(SHORTEST, LONGEST);
        graph.add_edge(numbers[&street.from], numbers[&street.to], length);
    }
    graph
}

/// Each is the node farthest from those before it. Nodes that it cannot reach count as just beyond the rest.
fn pivots(graph: &Graph) -> Vec<Pivot> {
    let size = graph.node_count();
    let count = (EFFORT / size).max(FEWEST_PIVOTS).min(size);

    let mut pivots = Vec::new();
    let mut to_nearest_pivot = vec![f64::MAX; size];
    let mut beyond = LONGEST;
    for _ in 0..count {
        checkpoint();
        let node = to_nearest_pivot.iter().position_max_by(|one, other| one.total_cmp(other)).unwrap_or(0);

        let reached = dijkstra(graph, NodeIndex::new(node), None, |edge| *edge.weight());
        beyond = reached.values().copied().fold(beyond, f64::max);
        let distances = graph.node_indices().map(|to| *reached.get(&to).unwrap_or(&beyond)).collect_vec();

        for (nearest, distance) in to_nearest_pivot.iter_mut().zip(&distances) {
            *nearest = nearest.min(*distance);
        }
        pivots.push(Pivot { node, distances });
    }
    pivots
}

/// Places the nodes along the two main axes of their squared distances to the pivots.
fn outline(pivots: &[Pivot], size: usize) -> Vec<Point> {
    let rows = double_centred(pivots, size);
    let arbitrary = |pace: f64| (0..size).map(|node| (node as f64 * pace + 1.0).sin()).collect_vec();
    let east = main_axis(&rows, arbitrary(1.0), None);
    let north = main_axis(&rows, arbitrary(2.0), Some(&east));

    let reach = pivots[0].distances.iter().copied().fold(0.0, f64::max) * (size as f64).sqrt() / 4.0;
    // The jitter parts nodes that the pivots cannot tell apart.
    let jitter = |seed: usize| (seed as f64).sin() / 10.0;
    let point = |node: usize| [east[node] * reach + jitter(node * 7), north[node] * reach + jitter(node * 8)];
    (0..size).map(point).collect()
}

/// The squared distances, a row for each pivot, shifted so that each row and each column sums to zero.
fn double_centred(pivots: &[Pivot], size: usize) -> Vec<Vec<f64>> {
    let mut rows = Vec::new();
    for pivot in pivots {
        let mean = pivot.distances.iter().map(|distance| distance.powi(2)).sum::<f64>() / size as f64;
        rows.push(pivot.distances.iter().map(|distance| distance.powi(2) - mean).collect_vec());
    }

    for node in 0..size {
        let mean = rows.iter().map(|row| row[node]).sum::<f64>() / rows.len() as f64;
        for row in &mut rows {
            row[node] -= mean;
        }
    }
    rows
}

/// Power iteration from `axis`, keeping at right angles to an axis that was found before.
fn main_axis(rows: &[Vec<f64>], mut axis: Vec<f64>, earlier: Option<&[f64]>) -> Vec<f64> {
    for _ in 0..PASSES {
        checkpoint();
        let mut next = vec![0.0; axis.len()];
        for row in rows {
            add_multiple(&mut next, dot(row, &axis), row);
        }
        if let Some(earlier) = earlier {
            let overlap = dot(&next, earlier);
            add_multiple(&mut next, -overlap, earlier);
        }

        let length = dot(&next, &next).sqrt().max(f64::MIN_POSITIVE);
        axis = next.iter().map(|at| at / length).collect();
    }
    axis
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

fn add_multiple(sum: &mut [f64], factor: f64, row: &[f64]) {
    for (sum, value) in sum.iter_mut().zip(row) {
        *sum += factor * value;
    }
}

/// Moves each node to where the pivots, its neighbours and theirs would have it.
fn relax(points: &mut [Point], pivots: &[Pivot], graph: &Graph) {
    // A pivot stands for the nodes around it.
    let pivot_weight = (points.len() as f64 / pivots.len() as f64).sqrt();

    let mut springs = Vec::new();
    for node in 0..points.len() {
        checkpoint();
        springs.clear();
        for pivot in pivots {
            springs.push(Spring { other: pivot.node, length: pivot.distances[node], weight: pivot_weight });
        }
        for (neighbour, length) in neighbours(graph, node) {
            for (other, further) in neighbours(graph, neighbour) {
                springs.push(Spring { other, length: length + further, weight: SECOND_NEIGHBOUR_WEIGHT });
            }
            springs.push(Spring { other: neighbour, length, weight: 1.0 });
        }

        points[node] = balance(points, node, &springs);
    }
}

/// Each with the length of the street to it.
fn neighbours(graph: &Graph, node: usize) -> impl Iterator<Item = (usize, f64)> {
    let edges = graph.edges(NodeIndex::new(node)).take(MOST_BRANCHES);
    edges.map(|edge| (edge.target().index(), *edge.weight()))
}

/// The mean of the places where each spring would have the node. Short springs count most.
fn balance(points: &[Point], node: usize, springs: &[Spring]) -> Point {
    let here = points[node];

    let mut sum = [0.0; 2];
    let mut weights = 0.0;
    for spring in springs.iter().filter(|spring| spring.other != node) {
        let there = points[spring.other];
        let offset = [here[0] - there[0], here[1] - there[1]];
        let stretch = spring.length / (offset[0] * offset[0] + offset[1] * offset[1]).sqrt().max(1e-9);

        let weight = spring.weight / (spring.length * spring.length);
        for axis in 0..2 {
            sum[axis] += weight * (there[axis] + offset[axis] * stretch);
        }
        weights += weight;
    }

    if weights > 0.0 { sum.map(|sum| sum / weights) } else { here }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::testing::{grid, instance};

    #[test]
    fn a_grid_comes_out_unfolded() {
        let mut document = grid(9, 99);
        document["streets"].as_array_mut().unwrap().iter_mut().for_each(|street| street["cost"] = 5.into());
        let instance = instance(document);
        let points = layout(&instance).unwrap();
        let apart = |one: &Point, other: &Point| (one[0] - other[0]).hypot(one[1] - other[1]);
        assert!(
            instance.streets.iter().all(|street| apart(&points[&street.from], &points[&street.to]) < 1.6)
        );
        assert!(points.values().array_combinations().all(|[one, other]| apart(one, other) > 0.7));
    }

    #[test]
    fn loops_islands_and_free_streets_get_places() {
        let street = |from, to| json!({"from": from, "to": to, "cost": 0});
        for streets in [json!([street(1, 1)]), json!([street(1, 2), street(3, 4), street(5, 5)])] {
            let instance = instance(json!({"depot": 1, "streets": streets}));
            let points = layout(&instance).unwrap();
            assert!(points.values().flatten().all(|at| at.is_finite()));
            assert!(points.values().array_combinations().all(|[one, other]| one != other));
        }
    }
}
