//! The algorithms of the five papers and the path scanning that they start from, one folder each, with the
//! moves that only they use. They solve plain problems: one vehicle type, and no clock.

pub mod idmaens;
pub mod maens;
pub mod mard;
mod moves;
pub mod path_scanning;
mod ranking;
pub mod rdg_maens;
pub mod sahid;
mod scanning;
