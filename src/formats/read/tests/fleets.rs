//! What maps, tables and settings give to the rules of a fleet.

use itertools::Itertools;
use serde_json::{Value, json};

use super::maps::{listing, read};
use super::tables::{fuzz, read_with};
use crate::formats::ReadOptions;

/// Three residential ways in a ring, each along one side of a triangle. Way 1 has two streets of 111.2 m.
fn ring(first_tags: &[(&str, &str)]) -> Vec<u8> {
    let tags = first_tags.iter().map(|(key, value)| format!("<tag k='{key}' v='{value}'/>")).join("");
    let way = |id: u32, nodes: &[u32], rest: &str| {
        let nodes = nodes.iter().map(|node| format!("<nd ref='{node}'/>")).join("");
        format!("<way id='{id}'>{nodes}<tag k='highway' v='residential'/>{rest}</way>")
    };

    let nodes = "<node id='1' lon='8' lat='50'/><node id='2' lon='8' lat='50.001'/>
                 <node id='3' lon='8' lat='50.002'/><node id='4' lon='8.001' lat='50.001'/>";
    let ways = [
        way(1, &[1, 2, 3], &format!("<tag k='name' v='School Lane'/>{tags}")),
        way(2, &[3, 4, 1], "<tag k='name' v='Ring Road'/>"),
        way(3, &[2, 4], ""),
    ];
    format!("<osm>{nodes}{}</osm>", ways.concat()).into_bytes()
}

fn first_street(tags: &[(&str, &str)], settings: Value, fields: &str) -> String {
    listing(&read(&ring(tags), settings).0, fields).remove(0)
}

fn refusal(file: &[u8], settings: Value) -> String {
    read_with(file, settings).unwrap_err().to_string()
}

#[test]
fn a_map_gives_lengths_and_times_whatever_the_cost() {
    let fields = "cost service_cost length_m time_s service_time_s";

    assert_eq!(first_street(&[], json!({}), fields), "111.2 null 111.2 16 null");
    assert_eq!(first_street(&[], json!({"service_speed": 4}), fields), "111.2 null 111.2 16 100.1");
    assert_eq!(
        first_street(&[], json!({"service_speed": 4, "cost": "time"}), fields),
        "16 100.1 111.2 16 100.1"
    );
}

#[test]
fn a_speed_limit_caps_the_time_and_changes_the_cost_only_when_asked() {
    let fields = "cost reverse_cost time_s reverse_time_s";
    let slow = [("maxspeed", "50"), ("maxspeed:backward", "10")];

    assert_eq!(first_street(&slow, json!({"cost": "time"}), fields), "16 null 16 40");
    assert_eq!(first_street(&slow, json!({"cost": "legal_time"}), fields), "16 40 16 40");
    assert_eq!(first_street(&[("maxspeed", "10")], json!({"cost": "time"}), fields), "16 null 40 null");

    let against = [("oneway", "-1"), ("maxspeed:backward", "10")];
    assert_eq!(first_street(&against, json!({}), "from to time_s reverse_time_s"), "2 1 40 null");
}

#[test]
fn a_low_bridge_closes_a_street_to_tall_vehicles_only() {
    let closed = |height: f64| {
        let file = ring(&[("maxheight", "3.5"), ("maxweight", "7500 kg")]);
        let reading = read_with(&file, json!({"depot": 4, "fleet": {"height_m": height}})).unwrap();
        reading.instance.streets.iter().filter(|street| street.open_to.is_empty()).count()
    };

    assert_eq!(closed(3.5), 0);
    assert_eq!(closed(3.6), 2);
    assert_eq!(
        first_street(&[("maxweight", "7500 kg"), ("maxwidth", "2")], json!({}), "max_weight_t max_width_m"),
        "7.5 2"
    );
}

#[test]
fn what_a_map_leaves_open_is_told_to_those_whom_it_concerns() {
    let warnings = |fleet: Value| read(&ring(&[("maxheight", "low")]), json!({"fleet": fleet})).1;

    assert!(warnings(json!({"height_m": 3})).contains("2 streets have a limit"));
    assert!(warnings(json!({"shift": ["06:00", "14:00"]})).contains("service_speed"));
    assert!(!warnings(json!({})).contains("limit") && !warnings(json!({})).contains("service_speed"));
}

#[test]
fn demand_goes_to_named_compartments() {
    let fleet = json!({"capacity": {"waste": 900, "paper": 300}});

    let (map, _) = read(&ring(&[]), json!({"fleet": fleet, "demand_per_metre": {"waste": 2, "paper": 0.5}}));
    assert_eq!(map["streets"][0]["demand"], json!({"waste": 222.4, "paper": 55.6}));

    let columns = json!({"demand": {"waste": "Rest", "paper": "Papier"}});
    let file = b"from;to;cost;Rest;Papier\na;b;5;1,5;2\nb;c;5;;4\nc;a;5;;\n";
    let (table, _) = read(file, json!({"fleet": fleet, "columns": columns}));
    assert_eq!(listing(&table, "demand required"), ["{waste:1.5,paper:2} true", "{paper:4} true", "0 false"]);
}

const RULES_TABLE: &str =
    "from,to,cost,oneway,time_s,reverse_time_s,windows,priority,passes,served_by,closed,max_width_m
a,b,5,,10,12,\"06:00-07:30; 9:00-13:00\",1,2,small;large,no,2.5
b,c,5,-1,20,25,,,,,,
a,c,5,,30,,,,,,yes,
b,c,5,,40,,,,,,,
";

#[test]
fn columns_of_rules_are_taken_only_when_named_and_the_warning_says_how() {
    let (plain, warnings) = read(RULES_TABLE.as_bytes(), json!({"depot": "a"}));
    assert_eq!(listing(&plain, "time_s priority closed")[0], "null null null");

    let mut settings: Value =
        serde_json::from_str(warnings.split_once("give the settings ").unwrap().1).unwrap();
    settings["depot"] = "a".into();
    settings["fleet"] = json!({"types": [{"id": "small"}, {"id": "large"}]});
    let (ruled, _) = read(RULES_TABLE.as_bytes(), settings);

    assert_eq!(
        listing(&ruled, "from time_s reverse_time_s windows priority passes served_by closed max_width_m")
            [..3],
        [
            "a 10 12 [[21600,27000],[32400,46800]] 1 2 [small,large] null 2.5",
            "c 25 null null null null null null null",
            "a 30 null null null null null true null",
        ]
    );
}

#[test]
fn a_bad_rule_in_a_cell_names_its_line() {
    let settings = json!({"columns": {"windows": "windows", "time_s": "time_s"}});
    let with_window =
        |window: &str| refusal(RULES_TABLE.replace("06:00-07:30", window).as_bytes(), settings.clone());

    assert!(with_window("mornings").starts_with("line 2: \"mornings;"));
    assert!(with_window("08:00-07:30").starts_with("line 2: the window from 08:00 to 07:30 closes before"));
}

#[test]
fn the_parts_of_a_multi_line_share_its_time_and_keep_its_rules() {
    let lines = json!([[[8, 50], [8, 50.001]], [[8, 50.001], [8, 50.002]]]);
    let feature = json!({
        "type": "Feature",
        "geometry": {"type": "MultiLineString", "coordinates": lines},
        "properties": {"secs": 60, "open": [["09:00", 36000]], "rank": 2},
    });
    let settings =
        json!({"columns": {"time_s": "secs", "windows": "open", "priority": "rank"}, "cost": "time"});

    let (instance, _) = read(feature.to_string().as_bytes(), settings);
    assert_eq!(
        listing(&instance, "cost time_s length_m windows priority"),
        ["30 30 111.2 [[32400,36000]] 2"; 2]
    );
}

#[test]
fn street_rules_choose_by_name_or_id_and_the_later_one_holds() {
    let rules = json!([
        {"names": ["school  LANE"], "windows": [["09:00", "13:00"]], "priority": 1},
        {"ids": [3], "closed": true},
        {"ids": ["1-2", "2-1"], "priority": 2},
    ]);

    let (instance, _) = read(&ring(&[]), json!({"street_rules": rules}));
    assert_eq!(
        listing(&instance, "id windows priority closed"),
        [
            "1-1 [[32400,46800]] 1 null",
            "1-2 [[32400,46800]] 2 null",
            "2-1 null 2 null",
            "2-2 null null null",
            "3-1 null null true",
        ]
    );
}

#[test]
fn a_street_rule_that_cannot_be_kept_is_refused() {
    let with_rule = |rule: Value| refusal(&ring(&[]), json!({"street_rules": [rule]}));

    assert_eq!(
        with_rule(json!({"names": ["Shool Lane"], "closed": true})),
        "/street_rules/0/names/0: no street is named \"Shool Lane\"; did you mean \"school lane\"?"
    );
    assert!(
        with_rule(json!({"ids": [9], "closed": true}))
            .starts_with("/street_rules/0/ids/0: there is no street 9")
    );
    assert!(with_rule(json!({"closed": true})).contains("chooses no street"));
    assert!(with_rule(json!({"ids": [1], "close": true})).ends_with("did you mean \"closed\"?"));
    assert!(with_rule(json!({"ids": [1], "passes": 0})).starts_with("/street_rules/0/passes: "));

    let many = vec![json!({"ids": [1], "priority": 1}); 21];
    assert!(refusal(&ring(&[]), json!({"street_rules": many})).contains("more than 20 rules"));
}

#[test]
fn every_kind_of_site_may_be_a_position() {
    let stops = (0..300).map(|id| json!({"id": id, "at": {"lon": 8.0011, "lat": 50.001}})).collect_vec();
    let types = json!([{"id": "north", "depot": [8, 50.0021], "end_at": "8,50"}]);

    let (instance, warnings) = read(&ring(&[]), json!({"stops": stops, "fleet": {"types": types}}));
    assert_eq!(instance["fleet"]["types"][0], json!({"id": "north", "depot": "3", "end_at": "1"}));
    assert!(instance["stops"].as_array().unwrap().iter().all(|stop| stop["at"] == "4"));
    assert!(
        warnings.contains("300 stops are at nodes up to 7 m") && !warnings.contains("no depot"),
        "{warnings}"
    );

    let far = refusal(&ring(&[]), json!({"stops": [{"id": "bin", "at": [9, 50]}]}));
    assert!(far.starts_with("/stops/0/at: the stop at") && !far.contains('\n'), "{far}");
}

#[test]
fn the_fleets_size_and_shift_have_shortcuts() {
    let mut options = ReadOptions::default();
    options.set(json!({"fleet": {"capacity": 900, "vehicles": 9}})).unwrap();
    options.set_fleet_shortcuts(Some(2), Some("06:00 - 13:30")).unwrap();

    let instance = crate::formats::read(ring(&[]), &options).unwrap().instance;
    assert_eq!(json!(instance)["fleet"], json!({"capacity": 900, "vehicles": 2, "shift": [21600, 48600]}));
    assert_eq!(options.set_fleet_shortcuts(None, Some("8h")).unwrap_err().remedy, "write it as 06:00-13:30");
}

#[test]
fn damaged_signs_never_panic() {
    fuzz(&ring(&[("maxspeed", "20 mph;DE:zone30"), ("maxweight", "3,5 t"), ("maxheight", "12 ft 6 in")]));
}

#[test]
fn the_examples_and_the_manuals_fleet_are_read_without_fault() {
    let waste = include_str!("../../../../examples/town-fleet.json");
    let gritting = include_str!("../../../../examples/town-gritting.json");
    let manual =
        include_str!("../../../../docs/fleets.md").split("```").nth(1).unwrap().trim_start_matches("json");

    assert_eq!(read(waste.as_bytes(), json!({})).1, "");
    assert_eq!(read(manual.as_bytes(), json!({})).1, "");
    assert!(read(gritting.as_bytes(), json!({})).1.starts_with("1 of 69 required streets cannot be served"));
}
