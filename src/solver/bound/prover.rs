//! Turns the best weights so far into certificates that the checker has passed.

use std::time::{Duration, Instant};

use super::ascent::Ascent;
use super::cut::Stop;
use crate::model::{Certificate, Checker, Instance};

/// After a certificate, the rounds go on for this many times as long as it took before there is another.
const REST: u32 = 15;

pub struct Prover {
    checker: Checker,
    ascent: Ascent,
    /// The value of the proof in the last certificate.
    certified: Option<i128>,
    next_certificate: Instant,
}

impl Prover {
    pub fn new(instance: &Instance, seed: u64, threads: usize) -> Self {
        let checker = Checker::new(instance);
        let ascent = Ascent::new(checker.relaxation(), seed, threads);
        Self { checker, ascent, certified: None, next_certificate: Instant::now() }
    }

    /// Makes one round, with the share `spent` of the time used. Now and then it gives a better certificate.
    pub fn round(&mut self, spent: f64, stop: Stop<'_>) -> Option<Certificate> {
        self.ascent.round(self.checker.relaxation(), spent, stop);

        let is_due = Instant::now() >= self.next_certificate && !stop();
        if is_due { self.certify() } else { None }
    }

    pub fn is_over(&self) -> bool {
        self.ascent.is_over()
    }

    pub fn has_slowed(&self) -> bool {
        self.ascent.has_slowed()
    }

    /// `None` if there is nothing new.
    pub fn certify(&mut self) -> Option<Certificate> {
        let Ascent { graph, best, .. } = &self.ascent;
        if self.certified.replace(best.value) == Some(best.value) {
            return None;
        }

        let started = Instant::now();
        let cuts = best.cuts(graph, self.checker.relaxation());
        let certificate = self.checker.certify(&cuts, &best.potentials(graph));
        debug_assert!(certificate.is_ok(), "{certificate:?}");

        self.next_certificate = Instant::now() + started.elapsed() * REST;
        certificate.ok()
    }
}

/// The best certificate that is found in this time, or until `stop` says so.
pub fn prove(
    instance: &Instance,
    seed: u64,
    threads: usize,
    time: Duration,
    stop: Stop<'_>,
) -> Option<Certificate> {
    let started = Instant::now();
    let mut prover = Prover::new(instance, seed, threads);

    let must_stop = || stop() || started.elapsed() >= time;
    while !prover.is_over() && !must_stop() {
        prover.ascent.round(
            prover.checker.relaxation(),
            started.elapsed().div_duration_f64(time),
            &must_stop,
        );
    }
    prover.certify()
}
