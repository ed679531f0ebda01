//! An instance under construction. Every reader of a file fills a draft, so all get the same checks.
//!
//! A bad value is reported and replaced by a harmless stand-in, so that validation can look for more faults.

mod builder;
mod finish;
mod header;
mod json;
mod sites;
mod sources;
mod street;

pub use builder::Draft;
pub use sites::SiteKind;
pub use sources::Source;
pub use street::StreetDraft;

#[cfg(test)]
mod tests;
