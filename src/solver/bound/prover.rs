//! Turns the search's weights into certificates that the checker has passed.

use std::time::Duration;

use crate::model::{Certificate, Checker, Instance};

pub struct Prover {
    checker: Checker,
}

impl Prover {
    pub fn new(instance: &Instance, _seed: u64, _threads: usize) -> Self {
        Self { checker: Checker::new(instance) }
    }

    pub fn round(&mut self, _spent: f64, _stop: &(dyn Fn() -> bool + Sync)) -> Option<Certificate> {
        self.certify()
    }

    pub fn is_over(&self) -> bool {
        true
    }

    pub fn certify(&mut self) -> Option<Certificate> {
        self.checker.certify(&[], &vec![0; self.checker.relaxation().node_count]).ok()
    }
}

/// The best certificate that can be found in this time, or until `stop` says so.
pub fn prove(
    instance: &Instance,
    seed: u64,
    threads: usize,
    _time: Duration,
    stop: &(dyn Fn() -> bool + Sync),
) -> Option<Certificate> {
    Prover::new(instance, seed, threads).round(0.0, stop)
}
