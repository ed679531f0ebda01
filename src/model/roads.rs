//! The streets as a directed graph, with exact distances to and from the depot.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::{Amount, Direction, Id, Instance, Street};

/// Nodes numbered from 0 in the order that the streets mention them.
pub struct Roads<'a> {
    numbers: HashMap<&'a Id, usize>,
    /// By node; `None` where no legal drive exists.
    from_depot: Vec<Option<Amount>>,
    to_depot: Vec<Option<Amount>>,
}

impl<'a> Roads<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let mut numbers = HashMap::new();
        for id in instance.streets.iter().flat_map(|street| [&street.from, &street.to]) {
            let next = numbers.len();
            numbers.entry(id).or_insert(next);
        }
        let (mut leaving, mut entering) = (vec![Vec::new(); numbers.len()], vec![Vec::new(); numbers.len()]);
        for street in &instance.streets {
            for &direction in street.directions() {
                let (from, to) = street.ends(direction);
                leaving[numbers[from]].push((numbers[to], street.driving_cost(direction)));
                entering[numbers[to]].push((numbers[from], street.driving_cost(direction)));
            }
        }
        let depot = numbers.get(&instance.depot).copied();
        Self { from_depot: distances(&leaving, depot), to_depot: distances(&entering, depot), numbers }
    }

    pub fn node_count(&self) -> usize {
        self.numbers.len()
    }

    pub fn number(&self, node: &Id) -> Option<usize> {
        self.numbers.get(node).copied()
    }

    pub fn drive_out(&self, node: &Id) -> Option<Amount> {
        self.from_depot[self.number(node)?]
    }

    pub fn drive_home(&self, node: &Id) -> Option<Amount> {
        self.to_depot[self.number(node)?]
    }

    /// The cheapest route that serves this street alone, if there is one.
    pub fn round_trip(&self, street: &Street) -> Option<Amount> {
        let trip = |&direction: &Direction| {
            let (from, to) = street.ends(direction);
            Some(self.drive_out(from)? + street.serving_cost(direction) + self.drive_home(to)?)
        };
        street.directions().iter().filter_map(trip).min()
    }

    /// No shortest drive between two nodes that a route can visit costs more.
    pub fn longest_drive(&self) -> Amount {
        let both = self.from_depot.iter().zip(&self.to_depot).filter_map(|(out, home)| out.zip(*home));
        let (out, home) =
            both.fold((Amount::ZERO, Amount::ZERO), |most, (out, home)| (most.0.max(out), most.1.max(home)));
        out + home
    }
}

fn distances(links: &[Vec<(usize, Amount)>], source: Option<usize>) -> Vec<Option<Amount>> {
    let mut settled = vec![None; links.len()];
    let mut queue: BinaryHeap<_> = source.map(|node| Reverse((Amount::ZERO, node))).into_iter().collect();
    while let Some(Reverse((distance, node))) = queue.pop() {
        if settled[node].is_none() {
            settled[node] = Some(distance);
            queue.extend(links[node].iter().map(|&(next, cost)| Reverse((distance + cost, next))));
        }
    }
    settled
}
