//! Positions for a network that has no coordinates, such that distances on the page are like those along the
//! streets. Pivot scaling (Brandes and Pich, 2006) gives the outline, and stress majorisation the detail.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use petgraph::algo::dijkstra;
use petgraph::graph::{NodeIndex, UnGraph};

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
const LENGTHS: [f64; 2] = [0.4, 12.0];

type Graph = UnGraph<(), f64>;

/// A node, and its distance to every node.
struct Pivot {
    node: usize,
    distances: Vec<f64>,
}

/// By node; `None` if every street has coordinates.
pub fn layout(instance: &Instance) -> Option<BTreeMap<&Id, Point>> {
    Shapes::new(instance).gap(instance)?;
    let nodes = instance.streets.iter().flat_map(|street| [&street.from, &street.to]).unique().collect_vec();
    let graph = graph(instance, &nodes);
    let pivots = pivots(&graph);
    let mut points = outline(&pivots[..pivots.len().min(OUTLINE_PIVOTS)], &graph);
    (0..PASSES).for_each(|_| relax(&mut points, &pivots, &graph));
    Some(nodes.into_iter().zip(points.iter().map(|point| point.map(|at| (at * 1e3).round() / 1e3))).collect())
}

fn graph(instance: &Instance, nodes: &[&Id]) -> Graph {
    let mut graph = Graph::default();
    let numbers: HashMap<_, _> = nodes.iter().map(|&node| (node, graph.add_node(()))).collect();
    let costs = instance.streets.iter().map(|street| street.cost.to_f64()).filter(|&cost| cost > 0.0);
    let costs = costs.sorted_by(f64::total_cmp).collect_vec();
    let median = costs.get(costs.len() / 2).copied().unwrap_or(1.0);
    for street in instance.streets.iter().filter(|street| street.from != street.to) {
        let length = (street.cost.to_f64() / median).clamp(LENGTHS[0], LENGTHS[1]);
        graph.add_edge(numbers[&street.from], numbers[&street.to], length);
    }
    graph
}

/// Each is the node farthest from those before it. Nodes that it cannot reach count as just beyond the rest.
fn pivots(graph: &Graph) -> Vec<Pivot> {
    let size = graph.node_count();
    let (mut nearest, mut beyond) = (vec![f64::MAX; size], LENGTHS[1]);
    let pivot = |_| {
        checkpoint();
        let node = nearest.iter().position_max_by(|one, other| one.total_cmp(other)).unwrap_or(0);
        let reached = dijkstra(graph, NodeIndex::new(node), None, |edge| *edge.weight());
        beyond = reached.values().copied().fold(beyond, f64::max);
        let distances = graph.node_indices().map(|to| *reached.get(&to).unwrap_or(&beyond)).collect_vec();
        nearest.iter_mut().zip(&distances).for_each(|(nearest, distance)| *nearest = nearest.min(*distance));
        Pivot { node, distances }
    };
    (0..(EFFORT / size).max(FEWEST_PIVOTS).min(size)).map(pivot).collect()
}

/// The two main axes of the squared distances to the pivots, by power iteration.
fn outline(pivots: &[Pivot], graph: &Graph) -> Vec<Point> {
    let size = graph.node_count();
    let centred = |pivot: &Pivot| {
        let mean = pivot.distances.iter().map(|distance| distance.powi(2)).sum::<f64>() / size as f64;
        pivot.distances.iter().map(|distance| distance.powi(2) - mean).collect_vec()
    };
    let mut rows = pivots.iter().map(centred).collect_vec();
    for node in 0..size {
        let mean = rows.iter().map(|row| row[node]).sum::<f64>() / rows.len() as f64;
        rows.iter_mut().for_each(|row| row[node] -= mean);
    }
    let dot = |one: &[f64], other: &[f64]| one.iter().zip(other).map(|(one, other)| one * other).sum::<f64>();
    let add = |to: &mut [f64], factor: f64, row: &[f64]| {
        to.iter_mut().zip(row).for_each(|(to, at)| *to += factor * at)
    };
    let mut axes =
        [1.0, 2.0].map(|pace: f64| (0..size).map(|node| (node as f64 * pace + 1.0).sin()).collect_vec());
    for axis in [0, 1].into_iter().flat_map(|axis| [axis; PASSES]) {
        let mut next = vec![0.0; size];
        rows.iter().for_each(|row| add(&mut next, dot(row, &axes[axis]), row));
        let overlap = if axis == 1 { dot(&next, &axes[0]) } else { 0.0 };
        add(&mut next, -overlap, &axes[0]);
        let length = dot(&next, &next).sqrt().max(f64::MIN_POSITIVE);
        axes[axis] = next.iter().map(|at| at / length).collect();
    }
    // The jitter parts nodes that the pivots cannot tell apart.
    let reach = pivots[0].distances.iter().copied().fold(0.0, f64::max) * (size as f64).sqrt() / 4.0;
    let point =
        |node: usize| [0, 1].map(|axis| axes[axis][node] * reach + ((node * (7 + axis)) as f64).sin() / 10.0);
    (0..size).map(point).collect()
}

/// Moves each node to where the pivots, its neighbours and theirs would have it, with the near ones
/// counting most.
fn relax(points: &mut [Point], pivots: &[Pivot], graph: &Graph) {
    /// Beyond this many, the streets at a junction add time and no clarity.
    const BRANCHES: usize = 6;
    let stands_for = (points.len() as f64 / pivots.len() as f64).sqrt();
    let links = |node: usize| {
        let edges = graph.edges(NodeIndex::new(node)).take(BRANCHES);
        edges.map(|edge| (petgraph::visit::EdgeRef::target(&edge).index(), *edge.weight()))
    };
    for node in 0..points.len() {
        checkpoint();
        let far = pivots.iter().map(|pivot| (pivot.node, pivot.distances[node], stands_for));
        let near = links(node).flat_map(|(next, length)| {
            let beyond = links(next).map(move |(other, further)| (other, length + further, 0.3));
            beyond.chain([(next, length, 1.0)])
        });
        let (mut sum, mut weights, here) = ([0.0; 2], 0.0, points[node]);
        for (other, wanted, weight) in far.chain(near).filter(|term| term.0 != node) {
            let (there, weight) = (points[other], weight / (wanted * wanted));
            let offset = [here[0] - there[0], here[1] - there[1]];
            let stretch = wanted / (offset[0] * offset[0] + offset[1] * offset[1]).sqrt().max(1e-9);
            (0..2).for_each(|axis| sum[axis] += weight * (there[axis] + offset[axis] * stretch));
            weights += weight;
        }
        points[node] = if weights > 0.0 { sum.map(|sum| sum / weights) } else { here };
    }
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
