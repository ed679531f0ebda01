//! The fields of an instance besides its streets and nodes. A later value replaces an earlier one, and its
//! faults with it.

use serde_json::{Map, Value};

use crate::model::field::pointer_to;
use crate::model::{Faults, Field, Horizon, Instance, Record};

/// The part of a top-level field that some faults are about.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Whole,
    Member(&'static str),
    /// Members that the object should not have. They stay when other members are replaced.
    Strangers,
}

struct Entry {
    field: &'static str,
    part: Part,
    faults: Faults,
}

/// The faults of the header, kept apart by the value that they are about.
#[derive(Default)]
pub(super) struct HeaderFaults {
    unknown_fields: Faults,
    entries: Vec<Entry>,
}

impl HeaderFaults {
    /// Reads a top-level field into the instance. An object is merged into the fleet, horizon or turns.
    pub fn read(&mut self, instance: &mut Instance, key: &str, value: &Value) {
        let pointer = pointer_to("", key);
        let Some(&field) = Instance::FIELDS.iter().find(|&&known| known == key) else {
            let ((), faults) = Field::walk_at(pointer, value, |value| value.unknown(key, Instance::FIELDS));
            self.unknown_fields.append(faults);
            return;
        };

        match (field, value) {
            ("fleet", Value::Object(members)) => self.merge(field, &mut instance.fleet, members),
            ("turns", Value::Object(members)) => self.merge(field, &mut instance.turns, members),
            ("horizon", Value::Object(members)) => {
                self.merge(field, instance.horizon.get_or_insert_with(Horizon::blank), members);
            }
            _ => {
                self.entries.retain(|entry| entry.field != field);
                if value.is_null() {
                    instance.store(field, None);
                } else {
                    let (_, faults) = Field::walk_at(pointer, value, |value| instance.set(field, value));
                    self.add(field, Part::Whole, faults);
                }
            }
        }
    }

    fn merge<T: Record>(&mut self, field: &'static str, record: &mut T, members: &Map<String, Value>) {
        self.forget(field, Part::Whole);

        let parent = pointer_to("", field);
        let mut strangers = Faults::default();
        for (key, value) in members {
            let (_, faults) = Field::walk_at(pointer_to(&parent, key), value, |value| record.set(key, value));
            match T::FIELDS.iter().find(|known| *known == key) {
                Some(member) => {
                    self.forget(field, Part::Member(member));
                    self.add(field, Part::Member(member), faults);
                }
                None => strangers.append(faults),
            }
        }
        self.add(field, Part::Strangers, strangers);
    }

    fn add(&mut self, field: &'static str, part: Part, faults: Faults) {
        if faults.count() > 0 {
            self.entries.push(Entry { field, part, faults });
        }
    }

    fn forget(&mut self, field: &str, part: Part) {
        self.entries.retain(|entry| entry.field != field || entry.part != part);
    }

    /// Whether a top-level field as a whole, or this member of it, has a stand-in for a bad value.
    pub fn spoil(&self, field: &str, member: Option<&'static str>) -> bool {
        let part = member.map_or(Part::Whole, Part::Member);
        self.entries
            .iter()
            .any(|entry| entry.field == field && (entry.part == part || entry.part == Part::Whole))
    }

    pub fn into_faults(self) -> Faults {
        let mut faults = self.unknown_fields;
        for entry in self.entries {
            faults.append(entry.faults);
        }
        faults
    }
}
