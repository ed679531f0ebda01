//! What it is worth to serve each task, given the routes of the pool.
//!
//! Each route gets a weight that falls exponentially with its cost. Scaling the weights until those of each task's
//! routes sum to one solves a smoothed linear relaxation of set partitioning, and raising them to a power smooths it
//! less. The scalings of a task add up to its dual price. Any prices are valid; good ones make the search short.

use super::routes::PooledRoute;

/// At first a weight falls e-fold with this share of a mean route's cost.
const FIRST_SMOOTHING: f64 = 0.1;
/// At last it does so with this many typical drives.
const LAST_SMOOTHING: f64 = 0.05;
/// The power by which the weights are sharpened at each step, and the scalings of all tasks that follow.
const SHARPENING: f64 = 1.3;
const SWEEPS: usize = 8;
/// Keeps a scaling finite.
const LEAST_SUM: f64 = 1e-100;

/// By task. `scale` is the size of a typical change in cost.
pub fn task_prices(routes: &[&PooledRoute], task_count: usize, scale: f64) -> Vec<f64> {
    let mut serving = vec![Vec::new(); task_count];
    for (index, route) in routes.iter().enumerate() {
        for task in route.tasks() {
            serving[task].push(index);
        }
    }

    let all_costs: f64 = routes.iter().map(|route| route.cost as f64).sum();
    let mut smoothing = (FIRST_SMOOTHING * all_costs / routes.len().max(1) as f64).max(scale);
    let mut weights: Vec<f64> = routes.iter().map(|route| (-route.cost as f64 / smoothing).exp()).collect();
    let mut prices = vec![0.0; task_count];

    while smoothing > LAST_SMOOTHING * scale {
        smoothing /= SHARPENING;
        for weight in &mut weights {
            *weight = weight.powf(SHARPENING);
        }

        for _ in 0..SWEEPS {
            for (price, routes) in prices.iter_mut().zip(&serving) {
                let sum: f64 = routes.iter().map(|&route| weights[route]).sum();
                let factor = 1.0 / sum.max(LEAST_SUM);
                for &route in routes {
                    weights[route] *= factor;
                }
                *price += smoothing * factor.ln();
            }
        }
    }
    prices
}
