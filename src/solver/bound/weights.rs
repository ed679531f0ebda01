//! The weights of the cuts, and the potentials of the nodes.
//!
//! They are the duals of a linear programme: drive as cheaply as the cuts' needs and the balance of each node
//! allow. It is solved by proximal steps. In each, a link is driven as often as in the step before, plus its
//! `response` times what it is charged above its cost. Coordinate ascent then sets one weight or potential at a
//! time so that its own row holds (Hildreth, 1957).

use std::collections::HashSet;

use super::cut::Cut;
use super::graph::Graph;
use crate::model::Relaxation;
use crate::solver::random::Random;

/// A link that costs less than this share of the mean responds as if it cost that much.
const LEAST_COST: f64 = 0.05;
/// A row that is off by less than this many crossings holds.
const TOLERANCE: f64 = 1e-10;
/// A line search ends when it has overshot by less than this share of the way.
const OVERSHOOT: f64 = 0.1;
const MOST_LINE_STEPS: usize = 12;

pub struct Weights {
    pub rows: Vec<Row>,
    pub keys: HashSet<u64>,
    /// By node.
    pub potentials: Vec<f64>,
    /// The billionths in one unit of weight: the mean cost of a link.
    pub unit: f64,
    links: Vec<Prices>,
    levels: Vec<Level>,
}

pub struct Row {
    pub cut: Cut,
    pub weight: f64,
    /// Rounds since it last had weight.
    idle: u32,
}

/// A link in the present step.
#[derive(Clone, Copy, Default)]
struct Level {
    /// Forward and backward: how often it is driven, where this is above zero. Only the first counts in a graph
    /// that is not directed.
    driving: [f64; 2],
    response: f64,
    /// Its free passes that go forward less those that go backward, as far as there are enough.
    serving: f64,
}

/// What stays the same for a link during a step.
struct Prices {
    /// Infinite against a one-way street.
    driving: [f64; 2],
    /// Half of what serving costs more forward than backward.
    slope: f64,
    free_passes: f64,
    /// Forward less backward.
    fixed_flow: f64,
}

impl Weights {
    pub fn new(graph: &Graph, relaxation: &Relaxation) -> Self {
        let edges = || graph.links.iter().map(|link| &relaxation.edges[link.edge]);
        let total: f64 = edges().map(|edge| edge.driving_cost(0) as f64).sum();
        let unit = (total / graph.links.len().max(1) as f64).max(1.0);

        let mut links = Vec::new();
        for edge in edges() {
            let driving = if graph.is_directed { edge.driving } else { [Some(edge.driving_cost(0)), None] };
            links.push(Prices {
                driving: driving.map(|cost| cost.map_or(f64::INFINITY, |cost| cost as f64 / unit)),
                slope: (edge.serving[0] - edge.serving[1]) as f64 / unit / 2.0,
                free_passes: edge.free_passes as f64,
                fixed_flow: edge.fixed_passes[0] as f64 - edge.fixed_passes[1] as f64,
            });
        }

        Self {
            rows: Vec::new(),
            keys: HashSet::new(),
            potentials: vec![0.0; graph.node_count()],
            unit,
            levels: vec![Level::default(); links.len()],
            links,
        }
    }

    pub fn add(&mut self, cut: Cut) -> bool {
        let is_new = self.keys.insert(cut.key);
        if is_new {
            self.rows.push(Row { cut, weight: 0.0, idle: 0 });
        }
        is_new
    }

    /// Ends a round, and drops the cuts that have had no weight for more than `patience` of them.
    pub fn drop_idle(&mut self, patience: u32) {
        self.rows.retain_mut(|row| {
            row.idle = if row.weight > 0.0 { 0 } else { row.idle + 1 };
            if row.idle > patience {
                self.keys.remove(&row.cut.key);
            }
            row.idle <= patience
        });
    }

    /// The length of all borders together.
    pub fn crossings(&self) -> usize {
        self.rows.iter().map(|row| row.cut.border.len()).sum()
    }

    /// By link, in both directions together.
    pub fn driving(&self) -> Vec<f64> {
        self.levels.iter().map(|level| level.driving[0].max(0.0) + level.driving[1].max(0.0)).collect()
    }

    /// By link: what the cuts and potentials leave of its cost in the cheaper direction.
    pub fn slack(&self, graph: &Graph) -> Vec<f64> {
        let mut slack = self.charges();
        for (link, slack) in slack.iter_mut().enumerate() {
            let [forward, backward] = self.links[link].driving;
            let rise = self.rise(graph, link);
            *slack = ((forward - rise).min(backward + rise) - *slack).max(0.0);
        }
        slack
    }

    fn charges(&self) -> Vec<f64> {
        let mut charges = vec![0.0; self.links.len()];
        for row in self.rows.iter().filter(|row| row.weight > 0.0) {
            for link in row.cut.links() {
                charges[link] += row.weight;
            }
        }
        charges
    }

    fn rise(&self, graph: &Graph, link: usize) -> f64 {
        let [from, to] = graph.links[link].ends;
        self.potentials[to as usize] - self.potentials[from as usize]
    }

    /// Starts a proximal step of this length from the present driving.
    pub fn begin_step(&mut self, graph: &Graph, length: f64) {
        for (link, charge) in self.charges().into_iter().enumerate() {
            let rise = self.rise(graph, link);
            let prices = &self.links[link];
            let [forward, backward] = prices.driving;
            let level = &mut self.levels[link];

            level.response = length / forward.min(backward).max(LEAST_COST);
            level.driving[0] = level.driving[0].max(0.0) + level.response * (charge + rise - forward);
            level.driving[1] = level.driving[1].max(0.0) + level.response * (charge - rise - backward);
            level.serving = prices.served(level) + level.response * (rise - prices.slope);
        }
    }

    /// Sets each weight once, in random order, and then each potential. A quick sweep passes over the cuts
    /// without weight.
    pub fn sweep(&mut self, graph: &Graph, is_quick: bool, random: &mut Random) {
        let mut order: Vec<usize> =
            (0..self.rows.len()).filter(|&row| !is_quick || self.rows[row].weight > 0.0).collect();
        random.shuffle(&mut order);

        for row in order {
            if graph.is_directed {
                self.rows[row].fit::<2>(&mut self.levels);
            } else {
                self.rows[row].fit::<1>(&mut self.levels);
            }
        }

        if graph.is_directed {
            let nodes = 0..graph.node_count();
            for node in nodes.clone().chain(nodes.rev()) {
                self.balance(graph, node);
            }
        }
    }

    /// Moves a node's potential until as much leaves the node as enters it.
    fn balance(&mut self, graph: &Graph, node: usize) {
        for _ in 0..MOST_LINE_STEPS {
            let mut surplus = 0.0;
            for exit in graph.exits(node) {
                let link = exit.crossing.link();
                surplus += inward(exit.crossing.inner_end()) * self.links[link].flow(&self.levels[link]);
            }
            if surplus.abs() < TOLERANCE {
                return;
            }

            // A higher potential draws traffic in. The surplus falls in a straight line up to the next bend.
            let sign = -surplus.signum();
            let mut line = Line { slope: 0.0, length: f64::INFINITY };
            for exit in graph.exits(node) {
                let link = exit.crossing.link();
                line.add(&self.links[link], &self.levels[link], sign * inward(exit.crossing.inner_end()));
            }

            let wanted = surplus.abs() / line.slope;
            let change = sign * wanted.min(line.length + TOLERANCE);
            if !change.is_finite() {
                return;
            }
            self.raise(graph, node, change);
            if wanted <= line.length {
                return;
            }
        }
    }

    fn raise(&mut self, graph: &Graph, node: usize, change: f64) {
        self.potentials[node] += change;
        for exit in graph.exits(node) {
            let level = &mut self.levels[exit.crossing.link()];
            let forward = inward(exit.crossing.inner_end()) * change * level.response;

            level.driving[0] += forward;
            level.driving[1] -= forward;
            level.serving += forward;
        }
    }
}

/// 1 if a link's forward direction leads to this end, and otherwise −1.
fn inward(end: usize) -> f64 {
    2.0 * end as f64 - 1.0
}

impl Prices {
    fn served(&self, level: &Level) -> f64 {
        level.serving.max(-self.free_passes).min(self.free_passes)
    }

    /// All passes forward less all passes backward.
    fn flow(&self, level: &Level) -> f64 {
        level.driving[0].max(0.0) - level.driving[1].max(0.0) + self.served(level) + self.fixed_flow
    }
}

/// How fast a node's surplus changes with its potential, and for how far it does so.
struct Line {
    slope: f64,
    length: f64,
}

impl Line {
    /// Adds a link whose forward flow moves with this sign.
    fn add(&mut self, prices: &Prices, level: &Level, sign: f64) {
        let [growing, shrinking] =
            if sign > 0.0 { level.driving } else { [level.driving[1], level.driving[0]] };

        self.add_range(growing, [0.0, f64::INFINITY], level.response);
        self.add_range(-shrinking, [f64::NEG_INFINITY, 0.0], level.response);
        if prices.free_passes > 0.0 {
            self.add_range(sign * level.serving, [-prices.free_passes, prices.free_passes], level.response);
        }
    }

    /// Adds a rising value that counts only between two limits.
    fn add_range(&mut self, value: f64, [low, high]: [f64; 2], response: f64) {
        if value < low {
            self.length = self.length.min((low - value) / response);
        } else if value < high {
            self.slope += response;
            self.length = self.length.min((high - value) / response);
        }
    }
}

impl Row {
    /// Sets the weight at which the border is driven as often as it needs, by Newton's method. The driving is
    /// convex in the weight, so only the first step can go too far.
    fn fit<const DIRECTIONS: usize>(&mut self, levels: &mut [Level]) {
        let need = self.cut.need as f64;
        let (driven, mut slope) = self.driven::<DIRECTIONS>(levels, 0.0);
        let shortfall = need - driven;
        if shortfall.abs() < TOLERANCE || (shortfall < 0.0 && self.weight == 0.0) {
            return;
        }

        let mut change = if slope > 0.0 { shortfall / slope } else { self.first_to_cover(levels, shortfall) };
        if shortfall > 0.0 {
            for _ in 0..MOST_LINE_STEPS {
                let driven;
                (driven, slope) = self.driven::<DIRECTIONS>(levels, change);
                if driven - need <= OVERSHOOT * shortfall {
                    break;
                }
                change -= (driven - need) / slope;
            }
        }

        let change = change.max(-self.weight);
        self.weight += change;
        for link in self.cut.links() {
            let level = &mut levels[link];
            for direction in 0..DIRECTIONS {
                level.driving[direction] += change * level.response;
            }
        }
    }

    /// How often the border would be driven after this change of weight, and how fast that grows.
    #[inline]
    fn driven<const DIRECTIONS: usize>(&self, levels: &[Level], change: f64) -> (f64, f64) {
        let mut driven = 0.0;
        let mut slope = 0.0;

        for link in self.cut.links() {
            let level = &levels[link];
            for direction in 0..DIRECTIONS {
                // A mask in place of a branch, which would be mispredicted half the time.
                let driving = level.driving[direction] + change * level.response;
                let mask = u64::from(driving > 0.0).wrapping_neg();
                driven += f64::from_bits(driving.to_bits() & mask);
                slope += f64::from_bits(level.response.to_bits() & mask);
            }
        }
        (driven, slope)
    }

    /// The least change of weight at which one link alone makes up the shortfall.
    fn first_to_cover(&self, levels: &[Level], shortfall: f64) -> f64 {
        let change = |level: &Level| (shortfall - level.driving[0].max(level.driving[1])) / level.response;
        self.cut.links().map(|link| change(&levels[link])).fold(f64::INFINITY, f64::min)
    }
}
