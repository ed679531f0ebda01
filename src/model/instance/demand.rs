//! What work puts in a vehicle, and what a vehicle holds.

use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use crate::model::field::LONGEST_ID;
use crate::model::{Amount, Field, Id, MOST_COMPARTMENTS};

/// Amounts by name: compartments, or weight and volume. There may be up to 8 names.
#[derive(Clone, Debug, PartialEq, ToSchema)]
#[schema(value_type = BTreeMap<String, f64>)]
pub struct NamedAmounts(pub Box<[(Id, Amount)]>);

/// What a street or a stop puts in the vehicle: a number, or amounts by name. Under a horizon it is one day's
/// worth, or a list with each day's.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[serde(untagged)]
pub enum Demand {
    Steady(Amount),
    ByDay(Vec<Amount>),
    Named(NamedAmounts),
}

/// The most that a vehicle holds: a number, or amounts by name. A name that it lacks has no room.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[serde(untagged)]
pub enum Capacity {
    Plain(Amount),
    Named(NamedAmounts),
}

impl NamedAmounts {
    pub fn names(&self) -> impl Iterator<Item = &Id> {
        self.0.iter().map(|(name, _)| name)
    }

    /// Zero for a name that is not among them.
    pub fn of(&self, name: &Id) -> Amount {
        self.0.iter().find(|(known, _)| known == name).map_or(Amount::ZERO, |&(_, amount)| amount)
    }

    pub fn total(&self) -> Amount {
        self.0.iter().map(|&(_, amount)| amount).sum()
    }

    fn read(object: &Field<'_>) -> Option<Self> {
        let count = object.value().as_object()?.len();
        if count > MOST_COMPARTMENTS {
            let cause = format!("there are {count} compartments");
            object.fault("out_of_range", cause, format!("use at most {MOST_COMPARTMENTS}"));
            return None;
        }

        let mut amounts = Vec::with_capacity(count);
        for (name, value) in object.entries()? {
            if name.is_empty() || name.len() > LONGEST_ID {
                let cause = format!("a compartment's name is {} bytes long", name.len());
                value.fault("out_of_range", cause, format!("use 1 to {LONGEST_ID} bytes"));
            } else if let Some(amount) = value.amount() {
                amounts.push((Id::from(name), amount));
            }
        }
        (amounts.len() == count).then(|| Self(amounts.into()))
    }
}

impl Serialize for NamedAmounts {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.0.iter().map(|(name, amount)| (name, amount)))
    }
}

impl Default for Demand {
    fn default() -> Self {
        Self::Steady(Amount::ZERO)
    }
}

impl Demand {
    /// What builds up on a day from 1, over all compartments.
    pub fn on(&self, day: u16) -> Amount {
        match self {
            Self::Steady(amount) => *amount,
            Self::ByDay(amounts) => amounts.get(usize::from(day) - 1).copied().unwrap_or_default(),
            Self::Named(amounts) => amounts.total(),
        }
    }

    pub fn is_zero(&self) -> bool {
        match self {
            Self::ByDay(amounts) => amounts.iter().all(Amount::is_zero),
            _ => self.on(1).is_zero(),
        }
    }

    /// The same demand with each of its amounts changed.
    pub fn map(&self, change: impl Fn(Amount) -> Amount) -> Self {
        match self {
            Self::Steady(amount) => Self::Steady(change(*amount)),
            Self::ByDay(amounts) => Self::ByDay(amounts.iter().copied().map(change).collect()),
            Self::Named(amounts) => {
                let changed = amounts.0.iter().map(|(name, amount)| (name.clone(), change(*amount)));
                Self::Named(NamedAmounts(changed.collect()))
            }
        }
    }

    pub(super) fn read(field: &Field<'_>) -> Option<Self> {
        if field.value().is_array() {
            field.list(Field::amount).map(Self::ByDay)
        } else if field.value().is_object() {
            NamedAmounts::read(field).map(Self::Named)
        } else {
            field.amount().map(Self::Steady)
        }
    }
}

impl Capacity {
    pub(super) fn read(field: &Field<'_>) -> Option<Self> {
        if !field.value().is_object() {
            return field.positive_amount().map(Self::Plain);
        }

        let amounts = NamedAmounts::read(field)?;
        if amounts.total().is_zero() {
            field.fault("out_of_range", "the capacity has no room at all", "give a compartment more than 0");
            return None;
        }
        Some(Self::Named(amounts))
    }
}
