//! Records, settings and source locations.

use serde_json::{Value, json};

use super::*;
use crate::model::*;

fn lane() -> Value {
    json!({"depot": "a", "streets": [{"from": "a", "to": "b", "cost": 1, "demand": 2}]})
}

fn with_settings(document: &Value, settings: Value) -> Result<Instance, Faults> {
    let mut draft = Draft::from_text(&document.to_string(), SizeLimits::NONE)?;
    draft.apply(settings.as_object().unwrap());
    draft.finish()
}

fn pointers(faults: &Faults) -> Vec<&str> {
    faults.as_slice().iter().map(|fault| fault.pointer.as_deref().unwrap()).collect()
}

#[test]
fn the_parser_and_the_schema_agree_on_every_record() {
    assert_matches_schema::<Instance>();
    assert_matches_schema::<Fleet>();
    assert_matches_schema::<VehicleType>();
    assert_matches_schema::<Break>();
    assert_matches_schema::<Horizon>();
    assert_matches_schema::<Turns>();
    assert_matches_schema::<Ban>();
    assert_matches_schema::<Street>();
    assert_matches_schema::<Stop>();
    assert_matches_schema::<Dump>();
    assert_matches_schema::<Node>();
}

#[test]
fn settings_merge_objects_and_remove_what_is_null() {
    let mut document = lane();
    document["fleet"] = json!({"capacity": 5, "vehicles": 2, "max_route_cost": 9});
    document["turns"] = json!({"u_turn": 3});
    document["horizon"] = json!({"idle": [9]});

    let settings =
        json!({"fleet": {"capacity": 70, "vehicles": null}, "turns": null, "horizon": {"days": 9}});
    let read = json!(with_settings(&document, settings).unwrap());

    assert_eq!(read["fleet"], json!({"capacity": 70, "max_route_cost": 9}));
    assert_eq!(read["turns"], Value::Null);
    assert_eq!(read["horizon"], json!({"days": 9, "idle": [9]}));
}

#[test]
fn settings_drop_only_the_faults_of_what_they_replace() {
    let mut document = lane();
    document["depot"] = true.into();
    document["dumps"] = json!(vec![0; 100]);
    document["stops"] = json!(vec![0; 2000]);
    document["fleet"] = json!({"capacity": -1, "vehicles": 0, "colour": "red"});

    let settings = json!({"depot": "a", "dumps": [], "stops": null, "fleet": {"capacity": 7}});
    let faults = with_settings(&document, settings).unwrap_err();

    assert_eq!(pointers(&faults), ["/fleet/vehicles", "/fleet/colour"]);
}

#[test]
fn a_fault_names_its_line_or_feature_unless_the_settings_caused_it() {
    let mut draft = Draft::new(SizeLimits::NONE);
    draft.set("depot", &json!("a"));
    draft.set("fleet", &json!({"capacity": 0, "vehicles": 1}));
    draft.note_line("/fleet", 3);
    for source in [Source::Line(8), Source::Feature(5)] {
        let mut street = StreetDraft::default();
        street.set("from", "a");
        street.set("to", "");
        street.set("to", 7);
        street.set("cost", -1);
        draft.push_street(street, source);
    }
    draft.apply(json!({"fleet": {"vehicles": 0}}).as_object().unwrap());

    let faults = draft.finish().unwrap_err();
    let lines: Vec<_> = faults.as_slice().iter().map(|fault| fault.line).collect();

    assert_eq!(pointers(&faults), ["/fleet/capacity", "/fleet/vehicles", "/streets/0/cost", "/features/5"]);
    assert_eq!(lines, [Some(3), None, Some(8), None]);
}

#[test]
fn a_site_given_as_a_position_waits_for_its_node() {
    let mut document = lane();
    document["depot"] = json!([7.5, 43]);
    document["stops"] = json!([{"id": "bin", "at": {"lon": -1, "lat": 2.25}}]);
    let mut draft = Draft::from_value(&document, SizeLimits::NONE).unwrap();

    let mut seen = Vec::new();
    for site in draft.sites_mut() {
        seen.push(format!("{} {} {}", site.pointer, site.kind, site.node));
        *site.node = "b".into();
    }

    assert_eq!(seen, ["/depot depot 7.5,43", "/stops/0/at stop -1,2.25"]);
    assert_eq!(draft.finish().unwrap().vehicles()[0].depot.as_str(), "b");
}

#[test]
fn streets_past_the_limit_are_counted_but_not_kept() {
    let text = json!({"depot": "a", "streets": vec![&lane()["streets"][0]; 5]}).to_string();
    let draft = Draft::from_text(&text, SizeLimits { streets: 2, ..SizeLimits::NONE }).unwrap();

    assert_eq!(draft.instance.streets.len(), 2);
    assert_eq!(draft.finish().unwrap_err().as_slice()[0].cause, "there are 5 streets, above the limit of 2");
}
