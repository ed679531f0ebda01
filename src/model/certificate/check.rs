//! Checks a certificate in whole billionths. It knows nothing of how the cuts were found.

use std::collections::{BTreeMap, HashMap};

use super::document::{Bound, Certificate, Cut};
use super::regions::Regions;
use super::relax::{Relaxed, relaxed_rules};
use super::relaxation::{HOME, Relaxation};
use crate::model::{Amount, Fault, Id, Instance, checkpoint};

/// A JSON number keeps this many digits exactly.
const EXACT_DIGITS: u32 = 15;

/// Checks any number of certificates for one instance.
pub struct Checker {
    relaxed: Relaxed,
    rules: Vec<String>,
    edge_numbers: HashMap<Id, usize>,
    regions: Regions,
    /// What two solutions of the relaxation cost differs by a multiple of this.
    step: i128,
    has_capacity: bool,
}

impl Checker {
    pub fn new(instance: &Instance) -> Self {
        let relaxed = Relaxed::of(instance);
        Self {
            rules: relaxed_rules(instance),
            edge_numbers: relaxed.streets.iter().cloned().zip(0..).collect(),
            regions: Regions::new(&relaxed.relaxation),
            step: cost_step(&relaxed.relaxation),
            has_capacity: instance.vehicles()[0].capacity.is_some(),
            relaxed,
        }
    }

    pub fn relaxation(&self) -> &Relaxation {
        &self.relaxed.relaxation
    }

    /// Passes a certificate whose cuts prove at least what it claims.
    pub fn check(&self, certificate: &Certificate) -> Result<Bound, Fault> {
        let proven = self.proven(certificate)?;
        let claim = certificate.lower_bound;

        if claim > proven {
            let cause = format!("the certificate claims {claim} but proves {proven}");
            return Err(refusal("unproven_bound", cause).at("/lower_bound"));
        }
        Ok(Bound { lower_bound: claim, relaxed: self.rules.clone() })
    }

    /// Makes a certificate of weighted lists of edges and of each node's potential, if they pass the check.
    pub fn certify(&self, cuts: &[(Vec<usize>, i128)], potentials: &[i128]) -> Result<Certificate, Fault> {
        let named_cut = |(edges, weight): &(Vec<usize>, i128)| Cut {
            streets: edges.iter().map(|&edge| self.relaxed.streets[edge].clone()).collect(),
            weight: Amount::from_billionths(*weight),
        };
        let mut certificate = Certificate {
            lower_bound: Amount::ZERO,
            relaxed: self.rules.clone(),
            cuts: cuts.iter().map(named_cut).collect(),
            potentials: BTreeMap::new(),
        };
        for (id, &node) in &self.relaxed.nodes {
            if potentials[node] != 0 {
                certificate.potentials.insert(id.clone(), Amount::from_billionths(potentials[node]));
            }
        }

        // The claim must not be rounded up on its way through JSON.
        let proven = self.proven(&certificate)?.billionths();
        let spare_digits = (proven.max(1).ilog10() + 1).saturating_sub(EXACT_DIGITS);
        certificate.lower_bound = Amount::from_billionths(proven - proven % 10i128.pow(spare_digits));
        Ok(certificate)
    }

    fn proven(&self, certificate: &Certificate) -> Result<Amount, Fault> {
        let relaxation = self.relaxation();
        let potentials = self.potentials(certificate)?;

        let mut charges = vec![0; relaxation.edges.len()];
        let mut crossings: i128 = 0;
        for (index, cut) in certificate.cuts.iter().enumerate() {
            checkpoint();
            let in_cut = |fault: Fault| fault.at(format!("/cuts/{index}/streets"));
            let border = self.border(cut).map_err(in_cut)?;
            let need = self.need(&border).map_err(in_cut)?;

            let weight = cut.weight.billionths();
            debug_assert!(weight >= 0);
            // Only weights far above the costs can overflow, and those are refused below.
            crossings = crossings.saturating_add(weight.saturating_mul(need));
            for edge in border {
                charges[edge] += weight;
            }
        }

        // Along a closed walk the rises cancel out, so they may be taken off the cost of every pass.
        let mut serving = 0;
        let mut cheapest_serving = 0;
        for (number, edge) in relaxation.edges.iter().enumerate() {
            let rise = potentials[edge.ends[1]] - potentials[edge.ends[0]];
            if charges[number] > edge.driving_cost(rise) {
                return Err(self.overcharge(number, charges[number], edge.driving_cost(rise)));
            }
            serving += edge.serving_cost(rise);
            cheapest_serving += edge.serving_cost(0);
        }

        let extra = self.rounded_up((crossings + serving - cheapest_serving).max(0));
        Ok(Amount::from_billionths(relaxation.constant + cheapest_serving + extra))
    }

    /// By node.
    fn potentials(&self, certificate: &Certificate) -> Result<Vec<i128>, Fault> {
        let relaxation = self.relaxation();
        let mut potentials = vec![0; relaxation.node_count];

        for (id, potential) in &certificate.potentials {
            let refuse = |code, cause| Err(refusal(code, cause).at("/potentials"));
            let Some(&node) = self.relaxed.nodes.get(id) else {
                return refuse("unknown_node", format!("no open street has the node {id}"));
            };
            if !potential.is_zero() && (node == HOME || relaxation.has_open_routes) {
                return refuse(
                    "invalid_potential",
                    format!("a load may end at node {id}, so its potential must be 0"),
                );
            }
            potentials[node] = potential.billionths();
        }
        Ok(potentials)
    }

    /// A cut's edges.
    fn border(&self, cut: &Cut) -> Result<Vec<usize>, Fault> {
        let mut border = Vec::with_capacity(cut.streets.len());
        for id in &cut.streets {
            let unknown = || refusal("unknown_street", format!("there is no open street {id}"));
            border.push(*self.edge_numbers.get(id).ok_or_else(unknown)?);
        }

        border.sort_unstable();
        if let Some(&[edge, _]) = border.array_windows().find(|[edge, next]| edge == next) {
            let cause = format!("the cut lists street {} twice", self.relaxed.streets[edge]);
            return Err(refusal("invalid_cut", cause));
        }
        Ok(border)
    }

    /// How often every plan drives across a border without serving (Belenguer and Benavent, 2003).
    fn need(&self, border: &[usize]) -> Result<i128, Fault> {
        let relaxation = self.relaxation();
        let Some(amounts) = self.regions.amounts_inside(relaxation, border) else {
            return Err(refusal("invalid_cut", "the streets are not the border of a set of nodes".into()));
        };

        let loads = relaxation.measures.iter().zip(amounts).map(|(measure, amount)| measure.loads(amount));
        let loads = loads.max().unwrap_or(0);
        let served: i128 = border.iter().map(|&edge| relaxation.edges[edge].passes() as i128).sum();

        if relaxation.has_open_routes {
            return Ok((loads - served).max(0));
        }
        Ok((2 * loads - served).max(served % 2))
    }

    fn rounded_up(&self, extra: i128) -> i128 {
        // The plain format, which has a capacity, rounds only to whole numbers. Other checkers rely on that.
        let is_whole = self.step % Amount::ONE.billionths() == 0;
        if self.step == 0 || (self.has_capacity && !is_whole) {
            return extra;
        }
        (extra + self.step - 1) / self.step * self.step
    }

    fn overcharge(&self, edge: usize, charge: i128, cost: i128) -> Fault {
        let street = &self.relaxed.streets[edge];
        let [charge, cost] = [charge, cost].map(Amount::from_billionths);
        let cause = format!("street {street} is charged {charge}, above its cost of {cost}");
        refusal("overcharged_street", cause).at("/cuts")
    }
}

fn refusal(code: &str, cause: String) -> Fault {
    Fault::new(code, cause, "give the instance and the options that the certificate was made for")
}

/// The greatest common divisor of all that a solution can add to the cheapest way of serving.
fn cost_step(relaxation: &Relaxation) -> i128 {
    let mut step = 0;
    for edge in &relaxation.edges {
        let dearer_side = if edge.free_passes > 0 { (edge.serving[0] - edge.serving[1]).abs() } else { 0 };
        for mut cost in edge.driving.into_iter().flatten().chain([dearer_side]) {
            while cost != 0 {
                (step, cost) = (cost, step % cost);
            }
        }
    }
    step
}
