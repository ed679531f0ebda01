//! Tiny random instances, in which each rule is switched on by chance.

use std::ops::RangeInclusive;

use proptest::prelude::*;
use serde_json::{Value, json};

const NODES: usize = 4;
const TYPE_IDS: [&str; 3] = ["van", "truck", "cart"];
/// The passes and stops of one day, which keeps the brute force quick.
const MOST_VISITS: usize = 5;

/// An instance that `best_outcome` can solve. Most are valid, and most of those have a plan.
pub fn fleet_document() -> impl Strategy<Value = Value> {
    prop::collection::vec(any::<u16>(), 400)
        .prop_map(|rolls| Builder::new(Dice(rolls.into_iter())).document())
}

/// Choices made from a list of random numbers. As these shrink to zero, rules switch off and amounts fall.
struct Dice(std::vec::IntoIter<u16>);

impl Dice {
    fn pick(&mut self, range: RangeInclusive<usize>) -> usize {
        let roll = usize::from(self.0.next().unwrap_or(0));
        range.start() + ((roll * (range.end() - range.start() + 1)) >> u16::BITS)
    }

    fn chance(&mut self, percent: usize) -> bool {
        self.pick(1..=100) > 100 - percent
    }

    /// A number, or more often `null`, which counts as absent.
    fn maybe(&mut self, percent: usize, range: RangeInclusive<usize>) -> Value {
        if self.chance(percent) { self.pick(range).into() } else { Value::Null }
    }

    fn node(&mut self) -> usize {
        self.pick(0..=NODES - 1)
    }
}

/// The rules that several parts of a document must agree on.
struct Builder {
    dice: Dice,
    types: usize,
    has_compartments: bool,
    has_clock: bool,
    has_windows: bool,
    has_priorities: bool,
    has_closures: bool,
    has_skipping: bool,
    is_weekly: bool,
}

impl Builder {
    fn new(mut dice: Dice) -> Self {
        let has_clock = dice.chance(55);
        Self {
            types: if dice.chance(50) { dice.pick(1..=TYPE_IDS.len()) } else { 0 },
            has_compartments: dice.chance(30),
            has_clock,
            has_windows: has_clock && dice.chance(65),
            has_priorities: dice.chance(30),
            has_closures: dice.chance(35),
            has_skipping: dice.chance(25),
            is_weekly: dice.chance(20),
            dice,
        }
    }

    fn document(mut self) -> Value {
        let mut document = json!({"depot": 0, "fleet": self.fleet()});
        (document["streets"], document["stops"]) = self.streets_and_stops();
        document["skip_unreachable"] = self.dice.chance(60).into();
        document["serve_what_fits"] = self.dice.chance(20).into();

        if self.is_weekly {
            let idle = if self.dice.chance(30) { vec![3] } else { Vec::new() };
            document["horizon"] = json!({"days": 3, "idle": idle});
        }
        if self.dice.chance(35) {
            document["dumps"] = self.dumps();
        }
        if self.dice.chance(35) {
            document["turns"] = self.turns(&document["streets"]);
            let corner = |node: usize| json!({"id": node, "lon": node / 2, "lat": (node + 1) % NODES / 2});
            document["nodes"] = (0..NODES).map(corner).collect();
        }
        document
    }

    fn fleet(&mut self) -> Value {
        let mut fleet = self.vehicle(85);
        if self.types > 0 {
            fleet["types"] = TYPE_IDS[..self.types].iter().map(|id| self.vehicle_type(id)).collect();
        }
        fleet
    }

    fn vehicle_type(&mut self, id: &str) -> Value {
        let mut own = self.vehicle(50);
        own["id"] = id.into();
        own["depot"] = self.dice.maybe(40, 0..=NODES - 1);
        own
    }

    /// The fields that the fleet and its types have in common.
    fn vehicle(&mut self, percent_with_capacity: usize) -> Value {
        let mut vehicle = json!({
            "vehicles": self.dice.maybe(30, 1..=3),
            "max_route_cost": self.dice.maybe(15, 60..=160),
            "fixed_cost": self.dice.maybe(30, 0..=25),
            "weight_t": self.dice.maybe(30, 3..=12),
        });
        if self.dice.chance(25) {
            vehicle["cost_factor"] = [2.0, 3.0, 0.5, 1.5][self.dice.pick(0..=3)].into();
        }
        if self.dice.chance(percent_with_capacity) {
            vehicle["capacity"] = self.amounts(if self.is_weekly { 9..=24 } else { 5..=12 });
        }

        if self.dice.chance(12) {
            vehicle["end_at"] = self.dice.node().into();
        } else if self.dice.chance(12) {
            vehicle["open_routes"] = true.into();
        }

        if self.has_clock && self.dice.chance(60) {
            let start = self.dice.pick(0..=15);
            vehicle["shift"] = json!([start, start + self.dice.pick(50..=130)]);
        }
        if self.has_clock && self.dice.chance(35) {
            let opens = self.dice.pick(15..=40);
            let window = [opens, opens + self.dice.pick(0..=25)];
            vehicle["break"] = json!({"time_s": self.dice.pick(1..=15), "window": window});
        }
        vehicle
    }

    /// A ring that holds the network together, and then the work.
    fn streets_and_stops(&mut self) -> (Value, Value) {
        let mut streets: Vec<Value> =
            (0..NODES).map(|node| self.street(node, (node + 1) % NODES, 10)).collect();
        let mut stops = Vec::new();

        let mut visits_left = self.dice.pick(2..=MOST_VISITS - usize::from(self.is_weekly));
        let has_stops = self.dice.chance(40);
        while visits_left > 0 {
            if has_stops && self.dice.chance(45) {
                stops.push(self.stop(stops.len()));
                visits_left -= 1;
            } else {
                streets.push(self.required_street(&mut visits_left));
            }
        }
        (streets.into(), stops.into())
    }

    fn street(&mut self, from: usize, to: usize, percent_closed: usize) -> Value {
        let mut street = json!({
            "from": from,
            "to": to,
            "cost": self.dice.pick(0..=11),
            "reverse_cost": self.dice.maybe(20, 0..=14),
            "one_way": self.dice.chance(25),
        });
        if self.has_clock {
            street["time_s"] = self.dice.pick(0..=9).into();
            street["reverse_time_s"] = self.dice.maybe(20, 0..=12);
        }

        if self.has_closures {
            street["closed"] = self.dice.chance(percent_closed / 3).into();
            street["max_weight_t"] = self.dice.maybe(percent_closed, 5..=12);
            if self.types > 1 && self.dice.chance(2 * percent_closed) {
                street["closed_to"] = self.one_type();
            }
        }
        street
    }

    fn required_street(&mut self, visits_left: &mut usize) -> Value {
        let from = self.dice.node();
        let to = self.dice.node();
        let mut street = self.street(from, to, 15);
        street["required"] = true.into();
        self.add_duty(&mut street);

        let mut visits = 1;
        if *visits_left >= 2 && self.dice.chance(15) {
            street["serve"] = "both".into();
            visits = 2;
        } else if self.dice.chance(15) {
            let may_go_back = street["one_way"] == false;
            street["serve"] = if may_go_back && self.dice.chance(50) { "backward" } else { "forward" }.into();
        }
        if *visits_left >= 2 * visits && self.dice.chance(15) {
            street["passes"] = 2.into();
            visits *= 2;
        }
        *visits_left -= visits;
        street
    }

    fn stop(&mut self, index: usize) -> Value {
        let mut stop = json!({"id": format!("bin-{index}"), "at": self.dice.node()});
        self.add_duty(&mut stop);
        stop
    }

    /// The fields that streets and stops have in common.
    fn add_duty(&mut self, work: &mut Value) {
        work["demand"] = self.amounts(0..=5);
        work["service_cost"] = self.dice.maybe(30, 0..=14);
        if self.has_clock {
            work["service_time_s"] = self.dice.maybe(60, 0..=15);
            work["windows"] = self.windows(45);
        }
        if self.has_priorities {
            work["priority"] = self.dice.maybe(70, 1..=3);
        }
        if self.has_skipping {
            work["skip_cost"] = self.dice.maybe(55, 0..=40);
        }
        if self.types > 1 && self.dice.chance(15) {
            work["served_by"] = self.one_type();
        }

        if self.is_weekly && self.dice.chance(20) {
            work["days"] = json!([[self.dice.pick(1..=2)]]);
        } else if self.is_weekly {
            work["frequency"] = self.dice.maybe(50, 1..=2);
        }
        if self.is_weekly && !self.has_compartments && self.dice.chance(20) {
            work["demand"] = (0..3).map(|_| self.dice.pick(0..=5)).collect();
        }
    }

    fn amounts(&mut self, range: RangeInclusive<usize>) -> Value {
        let first = self.dice.pick(range.clone());
        if !self.has_compartments {
            return first.into();
        }
        json!({"waste": first, "paper": self.dice.pick(range)})
    }

    fn windows(&mut self, percent: usize) -> Value {
        if !self.has_windows || !self.dice.chance(percent) {
            return Value::Null;
        }

        let mut windows = Vec::new();
        let mut time = 0;
        for _ in 0..self.dice.pick(1..=2) {
            let opens = time + self.dice.pick(5..=35);
            time = opens + self.dice.pick(5..=35);
            windows.push([opens, time]);
        }
        json!(windows)
    }

    fn one_type(&mut self) -> Value {
        json!([TYPE_IDS[self.dice.pick(0..=self.types - 1)]])
    }

    fn dumps(&mut self) -> Value {
        let first_node = self.dice.node();
        let mut dumps = Vec::new();
        for index in 0..self.dice.pick(1..=2) {
            let mut dump = json!({"at": (first_node + index) % NODES, "cost": self.dice.pick(0..=6)});
            if self.has_clock {
                dump["time_s"] = self.dice.maybe(60, 0..=10);
                dump["windows"] = self.windows(25);
            }
            dumps.push(dump);
        }
        dumps.into()
    }

    fn turns(&mut self, streets: &Value) -> Value {
        let u_turn = if self.dice.chance(45) { "forbid".into() } else { self.dice.maybe(60, 0..=9) };
        let mut turns = json!({"u_turn": u_turn, "left": self.dice.maybe(35, 0..=6), "right": self.dice.maybe(25, 0..=3)});
        if self.has_clock {
            for field in ["u_turn_time_s", "left_time_s", "right_time_s"] {
                turns[field] = self.dice.maybe(45, 0..=6);
            }
        }

        // The ring's streets come first, each leading into the next.
        if self.dice.chance(30) {
            let from = self.dice.node();
            turns["banned"] =
                json!([{"from": from + 1, "at": streets[from]["to"], "to": (from + 1) % NODES + 1}]);
        }
        turns
    }
}
