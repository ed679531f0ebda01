//! A street under construction.

use serde_json::Value;

use crate::model::field::pointer_to;
use crate::model::{Fault, Faults, Field, Id, Record, Street};

/// A street, and which of its fields were given. An id or an end that is still blank was not.
#[derive(Clone, Debug)]
pub struct StreetDraft {
    /// A reader may write values that need no check straight into it.
    pub street: Street,
    pub has_cost: bool,
    pub has_demand: bool,
    pub has_required: bool,
    /// With pointers that start at the street.
    faults: Faults,
}

impl Default for StreetDraft {
    fn default() -> Self {
        Self {
            street: Street::blank(),
            has_cost: false,
            has_demand: false,
            has_required: false,
            faults: Faults::default(),
        }
    }
}

impl StreetDraft {
    /// Checks one field as in a JSON instance. It replaces an earlier value and its fault; `null` removes them.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) {
        let pointer = pointer_to("", key);
        self.faults.retain(|fault| !fault.is_under(&pointer));
        self.read_field(key, pointer, &value.into());
    }

    pub(super) fn from_object(fields: &serde_json::Map<String, Value>) -> Self {
        let mut draft = Self::default();
        for (key, value) in fields {
            draft.read_field(key, pointer_to("", key), value);
        }
        draft
    }

    fn read_field(&mut self, key: &str, pointer: String, value: &Value) {
        let is_given = !value.is_null();
        match key {
            "cost" => self.has_cost = is_given,
            "demand" => self.has_demand = is_given,
            "required" => self.has_required = is_given,
            _ => {}
        }

        // What is missing is reported at the end, since a reader may still fill it in.
        if !is_given && Street::FIELDS.contains(&key) {
            self.street.store(key, None);
            return;
        }
        let (_, faults) = Field::walk_at(pointer, value, |field| self.street.set(key, field));
        self.faults.append(faults);
    }

    /// Fills in the defaults of the street at this position in the list.
    pub(super) fn finish(self, index: usize) -> (Street, Faults) {
        let Self { mut street, mut faults, .. } = self;

        let given =
            [("from", !street.from.is_blank()), ("to", !street.to.is_blank()), ("cost", self.has_cost)];
        for (key, is_given) in given {
            if !is_given && let Some(remedy) = Street::remedy(key) {
                let pointer = pointer_to("", key);
                if !faults.as_slice().iter().any(|fault| fault.is_under(&pointer)) {
                    faults.push(Fault::missing(key, remedy).at(pointer));
                }
            }
        }

        if street.id.is_blank() {
            street.id = Id::from((index + 1).to_string().as_str());
        }
        if !self.has_required {
            street.required = !street.demand.is_zero();
        }
        street.geometry.shrink_to_fit();
        (street, faults)
    }
}
