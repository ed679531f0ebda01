//! Directions for routes that are worked out by hand, on streets that run due north and east.

use serde_json::{Value, json};

use crate::formats::write::{Export, ExportChoices, PlanFormat};
use crate::model::{PartialRoute, Plan, complete};
use crate::testing::instance;

/// On the equator, a thousandth of a degree is 111 m in both directions.
fn node(id: &str, east: f64, north: f64) -> Value {
    json!({"id": id, "lon": east / 1000.0, "lat": north / 1000.0})
}

/// Its id is its two nodes. It is 100 m long, and takes a minute.
fn street(id: &str, name: Option<&str>, more: Value) -> Value {
    let mut street = json!({"id": id, "from": id[..1], "to": id[1..], "name": name, "cost": 1, "length_m": 100, "time_s": 60});
    street.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    street
}

/// The sheet for a route that serves these streets in order.
fn sheet(document: Value, streets: Value) -> String {
    let instance = instance(document);
    let routes = PartialRoute::from_plan(&json!({"routes": [streets]})).unwrap();
    let plan = Plan::verified(&instance, complete(&instance, &routes).unwrap()).unwrap();
    Export { instance: &instance, plan: &plan, choices: ExportChoices::default() }.write(PlanFormat::Html)
}

fn directions(sheet: &str) -> Vec<String> {
    let without_tags = |html: &str| html.split(['<', '>']).step_by(2).collect::<String>();
    let texts = sheet.split(r#"<span class="text">"#).skip(1);
    texts.map(|rest| without_tags(rest.split("</label>").next().unwrap()).trim().to_owned()).collect()
}

/// ```text
/// f ── d ── e
///      c ── t
///      b ── s
///      a
/// ```
fn town(elm: &str) -> Value {
    json!({
        "name": elm, "credit": elm, "depot": "a", "demand_unit": "kg",
        "fleet": {"shift": ["06:00", "12:00"], "break": {"time_s": 900, "window": ["07:01", "07:01"]}},
        "dumps": [{"at": "t", "time_s": 600}],
        "nodes": [
            node("a", 0.0, 0.0), node("b", 0.0, 1.0), node("c", 0.0, 2.0), node("d", 0.0, 3.0),
            node("e", 1.0, 3.0), node("f", -1.0, 3.0), node("s", 1.0, 1.0), node("t", 1.0, 2.0),
        ],
        "streets": [
            street("ab", Some(elm), json!({})),
            street("bc", Some(elm), json!({"demand": 700, "serve": "forward"})),
            street("cd", Some(elm), json!({"demand": 700, "serve": "forward"})),
            street("fd", Some("School Lane"), json!({"demand": 100, "windows": [["07:00", "08:00"]]})),
            street("de", Some("Oak Road"), json!({})),
            street("bs", Some("Mill Way"), json!({})),
            street("ct", None, json!({})),
        ],
    })
}

fn round_of_town() -> Value {
    json!(["bc", "cd", {"street": "fd", "from": "d"}])
}

#[test]
fn steps_along_one_street_are_merged_and_each_turn_and_halt_is_told() {
    let expected = [
        "06:00 Head north on Elm Street, drive 100 m to Mill Way, then serve the right side for 200 m",
        "06:03 Wait until 07:00 (57 min)",
        "07:00 Turn left into School Lane, serve it for 100 m",
        "07:01 Trip to the tip. Take the break (15 min)",
        "07:16 Turn round at the dead end and go back along School Lane, drive 100 m",
        "07:17 Turn right into Elm Street, drive 100 m",
        "07:18 Turn left into the unnamed road to the tip, drive 100 m",
        "07:19 Unload at the tip: 1.5 t (10 min)",
        "07:29 Head west on the unnamed road to Elm Street, drive 100 m",
        "07:30 Turn left into Elm Street, drive 200 m",
        "07:32 Back at the depot",
    ];
    assert_eq!(directions(&sheet(town("Elm Street"), round_of_town())), expected);
}

#[test]
fn names_with_markup_stay_text() {
    let sheet = sheet(town("</title><script>alert('&')</script>"), round_of_town());

    assert_eq!(sheet.matches("<script").count(), 1);
    assert_eq!(sheet.matches("</title>").count(), 1);
    assert!(sheet.contains("<b>&lt;/title&gt;&lt;script&gt;alert(&apos;&amp;&apos;)&lt;/script&gt;</b>"));
}

#[test]
fn the_second_pass_along_a_one_way_street_serves_its_far_side() {
    let document = json!({
        "depot": "a", "collecting_side": "left",
        "streets": [
            street("ab", Some("Up"), json!({"demand": 1, "serve": "both", "one_way": true})),
            street("ba", Some("Down"), json!({"one_way": true})),
        ],
    });
    let directions = directions(&sheet(document, json!(["ab", "ab"])));

    assert_eq!(directions[0], "00:00 Take Up, serve the left side for 100 m");
    assert_eq!(directions[2], "00:02 Take Up, serve the right side for 100 m");
}

#[test]
fn a_fork_says_which_branch_to_keep_to() {
    let document = json!({
        "depot": "a", "fleet": {"open_routes": true},
        "nodes": [node("a", 0.0, 0.0), node("b", 0.0, 1.0), node("l", 0.1, 2.0), node("r", 0.5, 2.0)],
        "streets": [street("ab", Some("High"), json!({})), street("bl", Some("High"), json!({"demand": 1})), street("br", Some("Low"), json!({}))],
    });

    assert_eq!(
        directions(&sheet(document, json!(["bl"])))[1],
        "00:01 Keep left to stay on High, serve it for 100 m"
    );
}

#[test]
fn a_roundabout_is_one_direction_that_counts_its_exits() {
    // Anticlockwise from the south, with a radius of 22 m.
    let on_ring = |eighths: u8| {
        let angle = f64::from(eighths) * std::f64::consts::FRAC_PI_4;
        [0.0002 * angle.sin(), -0.0002 * angle.cos()]
    };
    let arc = |id: &str, first: u8| {
        street(
            id,
            None,
            json!({"one_way": true, "geometry": [on_ring(first), on_ring(first + 1), on_ring(first + 2)]}),
        )
    };
    let document = json!({
        "depot": "a", "fleet": {"open_routes": true},
        "nodes": [node("a", 0.0, -1.0), node("b", 1.0, 0.0), node("c", 0.0, 1.0), node("d", -1.0, 0.0)],
        "streets": [
            arc("se", 0), arc("en", 2), arc("nw", 4), arc("ws", 6),
            street("as", Some("South"), json!({})),
            street("eb", Some("East"), json!({})),
            street("cn", Some("North"), json!({"one_way": true})),
            street("wd", Some("West"), json!({"demand": 1})),
        ],
    });

    // North only leads in, so it is no exit.
    let expected = "00:01 At the roundabout take the 2nd exit into West, serve it for 100 m";
    assert_eq!(directions(&sheet(document, json!(["wd"])))[1], expected);
}
