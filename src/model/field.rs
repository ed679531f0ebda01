//! Reads a JSON document field by field. Unlike serde it carries on after a fault, to report them all.

use std::cell::RefCell;
use std::ops::RangeInclusive;

use serde_json::Value;

use super::fault::printable;
use super::{Amount, Fault, Faults, Id, checkpoint};

/// Ids are repeated in every step of a plan, so their length multiplies its size.
pub(super) const LONGEST_ID: usize = 200;

/// A value in a document. A getter that returns `None` for a value that is present has recorded why.
pub struct Field<'a> {
    value: &'a Value,
    pointer: String,
    faults: &'a RefCell<Faults>,
}

impl<'a> Field<'a> {
    /// Runs `read` on the root of `document`, and returns its result with the faults that it met.
    pub fn walk<T>(document: &Value, read: impl FnOnce(&Field<'_>) -> T) -> (T, Faults) {
        Self::walk_at(String::new(), document, read)
    }

    /// The same for a value that stands at `pointer` in a larger document.
    pub fn walk_at<T>(pointer: String, value: &Value, read: impl FnOnce(&Field<'_>) -> T) -> (T, Faults) {
        let faults = RefCell::default();
        let result = read(&Field { value, pointer, faults: &faults });
        (result, faults.into_inner())
    }

    pub fn value(&self) -> &'a Value {
        self.value
    }

    pub fn fault(&self, code: &str, cause: impl Into<String>, remedy: impl Into<String>) {
        self.faults.borrow_mut().push(Fault::new(code, cause, remedy).at(&self.pointer));
    }

    /// Checks that this is an object, and reports each of its fields that is not in `known`.
    pub fn object(&self, known: &[&str]) -> Option<&Self> {
        for (key, value) in self.expect(self.value.as_object(), "an object")? {
            if !known.contains(&key.as_str()) {
                self.child(key, value).unknown(key, known);
            }
        }
        Some(self)
    }

    /// Reports that this field's name, `key`, is none of the `known` ones.
    pub fn unknown(&self, key: &str, known: &[&str]) {
        self.fault("unknown_field", format!("unknown field \"{}\"", brief(key)), suggestion(key, known));
    }

    pub fn entries(&self) -> Option<impl Iterator<Item = (&'a str, Self)>> {
        let map = self.expect(self.value.as_object(), "an object")?;
        Some(map.iter().map(|(key, value)| (key.as_str(), self.child(key, value))))
    }

    pub fn items(&self) -> Option<impl ExactSizeIterator<Item = Self>> {
        let list = self.expect(self.value.as_array(), "a list")?;
        Some(list.iter().enumerate().map(|(index, value)| self.child(&index.to_string(), value)))
    }

    /// Reads every item of a list, and gives the list only if all were good.
    pub fn list<T>(&self, read: impl Fn(&Self) -> Option<T>) -> Option<Vec<T>> {
        let items: Vec<_> = self.items()?.map(|item| read(&item)).collect();
        items.into_iter().collect()
    }

    /// The same for a list of at most `most` items. A longer one is refused unread.
    pub fn short_list<T>(&self, most: usize, read: impl Fn(&Self) -> Option<T>) -> Option<Vec<T>> {
        let length = self.items()?.len();
        if length > most {
            let cause = format!("there are {length} {}", self.label());
            self.fault("out_of_range", cause, format!("use at most {most}"));
            return None;
        }
        self.list(read)
    }

    /// A field of this object. `null` counts as absent.
    pub fn get(&self, key: &str) -> Option<Self> {
        self.value.get(key).filter(|value| !value.is_null()).map(|value| self.child(key, value))
    }

    pub fn require(&self, key: &str, remedy: &str) -> Option<Self> {
        let field = self.get(key);
        if field.is_none() {
            self.child(key, self.value).missing(key, remedy);
        }
        field
    }

    /// Reports that this field, whose name is `key`, has no value.
    pub fn missing(&self, key: &str, remedy: &str) {
        self.faults.borrow_mut().push(Fault::missing(key, remedy).at(&self.pointer));
    }

    pub fn text(&self) -> Option<&'a str> {
        self.expect(self.value.as_str(), "a string")
    }

    pub fn string(&self) -> Option<String> {
        self.text().map(String::from)
    }

    pub fn flag(&self) -> Option<bool> {
        self.expect(self.value.as_bool(), "true or false")
    }

    pub fn id(&self) -> Option<Id> {
        let text = match self.value {
            Value::String(text) => Some(text.clone()),
            // A spreadsheet or a data frame writes node 7 as 7.0.
            Value::Number(number) if number.is_f64() => number.as_f64().map(|number| number.to_string()),
            Value::Number(number) => Some(number.to_string()),
            _ => None,
        };
        let text = self.expect(text, "a string or a number")?;
        if text.is_empty() || text.len() > LONGEST_ID {
            let cause = format!("an id is {} bytes long", text.len());
            self.fault("out_of_range", cause, format!("use 1 to {LONGEST_ID} bytes"));
            return None;
        }
        Some(Id::from(text.as_str()))
    }

    /// A node's id, or a position as `[lon, lat]` or `{"lon": …, "lat": …}`. A position becomes the id
    /// `lon,lat`, which the readers of files replace by the nearest node.
    pub fn site(&self) -> Option<Id> {
        let numbers = match self.value {
            Value::Object(_) => [&self.value["lon"], &self.value["lat"]],
            _ => [&self.value[0], &self.value[1]],
        };
        match numbers {
            [Value::Number(lon), Value::Number(lat)] => Some(Id::from(format!("{lon},{lat}").as_str())),
            _ => self.id(),
        }
    }

    /// `[lon, lat]` in degrees. A height after them is passed over.
    pub fn position(&self) -> Option<[f64; 2]> {
        let mut numbers = self.items()?;
        let (Some(lon), Some(lat)) = (numbers.next(), numbers.next()) else {
            self.fault("wrong_type", "a point has fewer than two numbers", "give [lon, lat]");
            return None;
        };
        Some([lon.number(-180.0..=180.0)?, lat.number(-90.0..=90.0)?])
    }

    pub fn number(&self, range: RangeInclusive<f64>) -> Option<f64> {
        let number = self.expect(self.value.as_f64(), "a number")?;
        self.within(number, range)
    }

    pub fn integer(&self, range: RangeInclusive<i128>) -> Option<i128> {
        let whole =
            || self.value.as_f64().filter(|number| number.fract() == 0.0).map(|number| number as i128);
        let exact = self.value.as_number().and_then(serde_json::Number::as_i128);
        self.within(self.expect(exact.or_else(whole), "a whole number")?, range)
    }

    /// A cost or a demand: zero or more.
    pub fn amount(&self) -> Option<Amount> {
        self.number(0.0..=Amount::LARGEST_INPUT).map(Amount::from_f64)
    }

    /// A limit: more than zero.
    pub fn positive_amount(&self) -> Option<Amount> {
        self.number(1e-9..=Amount::LARGEST_INPUT).map(Amount::from_f64)
    }

    /// A whole number from 1 to `most`.
    pub fn count<T: TryFrom<i128>>(&self, most: u32) -> Option<T> {
        T::try_from(self.integer(1..=most.into())?).ok()
    }

    /// One of a fixed set of words.
    pub fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Option<T> {
        let text = self.text()?;
        let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        if chosen.is_none() {
            let names: Vec<_> = choices.iter().map(|(name, _)| *name).collect();
            let cause = format!("unknown {} \"{}\"", self.key().unwrap_or("value"), brief(text));
            self.fault("unknown_value", cause, format!("use one of: {}", names.join(", ")));
        }
        chosen.map(|&(_, value)| value)
    }

    fn within<T: PartialOrd + std::fmt::Display>(&self, number: T, range: RangeInclusive<T>) -> Option<T> {
        if range.contains(&number) {
            return Some(number);
        }
        let cause = format!("{} is {}, which is out of range", self.label(), self.value);
        self.fault("out_of_range", cause, format!("use a value from {} to {}", range.start(), range.end()));
        None
    }

    fn expect<T>(&self, found: Option<T>, wanted: &str) -> Option<T> {
        if found.is_none() {
            let shown = match self.value {
                Value::Array(_) => "a list".into(),
                Value::Object(_) => "an object".into(),
                scalar => brief(&scalar.to_string()),
            };
            self.fault("wrong_type", format!("{} is {shown}", self.label()), format!("give {wanted}"));
        }
        found
    }

    /// The field's name. An item of a list has none.
    fn key(&self) -> Option<&str> {
        self.pointer.rsplit('/').next().filter(|key| !key.is_empty() && key.parse::<usize>().is_err())
    }

    fn label(&self) -> &str {
        self.key().unwrap_or(if self.pointer.is_empty() { "the document" } else { "an item" })
    }

    fn child(&self, key: &str, value: &'a Value) -> Self {
        checkpoint();
        Self { value, pointer: pointer_to(&self.pointer, key), faults: self.faults }
    }
}

/// The pointer to a field of the object at `parent`.
pub(super) fn pointer_to(parent: &str, key: &str) -> String {
    let token = brief(key).replace('~', "~0").replace('/', "~1");
    format!("{parent}/{token}")
}

/// What to do about a name that is not among the `known` ones.
pub(super) fn suggestion(name: &str, known: &[&str]) -> String {
    let name = brief(name).to_lowercase();
    let distance = |candidate: &str| strsim::levenshtein(&candidate.to_lowercase(), &name);

    match known.iter().min_by_key(|candidate| distance(candidate)) {
        Some(nearest) if distance(nearest) <= 2 => format!("did you mean \"{}\"?", printable(nearest)),
        Some(_) => format!("remove it, or use one of: {}", printable(&known.join(", "))),
        None => "remove it".into(),
    }
}

/// Enough of a user's text to recognise it in a message.
pub(super) fn brief(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}
