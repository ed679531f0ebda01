//! A program written against the release's Rust API. Most of the check is that it compiles.
//!
//! The release marks its enums, its struct variants and its structs with public fields `non_exhaustive`, so a
//! caller's patterns end in `..` or `_`. Only the two tuple variants of `SolveError` can be built and matched whole.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub};
use std::panic::{RefUnwindSafe, UnwindSafe};

use arcroute::{
    Amount, DaySummary, Evaluation, Fault, Faults, Id, Instance, Plan, Route, SolveError, Step, Unserved,
    Violation,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use utoipa::ToSchema;

/// Compiles only if each of the types has all of the traits.
macro_rules! implement {
    ($($kind:ty),+ => $($traits:tt)+) => {
        const _: fn() = || {
            fn check<T: $($traits)+>() {}
            $(check::<$kind>();)+
        };
    };
}

implement!(
    Amount, DaySummary, Evaluation, Fault, Faults, Id, Instance, Plan, Route, SolveError, Step, Unserved, Violation
    => Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static
);
implement!(
    Amount, DaySummary, Evaluation, Fault, Id, Instance, Plan, Route, Step, Unserved, Violation
    => Clone + PartialEq + Serialize + ToSchema
);
implement!(Amount, DaySummary, Fault, Id, Plan, Route, Step, Unserved => DeserializeOwned);
implement!(Amount, Id => Ord + Hash + Display);
implement!(Amount => Copy + Default + Add<Output = Amount> + Sub<Output = Amount> + AddAssign + Sum);
implement!(Id => for<'a> From<&'a str>);
implement!(Fault => Eq + Display);
implement!(Violation => Eq);
implement!(Faults => Clone + Default + Eq + Error + From<Fault>);
implement!(SolveError => Error + From<Faults>);

const _: fn(&[u8]) -> Result<Instance, Faults> = arcroute::read;
const _: fn(&Instance, &str) -> Result<Vec<Plan>, SolveError> = arcroute::solve;
const _: fn(&Instance, &[u8]) -> Result<Evaluation, Faults> = arcroute::evaluate;

const _: Amount = Amount::ZERO;
const _: fn(Amount) -> f64 = Amount::to_f64;
const _: fn(&Id) -> &str = Id::as_str;
const _: fn(&Faults) -> &[Fault] = Faults::as_slice;
const _: fn(&Instance) -> Option<&str> = Instance::name;
const _: fn(&Instance) -> usize = Instance::task_count;
const _: fn(Faults) -> SolveError = SolveError::Invalid;
const _: fn(String) -> SolveError = SolveError::Internal;

/// Compiles only if a caller can move each field out of the struct or variant, and it has that type.
macro_rules! has_fields {
    ($kind:ident $(:: $variant:ident)? { $($field:ident: $field_type:ty),+ $(,)? }) => {
        #[allow(irrefutable_let_patterns, reason = "a struct always matches, and a variant may not")]
        const _: fn($kind) = |value| {
            if let $kind$(::$variant)? { $($field,)+ .. } = value {
                $(let _: $field_type = $field;)+
            }
        };
    };
}

has_fields!(Plan {
    cost: Amount,
    service_cost: Amount,
    deadhead_cost: Amount,
    vehicles: usize,
    makespan: Amount,
    days: Vec<DaySummary>,
    routes: Vec<Route>,
    unserved: Vec<Unserved>,
});
has_fields!(Route { day: Option<u16>, cost: Amount, service_cost: Amount, load: Amount, steps: Vec<Step> });
has_fields!(Step::Serve { street: Id, from: Id, to: Id });
has_fields!(Step::Drive { street: Id, from: Id, to: Id });
has_fields!(Step::Dump { at: Id });
has_fields!(DaySummary { day: u16, vehicles: usize, cost: Amount, load: Amount, services: usize });
has_fields!(Unserved { street: Id, reason: String });
has_fields!(Evaluation {
    feasible: bool,
    cost: Amount,
    vehicles: usize,
    makespan: Amount,
    days: Vec<DaySummary>,
    violations: Vec<Violation>,
});
has_fields!(Violation { code: &'static str, pointer: String, message: String });
has_fields!(Fault { code: String, line: Option<usize>, pointer: Option<String>, cause: String, remedy: String });
has_fields!(SolveError::NoPlanFits { vehicles: usize });

const TRIANGLE: &str = r#"{
    "depot": "a",
    "fleet": {"capacity": 10, "vehicles": 3},
    "streets": [
        {"id": "elm", "from": "a", "to": "b", "cost": 1, "demand": 6},
        {"id": "oak", "from": "b", "to": "c", "cost": 2, "demand": 6},
        {"id": "ash", "from": "c", "to": "a", "cost": 2.5, "demand": 6}
    ]
}"#;

#[test]
fn a_caller_reads_solves_and_evaluates() -> Result<(), Box<dyn Error>> {
    let instance = arcroute::read(TRIANGLE.as_bytes())?;
    let options = r#"{
        "algorithm": "auto", "objective": "cost", "time_limit_s": 600, "max_iterations": 200, "stall_s": 600,
        "target_cost": 1, "seed": 3, "threads": 1, "params": {}
    }"#;
    let plan = arcroute::solve(&instance, options)?.remove(0);
    assert_eq!(plan.cost.to_f64(), 12.5);
    assert_eq!(plan.routes.iter().map(|route| route.cost).sum::<Amount>(), plan.cost);

    let saved = serde_json::to_vec(&plan)?;
    assert!(arcroute::evaluate(&instance, &saved)?.feasible);
    assert_eq!(serde_json::from_slice::<Plan>(&saved)?, plan);
    Ok(())
}

#[test]
fn a_caller_tells_the_errors_apart() {
    let two_vehicles = TRIANGLE.replace(r#""vehicles": 3"#, r#""vehicles": 2"#);
    let instance = arcroute::read(two_vehicles.as_bytes()).unwrap();

    let outcome = arcroute::solve(&instance, r#"{"max_iterations": 200}"#);
    assert!(matches!(outcome, Err(SolveError::NoPlanFits { vehicles: 2, .. })), "{outcome:?}");

    let outcome = arcroute::solve(&instance, r#"{"seed": "one"}"#);
    let Err(SolveError::Invalid(faults)) = outcome else { panic!("{outcome:?}") };
    assert_eq!(faults.as_slice()[0].pointer.as_deref(), Some("/seed"));
}

/// A caller may have kept plans in files of its own.
#[test]
fn a_plan_that_the_release_wrote_deserialises() {
    let reads = include_str!("fixtures/0.1.0/sqlite/reads.jsonl");
    let mut count = 0;

    for line in reads.lines() {
        let exchange: serde_json::Value = serde_json::from_str(line).unwrap();
        let body = &exchange["answer"]["body"];
        if body["routes"].is_array() {
            let plan: Plan = serde_json::from_value(body.clone()).unwrap();
            assert_eq!(Some(plan.cost.to_f64()), body["cost"].as_f64());
            count += 1;
        }
    }
    assert!(count > 0);
}
