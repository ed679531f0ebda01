//! An algorithm's own settings.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};
use serde_json::Value;
use utoipa::ToSchema;

use crate::model::Field;

/// Unlike its default, a value that a job sets holds beside the job's other limits.
pub const GENERATIONS: Param =
    Param::count("generations", 500, [1, 1_000_000_000], "The length of a run that has no other limit (Gm).");

/// A setting of an algorithm.
#[derive(Clone, Copy, Debug, Serialize, ToSchema)]
pub struct Param {
    pub name: &'static str,
    pub description: &'static str,
    /// Whether only whole numbers are allowed.
    pub integer: bool,
    #[serde(serialize_with = "plainly")]
    pub default: f64,
    #[serde(serialize_with = "plainly")]
    pub minimum: f64,
    #[serde(serialize_with = "plainly")]
    pub maximum: f64,
}

impl Param {
    pub const fn count(
        name: &'static str,
        default: u32,
        [least, most]: [u32; 2],
        description: &'static str,
    ) -> Self {
        Self {
            name,
            description,
            integer: true,
            default: default as f64,
            minimum: least as f64,
            maximum: most as f64,
        }
    }

    /// 1 for yes, and 0 for no.
    pub const fn switch(name: &'static str, default: bool, description: &'static str) -> Self {
        Self::count(name, default as u32, [0, 1], description)
    }

    pub const fn real(
        name: &'static str,
        default: f64,
        [minimum, maximum]: [f64; 2],
        description: &'static str,
    ) -> Self {
        Self { name, description, integer: false, default, minimum, maximum }
    }
}

/// The values that a job sets; the rest keep their defaults.
#[derive(Clone, Debug, Default, PartialEq, Serialize, ToSchema)]
#[schema(value_type = BTreeMap<String, f64>)]
pub struct Params(BTreeMap<&'static str, Value>);

impl Params {
    pub fn read(field: &Field<'_>, known: &[Param]) -> Self {
        field.object(&known.iter().map(|param| param.name).collect::<Vec<_>>());
        let value = |param: &Param| {
            let given = field.get(param.name)?;
            let value = match param.integer {
                true => Value::from(given.integer(param.minimum as i128..=param.maximum as i128)? as i64),
                false => Value::from(given.number(param.minimum..=param.maximum)?),
            };
            Some((param.name, value))
        };
        Self(known.iter().filter_map(value).collect())
    }

    /// The value of each of an algorithm's parameters, whether it is set or not.
    pub fn with_defaults(&self, known: &[Param]) -> BTreeMap<&'static str, f64> {
        known.iter().map(|param| (param.name, self.real(param))).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn sets(&self, param: &Param) -> bool {
        self.0.contains_key(param.name)
    }

    pub fn real(&self, param: &Param) -> f64 {
        self.0.get(param.name).and_then(Value::as_f64).unwrap_or(param.default)
    }

    pub fn is_on(&self, param: &Param) -> bool {
        self.count(param) == 1
    }

    pub fn count(&self, param: &Param) -> usize {
        self.real(param) as usize
    }
}

/// Writes 30, not 30.0.
fn plainly<S: Serializer>(number: &f64, out: S) -> Result<S::Ok, S::Error> {
    if number.fract() == 0.0 { out.serialize_i64(*number as i64) } else { out.serialize_f64(*number) }
}
