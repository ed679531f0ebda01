//! From a JSON document to an `Instance`. Every reader's output passes through here.

use serde_json::Value;

use super::{
    Amount, Ban, Day, Demand, Dump, Fault, Faults, Field, Fleet, Horizon, Id, Instance, Node, Serve, Street,
    Turns, UTurn, reach, validate,
};

const STREET_FIELDS: &[&str] = &[
    "id",
    "from",
    "to",
    "cost",
    "reverse_cost",
    "service_cost",
    "demand",
    "required",
    "one_way",
    "serve",
    "frequency",
    "days",
    "name",
    "geometry",
];

/// Each route's search looks at every dump, and no town has near this many.
const MOST_DUMPS: usize = 100;

/// The largest instance to accept.
#[derive(Clone, Copy, Debug)]
pub struct SizeLimits {
    pub streets: usize,
    pub horizon: Day,
    /// Of a compressed file, once it is unpacked.
    pub bytes: u64,
}

impl SizeLimits {
    /// What the program itself can count to.
    pub const NONE: Self = Self { streets: 1 << 28, horizon: 3660, bytes: 1 << 40 };

    /// The most nodes that may be listed: two for each street.
    pub fn nodes(self) -> usize {
        self.streets.saturating_mul(2)
    }

    /// The most steps in a plan, and the most items in any other list. Even a small network can have a long
    /// plan, so it never falls below the number of whole steps that an upload of the usual limit can hold.
    pub fn items(self) -> usize {
        self.streets.saturating_mul(5).max(2_500_000)
    }

    /// Refuses more streets than the limit. Readers ask before they build them.
    pub fn admit(self, streets: usize) -> Result<(), Fault> {
        if streets <= self.streets {
            return Ok(());
        }
        let cause = format!("there are {streets} streets, above the limit of {}", self.streets);
        Err(Fault::new("too_many_streets", cause, "split the area, or raise ARCROUTE_MAX_STREETS")
            .at("/streets"))
    }
}

impl Instance {
    /// Reads and validates a document, reporting every fault.
    pub(crate) fn from_document(document: &Value, limits: SizeLimits) -> Result<Self, Faults> {
        let (draft, mut faults) = Field::walk(document, |root| draft(root, limits));
        match draft {
            Some(draft) => {
                validate::check(&draft, &mut faults);
                let instance = faults.or(draft.instance).map(Self::with_unserved)?;
                validate::fleet_size(&instance).map_or(Ok(instance), |fault| Err(fault.into()))
            }
            None => Err(faults),
        }
    }

    /// Reads what was validated before it was stored. Checks added since must not lock it out.
    pub(crate) fn from_stored(document: &Value) -> Result<Self, Faults> {
        match Field::walk(document, |root| draft(root, SizeLimits::NONE)) {
            (Some(draft), faults) => faults.or(draft.instance).map(Self::with_unserved),
            (None, faults) => Err(faults),
        }
    }

    fn with_unserved(mut self) -> Self {
        reach::set_aside(&mut self);
        self
    }
}

/// An instance in which bad values have harmless stand-ins, so that validation can look for more faults.
pub(super) struct Draft {
    pub instance: Instance,
    /// False when the depot or a street's end is a stand-in, so that nothing can be said about reach.
    pub network_is_known: bool,
    /// False when the horizon is a stand-in.
    pub calendar_is_known: bool,
}

fn draft(root: &Field<'_>, limits: SizeLimits) -> Option<Draft> {
    root.object(&[
        "name",
        "depot",
        "fleet",
        "horizon",
        "dumps",
        "turns",
        "skip_unreachable",
        "streets",
        "nodes",
    ])?;
    let name = root.get("name").and_then(|name| name.text()).map(String::from);
    let depot = root.require("depot", "name the node where routes start").and_then(|depot| depot.id());
    let fleet = root.get("fleet").and_then(|field| fleet(&field)).unwrap_or_default();
    let horizon = root.get("horizon").map(|field| horizon(&field, limits.horizon));
    let nodes = root.get("nodes").and_then(|nodes| nodes.list(node)).unwrap_or_default();

    let dumps = root.get("dumps").and_then(|list| dumps(&list)).unwrap_or_default();
    let turns = root.get("turns").and_then(|field| turns(&field)).unwrap_or_default();
    let skip_unreachable = root.get("skip_unreachable").and_then(|skip| skip.flag()).unwrap_or(false);

    let list = root.require("streets", "list the streets")?;
    let items = list.items()?;
    if let Err(fault) = limits.admit(items.len()) {
        list.fault(&fault.code, fault.cause, fault.remedy);
        return None;
    }
    let mut network_is_known = depot.is_some();
    let streets =
        items.enumerate().map(|(index, field)| street(&field, index, &mut network_is_known)).collect();
    let calendar_is_known = !matches!(horizon, Some(None));
    let depot = depot.unwrap_or_else(|| Id::from(""));
    let instance = Instance {
        name,
        depot,
        fleet,
        horizon: horizon.flatten(),
        dumps,
        turns,
        skip_unreachable,
        streets,
        nodes,
    };
    Some(Draft { instance, network_is_known, calendar_is_known })
}

fn fleet(field: &Field<'_>) -> Option<Fleet> {
    field.object(&["capacity", "vehicles", "max_route_cost", "end_at", "open_routes"])?;
    let limit = |key| field.get(key)?.number(1e-9..=Amount::LARGEST_INPUT).map(Amount::from_f64);
    Some(Fleet {
        capacity: limit("capacity"),
        vehicles: field
            .get("vehicles")
            .and_then(|count| count.integer(1..=1_000_000))
            .map(|count| count as usize),
        max_route_cost: limit("max_route_cost"),
        end_at: field.get("end_at").and_then(|node| node.id()),
        open_routes: field.get("open_routes").and_then(|open| open.flag()).unwrap_or(false),
    })
}

fn dumps(list: &Field<'_>) -> Option<Vec<Dump>> {
    let dumps = list.list(|field| {
        field.object(&["at", "cost"])?;
        let cost = field.get("cost").and_then(|cost| cost.amount()).unwrap_or_default();
        Some(Dump { at: field.require("at", "name the dump's node, or give its position")?.id()?, cost })
    })?;
    if dumps.len() > MOST_DUMPS {
        list.fault(
            "out_of_range",
            format!("there are {} dumps", dumps.len()),
            format!("use at most {MOST_DUMPS}"),
        );
        return None;
    }
    Some(dumps)
}

fn turns(field: &Field<'_>) -> Option<Turns> {
    field.object(&["u_turn", "left", "right", "banned"])?;
    let u_turn = |rule: Field<'_>| match rule.value().is_string() {
        true => rule.choice(&[("forbid", UTurn::Forbidden)]),
        false => rule.amount().map(UTurn::Costs),
    };
    let ban = |ban: &Field<'_>| {
        ban.object(&["from", "at", "to"])?;
        let [from, at, to] = ["from", "at", "to"]
            .map(|key| ban.require(key, "give the two streets and the node between")?.id());
        Some(Ban { from: from?, at: at?, to: to? })
    };
    Some(Turns {
        u_turn: field.get("u_turn").and_then(u_turn),
        left: field.get("left").and_then(|cost| cost.amount()),
        right: field.get("right").and_then(|cost| cost.amount()),
        banned: field.get("banned").and_then(|bans| bans.list(ban)).unwrap_or_default(),
    })
}

fn horizon(field: &Field<'_>, longest: Day) -> Option<Horizon> {
    field.object(&["days", "idle"])?;
    let length = field.require("days", "give the length of the horizon, such as 7")?;
    let days = length.integer(1..=i128::from(u32::MAX))?;
    if days > longest.into() {
        let cause = format!("the horizon has {days} days, above the limit of {longest}");
        length.fault("horizon_too_long", cause, "shorten it, or raise ARCROUTE_MAX_HORIZON");
        return None;
    }
    let mut idle = match field.get("idle") {
        Some(idle) => idle.list(|day| day.integer(1..=days).map(|day| day as Day))?,
        None => Vec::new(),
    };
    idle.sort_unstable();
    idle.dedup();
    if idle.len() as i128 == days {
        field.fault(
            "no_working_day",
            "every day of the horizon is idle",
            "leave at least one day out of idle",
        );
        return None;
    }
    Some(Horizon { days: days as Day, idle })
}

fn street(field: &Field<'_>, index: usize, network_is_known: &mut bool) -> Street {
    let is_object = field.object(STREET_FIELDS).is_some();
    let require = |key, remedy| if is_object { field.require(key, remedy) } else { None };
    let amount = |key| field.get(key)?.amount();
    let flag = |key| field.get(key)?.flag();
    let mut end = |key| {
        let id = require(key, "name the node at this end of the street").and_then(|id| id.id());
        *network_is_known &= id.is_some();
        id.unwrap_or_else(|| Id::from(""))
    };
    let demand = field.get("demand").and_then(|field| demand(&field)).unwrap_or(Demand::Steady(Amount::ZERO));
    Street {
        id: field
            .get("id")
            .and_then(|id| id.id())
            .unwrap_or_else(|| Id::from((index + 1).to_string().as_str())),
        from: end("from"),
        to: end("to"),
        cost: require("cost", "give the cost of driving the street")
            .and_then(|cost| cost.amount())
            .unwrap_or_default(),
        reverse_cost: amount("reverse_cost"),
        service_cost: amount("service_cost"),
        required: flag("required").unwrap_or(!demand.is_zero()),
        demand,
        one_way: flag("one_way").unwrap_or(false),
        serve: field.get("serve").and_then(|serve| serve.choice(Serve::NAMES)).unwrap_or_default(),
        unserved: None,
        frequency: field
            .get("frequency")
            .and_then(|count| count.integer(1..=10_000))
            .map(|count| count as usize),
        days: field.get("days").and_then(|patterns| patterns.list(pattern)),
        name: field.get("name").and_then(|name| name.text()).map(String::from),
        geometry: field.get("geometry").and_then(|points| points.list(position)).unwrap_or_default(),
    }
}

fn demand(field: &Field<'_>) -> Option<Demand> {
    if field.value().is_array() {
        field.list(Field::amount).map(Demand::ByDay)
    } else {
        field.amount().map(Demand::Steady)
    }
}

fn pattern(field: &Field<'_>) -> Option<Vec<Day>> {
    let mut days =
        field.list(|day| day.integer(1..=SizeLimits::NONE.horizon.into()).map(|day| day as Day))?;
    days.sort_unstable();
    Some(days)
}

fn node(field: &Field<'_>) -> Option<Node> {
    field.object(&["id", "lon", "lat"])?;
    let degrees = |key, most: f64| field.require(key, "give it in degrees")?.number(-most..=most);
    let (lon, lat) = (degrees("lon", 180.0), degrees("lat", 90.0));
    Some(Node { id: field.require("id", "name the node")?.id()?, lon: lon?, lat: lat? })
}

fn position(field: &Field<'_>) -> Option<[f64; 2]> {
    let mut numbers = field.items()?;
    let (Some(lon), Some(lat)) = (numbers.next(), numbers.next()) else {
        field.fault("wrong_type", "a point has fewer than two numbers", "give [lon, lat]");
        return None;
    };
    Some([lon.number(-180.0..=180.0)?, lat.number(-90.0..=90.0)?])
}
