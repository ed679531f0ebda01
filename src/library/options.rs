//! Typed options of a search.
//!
//! Each setter fills one field of a job spec, so the library, the command and the service share their
//! defaults, checks and messages. A new field of the spec needs only a setter here.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde_json::{Map, Value, json};

use crate::formats;
use crate::model::{Faults, PartialRoute, Plan};
use crate::solver::{Objective, Resume, Spec};

/// What [`solve_with`](crate::solve_with) looks for, and when it stops.
///
/// The first limit that is reached stops the search. Without one, its time goes by the instance's size.
/// Values are checked when the search starts, and a fault points to the job spec's field.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SolveOptions {
    fields: Map<String, Value>,
    /// A plan as JSON.
    start_from: Option<Vec<u8>>,
    cancel: Cancel,
}

impl SolveOptions {
    /// Takes every default.
    pub fn new() -> Self {
        Self::default()
    }

    /// The algorithm's name. Default: `auto`.
    pub fn algorithm(self, name: &str) -> Self {
        self.set("algorithm", name)
    }

    /// Default: vehicles and then cost for a periodic instance, and otherwise cost.
    pub fn objective(self, objective: Objective) -> Self {
        self.set("objective", json!(objective))
    }

    /// Stops after this much wall-clock time, preparation included.
    pub fn time_limit(self, time: Duration) -> Self {
        self.set("time_limit_s", time.as_secs_f64())
    }

    /// Stops after this many iterations or generations. With no other limit, the result can be repeated.
    pub fn max_iterations(self, count: u64) -> Self {
        self.set("max_iterations", count)
    }

    /// Stops after this long without a better plan.
    pub fn stall(self, time: Duration) -> Self {
        self.set("stall_s", time.as_secs_f64())
    }

    /// Stops at this cost or below.
    pub fn target_cost(self, cost: f64) -> Self {
        self.set("target_cost", number(cost))
    }

    /// Proves a lower bound beside the search, on the same threads, and stops if a plan meets it.
    pub fn bound(self) -> Self {
        self.set("bound", true)
    }

    /// Stops once a plan is proven to be within this share of the cheapest, such as 0.01. It implies `bound`.
    pub fn target_gap(self, gap: f64) -> Self {
        self.set("target_gap", number(gap))
    }

    /// Keeps each route to a district of its own. The usual strength is 1, and more buys tidier districts with
    /// more driving.
    pub fn compact(self, strength: f64) -> Self {
        self.set("compact", number(strength))
    }

    /// The most imbalance that is wanted, such as 0.1. A plan that does not meet it has a warning.
    pub fn balance(self, imbalance: f64) -> Self {
        self.set("balance", number(imbalance))
    }

    /// Exactly this many routes on each working day.
    pub fn routes(self, count: usize) -> Self {
        self.set("routes", count)
    }

    /// Leaves each service on its route in `start_from`, unless it must move or that saves much.
    pub fn keep(self) -> Self {
        self.set("keep", true)
    }

    /// Like `keep`, with the saving that is worth moving one service.
    pub fn keep_at_price(self, price: f64) -> Self {
        self.set("keep", number(price))
    }

    /// Holds a street or a stop on a route of `start_from`, counting from 1. Call it once for each.
    pub fn pin(self, street: &str, route: usize) -> Self {
        self.add("pins", json!({"street": street, "route": route}))
    }

    /// Leaves a route of `start_from` exactly as it is, counting from 1. Call it once for each.
    pub fn lock(self, route: usize) -> Self {
        self.add("locked_routes", route.into())
    }

    /// The seed of the random choices. Default: 1.
    pub fn seed(self, seed: u64) -> Self {
        self.set("seed", seed)
    }

    /// The solver's threads. Default: 1.
    pub fn threads(self, count: usize) -> Self {
        self.set("threads", count)
    }

    /// One of the algorithm's own parameters. Call it once for each.
    pub fn param(mut self, name: &str, value: f64) -> Self {
        let params = self.fields.entry("params").or_insert_with(|| json!({}));
        params[name] = number(value);
        self
    }

    /// A plan to improve. Streets may have been added or removed since it was made.
    pub fn start_from(self, plan: &Plan) -> Self {
        self.start_from_json(super::plans::to_json(plan))
    }

    /// The same for a plan in any form that [`evaluate`](crate::evaluate) takes.
    pub fn start_from_json(mut self, plan: impl Into<Vec<u8>>) -> Self {
        self.start_from = Some(plan.into());
        self
    }

    /// Lets `cancel` and its clones stop the search.
    pub fn cancel_with(mut self, cancel: &Cancel) -> Self {
        self.cancel = cancel.clone();
        self
    }

    fn set(mut self, field: &str, value: impl Into<Value>) -> Self {
        self.fields.insert(field.into(), value.into());
        self
    }

    fn add(mut self, field: &str, item: Value) -> Self {
        if let Value::Array(items) = self.fields.entry(field).or_insert_with(|| json!([])) {
            items.push(item);
        }
        self
    }

    pub(super) fn spec(&self) -> Result<Spec, Faults> {
        Spec::from_document(&Value::Object(self.fields.clone()))
    }

    pub(super) fn resume(&self) -> Result<Resume, Faults> {
        let Some(json) = &self.start_from else { return Ok(Resume::default()) };

        let in_start = |faults: Faults| faults.under("/start_from");
        let plan = formats::json::parse(json).map_err(|fault| in_start(fault.into()))?;
        let routes = PartialRoute::from_plan(&plan).map_err(in_start)?;
        Ok(Resume { start_from: Some(routes), ..Resume::default() })
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.cancel.0.load(Ordering::Relaxed)
    }
}

/// JSON would turn NaN and the infinities into `null`, which counts as not given. As text they are refused.
fn number(value: f64) -> Value {
    if value.is_finite() { value.into() } else { value.to_string().into() }
}

/// Stops a search from another thread, or from its progress callback. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not yet raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every search that has this flag return its best plan, also one that starts later.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn each_field_of_the_spec_has_a_setter() {
        let options = SolveOptions::new()
            .algorithm("maens")
            .objective(Objective::Cost)
            .time_limit(Duration::from_millis(2500))
            .max_iterations(7)
            .stall(Duration::from_secs(1))
            .target_cost(12.5)
            .bound()
            .target_gap(0.01)
            .compact(1.0)
            .balance(0.1)
            .routes(4)
            .keep()
            .pin("elm", 1)
            .lock(2)
            .seed(3)
            .threads(2)
            .param("generations", 4.0);

        let set: BTreeSet<&str> = options.fields.keys().map(String::as_str).collect();
        assert_eq!(set, Spec::FIELDS.iter().copied().collect());
        assert_eq!(options.spec().unwrap().time_limit_s, Some(2.5));
    }
}
