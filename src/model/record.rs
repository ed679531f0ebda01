//! One definition of a JSON object for its parser, its OpenAPI schema and its list of valid names.

use super::Field;

/// A struct that is read from a JSON object. Define one with [`record!`].
pub trait Record: Sized {
    /// The names of its fields in JSON.
    const FIELDS: &[&str];
    /// The fields that must be given, each with what to tell a user who left it out.
    const REQUIRED: &[(&str, &str)];

    /// With every field at its default.
    fn blank() -> Self;

    /// Runs a field's reader. Without a value, or with a bad one, the field gets its default and the
    /// answer is false.
    fn store(&mut self, key: &str, value: Option<&Field<'_>>) -> bool;

    /// What to tell a user who left this field out, if it is required.
    fn remedy(key: &str) -> Option<&'static str> {
        Self::REQUIRED.iter().find(|(name, _)| *name == key).map(|&(_, remedy)| remedy)
    }

    /// Replaces one field, and says whether it now has a given value. `null` resets it to its default.
    fn set(&mut self, key: &str, value: &Field<'_>) -> bool {
        if !Self::FIELDS.contains(&key) {
            value.unknown(key, Self::FIELDS);
            return false;
        }
        if !value.value().is_null() {
            return self.store(key, Some(value));
        }

        if let Some(remedy) = Self::remedy(key) {
            value.missing(key, remedy);
        }
        self.store(key, None)
    }

    /// Reads a whole object. A bad value is reported, and gives `None` only if its field is required.
    fn read(object: &Field<'_>) -> Option<Self> {
        object.object(Self::FIELDS)?;

        let mut record = Self::blank();
        let mut is_whole = true;
        for key in Self::FIELDS {
            if let Some(remedy) = Self::remedy(key) {
                is_whole &= record.store(key, object.require(key, remedy).as_ref());
            } else if let Some(value) = object.get(key) {
                record.store(key, Some(&value));
            }
        }
        is_whole.then_some(record)
    }
}

/// Defines a struct together with its [`Record`] implementation.
///
/// ```text
/// record! {
///     #[derive(Serialize, ToSchema)]
///     pub struct Dump {
///         /// This comment describes the field in OpenAPI.
///         pub at: Id = Field::site => "what to tell a user who left this required field out",
///         pub cost: Option<Amount> = Field::amount,
///     }
///     derived {
///         pub visits: usize,
///     }
/// }
/// ```
///
/// A reader takes a `&Field` and gives an `Option` of anything that converts into the field's type, which
/// must have a default. A field without a reader is left to the record's owner. Those under `derived` are
/// neither read nor written. A field named for a keyword is written `r#break`.
macro_rules! record {
    (
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident {
            $(
                $(#[$field_attribute:meta])*
                $field_visibility:vis $field:ident: $type:ty $(= $reader:expr)? $(=> $remedy:literal)?,
            )*
        }
        $(derived {
            $($(#[$derived_attribute:meta])* $derived_visibility:vis $derived:ident: $derived_type:ty,)*
        })?
    ) => {
        $(#[$attribute])*
        $visibility struct $name {
            $($(#[$field_attribute])* $field_visibility $field: $type,)*
            $($($(#[$derived_attribute])* #[serde(skip)] $derived_visibility $derived: $derived_type,)*)?
        }

        impl $crate::model::Record for $name {
            const FIELDS: &[&str] = &[$($crate::model::key_of(stringify!($field))),*];
            const REQUIRED: &[(&str, &str)] = &[$($(($crate::model::key_of(stringify!($field)), $remedy),)?)*];

            fn blank() -> Self {
                Self { $($field: Default::default(),)* $($($derived: Default::default(),)*)? }
            }

            fn store(&mut self, key: &str, value: Option<&$crate::model::Field<'_>>) -> bool {
                $($(
                    if key == const { $crate::model::key_of(stringify!($field)) } {
                        return $crate::model::read_into(&mut self.$field, value, $reader);
                    }
                )?)*
                false
            }
        }
    };
}
pub(crate) use record;

/// A Rust field's name in JSON.
pub const fn key_of(name: &'static str) -> &'static str {
    match name.as_bytes() {
        [b'r', b'#', ..] => name.split_at(2).1,
        _ => name,
    }
}

/// What [`Record::store`] does for one field.
pub fn read_into<'a, Read, Stored: Default + From<Read>>(
    target: &mut Stored,
    value: Option<&Field<'a>>,
    reader: impl FnOnce(&Field<'a>) -> Option<Read>,
) -> bool {
    let read = value.and_then(reader);
    let is_good = read.is_some();
    *target = read.map(Stored::from).unwrap_or_default();
    is_good
}

/// Checks that the parser and the OpenAPI schema agree on a record's fields, and on which are required.
#[cfg(test)]
pub fn assert_matches_schema<T: Record + utoipa::ToSchema>() {
    use std::collections::BTreeSet;

    let schema = serde_json::json!(T::schema());
    let described: BTreeSet<&str> =
        schema["properties"].as_object().unwrap().keys().map(String::as_str).collect();
    assert_eq!(described, T::FIELDS.iter().copied().collect(), "the fields of {}", T::name());

    let required = schema["required"].as_array().into_iter().flatten();
    let required: BTreeSet<&str> = required.map(|name| name.as_str().unwrap()).collect();
    assert_eq!(required, T::REQUIRED.iter().map(|&(key, _)| key).collect(), "what {} requires", T::name());
}
