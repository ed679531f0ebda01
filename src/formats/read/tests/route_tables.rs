//! Tables of street and route.

use serde_json::{Value, json};

use crate::formats::read_route_table;
use crate::model::SizeLimits;

/// Rue de l'Été is in two parts, and the quay is served on both sides.
fn town() -> Value {
    let street = |id: &str, name: &str, from: u8, to: u8| json!({"id": id, "name": name, "from": from, "to": to, "cost": 1, "demand": 3});
    let mut streets =
        [street("7-1", "Rue de l'Été", 1, 2), street("7-2", "Rue de l'Été", 2, 3), street("q", "Quai", 3, 1)];
    streets[2]["serve"] = "both".into();
    json!({"depot": 1, "streets": streets, "stops": [{"id": "bank", "at": 2}]})
}

fn read(table: &[u8]) -> Value {
    let instance = crate::testing::instance(town());
    match read_route_table(table, &instance, SizeLimits::NONE) {
        Ok(routes) => json!(routes),
        Err(faults) => faults.to_string().into(),
    }
}

#[test]
fn a_table_reads_alike_however_it_was_saved_and_whatever_it_calls_its_streets() {
    let expected = json!({"warnings": [], "routes": [
        {"name": "2", "streets": ["q", "q", "bank"]},
        {"name": "10", "streets": ["7-1", "7-2"]},
    ]});
    let by_name =
        "Rounds in use\r\n\r\nRoute No.;STREET NAME\r\n10;rue de  l'été\r\n;\r\n2;Quai\r\n2;bank\r\n";
    let utf_16: Vec<u8> = format!("\u{feff}{by_name}").encode_utf16().flat_map(u16::to_le_bytes).collect();

    for table in [
        b"street,route\n7-1,10\n7-2,10\nq,2\nbank,2\n".as_slice(),
        b"id\tstreet\troute\n1\t7\t10\n2\tq\t2\n3\tq\t2\n4\tbank\t2\n",
        b"route,action,street,stop\n10,drive,q,\n10,serve,7-1,\n10,serve,7-2,\n2,serve,q,\n2,stop,,bank\n",
        by_name.as_bytes(),
        &encoding_rs::WINDOWS_1252.encode(by_name).0,
        &utf_16,
    ] {
        assert_eq!(read(table), expected, "{}", String::from_utf8_lossy(table));
    }
}

#[test]
fn two_routes_may_share_a_streets_sides_but_not_a_name_that_has_several_parts() {
    let table = read("street,route\nq,A\nq,B\nRue de l'Été,A\nRue de l'Été,B\nNowhere,A\n".as_bytes());

    assert_eq!(table["routes"], json!([{"name": "A", "streets": ["q"]}, {"name": "B", "streets": ["q"]}]));
    assert_eq!(
        table["warnings"],
        json!([
            "1 of the table's streets are not in the network, and are passed over: \"Nowhere\"",
            "1 of the table's streets are on several routes without saying which part is on which, and are passed over: \"Rue de l'Été\"",
            "3 of the 4 streets and stops to serve are on no route",
        ])
    );
}

#[test]
fn a_table_that_names_no_known_street_is_refused() {
    assert!(
        read(b"street,route\nNowhere,1\n").as_str().unwrap().starts_with("line 1: no row names a street")
    );
}
