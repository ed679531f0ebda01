//! A seeded network that is like roads: a jittered grid with gaps, dead ends and faster main roads.

use petgraph::unionfind::UnionFind;
use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::{Rng, SeedableRng};
use serde_json::{Value, json};

/// The share of the grid's links that are streets. It gives about three at a corner, as towns have.
const DENSITY: f64 = 0.72;
/// Every so many rows and columns, a main road runs without gaps.
const MAIN_ROADS: usize = 12;

/// About `streets` two-way streets that all need service, and a vehicle that holds about a hundred.
pub fn city(streets: usize, seed: u64) -> Value {
    let side = (streets as f64 / (2.0 * DENSITY + 0.08)).sqrt().ceil() as usize + 1;
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let mut unit = || f64::from(random.next_u32()) / f64::from(u32::MAX);
    let places: Vec<[f64; 2]> = (0..side * side)
        .map(|node| [node % side, node / side].map(|at| (at as f64 + unit() * 0.6) * 100.0))
        .collect();
    let mut links = Vec::new();
    for node in 0..side * side {
        let (column, row) = (node % side, node / side);
        links.extend((column + 1 < side).then(|| (node, node + 1, row % MAIN_ROADS == 0, unit())));
        links.extend((row + 1 < side).then(|| (node, node + side, column % MAIN_ROADS == 0, unit())));
    }
    links.sort_by(|one, other| other.2.cmp(&one.2).then(one.3.total_cmp(&other.3)));
    let mut parts = UnionFind::new(side * side);
    let (mut kept, spare): (Vec<_>, Vec<_>) = links.into_iter().partition(|link| parts.union(link.0, link.1));
    kept.extend(spare.into_iter().take(streets.saturating_sub(kept.len())));
    kept.sort_by_key(|link| (link.0, link.1));
    let street = |(from, to, is_main, _): (usize, usize, bool, f64)| {
        let length = (places[from][0] - places[to][0]).hypot(places[from][1] - places[to][1]);
        let cost = (length * if is_main { 0.5 } else { 1.0 }).round();
        json!({"from": from, "to": to, "cost": cost, "demand": (length * (0.5 + unit())).round()})
    };
    let node = |(id, [east, north]): (usize, &[f64; 2])| json!({"id": id, "lon": east / 111e3, "lat": north / 111e3});
    json!({
        "depot": side * (side / 2) + side / 2,
        "fleet": {"capacity": 10_000},
        "streets": kept.into_iter().map(street).collect::<Vec<_>>(),
        "nodes": places.iter().enumerate().map(node).collect::<Vec<_>>(),
    })
}
