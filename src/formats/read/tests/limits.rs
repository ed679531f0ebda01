//! Every reader stops at the limits before it builds what it has read, and once it is told to stop.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::formats::json::parse_within;
use crate::formats::{ReadOptions, Reading, read};
use crate::model::{Faults, Interrupt, SizeLimits};

const LIMITS: SizeLimits = SizeLimits { streets: 100, ..SizeLimits::NONE };

fn read_within(file: &[u8]) -> Result<Reading, Faults> {
    read(file, &ReadOptions { limits: LIMITS, ..ReadOptions::default() })
}

/// The first fault of a JSON text, as "code pointer".
fn refusal(text: &str) -> String {
    let fault = parse_within(text.as_bytes(), LIMITS).unwrap_err();
    format!("{} {}", fault.code, fault.pointer.unwrap())
}

/// A chain of streets in each format. A `spoilt` file ends in a fault that only reading on would find.
fn chains(streets: usize, spoilt: bool) -> Vec<(&'static str, Vec<u8>)> {
    let each = |line: &dyn Fn(usize) -> String| (1..=streets).map(line).join("\n");
    let ending = |fault: &'static str| if spoilt { fault } else { "" };

    let rows = each(&|n| format!("( {n}, {}) coste 1 demanda 1", n + 1));
    let carp = format!("CAPACIDAD : 9\nDEPOSITO : 1\nLISTA_ARISTAS_REQ :\n{rows}\n{}", ending("( 1, 2)"));

    let arc = |number: usize, inverse: usize, from: usize, to: usize| {
        format!("arc={number}, From={from}, to={to}, Qty=1, Trav=1, Col= 1, inv={inverse}; freq= 1")
    };
    let arcs = each(&|n| format!("{}\n{}", arc(2 * n, 2 * n + 1, n, n + 1), arc(2 * n + 1, 2 * n, n + 1, n)));
    let periodic = format!("nbarcs={}\ncapacity=9\nDepot=1\n{arcs}\n{}", 2 * streets, ending("arc=0"));

    let csv = format!("from,to,cost\n{}\n{}", each(&|n| format!("{n},{},1", n + 1)), ending("\"open"));

    let nodes = each(&|n| format!("<node id='{n}' lon='{}' lat='50'/>", n as f64 / 1e3));
    let ways = each(&|n| {
        format!("<way id='{n}'><nd ref='{}'/><nd ref='{n}'/><tag k='highway' v='residential'/></way>", n - 1)
    });
    let osm = format!("<osm><node id='0' lon='0' lat='50'/>{nodes}{ways}{}</osm>", ending("<node/>"));

    let point = |n: usize| [n as f64 / 1e3, 50.0];
    let lines = (0..streets).map(|n| [point(n), point(n + 1)]).collect_vec();
    let geometry = json!({"coordinates": lines, "type": "MultiLineString"});
    let geojson = json!({"type": "FeatureCollection", "features": [{"geometry": geometry}]});

    let list = (1..=streets).map(|n| json!({"from": n, "to": n + 1, "cost": 1})).collect_vec();
    let mut document = json!({"depot": 1, "streets": list});
    if spoilt {
        document["colour"] = "red".into();
    }

    vec![
        ("carp", carp.into()),
        ("pcarp", periodic.into()),
        ("csv", csv.into()),
        ("osm", osm.into()),
        ("geojson", geojson.to_string().into()),
        ("json", document.to_string().into()),
        ("xlsx", workbook(streets)),
    ]
}

/// With a longer sheet of notes before the streets.
fn workbook(streets: usize) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write_column(0, 0, ["note"; 500]).unwrap();

    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["from", "to", "cost"]).unwrap();
    for row in 1..=streets as u32 {
        sheet.write_row(row, 0, [row, row + 1, 1]).unwrap();
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn every_format_is_read_up_to_the_limit_and_no_further() {
    for (format, file) in chains(100, false) {
        assert_eq!(read_within(&file).expect(format).instance.streets.len(), 100, "{format}");
    }
    for (format, file) in chains(101, false) {
        assert_eq!(read_within(&file).expect_err(format).as_slice()[0].code, "too_many_streets", "{format}");
    }
}

#[test]
fn a_file_far_past_the_limit_is_not_read_on() {
    for (format, file) in chains(300, true) {
        let faults = read_within(&file).expect_err(format);
        let codes = faults.as_slice().iter().map(|fault| fault.code.as_str()).collect_vec();

        let is_table = matches!(format, "csv" | "xlsx");
        assert_eq!(codes, [if is_table { "too_many_rows" } else { "too_many_streets" }], "{format}");
    }
}

#[test]
fn nodes_plans_and_the_parts_of_a_job_are_limited() {
    let nulls = |count: usize| vec![Value::Null; count];
    let long_list = format!("[0{}]", ",0".repeat(LIMITS.items()));

    assert!(parse_within(json!({"nodes": nulls(200)}).to_string().as_bytes(), LIMITS).is_ok());
    assert_eq!(refusal(&json!({"nodes": nulls(201)}).to_string()), "too_many_nodes /nodes");
    assert_eq!(
        refusal(&json!({"features": vec![json!({}); 201]}).to_string()),
        "too_many_features /features"
    );
    assert_eq!(
        refusal(&json!({"instance": {"streets": nulls(101)}}).to_string()),
        "too_many_streets /instance/streets"
    );
    assert_eq!(refusal(&format!(r#"{{"routes": [{long_list}]}}"#)), "too_many_steps /routes");
    assert_eq!(
        refusal(&format!(r#"{{"start_from": {{"plan": {{"routes": [{{"steps": {long_list}}}]}}}}}}"#)),
        "too_many_steps /start_from/plan/routes"
    );
    assert_eq!(refusal(&format!(r#"{{"dumps": {long_list}}}"#)), "too_many_items ");
}

#[test]
fn reading_and_exporting_stop_when_told_to() {
    use crate::formats::{Export, PlanFormat};

    let stop = Interrupt::default();
    stop.raise();
    for (format, file) in chains(300, false) {
        assert!(stop.run(|| read_within(&file)).is_none(), "{format}");
    }

    let instance = crate::testing::instance(crate::testing::grid(3, 99));
    let plans = crate::testing::solve(&instance, json!({"max_iterations": 1}));
    let export = Export { instance: &instance, plan: &plans[0], choices: Default::default() };
    for format in [PlanFormat::GeoJson, PlanFormat::Gpx, PlanFormat::Csv, PlanFormat::Svg] {
        assert!(stop.run(|| export.write(format)).is_none(), "{format:?}");
    }
}
