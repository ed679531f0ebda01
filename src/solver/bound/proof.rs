//! Turns approximate weights into exact ones that overcharge no street.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cut::Cut;
use super::graph::Graph;
use super::weights::Weights;
use crate::model::{HOME, Relaxation};

/// Weights are rounded to about this share of a link's mean cost, which keeps certificates short.
const PRECISION: f64 = 1e-7;
/// They also stay within the digits that a JSON number keeps, even if they reach the cost of all links.
const MOST_DIGITS: i32 = 14;

/// All figures are in billionths.
#[derive(Default)]
pub struct Proof {
    /// What it proves beyond the dead ends and the cheapest serving.
    pub value: i128,
    cuts: Vec<(Cut, i128)>,
    /// By node of the graph. Empty if all are zero.
    potentials: Vec<i128>,
}

impl Proof {
    pub fn new(graph: &Graph, relaxation: &Relaxation, weights: &Weights) -> Self {
        let grain = grain(graph, weights);
        let exact = |weight: f64| (weight * weights.unit / grain as f64).round() as i128 * grain;

        let mut potentials: Vec<i128> =
            weights.potentials.iter().map(|&potential| exact(potential)).collect();
        if graph.is_directed {
            flatten(graph, relaxation, &mut potentials, grain);
        }

        let mut value = 0;
        let mut room = Vec::with_capacity(graph.links.len());
        for link in &graph.links {
            let edge = &relaxation.edges[link.edge];
            let rise = potentials[link.ends[1] as usize] - potentials[link.ends[0] as usize];
            value += edge.serving_cost(rise) - edge.serving_cost(0);
            room.push((edge.driving_cost(rise) / grain).min(i64::MAX.into()) as i64);
        }

        let mut cuts: Vec<(&Cut, i64)> =
            weights.rows.iter().map(|row| (&row.cut, (exact(row.weight) / grain) as i64)).collect();
        fit(&mut cuts, &mut room);

        let weighted = cuts.into_iter().filter(|&(_, weight)| weight > 0);
        let cuts: Vec<_> = weighted.map(|(cut, weight)| (cut.clone(), i128::from(weight) * grain)).collect();
        value += cuts.iter().map(|(cut, weight)| i128::from(cut.need) * weight).sum::<i128>();
        Self { value, cuts, potentials }
    }

    /// The cuts as edges of the relaxation, with those of the dead ends.
    pub fn cuts(&self, graph: &Graph, relaxation: &Relaxation) -> Vec<(Vec<usize>, i128)> {
        let mut cuts = Vec::new();
        for (cut, weight) in &self.cuts {
            cuts.push((cut.links().map(|link| graph.links[link].edge).collect(), *weight));
        }
        for &edge in &graph.dead_ends {
            cuts.push((vec![edge], relaxation.edges[edge].driving_cost(0)));
        }
        cuts
    }

    /// By node of the relaxation.
    pub fn potentials(&self, graph: &Graph) -> Vec<i128> {
        let potential = |place: &Option<usize>| self.potentials.get((*place)?).copied();
        graph.places.iter().map(|place| potential(place).unwrap_or(0)).collect()
    }
}

/// The power of ten that all weights and potentials are multiples of.
fn grain(graph: &Graph, weights: &Weights) -> i128 {
    let all_links = weights.unit * graph.links.len() as f64;
    let wanted = (weights.unit * PRECISION).log10().floor() as i32;
    let least = all_links.max(1.0).log10().ceil() as i32 - MOST_DIGITS;
    10i128.pow(wanted.max(least).max(0) as u32)
}

/// Lowers potentials until none rises along a link by more than driving it costs, and then makes home's zero.
fn flatten(graph: &Graph, relaxation: &Relaxation, potentials: &mut [i128], grain: i128) {
    let mut queue: BinaryHeap<_> = potentials.iter().copied().zip(0..).map(Reverse).collect();

    while let Some(Reverse((potential, node))) = queue.pop() {
        if potential > potentials[node] {
            continue;
        }
        for exit in graph.exits(node) {
            let edge = &relaxation.edges[graph.links[exit.crossing.link()].edge];
            let Some(cost) = edge.driving[exit.crossing.inner_end()] else { continue };

            let highest = potential + cost - cost % grain;
            if highest < potentials[exit.to as usize] {
                potentials[exit.to as usize] = highest;
                queue.push(Reverse((highest, exit.to as usize)));
            }
        }
    }

    let home = potentials[HOME];
    for potential in potentials {
        *potential -= home;
    }
}

/// Takes what links are overcharged from the cuts that need least, and gives what is left to those that need most.
fn fit(cuts: &mut [(&Cut, i64)], room: &mut [i64]) {
    let charge = |room: &mut [i64], cut: &Cut, weight: i64| {
        if weight != 0 {
            cut.links().for_each(|link| room[link] -= weight);
        }
    };
    let tightest = |room: &[i64], cut: &Cut| cut.links().map(|link| room[link]).min().unwrap_or(0);

    cuts.sort_by_key(|(cut, _)| (cut.need, Reverse(cut.border.len())));
    for (cut, weight) in cuts.iter() {
        charge(room, cut, *weight);
    }

    for (cut, weight) in cuts.iter_mut().filter(|(_, weight)| *weight > 0) {
        let change = tightest(room, cut).clamp(-*weight, 0);
        *weight += change;
        charge(room, cut, change);
    }
    debug_assert!(room.iter().all(|&room| room >= 0));

    for (cut, weight) in cuts.iter_mut().rev() {
        let change = tightest(room, cut);
        *weight += change;
        charge(room, cut, change);
    }
}
