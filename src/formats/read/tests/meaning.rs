//! What towns' files mean, and that the advice about them works.

use itertools::Itertools;
use serde_json::{Value, json};

use super::tables::read_with;
use crate::formats::{ReadOptions, Reading, inspect, read};

/// Each street as `from>to` or `from-to`, with `!` if it is closed and `?` if it is not required.
fn sketch(reading: &Reading) -> String {
    let streets = reading.instance.streets.iter().map(|street| {
        let mark = if street.closed {
            "!"
        } else if street.required {
            ""
        } else {
            "?"
        };
        format!("{}{}{}{mark}", street.from, if street.one_way { ">" } else { "-" }, street.to)
    });
    streets.collect_vec().join(" ")
}

/// A table with one more column, and lines in thousandths of a degree.
fn layer(heading: &str, rows: &[(&str, &[[f64; 2]])]) -> String {
    let line = |points: &[[f64; 2]]| points.iter().map(|[x, y]| format!("{} {}", x / 1e3, y / 1e3)).join(",");
    format!(
        "{heading};WKT\n{}",
        rows.iter().map(|(value, points)| format!("{value};LINESTRING({})", line(points))).join("\n")
    )
}

fn two_blocks(heading: &str, first: &str, second: &str) -> String {
    layer(heading, &[(first, &[[0.0, 0.0], [1.0, 0.0]]), (second, &[[1.0, 0.0], [2.0, 0.0]])])
}

/// Two lines that cross, and share a vertex if `middle` is 0.
fn cross(bridge: &str, middle: f64) -> String {
    layer(
        "bridge",
        &[
            ("no", &[[-1.0, 0.0], [middle, 0.0], [1.0, 0.0]]),
            (bridge, &[[0.0, -1.0], [0.0, middle], [0.0, 1.0]]),
        ],
    )
}

#[test]
fn files_mean_what_their_writers_meant() {
    let cases: [(String, &str); 9] = [
        ("from,to,length,oneway\na,b,1,FT\nb,a,2,\nb,a,3,N".into(), "a>b b-a b-a!"),
        ("from,to,length,oneway\na,b,1,F\nb,a,2,B\nb,a,3,T".into(), "a>b b-a a>b"),
        ("from,to,length,oneway\na,b,1,t\nb,a,2,f".into(), "a>b b-a"),
        ("source,target,cost,reverse_cost\na,b,1,-1\na,b,-1,2".into(), "a>b b>a"),
        ("from,to,SEG_LENGTH\na,b,1\nb,c,2\nTotal,,3".into(), "a-b b-c"),
        (layer("name", &[("a", &[[0.0, 0.0], [2.0, 0.0]]), ("b", &[[1.0, 0.0], [1.0, 1.0]])]), "1-3 3-2 3-4"),
        (cross("no", 0.0), "1-5 5-2 3-5 5-4"),
        (cross("yes", 0.0), "1-2 3-4"),
        (two_blocks("highway", "residential", "service"), "1-2 2-3?"),
    ];
    for (file, expected) in cases {
        assert_eq!(sketch(&read_with(file.as_bytes(), json!({})).unwrap()), expected, "{file}");
    }
}

#[test]
fn each_setting_that_a_message_gives_has_its_effect() {
    let folder = |name: &str| {
        format!(
            "<Folder><name>{name}</name><Placemark><LineString><coordinates>0,0 0.001,0</coordinates></LineString></Placemark></Folder>"
        )
    };
    let cases: [(String, &str, &str); 12] = [
        (two_blocks("Class", "Local", "Interstate"), "serve_where", "1-2 2-3?"),
        (two_blocks("Status", "Open", "Deleted"), "drop_where", "1-2"),
        (two_blocks("Traffic", "Two Way", "One Way"), "direction", "1-2 2>3"),
        (
            layer("name", &[("a", &[[0.0, 0.0], [1.0, 0.0]]), ("b", &[[1.05, 0.0], [2.0, 0.0]])]),
            "tolerance_m",
            "1-2 2-3",
        ),
        (
            layer("day", &[("a", &[[0.0, 0.0], [1.0, 0.0]]), ("b", &[[0.0, 0.0], [1.0, 0.0]])]),
            "merge_repeats",
            "1-2",
        ),
        (cross("no", 0.5), "crossings", "1-5 5-2 3-5 5-4"),
        (cross("no", 0.0), "join", "1-2 3-4"),
        ("u,v,length\na,b,1\nb,a,1\nb,c,2\nc,b,2".into(), "merge_repeats", "a-b b-a b-c c-b"),
        ("from,to,length,oneway\na,b,1,FT\nb,a,2,\nb,a,3,N".into(), "values", "a>b b-a b-a"),
        ("name,from,to,length\nA St,B St,C St,1".into(), "cross_streets", "A ST & B ST-A ST & C ST"),
        ("from;to;cost;WKT\na;b;1;LINESTRING(0 0,1 0)".into(), "columns", "1-2"),
        (format!("<kml>{}{}</kml>", folder("a"), folder("b")), "layer", "1-2"),
    ];

    for (file, key, expected) in cases {
        let said = read_with(file.as_bytes(), json!({}))
            .map_or_else(|faults| faults.to_string(), |reading| reading.warnings.join("\n"));
        let mut settings = said.lines().filter_map(|line| Some(line.split_once("give the settings ")?.1));
        let setting =
            settings.find(|setting| setting.contains(key)).unwrap_or_else(|| panic!("{key}: {said}"));
        assert_eq!(
            sketch(&read_with(file.as_bytes(), serde_json::from_str(setting).unwrap()).unwrap()),
            expected,
            "{setting}"
        );
    }
}

#[test]
fn refusals_name_their_culprit() {
    let map = two_blocks("name", "a", "b");
    for (file, settings, expected) in [
        (map.as_str(), json!({"demand_per_meter": 2}), "did you mean \"demand_per_metre\""),
        (
            &map,
            json!({"boundary": [[-0.0002, 0.0005], [0.0002, 0.0005], [0, 0.003]]}),
            "longitude comes first",
        ),
        ("from,to,length\n1.2E+11,b,1", json!({}), "rounded"),
        ("from,to,length,to\na,b,1,c", json!({}), "repeated"),
        ("<gpx></gpx>", json!({}), "ogr2ogr"),
        ("<osm><remark>runtime error: timed out</remark></osm>", json!({}), "incomplete"),
        ("<osm><way id='1' version='1'/><way id='1' version='2'/></osm>", json!({}), "history"),
    ] {
        let refusal = read_with(file.as_bytes(), settings).unwrap_err().to_string();
        assert!(refusal.contains(expected), "{refusal}");
    }
}

/// Node n is n thousandths of a degree east. The ways 1 to 3 run from node 1 to node 4, and way 4 joins at node 2.
fn osm(more: &str, settings: Value) -> Reading {
    let nodes = (1..=5).map(|id| format!("<node id='{id}' lon='0.00{id}' lat='0'/>")).join("");
    let way = |(id, from, to)| {
        format!("<way id='{id}'><nd ref='{from}'/><nd ref='{to}'/><tag k='highway' v='residential'/></way>")
    };
    let ways = [(1, 1, 2), (2, 2, 3), (3, 3, 4), (4, 5, 2)].map(way).join("");
    read_with(format!("<osm>{nodes}{ways}{more}</osm>").as_bytes(), settings).unwrap()
}

#[test]
fn a_bollard_stops_lorries_but_not_walkers() {
    let bollard = "<node id='3' lon='0.003' lat='0'><tag k='barrier' v='bollard'/></node>";
    assert_eq!(sketch(&osm(bollard, json!({}))), "1-2 2-3 3-2-4 5-2");
    assert_eq!(sketch(&osm(bollard, json!({"travel": "foot"}))), "1-2 2-3 3-4 5-2");
}

#[test]
fn a_restriction_through_a_way_binds_only_its_own_traffic() {
    let members = [("from", 1), ("via", 2), ("to", 3)]
        .map(|(role, id)| format!("<member type='way' ref='{id}' role='{role}'/>"))
        .join("");
    let relation = format!(
        "<relation id='1'>{members}<tag k='type' v='restriction'/><tag k='restriction' v='no_straight_on'/></relation>"
    );
    let bans = osm(&relation, json!({})).instance.turns.banned;

    let is_banned =
        |from: &str, to: &str| bans.iter().any(|ban| ban.from.as_str() == from && ban.to.as_str() == to);
    assert!(is_banned("1-1", "2-1") && is_banned("2-1-via1", "3-1"));
    assert!(!is_banned("1-1", "2-1-via1") && !is_banned("2-1", "3-1") && !is_banned("4-1", "2-1"));
}

#[test]
fn bins_go_to_their_street_and_side_and_far_ones_are_listed() {
    let map = two_blocks("OBJECTID", "23", "57");
    let points = "id,lon,lat,demand\na,0.0003,0.0001,2\nb,0.0006,0.0001,3\nfar,0,0.01,1";
    let mut options = ReadOptions { points: Some(points.into()), ..ReadOptions::default() };

    let streets = json!(read(&map, &options).unwrap().instance)["streets"].take();
    assert_eq!(
        json!([streets[0]["demand"], streets[0]["serve"], streets[1]["required"], streets[1]["source_id"]]),
        json!([5, "backward", false, "57"])
    );
    assert_eq!(inspect(&map, &options).far_points[0].id.as_str(), "far");

    options.set(json!({"points": {"as_stops": true}})).unwrap();
    assert_eq!(read(&map, &options).unwrap().instance.stops.iter().map(|stop| &stop.at).join(" "), "1 2");
}

#[test]
fn lines_and_polygons_choose_streets_and_lend_their_properties() {
    for shape in ["LINESTRING(0.001 0.00005,0.002 0.00005)", "POLYGON((0.001 -1,1 -1,1 1,0.001 1))"] {
        let mut options =
            ReadOptions { serve: Some(format!("type;WKT\nmain;{shape}").into()), ..ReadOptions::default() };
        options
            .set(json!({"serve": {"columns": {"priority": "type"}, "values": {"type": {"main": 1}}}}))
            .unwrap();

        let reading = read(two_blocks("name", "a", "b"), &options).unwrap();
        assert_eq!((sketch(&reading).as_str(), reading.instance.streets[1].priority), ("1-2? 2-3", Some(1)));
    }
}
