//! One edge list, as many people would save it.

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::formats::{ReadOptions, Reading, read};
use crate::model::{Faults, SizeLimits};
use crate::testing::seeded;

const CLEAN: &str = "from,to,cost,demand,name,oneway\n1,2,1250.5,3,\"Rue de l'Été, nord\",no\n3,2,0.25,0,,-1\n3,1,7,2,Quai,0\n";

pub fn read_with(bytes: &[u8], settings: Value) -> Result<Reading, Faults> {
    let mut options = ReadOptions::default();
    options.set(settings).unwrap();
    read(bytes, &options)
}

fn streets(bytes: &[u8], settings: Value) -> Value {
    json!(read_with(bytes, settings).unwrap().instance)["streets"].take()
}

fn workbook() -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["Node", "X", "Y"]).unwrap().write_row(1, 0, [1.0, 7.5, 43.25]).unwrap();
    let sheet = workbook.add_worksheet();
    sheet
        .write(0, 0, "Winter rounds")
        .unwrap()
        .write_row(2, 1, ["Source", "Target", "Length (m)", "Demand", "Street", "One-way"])
        .unwrap();
    sheet
        .write_row(3, 1, [1.0, 2.0, 1250.5, 3.0])
        .unwrap()
        .write(3, 5, "Rue de l'Été, nord")
        .unwrap()
        .write(3, 6, false)
        .unwrap();
    sheet.write_row(5, 1, ["3", "2", "0,25", "0", "", "-1"]).unwrap();
    sheet
        .write_row(6, 1, [3, 1, 7, 2])
        .unwrap()
        .write(6, 5, "Quai")
        .unwrap()
        .write(6, 9, "check this")
        .unwrap();
    workbook.save_to_buffer().unwrap()
}

#[test]
fn how_a_table_was_saved_makes_no_difference() {
    let expected = json!([
        {"id": "1", "from": "1", "to": "2", "cost": 1250.5, "demand": 3, "required": true, "name": "Rue de l'Été, nord"},
        {"id": "2", "from": "2", "to": "3", "cost": 0.25, "demand": 0, "required": false, "one_way": true},
        {"id": "3", "from": "3", "to": "1", "cost": 7, "demand": 2, "required": true, "name": "Quai"},
    ]);
    let european = "Tournées 2026;;\r\n\r\nNODE1;NODE2;Distance;Demand;Name;One_Way\r\n1;2;1.250,5;3;Rue de l'Été, nord;Non\r\n;;;\r\n3;2;0,25;0;;-1\r\n3,0; 1 ;7;2;Quai;\r\n";
    let tabs: Vec<u8> = format!("\u{feff}{}", european.replace(';', "\t"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for bytes in [CLEAN.into(), encoding_rs::WINDOWS_1252.encode(european).0.into_owned(), tabs, workbook()] {
        assert_eq!(streets(&bytes, json!({})), expected);
    }
    assert_eq!(
        json!(read_with(&workbook(), json!({})).unwrap().instance)["nodes"],
        json!([{"id": "1", "lon": 7.5, "lat": 43.25}])
    );
}

#[test]
fn what_is_ambiguous_is_named_and_a_setting_settles_it() {
    let text = b"Von;Nach;Meter\n\n1;2;1,250\n";
    let columns = json!({"from": "von", "to": "Nach", "cost": "Meter"});
    let first = |bytes: &[u8], settings| {
        read_with(bytes, settings)
            .unwrap_err()
            .as_slice()
            .first()
            .map(|fault| (fault.code.clone(), fault.line))
            .unwrap()
    };
    assert_eq!(first(text, json!({"columns": columns})), ("ambiguous_number".into(), Some(3)));
    for (mark, cost) in [(",", json!(1.25)), (".", json!(1250))] {
        assert_eq!(streets(text, json!({"columns": columns, "decimal": mark}))[0]["cost"], cost);
    }
    assert_eq!(first(b"from,to,cost\n1,2,1,5\n", json!({})), ("too_many_cells".into(), Some(2)));
    assert_eq!(first(b"from,to,colour\n1,2,red\n", json!({})), ("missing_column".into(), Some(1)));
    assert_eq!(
        first(CLEAN.as_bytes(), json!({"columns": {"demand": "bins"}})),
        ("unknown_column".into(), None)
    );
}

#[test]
fn a_bare_edge_list_is_all_served_from_its_middle() {
    let reading = read_with(b"u v length\na b 1\nb c 1\nc d 1\nd e 1\n", json!({})).unwrap();
    assert_eq!((reading.instance.task_count(), reading.instance.depot.as_str()), (4, "c"));
    assert!(reading.warnings[0].starts_with("no depot was given"));
}

#[test]
fn a_node_table_lets_a_position_be_the_depot() {
    let mut options = ReadOptions {
        nodes: Some(b"ID;Latitude;Longitude\n1;50;8\n2;50,01;8\n3;50,01;8,01\n".into()),
        ..ReadOptions::default()
    };
    options.set_shortcuts(None, Some("8.0001,50.0099"));
    assert_eq!(read(CLEAN.as_bytes(), &options).unwrap().instance.depot.as_str(), "2");
}

#[test]
fn a_workbook_is_limited_by_what_it_unpacks_to() {
    let options =
        ReadOptions { limits: SizeLimits { bytes: 1000, ..SizeLimits::NONE }, ..ReadOptions::default() };
    assert_eq!(read(workbook(), &options).unwrap_err().as_slice()[0].code.clone(), "upload_too_large");
}

/// Damages a file in a few places. It must then be read, or refused with a place. `ARCROUTE_TEST_FUZZ` sets
/// how many times.
pub fn fuzz(file: &[u8]) {
    let cases = std::env::var("ARCROUTE_TEST_FUZZ").map_or(500, |cases| cases.parse().unwrap());
    let bytes = prop_oneof![
        "[-0-9,.;:=\"<>/\\[\\]{} \néE]{0,4}".prop_map(String::into_bytes),
        prop::collection::vec(any::<u8>(), 0..3)
    ];
    let edits = prop::collection::vec((any::<prop::sample::Index>(), 0..12usize, bytes), 1..4);
    proptest!(seeded(cases), |(edits in edits)| {
        let mut bytes = file.to_vec();
        for (place, length, new) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + length * length / 12), new);
        }
        match crate::read(&bytes) {
            Ok(instance) => prop_assert_eq!(crate::Instance::from_stored(&json!(instance).to_string()), Ok(instance)),
            Err(faults) => prop_assert!(faults.as_slice().iter().all(|fault| fault.line.is_some() || fault.pointer.is_some()), "{faults}"),
        }
    });
}

#[test]
fn a_damaged_table_never_panics() {
    fuzz(CLEAN.as_bytes());
    fuzz(&workbook());
}

#[test]
fn cells_that_would_silently_change_the_network_are_caught() {
    let read = |text: &str| crate::formats::read(text.as_bytes(), &crate::formats::ReadOptions::default());
    let refusal = |text: &str| {
        read(text)
            .map(|_| ())
            .map_err(|faults| (faults.as_slice()[0].code.clone(), faults.as_slice()[0].line))
    };
    assert_eq!(
        refusal("from,to,cost,name\na,b,5,\"Old Mill\nb,c,6,Elm\n"),
        Err(("unclosed_quote".into(), Some(2)))
    );
    assert_eq!(refusal("from,to,cost\na,b,5\nb,#N/A,6\n"), Err(("invalid_id".into(), Some(3))));
    let mixed = ["from,to,cost\nGévé,Müß,1\nMüß,".as_bytes(), b"\xe9,2\n"].concat();
    let faults = crate::formats::read(&mixed, &crate::formats::ReadOptions::default()).unwrap_err();
    assert_eq!((faults.as_slice()[0].code.as_str(), faults.as_slice()[0].line), ("mixed_encoding", Some(3)));
    for against in ["-1,0", "−1"] {
        let reading = read(&format!("from;to;cost;oneway\na;b;5;0,0\na;b;5;{against}\n")).unwrap();
        assert_eq!(reading.instance.streets[1].from, reading.instance.streets[0].to);
    }
    let warnings = read("from;to;length\na;b;1.250\nb;c;800\n").unwrap().warnings;
    assert!(warnings.iter().any(|warning| warning.contains("1.250")), "{warnings:?}");
}

#[test]
fn both_sides_shares_a_streets_demand_between_its_passes() {
    let table = b"from,to,cost,demand,serve\n1,2,1,3,\n2,3,1,3,both\n3,1,1,0,\n";
    let streets = streets(table, json!({"both_sides": true}));

    let passes = [0, 1, 2].map(|index| json!([streets[index]["serve"], streets[index]["demand"]]));
    assert_eq!(passes, [json!(["both", 1.5]), json!(["both", 3]), json!([null, 0])]);
}
