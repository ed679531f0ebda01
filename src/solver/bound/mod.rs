//! Finds the cuts and weights that prove a lower bound. `docs/bound.md` explains the proof and the method.
//!
//! `ascent` has the main loop. Nothing here is trusted: the checker in `model` counts each bound anew.

mod ascent;
mod clusters;
mod cut;
mod flow;
mod graph;
mod orders;
mod proof;
mod prover;
mod walk;
mod weights;

pub use ascent::most_crossings;
pub use prover::{Prover, prove};

#[cfg(test)]
mod tests;
