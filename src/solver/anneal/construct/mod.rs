//! The solutions that annealing starts from: made afresh, or mended from an earlier plan.

mod blossom;
mod days;
mod first;
mod matching;
mod path_scanning;
mod postman;
mod repair;

pub use repair::WarmStart;
