//! Validation and the evaluator, each broken one rule at a time, and compared with brute force.

mod fleet_faults;
mod fleet_plans;
mod properties;
mod streets;

use serde_json::{Value, json};

/// A yard, a school street, a bin and a tip on a line, with two types, a shift and a break.
///
/// ```text
/// yard --lane-- a --school-- b (bin) --road-- tip
/// ```
fn town() -> Value {
    json!({
        "depot": "yard",
        "fleet": {
            "shift": ["06:00", "08:00"],
            "break": {"time_s": 600, "window": ["06:30", "06:45"]},
            "types": [
                {"id": "large", "vehicles": 1, "capacity": {"waste": 70, "paper": 20}, "fixed_cost": 100, "cost_factor": 1.5},
                {"id": "small", "capacity": {"waste": 45}, "depot": "a", "weight_t": 3},
            ],
        },
        "dumps": [{"at": "tip", "cost": 4, "time_s": 300, "windows": [["06:00", "07:30"]]}],
        "stops": [{"id": "bin", "at": "b", "demand": {"paper": 15}, "service_cost": 2, "service_time_s": 240}],
        "streets": [
            {"id": "lane", "from": "yard", "to": "a", "cost": 10, "time_s": 60, "reverse_time_s": 90, "length_m": 500},
            {"id": "school", "from": "a", "to": "b", "cost": 20, "time_s": 120, "length_m": 310,
             "service_cost": 30, "service_time_s": 1200, "demand": {"waste": 42, "paper": 5},
             "windows": [["06:10", "06:20"], ["07:00", "07:05"]]},
            {"id": "road", "from": "b", "to": "tip", "cost": 7, "time_s": 180, "length_m": 1000},
        ],
    })
}

/// The document with each value put at its pointer.
fn changed(mut document: Value, changes: Value) -> Value {
    for (pointer, value) in changes.as_object().unwrap() {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        document.pointer_mut(parent).unwrap()[key] = value.clone();
    }
    document
}
