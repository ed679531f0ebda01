//! What it means to keep a promise: a later version may add, but may neither drop nor change.

use std::collections::BTreeSet;

use serde_json::{Value, json};

/// Statements about an interface, such as "solve --seed defaults to 1".
pub type Promises = BTreeSet<String>;

#[track_caller]
pub fn assert_kept(released: &Promises, current: &Promises) {
    assert!(!released.is_empty(), "no promise was found in the fixture");

    let broken: Vec<&String> = released.difference(current).collect();
    assert!(broken.is_empty(), "these were true of the release, and are no longer: {broken:#?}");
}

/// Each place where `current` lacks or changes something of `released`. Objects may have gained fields.
pub fn changes(place: &str, released: &Value, current: &Value) -> Vec<String> {
    let mut found = Vec::new();

    match (released, current) {
        (Value::Object(released), Value::Object(current)) => {
            for (name, value) in released {
                match current.get(name) {
                    Some(now) => found.extend(changes(&format!("{place}/{name}"), value, now)),
                    None => found.push(format!("{place}/{name} is gone")),
                }
            }
        }
        (Value::Array(released), Value::Array(current)) if released.len() == current.len() => {
            for (index, value) in released.iter().enumerate() {
                found.extend(changes(&format!("{place}/{index}"), value, &current[index]));
            }
        }
        _ if released == current => {}
        _ => found.push(format!("{place} was {released}, and is {current}")),
    }
    found
}

#[test]
fn only_a_new_field_is_no_change() {
    let released = json!({"routes": [{"cost": 4, "day": null}]});
    let count = |current: Value| changes("", &released, &current).len();

    assert_eq!(count(json!({"routes": [{"cost": 4, "day": null, "crew": "north"}], "bound": 3})), 0);
    assert_eq!(count(json!({"routes": [{"cost": 5, "day": null}]})), 1);
    assert_eq!(count(json!({"routes": [{"cost": 4}]})), 1);
    assert_eq!(count(json!({"routes": []})), 1);
    assert_eq!(count(json!({"routes": [{"cost": 4, "day": null}, {}]})), 1);
}
