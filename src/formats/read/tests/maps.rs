//! A made-up village, as OpenStreetMap and as GeoJSON.

use serde_json::{Value, json};

use super::tables::{fuzz, read_with};

type Tags = [(&'static str, &'static str)];

/// Nodes 1 to 9 in three rows from the south-west, a thousandth of a degree apart. Node 99 is missing.
const WAYS: &[(i64, &[i64], &Tags)] = &[
    (10, &[1, 2, 3], &[("highway", "residential"), ("name", "Mill & <Main>")]),
    (11, &[2, 5, 8], &[("highway", "tertiary"), ("oneway", "-1")]),
    (12, &[1, 4, 7, 8, 99, 9], &[("highway", "service")]),
    (13, &[3, 6, 5], &[("highway", "residential"), ("access", "private")]),
    (14, &[4, 5], &[("highway", "footway")]),
    (
        15,
        &[6, 9],
        &[
            ("highway", "residential"),
            ("access", "no"),
            ("motor_vehicle", "destination"),
            ("junction", "roundabout"),
        ],
    ),
];
const RESTRICTION: [(&str, &str); 2] = [("type", "restriction"), ("restriction", "only_left_turn")];

fn corner(node: i64) -> [i64; 2] {
    [80_000_000 + (node - 1) % 3 * 10_000, 500_000_000 + (node - 1) / 3 * 10_000]
}

fn xml() -> String {
    let tags = |tags: &[(&str, &str)]| {
        tags.iter()
            .map(|(key, value)| format!("<tag k='{key}' v='{}'/>", quick_xml::escape::escape(*value)))
            .collect::<String>()
    };
    let nodes = (1..=9).map(|id| {
        format!(
            "<node id='{id}' lon='{}' lat='{}'/>\n",
            corner(id)[0] as f64 / 1e7,
            corner(id)[1] as f64 / 1e7
        )
    });
    let ways = WAYS.iter().map(|(id, nodes, own)| {
        format!(
            "<way id='{id}'>{}{}</way>\n",
            nodes.iter().map(|node| format!("<nd ref='{node}'/>")).collect::<String>(),
            tags(own)
        )
    });
    let members = "<member type='way' ref='11' role='from'/><member type='node' ref='2' role='via'/><member type='way' ref='10' role='to'/>";
    format!(
        "<?xml version='1.0'?>\n<osm>\n{}<relation id='1'>{members}{}</relation></osm>",
        nodes.chain(ways).collect::<String>(),
        tags(&RESTRICTION)
    )
}

/// The same in protocol buffers, uncompressed.
fn pbf() -> Vec<u8> {
    fn varint(value: u64) -> Vec<u8> {
        if value < 128 { vec![value as u8] } else { [vec![value as u8 | 128], varint(value >> 7)].concat() }
    }
    let number = |tag: u64, value: u64| [varint(tag << 3), varint(value)].concat();
    let bytes =
        |tag: u64, value: &[u8]| [varint(tag << 3 | 2), varint(value.len() as u64), value.to_vec()].concat();
    let deltas = |tag, values: &[i64]| {
        let steps = values.iter().zip([0].iter().chain(values)).map(|(value, before)| value - before);
        bytes(tag, &steps.flat_map(|step| varint((step << 1 ^ step >> 63) as u64)).collect::<Vec<_>>())
    };
    let words = WAYS.iter().flat_map(|way| way.2).chain(&RESTRICTION).flat_map(|&(key, value)| [key, value]);
    let words: Vec<&str> = ["", "from", "via", "to"].into_iter().chain(words).collect();
    let index = |word| words.iter().position(|&known| known == word).unwrap() as u8;
    let tags = |tags: &[(&'static str, &'static str)]| {
        let (keys, values): (Vec<_>, Vec<_>) =
            tags.iter().map(|&(key, value)| (index(key), index(value))).unzip();
        [bytes(2, &keys), bytes(3, &values)].concat()
    };
    let ids: Vec<i64> = (1..=9).collect();
    let axis = |axis: usize| ids.iter().map(|&id| corner(id)[axis]).collect::<Vec<_>>();
    let nodes = bytes(2, &[deltas(1, &ids), deltas(8, &axis(1)), deltas(9, &axis(0))].concat());
    let ways: Vec<u8> = WAYS
        .iter()
        .flat_map(|(id, nodes, own)| bytes(3, &[number(1, *id as u64), tags(own), deltas(8, nodes)].concat()))
        .collect();
    let relation = bytes(
        4,
        &[
            number(1, 1),
            tags(&RESTRICTION),
            bytes(8, &[1, 2, 3]),
            deltas(9, &[11, 2, 10]),
            bytes(10, &[1, 0, 1]),
        ]
        .concat(),
    );
    let table = bytes(1, &words.iter().flat_map(|word| bytes(1, word.as_bytes())).collect::<Vec<_>>());
    let blob = |kind: &str, block: &[u8]| {
        let header = [bytes(1, kind.as_bytes()), number(3, bytes(1, block).len() as u64)].concat();
        [(header.len() as u32).to_be_bytes().to_vec(), header, bytes(1, block)].concat()
    };
    [
        blob("OSMHeader", &bytes(4, b"DenseNodes")),
        blob("OSMData", &[table, bytes(2, &nodes), bytes(2, &ways), bytes(2, &relation)].concat()),
    ]
    .concat()
}

fn layer() -> Value {
    let feature = |kind, coordinates: Value, properties: Value| json!({"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties});
    json!({"type": "FeatureCollection", "features": [
        feature("LineString", json!([[8, 50], [8, 50.001, 120]]), json!({"ID": "a", "Street": "Mill", "Direction": "-1", "bins": 4})),
        feature("MultiLineString", json!([[[8.000001, 50.001], [8, 50.002]], [[8, 50.002], [8, 50]]]), json!({"ID": "b", "Direction": null, "bins": "9"})),
        feature("Point", json!([8, 50]), json!(null)),
    ]})
}

pub fn read(bytes: &[u8], settings: Value) -> (Value, String) {
    let reading = read_with(bytes, settings).unwrap();
    (json!(reading.instance), reading.warnings.join("\n"))
}

/// Each street's values of these fields, with spaces between.
pub fn listing(instance: &Value, fields: &str) -> Vec<String> {
    let line = |street: &Value| {
        fields
            .split(' ')
            .map(|field| street[field].to_string().replace('"', ""))
            .collect::<Vec<_>>()
            .join(" ")
    };
    instance["streets"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn drivable_roads_are_split_at_junctions_and_the_rest_reported() {
    let (instance, warnings) = read(xml().as_bytes(), json!({"depot": [8.0001, 50.0]}));
    let expected = [
        "10-1 1 2 71.7 true null",
        "10-2 2 3 71.7 true null",
        "11-1 8 2 222.5 true true",
        "12-1 1 8 294.2 false null",
        "15-1 6 9 111.2 true true",
    ];
    assert_eq!(listing(&instance, "id from to cost required one_way"), expected);
    assert_eq!((&instance["depot"], &instance["streets"][0]["name"]), (&json!("1"), &json!("Mill & <Main>")));
    assert_eq!(instance["turns"]["banned"], json!([{"from": "11-1", "at": "2", "to": "11-1"}]));
    for report in [
        "residential",
        "1 roads leave the extract",
        "costs are metres",
        "demand is 1 for each metre",
        "7 m from",
        "1 of 4 required",
    ] {
        assert!(warnings.contains(report), "{report} is not in {warnings}");
    }
    let plan = &crate::testing::solve(&crate::testing::instance(instance), json!({"max_iterations": 50}))[0];
    assert_eq!(
        json!(plan.unserved),
        json!([{"street": "15-1", "reason": "street 15-1 cannot be reached from the depot"}])
    );
}

#[test]
fn both_encodings_give_the_same_network() {
    assert_eq!(read(&pbf(), json!({})), read(xml().as_bytes(), json!({})));
}

#[test]
fn settings_choose_what_is_served_and_what_it_costs() {
    let west =
        json!({"type": "Polygon", "coordinates": [[[7, 49], [8.0012, 49], [8.0012, 51], [7, 51], [7, 49]]]});
    let settings = json!({"road_classes": ["residential", "service"], "boundary": west, "cost": "time", "speeds": {"default": 36}, "demand_per_metre": 2});
    let expected = ["true 7.2 143.4", "false 7.2 0", "false 22.3 0", "true 29.4 588.4", "false 11.1 0"];
    assert_eq!(listing(&read(xml().as_bytes(), settings).0, "required cost demand"), expected);
}

#[test]
fn a_far_depot_and_a_cut_file_are_refused() {
    let refusal = |bytes: &[u8], settings| read_with(bytes, settings).unwrap_err().to_string();
    let swapped = refusal(xml().as_bytes(), json!({"depot": "50,8"}));
    assert!(
        swapped.starts_with("/depot: the depot at")
            && swapped.ends_with("longitude comes first")
            && !swapped.contains('\n'),
        "{swapped}"
    );
    assert!(refusal(xml().replace("</osm>", "").as_bytes(), json!({})).contains("it ends before </osm>"));
    assert!(refusal(&pbf()[..pbf().len() - 9], json!({})).contains("download it again"));
}

#[test]
fn centrelines_join_at_their_ends_and_properties_are_mapped() {
    let bytes = layer().to_string().into_bytes();
    let (instance, warnings) = read(&bytes, json!({"join": "ends"}));
    assert_eq!(
        listing(&instance, "id from to name one_way"),
        ["a 1 2 Mill null", "b-1 2 3 null null", "b-2 3 1 null null"]
    );
    assert!(
        warnings.contains("\"Direction\" is not used") && warnings.contains("1 features are not lines"),
        "{warnings}"
    );

    let (instance, warnings) = read(
        &bytes,
        json!({"columns": {"direction": "Direction", "demand": "bins"}, "tolerance_m": 0.01, "join": "ends"}),
    );
    assert_eq!(
        listing(&instance, "from to one_way demand"),
        ["1 2 true 4", "3 4 null 2.999101", "4 2 null 6.000899"]
    );
    assert!(!warnings.contains("Direction"), "{warnings}");
}

#[test]
fn projected_coordinates_are_called_so() {
    let mut layer = layer();
    layer["features"][1]["geometry"]["coordinates"][0][0] = json!([762_000.5, 2_961_000.0]);
    let refusal = read_with(layer.to_string().as_bytes(), json!({})).unwrap_err().to_string();
    assert!(refusal.starts_with("/features/1/geometry: ") && refusal.contains("projected"), "{refusal}");
}

#[test]
fn a_damaged_map_never_panics() {
    for file in [xml().into_bytes(), pbf(), layer().to_string().into_bytes()] {
        fuzz(&file);
    }
}

#[test]
fn a_map_is_refused_just_past_the_street_limit() {
    for file in [xml().into_bytes(), pbf()] {
        let streets = read_with(&file, json!({})).unwrap().instance.streets.len();
        let within = |streets| {
            let limits = crate::model::SizeLimits { streets, ..crate::model::SizeLimits::NONE };
            crate::formats::read(&file, &crate::formats::ReadOptions { limits, ..Default::default() })
        };
        assert!(within(streets).is_ok());
        let cause = format!("there are {streets} streets, above the limit of {}", streets - 1);
        assert_eq!(within(streets - 1).unwrap_err().as_slice()[0].cause, cause);
        // Further past it, reading stops before all are counted.
        assert_eq!(within(1).unwrap_err().as_slice()[0].cause, "there are more streets than the limit of 1");
    }
}

#[test]
fn a_boundary_may_have_holes_and_overlap_itself() {
    let ring = |west: f64, east: f64| json!([[west, 49], [east, 49], [east, 51], [west, 51], [west, 49]]);
    let served = |boundary: Value| {
        let (instance, _) = read(xml().as_bytes(), json!({"depot": 1, "boundary": boundary}));
        listing(&instance, "required")[..2].join(" ")
    };

    // The middles of the first two streets are at 8.0005 and 8.0015.
    let with_hole = json!([ring(7.0, 9.0), ring(8.001, 8.002)]);
    assert_eq!(served(json!({"type": "Polygon", "coordinates": with_hole})), "true false");
    assert_eq!(served(json!({"coordinates": [with_hole, [ring(8.5, 7.5)]]})), "true true");
    assert_eq!(served(json!([[8.001, 49], [8.001, 51], [9, 50]])), "false true");
}
