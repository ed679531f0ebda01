//! The names by which users choose a variant of an enum.

use strum::VariantArray;

/// Each variant with its name, as `Field::choice` takes them.
pub fn choices<T: VariantArray + Copy + Into<&'static str>>() -> Vec<(&'static str, T)> {
    T::VARIANTS.iter().map(|&variant| (variant.into(), variant)).collect()
}
