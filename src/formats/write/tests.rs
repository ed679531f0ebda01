//! One fleet's day, worked out by hand, in each format.

use serde_json::{Value, json};

use super::{Export, ExportChoices, PlanFormat};
use crate::model::{Instance, PartialRoute, Plan};
use crate::testing::instance;

/// A triangle a, b, c, with a spur from c to d that may be skipped.
fn town() -> Instance {
    let street = |id: &str, from: &str, to: &str, demand: Value| json!({"id": id, "from": from, "to": to, "cost": 10, "length_m": 1250, "time_s": 60, "demand": demand});
    let mut streets = [
        street("ab", "a", "b", json!({"waste": 4, "paper": 1})),
        street("bc", "b", "c", json!({"waste": 3})),
        street("ca", "c", "a", json!(0)),
        street("cd", "c", "d", json!({"waste": 1})),
    ];
    streets[1]["windows"] = json!([["07:00", "08:00"]]);
    streets[3]["skip_cost"] = 5.into();

    let node = |id: &str, lon: f64, lat: f64| json!({"id": id, "lon": lon, "lat": lat});
    instance(json!({
        "depot": "a",
        "fleet": {
            "capacity": {"waste": 5, "paper": 5},
            "shift": ["06:00", "09:00"],
            "break": {"time_s": 900, "window": ["06:00", "06:30"]},
            "types": [{"id": "=big <1>", "fixed_cost": 100}, {"id": "small", "depot": "d"}],
        },
        "dumps": [{"at": "b", "time_s": 120}, {"at": "c", "time_s": 120}],
        "stops": [
            {"id": "bank", "at": "c", "demand": {"paper": 2}, "service_time_s": 30},
            {"id": "far", "at": "d", "skip_cost": 1},
        ],
        "streets": streets,
        "nodes": [node("a", 8.0, 50.0), node("b", 8.001, 50.0), node("c", 8.001, 50.001), node("d", 8.002, 50.001)],
    }))
}

fn export(format: PlanFormat) -> String {
    let steps = json!([
        {"action": "serve", "street": "ab", "from": "a", "to": "b"},
        {"action": "dump", "at": "b"},
        {"action": "break"},
        {"action": "serve", "street": "bc", "from": "b", "to": "c"},
        {"action": "stop", "stop": "bank", "at": "c"},
        {"action": "dump", "at": "c"},
        {"action": "drive", "street": "ca", "from": "c", "to": "a"},
    ]);
    let routes =
        PartialRoute::from_plan(&json!({"routes": [{"vehicle_type": "=big <1>", "steps": steps}]})).unwrap();

    let instance = town();
    let plan = Plan::verified(&instance, PartialRoute::as_whole(&routes).unwrap()).unwrap();
    Export { instance: &instance, plan: &plan, choices: ExportChoices::default() }.write(format)
}

const SUMMARY: &str = "=big &lt;1&gt;, 3.75 km, 06:00:00 to 07:04:30, waits 00:42:00, break 06:03:00 to 06:18:00, \
                       loads (paper 1, waste 4) + (paper 2, waste 3)";

#[test]
fn the_sheet_follows_the_clock_and_each_compartment() {
    let expected = "\
route,day,step,action,street,name,from,to,cost,total_cost,load,vehicle_type,stop,total_km,start,end,waiting_s,load_waste,load_paper,trip
1,,1,serve,ab,,a,b,110,110,5,'=big <1>,,1.25,06:00:00,06:01:00,0,4,1,1
1,,2,dump,,,b,b,0,110,0,'=big <1>,,1.25,06:01:00,06:03:00,0,0,0,1
1,,3,break,,,b,b,0,110,0,'=big <1>,,1.25,06:03:00,06:18:00,0,0,0,2
1,,4,serve,bc,,b,c,10,120,3,'=big <1>,,2.5,07:00:00,07:01:00,2520,3,0,2
1,,5,stop,,,c,c,0,120,5,'=big <1>,bank,2.5,07:01:00,07:01:30,0,3,2,2
1,,6,dump,,,c,c,0,120,0,'=big <1>,,2.5,07:01:30,07:03:30,0,0,0,2
1,,7,drive,ca,,c,a,10,130,0,'=big <1>,,3.75,07:03:30,07:04:30,0,0,0,2
";
    assert_eq!(export(PlanFormat::Csv), expected);
}

#[test]
fn the_layer_has_stops_and_breaks_as_points_then_what_is_skipped_and_the_depots() {
    let layer: Value = serde_json::from_str(&export(PlanFormat::GeoJson)).unwrap();
    let features = layer["features"].as_array().unwrap();

    let actions: Vec<_> =
        features.iter().map(|feature| feature["properties"]["action"].as_str().unwrap()).collect();
    assert_eq!(actions.join(" "), "serve dump break serve stop dump drive unserved unserved depot depot");
    assert_eq!(features[2]["geometry"], json!({"type": "Point", "coordinates": [8.001, 50.0]}));
    assert_eq!(
        features[4]["properties"],
        json!({
            "route": 1, "day": null, "step": 5, "action": "stop", "street": null, "name": null, "from": "c", "to": "c",
            "cost": 0, "load": 5, "vehicle_type": "=big <1>", "stop": "bank", "total_km": 2.5, "start": "07:01:00",
            "end": "07:01:30", "waiting_s": 0, "load_waste": 3, "load_paper": 2, "trip": 2,
        })
    );
    assert_eq!(features[7]["properties"]["street"], "cd");
    assert_eq!(features[8]["properties"]["stop"], "far");
    assert_eq!(features[10]["geometry"]["coordinates"], json!([8.002, 50.001]));
}

#[test]
fn the_track_names_its_vehicle_and_marks_where_it_halts() {
    let gpx = export(PlanFormat::Gpx);

    for expected in [
        "<name>Depot a</name>",
        "<name>Depot d</name>",
        "<name>Break</name><desc>Route 1, 06:03:00 to 06:18:00</desc>",
        "<name>Wait</name><desc>Route 1, waits 00:42:00, 07:00:00 to 07:01:00</desc>",
        "<wpt lat=\"50.0010000\" lon=\"8.0010000\"><name>Stop bank</name>",
        &format!("<desc>{SUMMARY}</desc><number>1</number><type>=big &lt;1&gt;</type>"),
    ] {
        assert!(gpx.contains(expected), "{expected} is not in {gpx}");
    }
}

#[test]
fn the_picture_shows_depots_halts_and_a_legend() {
    let svg = export(PlanFormat::Svg);

    assert_eq!(svg.matches("<title>Depot</title>").count(), 2);
    for expected in
        [SUMMARY, "Stop bank at 07:01:00", "Break at 06:03:00", "<rect class=\"unserved\"", ">Route 1: =big"]
    {
        assert!(svg.contains(expected), "{expected} is not in {svg}");
    }
}

#[test]
fn the_json_lists_each_load_apart() {
    let plan: Value = serde_json::from_str(&export(PlanFormat::Json)).unwrap();

    let second = json!({"amount": 5, "amounts": {"paper": 2, "waste": 3}, "dumped_at": "c"});
    assert_eq!(plan["routes"][0]["loads"][1], second);
}
