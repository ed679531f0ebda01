//! Orders of links whose clusters are likely to be violated cuts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cut::Traffic;
use super::flow::stranded;
use super::graph::Graph;
use crate::model::HOME;
use crate::solver::random::Random;

/// About what a local flow adds: enough to outweigh the rounding of a few loads.
const LOCAL_CROSSINGS: f64 = 8.0;

/// The most heavily driven first, and then those that are nearest to being driven. This finds the sets whose
/// border is served an odd number of times and hardly driven.
pub fn by_driving(traffic: Traffic<'_>, random: &mut Random) -> Vec<usize> {
    let noise = random.unit().powi(2);
    let counts_passes = random.chance(0.3);
    let joins_home = random.chance(0.5);

    sorted(traffic, joins_home, |link| {
        let passes = if counts_passes { traffic.graph.links[link].passes as f64 } else { 0.0 };
        (traffic.driving[link] + passes - traffic.slack[link]) * (1.0 + noise * random.unit())
    })
}

/// The farthest from home first, by what the cuts leave of the costs. Each cluster's border then has some left.
pub fn by_distance(traffic: Traffic<'_>, random: &mut Random) -> Vec<usize> {
    let graph = traffic.graph;
    let noise = 0.1 * random.unit().powi(2);
    let mut distances = vec![f64::INFINITY; graph.node_count()];

    // The bits of numbers of zero or more sort as the numbers do.
    let mut queue = BinaryHeap::from([Reverse((0, HOME))]);
    distances[HOME] = 0.0;
    while let Some(Reverse((bits, node))) = queue.pop() {
        if f64::from_bits(bits) > distances[node] {
            continue;
        }
        for exit in graph.exits(node) {
            let link = exit.crossing.link();
            let length = traffic.slack[link] + noise * (0.5 + random.unit()) / (1.0 + traffic.driving[link]);
            let distance = distances[node] + length;
            if distance < distances[exit.to as usize] {
                distances[exit.to as usize] = distance;
                queue.push(Reverse((distance.to_bits(), exit.to as usize)));
            }
        }
    }

    sorted(traffic, false, |link| {
        let [from, to] = graph.links[link].ends;
        distances[from as usize].min(distances[to as usize])
    })
}

/// First the links within the set that is shortest of crossings, if loads could be split. Amounts count up to
/// three times over, which makes up for the rounding that this leaves out.
pub fn by_flow(traffic: Traffic<'_>, random: &mut Random) -> Vec<usize> {
    let rate = (1.0 + 2.0 * random.unit().powi(2)) * traffic.graph.crossings_per_amount();
    stranded_first(traffic, rate, supplies(traffic.graph, rate), random)
}

/// The same, but with some extra crossings for holding the nodes around one that is picked at random.
pub fn by_local_flow(traffic: Traffic<'_>, random: &mut Random) -> Vec<usize> {
    let graph = traffic.graph;
    let rate = (0.3 + 0.9 * random.unit()) * graph.crossings_per_amount();
    let mut supplies = supplies(graph, rate);

    let size = (graph.node_count() as f64).powf(random.unit()) as usize;
    let near = nodes_around(graph, 1 + random.below(graph.node_count() - 1), size);
    let extra = LOCAL_CROSSINGS * (0.3 + random.unit()) / near.len() as f64;
    for node in near {
        supplies[node] += extra;
    }
    stranded_first(traffic, rate, supplies, random)
}

fn supplies(graph: &Graph, rate: f64) -> Vec<f64> {
    graph.amounts.iter().map(|&amount| rate * amount as f64).collect()
}

/// About `size` nodes, breadth first.
fn nodes_around(graph: &Graph, centre: usize, size: usize) -> Vec<usize> {
    let mut near = vec![centre];
    let mut is_near = vec![false; graph.node_count()];
    is_near[centre] = true;

    let mut next = 0;
    while next < near.len() && near.len() < size {
        for exit in graph.exits(near[next]) {
            if !std::mem::replace(&mut is_near[exit.to as usize], true) {
                near.push(exit.to as usize);
            }
        }
        next += 1;
    }
    near
}

/// `rate` is the crossings that a unit of amount is taken to need.
fn stranded_first(traffic: Traffic<'_>, rate: f64, supplies: Vec<f64>, random: &mut Random) -> Vec<usize> {
    let graph = traffic.graph;
    let mut capacities = Vec::with_capacity(graph.links.len());
    for (link, driving) in graph.links.iter().zip(traffic.driving) {
        capacities.push((driving + link.passes as f64 - rate * link.amount as f64).max(0.0));
    }
    let is_stranded = stranded(graph, supplies, &capacities, traffic.stop);

    sorted(traffic, false, |link| {
        let is_inside = graph.links[link].ends.iter().all(|&end| is_stranded[end as usize]);
        let head_start = if is_inside { 1e6 } else { 0.0 };
        head_start + traffic.driving[link] + 0.5 * random.unit()
    })
}

/// The links by falling priority.
fn sorted(traffic: Traffic<'_>, joins_home: bool, mut priority: impl FnMut(usize) -> f64) -> Vec<usize> {
    let mut links = Vec::with_capacity(traffic.graph.links.len());
    for (number, link) in traffic.graph.links.iter().enumerate() {
        if joins_home || !link.ends.contains(&(HOME as u32)) {
            links.push((priority(number), number));
        }
    }

    links.sort_unstable_by(|one, other| other.0.total_cmp(&one.0));
    links.into_iter().map(|(_, link)| link).collect()
}
