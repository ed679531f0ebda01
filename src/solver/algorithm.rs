//! What an algorithm is, and what it says of itself.

use serde::Serialize;
use utoipa::ToSchema;

use super::objective::Objective;
use super::params::{Param, Params};
use super::rule::Rule;
use super::search::Search;

/// A search method. It offers every good solution to the search, and returns when that is over or when it has
/// nothing more to try. Its parallel work goes on the current rayon pool.
pub trait Solver: Sync {
    fn solve(&self, search: &Search<'_>);

    /// Whether it can solve a large problem without a table of all drives.
    fn scales(&self) -> bool {
        false
    }
}

/// An algorithm and what it supports.
#[derive(Serialize, ToSchema)]
pub struct Algorithm {
    pub name: &'static str,
    pub description: &'static str,
    pub objectives: &'static [Objective],
    /// The rules of an instance that it can honour.
    pub rules: &'static [Rule],
    pub params: &'static [Param],
    /// The iterations that it runs when a job sets no limit; `None` to go by time.
    #[serde(skip)]
    pub(super) own_length: OwnLength,
    #[serde(skip)]
    pub(super) solver: &'static dyn Solver,
}

type OwnLength = fn(&Params) -> Option<u64>;

impl Algorithm {
    /// Whether its memory grows only with the network, and not with its square.
    pub fn scales(&self) -> bool {
        self.solver.scales()
    }
}

impl PartialEq for Algorithm {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl std::fmt::Debug for Algorithm {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.name)
    }
}
