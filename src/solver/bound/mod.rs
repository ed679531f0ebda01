//! Finds the cuts and weights that prove a lower bound. `docs/bound.md` explains the proof and the method.

mod prover;

pub use prover::{Prover, prove};

/// The most streets that all cuts together may list, which limits the memory and the size of a certificate.
pub fn most_crossings(streets: usize) -> usize {
    (400 * streets).clamp(10_000, 4_000_000)
}
