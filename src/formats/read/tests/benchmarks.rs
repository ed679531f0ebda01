//! One small network in each dialect, saved in many ways.

use serde_json::json;

use crate::formats::{ReadOptions, read};
use crate::model::Instance;
use crate::testing::instance;

const SPANISH: &str = " NOMBRE : Peñón
 COMENTARIO : 30 (cota superior)
 VERTICES : 3
 ARISTAS_REQ : 2
 ARISTAS_NOREQ : 1
 VEHICULOS : 1
 CAPACIDAD : 9
 LISTA_ARISTAS_REQ :
 ( 1, 2)  coste 13 demanda 4
 ( 2, 3)  coste 7.5 demanda 6
 LISTA_ARISTAS_NOREQ :
 ( 3, 1)  coste 2
 DEPOSITO :   1
";
const ENGLISH: &str = "NAME : Peñón\nEDGES_REQ : 2\nEDGES_NOREQ : 1\nCAPACITY : 9\n----\nEDGE_REQ_LIST :
(1,2) cost 13 demand 4\n(2,3) demand 6 cost 7,5\nEDGE_NOREQ_LIST :\n(3,01) cost 2\nDEPOT : 1";
const TABLE: &str = "NAME : Peñón\nDEPOT : 1\nREQUIRED EDGES : 2\nNON-REQUIRED EDGES : 1\nCAPACITY : 9
NODES COST DEMAND\n1 2 13 4\n2\t3\t7.5\t6\n3,1,2,0\nEND\n";
const PORTUGUESE: &str =
    "NOME: Peñón\nDEPÓSITO: 1\nARESTAS REQUERIDAS: 2\nARESTAS NÃO REQUERIDAS: 1\nCAPACIDADE: 9
NODOS CUSTO PROCURA\n1 2 13 4\n2 3 7,5 6\n3 1 2 0\n";
const WEEKLY: &str = "Name= tiny\nnbarcs=5\ncapacity=30\nDepot=1\n!List of internal arcs:
 arc=1, From=1, to=1, Qty=-1, Trav=0, Col= 0, inv=1,succ=1,2; freq= 5, minspac= 1
 arc=2, From=1, to=2, Qty=3, Trav=8, Col= 9, inv=3,succ=3,4; freq= 2, minspac= 1
 arc=3, From=2, to=1, Qty=3, Trav=8, Col= 9, inv=2,succ=1,2; freq= 2, minspac= 1
 arc=4, From=2, to=3, Qty=0, Trav=5, Col= 0, inv=5,succ=5; freq= 0, minspac= 1
 arc=5, From=3, to=2, Qty=0, Trav=5, Col= 0, inv=4,succ=3,4; freq= 0, minspac= 1
";

fn expected() -> Instance {
    instance(json!({"name": "Peñón", "depot": "1", "fleet": {"capacity": 9}, "streets": [
        {"id": "1", "from": "1", "to": "2", "cost": 13, "demand": 4},
        {"id": "2", "from": "2", "to": "3", "cost": 7.5, "demand": 6},
        {"id": "3", "from": "3", "to": "1", "cost": 2},
    ]}))
}

fn refusal(text: &str) -> Vec<(String, Option<usize>)> {
    crate::read(text.as_bytes())
        .unwrap_err()
        .as_slice()
        .iter()
        .map(|fault| (fault.code.clone(), fault.line))
        .collect()
}

#[test]
fn every_dialect_gives_the_same_instance() {
    for text in [SPANISH, ENGLISH, TABLE, PORTUGUESE] {
        let reading = read(text.as_bytes(), &ReadOptions::default()).unwrap();
        assert_eq!((reading.instance, reading.warnings), (expected(), Vec::new()), "{text}");
    }
}

#[test]
fn how_a_file_was_saved_makes_no_difference() {
    for text in [SPANISH, TABLE, &serde_json::to_string_pretty(&expected()).unwrap()] {
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        for bytes in [
            format!("\u{feff}{text}").into_bytes(),
            text.replace('\n', "\r\n\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
        ] {
            assert_eq!(crate::read(&bytes), Ok(expected()));
        }
    }
    let titled = format!("2026 winter routes\n\n{}", SPANISH.to_lowercase().replace("peñón", "Peñón"));
    assert_eq!(crate::read(titled.as_bytes()), Ok(expected()));
}

#[test]
fn a_file_with_fewer_edges_than_promised_is_refused() {
    assert_eq!(
        refusal(&SPANISH.replace(" ( 2, 3)  coste 7.5 demanda 6\n", "")),
        [("wrong_count".into(), Some(4))]
    );
    assert_eq!(refusal(&TABLE[..TABLE.find("3,1").unwrap()]), [("wrong_count".into(), Some(4))]);
    assert_eq!(refusal(&WEEKLY[..WEEKLY.find(" arc=5").unwrap()]), [("wrong_count".into(), Some(2))]);
}

#[test]
fn faults_name_their_line() {
    let text = SPANISH
        .replace("coste 13", "coste -13")
        .replace("demanda 6", "demanda 60")
        .replace("DEPOSITO :   1", "DEPOSITO : 8");
    let lines = [("out_of_range", 9), ("unknown_depot", 13), ("demand_above_capacity", 10)];
    assert_eq!(refusal(&text), lines.map(|(code, line)| (code.into(), Some(line))));
    assert_eq!(refusal(&SPANISH.replace("13", "1,300")), [("ambiguous_number".into(), Some(9))]);
    assert_eq!(refusal(&SPANISH.replace(" demanda 4", "")), [("invalid_street".into(), Some(9))]);
    assert_eq!(refusal("{\n\"depot\": 1,\n}"), [("invalid_json".into(), Some(3))]);
    assert_eq!(refusal("hello"), [("unknown_format".into(), Some(1))]);
}

#[test]
fn settings_are_laid_over_the_file() {
    let mut options = ReadOptions::default();
    options.set(json!({"fleet": {"vehicles": 2}, "depot": 2})).unwrap();
    options.set_shortcuts(None, Some("3"));
    let instance = serde_json::to_value(read(SPANISH.as_bytes(), &options).unwrap().instance).unwrap();
    assert_eq!(
        (&instance["fleet"], &instance["depot"]),
        (&json!({"capacity": 9, "vehicles": 2}), &json!("3"))
    );
}

#[test]
fn a_periodic_file_counts_each_street_once() {
    let streets = json!([{"from": 1, "to": 2, "cost": 8, "service_cost": 9, "demand": 3, "frequency": 2}, {"from": 2, "to": 3, "cost": 5}]);
    let expected = json!({"name": "tiny", "depot": 1, "fleet": {"capacity": 30}, "horizon": {"days": 7, "idle": [6, 7]}, "streets": streets});
    assert_eq!(crate::read(WEEKLY.as_bytes()), Ok(instance(expected)));
}

#[test]
fn a_benchmark_file_brings_its_dumps_and_its_shift() {
    let text = "REQ_EDGES : 0\nREQ_ARCS : 1\nNOREQ_ARCS : 1\nCAPACITY : 9\nDUMPING_COST : 30\nMAX_TRIP : 99\nLIST_REQ_ARCS :
                (-1,2) serv_cost 8 trav_cost 2 demand 0\nLIST_NOREQ_ARCS :\n(2,-1) cost 3\nDEPOT : -1\n";
    let read = |text: &str| json!(crate::read(text.as_bytes()).unwrap());
    assert_eq!(
        (&read(text)["dumps"], &read(text)["fleet"]["max_route_cost"]),
        (&json!([{"at": "-1", "cost": 30}]), &json!(99))
    );
    assert_eq!(
        read(&format!("{text}DUMPING_SITES : 2,-1"))["dumps"],
        json!([{"at": "2", "cost": 30}, {"at": "-1", "cost": 30}])
    );
    assert_eq!(read(text)["streets"][0]["required"], true);
}

#[test]
fn a_damaged_text_file_never_panics() {
    for text in [SPANISH, TABLE, WEEKLY, &serde_json::to_string(&expected()).unwrap()] {
        super::tables::fuzz(text.as_bytes());
    }
}
