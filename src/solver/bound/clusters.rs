//! Finds cuts by merging nodes into clusters along links in a given order, and trying each cluster on the way.

use super::cut::{Cut, Traffic, key_of, merit};
use super::graph::Exit;
use crate::model::HOME;

/// A growing cluster offers only its best cut for each number of loads, until it has grown by this factor.
const GROWTH: f64 = 1.5;
/// Listing the borders of the cuts may visit each node this often on average.
const MOST_VISITS: usize = 40;

/// Its nodes are a linked list, so that every earlier cluster stays a stretch of some list.
#[derive(Clone)]
struct Cluster {
    first: usize,
    last: usize,
    size: usize,
    has_home: bool,
    /// Of its nodes.
    amount: i64,
    border: Border,
    offer: Option<Offer>,
}

/// Sums over the links that leave a cluster.
#[derive(Clone, Default)]
struct Border {
    length: usize,
    driving: f64,
    passes: i64,
    amount: i64,
    key: u64,
}

/// A violated cut whose border has yet to be listed.
#[derive(Clone)]
struct Offer {
    first: usize,
    size: usize,
    /// Then the cut is all other nodes.
    has_home: bool,
    amount: i64,
    loads: i64,
    merit: f64,
    /// The size up to which a better offer replaces it.
    largest_rival: usize,
}

struct Clusters<'a> {
    traffic: Traffic<'a>,
    total_amount: i64,
    /// By node.
    owners: Vec<usize>,
    next: Vec<usize>,
    clusters: Vec<Cluster>,
    offers: Vec<Offer>,
}

/// The violated cuts among the clusters that these links form, one after the other.
pub fn find(traffic: Traffic<'_>, order: impl IntoIterator<Item = usize>) -> Vec<Cut> {
    let mut clusters = Clusters::new(traffic);
    for link in order {
        let [one, other] = traffic.graph.links[link].ends.map(|end| clusters.owners[end as usize]);
        if one != other {
            clusters.merge(one, other);
        }
    }
    clusters.into_cuts()
}

impl<'a> Clusters<'a> {
    fn new(traffic: Traffic<'a>) -> Self {
        let graph = traffic.graph;
        let nodes = graph.node_count();
        let mut all = Self {
            traffic,
            total_amount: graph.amounts.iter().sum(),
            owners: (0..nodes).collect(),
            next: vec![usize::MAX; nodes],
            clusters: Vec::with_capacity(nodes),
            offers: Vec::new(),
        };

        for node in 0..nodes {
            let mut border = Border::default();
            for exit in graph.exits(node) {
                border.toggle(traffic, exit, 1);
            }

            let amount = graph.amounts[node];
            let has_home = node == HOME;
            all.clusters.push(Cluster {
                first: node,
                last: node,
                size: 1,
                has_home,
                amount,
                border,
                offer: None,
            });
            all.try_cluster(node);
        }
        all
    }

    /// Moves the nodes of the smaller into the larger, so that no node moves more than log n times.
    fn merge(&mut self, one: usize, other: usize) {
        let is_larger = self.clusters[one].size >= self.clusters[other].size;
        let [large, small] = if is_larger { [one, other] } else { [other, one] };
        self.offers.extend(self.clusters[small].offer.take());
        let moved = self.clusters[small].clone();
        let cluster = &mut self.clusters[large];

        let mut node = moved.first;
        for _ in 0..moved.size {
            for exit in self.traffic.graph.exits(node) {
                let sign = if self.owners[exit.to as usize] == large { -1 } else { 1 };
                cluster.border.toggle(self.traffic, exit, sign);
            }
            self.owners[node] = large;
            node = self.next[node];
        }

        self.next[cluster.last] = moved.first;
        cluster.last = moved.last;
        cluster.size += moved.size;
        cluster.amount += moved.amount;
        cluster.has_home |= moved.has_home;
        self.try_cluster(large);
    }

    fn try_cluster(&mut self, number: usize) {
        let graph = self.traffic.graph;
        let cluster = &mut self.clusters[number];
        let Cluster { first, size, has_home, ref border, .. } = *cluster;

        let amount =
            border.amount + if has_home { self.total_amount - cluster.amount } else { cluster.amount };
        let loads = graph.loads(amount);
        let violation = graph.need(loads, border.passes) as f64 - border.driving;
        if violation < self.traffic.least_violation
            || border.length == 0
            || self.traffic.known.contains(&border.key)
        {
            return;
        }

        let merit = merit(violation, border.length);
        let largest_rival = (size as f64 * GROWTH) as usize;
        let offer = Offer { first, size, has_home, amount, loads, merit, largest_rival };
        match &mut cluster.offer {
            Some(rival) if rival.loads == loads && size <= rival.largest_rival => {
                if merit > rival.merit {
                    *rival = Offer { largest_rival: rival.largest_rival, ..offer };
                }
            }
            earlier => self.offers.extend(earlier.replace(offer)),
        }
    }

    fn into_cuts(mut self) -> Vec<Cut> {
        let graph = self.traffic.graph;

        let mut nodes = Vec::with_capacity(self.owners.len());
        let mut places = vec![0; self.owners.len()];
        for (number, cluster) in self.clusters.iter_mut().enumerate() {
            if self.owners[cluster.first] != number {
                continue;
            }
            self.offers.extend(cluster.offer.take());

            let mut node = cluster.first;
            for _ in 0..cluster.size {
                places[node] = nodes.len();
                nodes.push(node);
                node = self.next[node];
            }
        }

        self.offers.sort_by(|one, other| other.merit.total_cmp(&one.merit));
        let mut visits_left = MOST_VISITS * nodes.len();
        let mut cuts = Vec::new();
        for offer in self.offers {
            let Some(left) = visits_left.checked_sub(offer.size) else { continue };
            visits_left = left;

            let stretch = places[offer.first]..places[offer.first] + offer.size;
            let exits = nodes[stretch.clone()].iter().flat_map(|&node| graph.exits(node));
            let leaving = exits.filter(|exit| !stretch.contains(&places[exit.to as usize]));
            let border =
                leaving.map(|exit| if offer.has_home { exit.crossing.reversed() } else { exit.crossing });
            cuts.push(Cut::new(graph, border.collect(), offer.amount));
        }
        cuts
    }
}

impl Border {
    /// Adds a link with the sign 1, and removes it with −1.
    #[inline]
    fn toggle(&mut self, traffic: Traffic<'_>, exit: &Exit, sign: i64) {
        let number = exit.crossing.link();
        let link = &traffic.graph.links[number];

        self.length = self.length.wrapping_add_signed(sign as isize);
        self.driving += sign as f64 * traffic.driving[number];
        self.passes += sign * link.passes;
        self.amount += sign * link.amount;
        self.key ^= key_of(number);
    }
}
