//! From a row of a table, or a feature's properties, to a street.

// Each module imports only from those above it.
mod direction;
mod roles;

mod advice;
mod values;

mod selection;

pub use roles::{Columns, label};
pub use selection::{Use, select};
pub use values::{RowReader, RowStreet};
