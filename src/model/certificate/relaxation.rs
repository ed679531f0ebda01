//! The simpler problem that a certificate is about. Each plan of the instance is a solution of it that costs
//! no more, so its lower bounds hold for the instance.
//!
//! All costs and amounts are in billionths.

/// The node that stands for all places where a load ends. No cut has it inside.
pub const HOME: usize = 0;

pub struct Relaxation {
    pub node_count: usize,
    pub edges: Vec<Edge>,
    /// There is at least one.
    pub measures: Vec<Measure>,
    /// What every plan pays apart from its edges: stops, dumps, fixed costs and work that may be skipped.
    pub constant: i128,
    /// Whether a route may end anywhere. It then need not leave a set of nodes that it has entered.
    pub has_open_routes: bool,
}

/// A street that some vehicle may enter. Each pair is forward, and then backward.
pub struct Edge {
    /// From and to.
    pub ends: [usize; 2],
    /// `None` against a one-way street.
    pub driving: [Option<i128>; 2],
    pub serving: [i128; 2],
    /// The serving passes of the whole horizon whose direction is given.
    pub fixed_passes: [usize; 2],
    /// Those that may go either way.
    pub free_passes: usize,
}

/// Something of which one load holds a limited amount: a compartment, or a route's time or cost.
pub struct Measure {
    /// More than zero.
    pub capacity: i128,
    pub on_edges: Vec<i128>,
    pub at_nodes: Vec<i128>,
}

impl Edge {
    pub fn passes(&self) -> usize {
        self.fixed_passes[0] + self.fixed_passes[1] + self.free_passes
    }

    /// What serving it costs at least, if a forward pass costs `rise` less and a backward one that much more.
    pub fn serving_cost(&self, rise: i128) -> i128 {
        let forward = self.serving[0] - rise;
        let backward = self.serving[1] + rise;

        let fixed = forward * self.fixed_passes[0] as i128 + backward * self.fixed_passes[1] as i128;
        fixed + forward.min(backward) * self.free_passes as i128
    }

    /// What driving it costs at least, on the same terms.
    pub fn driving_cost(&self, rise: i128) -> i128 {
        let forward = self.driving[0].map_or(i128::MAX, |cost| cost - rise);
        let backward = self.driving[1].map_or(i128::MAX, |cost| cost + rise);
        forward.min(backward)
    }
}

impl Measure {
    pub fn total(&self) -> i128 {
        self.on_edges.iter().chain(&self.at_nodes).sum()
    }

    /// The fewest loads that hold this amount.
    pub fn loads(&self, amount: i128) -> i128 {
        (amount + self.capacity - 1) / self.capacity
    }
}
