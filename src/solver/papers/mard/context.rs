//! The problem, its patterns and its fleet, as `mard` sees them.

use super::settings::VEHICLE_WEIGHT;
use crate::model::Amount;
use crate::network::{Cost, Pattern, Problem};
use crate::solver::objective::Objective;
use crate::solver::search::Search;

/// What all operators read.
pub struct Context<'a> {
    pub search: &'a Search<'a>,
    pub problem: &'a Problem,
    /// By task; in a single-period problem, each has one.
    pub patterns: Vec<Vec<Pattern>>,
    /// Vehicles up to this many cost nothing: the lower bound lbnv, or the fleet when only cost counts.
    pub free_vehicles: usize,
    /// What each further one costs. Without it, fewer vehicles are better at any cost.
    pub vehicle_weight: Option<Cost>,
}

impl<'a> Context<'a> {
    pub fn new(search: &'a Search<'a>) -> Self {
        let problem = search.problem;
        let patterns = match problem.is_periodic() {
            true => problem.patterns.clone(),
            false => problem.demands.iter().map(|&demand| vec![vec![(0, demand)]]).collect(),
        };
        let free_vehicles = match search.objective {
            Objective::VehiclesThenCost => problem.fewest_vehicles(),
            _ => problem.vehicles.unwrap_or(usize::MAX),
        };

        let weight = search.params.real(&VEHICLE_WEIGHT);
        let vehicle_weight = (weight > 0.0).then(|| search.network.in_money(Amount::from_f64(weight)));
        Self { search, problem, patterns, free_vehicles, vehicle_weight }
    }
}
