//! The algorithms by name.

use super::algorithm::Algorithm;
use super::anneal;
use super::papers::{idmaens, maens, mard, path_scanning, rdg_maens, sahid};

/// Every algorithm that a job can name.
pub static ALGORITHMS: &[Algorithm] = &[
    Algorithm {
        name: "auto",
        description: "The best algorithm for the instance, which today is always anneal.",
        ..anneal::ALGORITHM
    },
    anneal::ALGORITHM,
    path_scanning::ALGORITHM,
    maens::ALGORITHM,
    rdg_maens::RDG,
    rdg_maens::IRDG,
    sahid::ALGORITHM,
    mard::ALGORITHM,
    idmaens::PLAIN,
    idmaens::GROUPED,
];
