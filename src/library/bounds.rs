//! Proves how cheap a plan can be at best, and checks such proofs.

use std::time::Instant;

use super::SolveOptions;
use crate::formats;
use crate::model::{Bound, Certificate, Checker, Faults, Instance};
use crate::solver::{SolveError, bound_alone};

/// Searches for a lower bound on the cost of every plan, and returns its proof.
///
/// Of the options it uses the time limit, the threads, the seed and the cancel flag.
///
/// ```
/// let file = br#"{"depot": "a", "streets": [{"from": "a", "to": "b", "cost": 4, "demand": 1}]}"#;
/// let instance = arcroute::read(file)?;
///
/// let certificate = arcroute::bound(&instance, &arcroute::SolveOptions::new())?;
/// let json = serde_json::to_vec(&certificate)?;
/// assert_eq!(arcroute::check_certificate(&instance, &json)?.lower_bound.to_f64(), 8.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn bound(instance: &Instance, options: &SolveOptions) -> Result<Certificate, SolveError> {
    bound_alone(instance, &options.spec()?, Instant::now(), &|| options.is_cancelled())
}

/// Checks a certificate, given as JSON, and returns the bound that it proves.
pub fn check_certificate(instance: &Instance, certificate: &[u8]) -> Result<Bound, Faults> {
    let certificate = Certificate::from_document(&formats::json::parse(certificate)?)?;
    Ok(Checker::new(instance).check(&certificate)?)
}
