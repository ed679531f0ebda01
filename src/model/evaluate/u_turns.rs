//! Counts where a route goes straight back along the street that it came by.

use super::directory::Directory;
use crate::model::{Step, checkpoint};

#[derive(Default)]
pub(super) struct UTurns {
    /// Those where the vehicle could have driven on.
    pub chosen: usize,
    pub at_dead_ends: usize,
}

impl UTurns {
    /// As under turn rules, leaving a stop or a dump is no turn, and a break hides none.
    pub fn of(directory: &Directory<'_>, vehicle: usize, steps: &[Step]) -> Self {
        let mut counts = Self::default();
        let mut previous: Option<&Step> = None;

        for step in steps.iter().filter(|step| !matches!(step, Step::Break { .. })) {
            checkpoint();
            if let Some(previous) = previous.replace(step)
                && share_a_street(previous, step)
                && let (Some(arriving), Some(leaving)) = (directory.pass(previous), directory.pass(step))
                && arriving != leaving
            {
                if directory.junctions.has_another_way(vehicle, arriving, leaving) {
                    counts.chosen += 1;
                } else {
                    counts.at_dead_ends += 1;
                }
            }
        }
        counts
    }
}

fn share_a_street(one: &Step, other: &Step) -> bool {
    match (one, other) {
        (
            Step::Serve { street, .. } | Step::Drive { street, .. },
            Step::Serve { street: next, .. } | Step::Drive { street: next, .. },
        ) => street == next,
        _ => false,
    }
}
