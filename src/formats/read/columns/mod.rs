//! From a row of a table, or a feature's properties, to a street.

mod roles;
mod values;

pub use roles::{Columns, label};
pub use values::{RowReader, RowStreet};
