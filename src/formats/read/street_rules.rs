//! Rules that the settings put on chosen streets, such as a window on a school street.

use std::collections::{BTreeSet, HashMap};

use utoipa::ToSchema;

use crate::model::{
    Amount, Demand, Fault, Faults, Field, Id, Record, Serve, Street, Window, checkpoint, record,
};

/// This bounds the work that a short list of settings can cause on a large map.
const MOST_RULES_ON_A_STREET: u8 = 20;

record! {
    /// Street fields for the streets with these ids or names. Each means what it does in a street, and replaces
    /// the file's value.
    #[derive(ToSchema)]
    pub struct StreetRule {
        /// Ids of streets. The id of an OpenStreetMap way, or of a multi-line, stands for all its parts.
        #[schema(required = false)]
        ids: Vec<Id> = |ids| ids.list(Field::id),
        /// Whole names, in any letter case.
        #[schema(required = false)]
        names: Vec<String> = |names| names.list(Field::string),
        required: Option<bool> = Field::flag,
        /// Of each chosen street: a number, or amounts by name.
        demand: Option<Demand> = read_demand,
        serve: Option<Serve> = |field| Some(street_with("serve", field)?.serve),
        frequency: Option<u16> = |field| street_with("frequency", field)?.frequency,
        service_time_s: Option<Amount> = Field::amount,
        #[schema(value_type = Option<Vec<Window>>)]
        windows: Option<Box<[Window]>> = |field| Some(street_with("windows", field)?.windows),
        priority: Option<u32> = |field| street_with("priority", field)?.priority,
        passes: Option<u8> = |field| street_with("passes", field)?.passes,
        #[schema(value_type = Option<Vec<Id>>)]
        served_by: Option<Box<[Id]>> = |field| Some(street_with("served_by", field)?.served_by),
        #[schema(value_type = Option<Vec<Id>>)]
        closed_to: Option<Box<[Id]>> = |field| Some(street_with("closed_to", field)?.closed_to),
        closed: Option<bool> = Field::flag,
        skip_cost: Option<Amount> = Field::amount,
        max_weight_t: Option<Amount> = Field::positive_amount,
        max_height_m: Option<Amount> = Field::positive_amount,
        max_width_m: Option<Amount> = Field::positive_amount,
    }
}

/// Reads a value as a street's field, so that it gets the same checks and messages.
pub fn street_with(key: &str, value: &Field<'_>) -> Option<Street> {
    let mut street = Street::blank();
    street.set(key, value).then_some(street)
}

pub fn read_demand(field: &Field<'_>) -> Option<Demand> {
    if field.value().is_object() {
        Some(street_with("demand", field)?.demand)
    } else {
        field.amount().map(Demand::Steady)
    }
}

/// Puts the rules on their streets. An id or a name that matches no street is a fault.
pub fn apply(rules: &[StreetRule], streets: &mut [Street], warnings: &mut Vec<String>) -> Result<(), Faults> {
    if rules.is_empty() {
        return Ok(());
    }

    let directory = Directory::new(streets);
    let was_required: Vec<bool> = streets.iter().map(|street| street.required).collect();
    let mut rules_on = vec![0; streets.len()];
    let mut faults = Faults::default();
    for (number, rule) in rules.iter().enumerate() {
        let pointer = format!("/street_rules/{number}");

        for index in directory.chosen_by(rule, &pointer, &mut faults) {
            checkpoint();
            rules_on[index] += 1;
            if rules_on[index] > MOST_RULES_ON_A_STREET {
                let cause =
                    format!("more than {MOST_RULES_ON_A_STREET} rules choose street {}", streets[index].id);
                return Err(Fault::new("out_of_range", cause, "merge some of them").at(pointer).into());
            }
            rule.put_on(&mut streets[index]);
        }
    }

    let added = streets.iter().zip(was_required).filter(|(street, was)| street.required && !was);
    let weightless = added.filter(|(street, _)| street.demand.is_zero()).count();
    if weightless > 0 {
        warnings.push(format!(
            "{weightless} streets that street_rules make required have no demand; the rule's demand gives them one"
        ));
    }
    faults.or(())
}

impl StreetRule {
    pub(super) fn put_on(&self, street: &mut Street) {
        replace(&mut street.required, &self.required);
        replace(&mut street.demand, &self.demand);
        replace(&mut street.serve, &self.serve);
        replace(&mut street.frequency, &self.frequency);
        replace(&mut street.service_time_s, &self.service_time_s);
        replace(&mut street.windows, &self.windows);
        replace(&mut street.priority, &self.priority);
        replace(&mut street.passes, &self.passes);
        replace(&mut street.served_by, &self.served_by);
        replace(&mut street.closed_to, &self.closed_to);
        replace(&mut street.closed, &self.closed);
        replace(&mut street.skip_cost, &self.skip_cost);
        replace(&mut street.max_weight_t, &self.max_weight_t);
        replace(&mut street.max_height_m, &self.max_height_m);
        replace(&mut street.max_width_m, &self.max_width_m);
    }
}

fn replace<Given: Clone, Stored: From<Given>>(field: &mut Stored, given: &Option<Given>) {
    if let Some(value) = given {
        *field = value.clone().into();
    }
}

/// The positions of streets, by what a rule may call them.
pub(super) struct Directory {
    by_id: HashMap<Id, Vec<usize>>,
    /// The streets `7-1` and `7-2` are under `7`.
    by_whole: HashMap<Id, Vec<usize>>,
    by_name: HashMap<String, Vec<usize>>,
}

impl Directory {
    /// Looking for a similar name reads all names, so only the first few mistakes get a suggestion.
    const MOST_SUGGESTIONS: usize = 10;

    pub(super) fn new(streets: &[Street]) -> Self {
        let mut directory = Self { by_id: HashMap::new(), by_whole: HashMap::new(), by_name: HashMap::new() };
        for (index, street) in streets.iter().enumerate() {
            checkpoint();
            directory.by_id.entry(street.id.clone()).or_default().push(index);

            // A part of a line may be split again.
            let mut id = street.id.as_str();
            for _ in 0..2 {
                if let Some((whole, part)) = id.rsplit_once('-')
                    && part.parse::<usize>().is_ok()
                {
                    directory.by_whole.entry(whole.into()).or_default().push(index);
                    id = whole;
                }
            }
            if let Some(name) = &street.name {
                directory.by_name.entry(plain(name)).or_default().push(index);
            }
        }
        directory
    }

    /// The street with this id, or the parts of the line that had it.
    pub(super) fn with_id(&self, id: &Id) -> Option<&[usize]> {
        self.by_id.get(id).or(self.by_whole.get(id)).map(Vec::as_slice)
    }

    pub(super) fn named(&self, name: &str) -> Option<&[usize]> {
        self.by_name.get(&plain(name)).map(Vec::as_slice)
    }

    fn chosen_by(&self, rule: &StreetRule, pointer: &str, faults: &mut Faults) -> BTreeSet<usize> {
        if rule.ids.is_empty() && rule.names.is_empty() {
            let remedy = "list its streets under ids or names";
            faults.push(Fault::new("missing_field", "this rule chooses no street", remedy).at(pointer));
        }

        let mut chosen = BTreeSet::new();
        for (number, id) in rule.ids.iter().enumerate() {
            checkpoint();
            match self.with_id(id) {
                Some(streets) => chosen.extend(streets),
                None => {
                    let remedy = "use an id from the file, or from a plan for it";
                    let fault = Fault::new("unknown_street", format!("there is no street {id}"), remedy);
                    faults.push(fault.at(format!("{pointer}/ids/{number}")));
                }
            }
        }

        for (number, name) in rule.names.iter().enumerate() {
            checkpoint();
            match self.named(name) {
                Some(streets) => chosen.extend(streets),
                None => {
                    let cause = format!("no street is named \"{name:.80}\"");
                    let remedy = self.remedy(name, faults.count());
                    faults.push(
                        Fault::new("unknown_street", cause, remedy).at(format!("{pointer}/names/{number}")),
                    );
                }
            }
        }
        chosen
    }

    fn remedy(&self, name: &str, earlier_faults: usize) -> String {
        if self.by_name.is_empty() {
            return "the streets have no names: use ids, or name their column under columns.name".into();
        }
        if earlier_faults < Self::MOST_SUGGESTIONS
            && let Some(similar) = self.similar_name(&plain(name))
        {
            return format!("did you mean {similar:?}?");
        }
        "write the whole name as the file has it".into()
    }

    /// The nearest name that differs in at most a third of its letters.
    fn similar_name(&self, wanted: &str) -> Option<&str> {
        const LONGEST_COMPARED: usize = 80;

        if wanted.len() > LONGEST_COMPARED {
            return None;
        }
        let names =
            self.by_name.keys().filter(|name| name.len() <= LONGEST_COMPARED).inspect(|_| checkpoint());
        let (distance, nearest) = names.map(|name| (strsim::levenshtein(name, wanted), name)).min()?;
        (3 * distance <= nearest.len()).then_some(nearest)
    }
}

/// A name without its case and its surplus spaces.
fn plain(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}
