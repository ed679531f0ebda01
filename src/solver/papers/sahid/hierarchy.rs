//! Hierarchical decomposition (algorithm 1): cluster, chain each cluster into one virtual task, and repeat.

use super::clusters::k_means;
use crate::network::{Cost, Mode, Port, Problem};
use crate::solver::random::Random;

/// Services in a fixed order, which may be driven either way.
pub struct VirtualTask {
    modes: Vec<Mode>,
    /// Its entry and exit as it is, and backwards.
    ends: [[Port; 2]; 2],
}

impl VirtualTask {
    /// `modes` must not be empty.
    pub fn new(problem: &Problem, modes: Vec<Mode>) -> Self {
        let first = modes[0];
        let last = modes[modes.len() - 1];
        let span = |from: Mode, to: Mode| [problem.service(from).entry, problem.service(to).exit];
        Self { ends: [span(first, last), span(last.flipped(), first.flipped())], modes }
    }
}

/// One order of all the services. Once `stopped` says so, it finishes with less care.
pub fn order(
    problem: &Problem,
    mut layer: Vec<VirtualTask>,
    scale: f64,
    random: &mut Random,
    stopped: &dyn Fn() -> bool,
) -> Vec<Mode> {
    loop {
        let count = 1 + random.below(((scale * layer.len() as f64) as usize).max(1));
        let ends: Vec<_> = layer.iter().map(|task| task.ends[0]).collect();
        let clusters = k_means(problem, &ends, count, stopped);
        layer = clusters.into_iter().map(|cluster| chain(problem, &layer, cluster, random)).collect();
        if layer.len() == 1 {
            return layer.swap_remove(0).modes;
        }
    }
}

/// What the paper compares that with.
pub fn random_order(mut layer: Vec<VirtualTask>, random: &mut Random) -> Vec<Mode> {
    random.shuffle(&mut layer);
    layer.into_iter().flat_map(|task| task.modes).collect()
}

/// The paper's best insertion heuristic: from the depot, always on to the nearest, with random ties.
fn chain(
    problem: &Problem,
    layer: &[VirtualTask],
    mut waiting: Vec<usize>,
    random: &mut Random,
) -> VirtualTask {
    let mut modes = Vec::with_capacity(waiting.iter().map(|&task| layer[task].modes.len()).sum());
    let mut here = problem.only_vehicle().start;

    while !waiting.is_empty() {
        let mut least = Cost::MAX;
        let mut chosen = (0, 0);
        let mut ties = 0;

        for (index, &task) in waiting.iter().enumerate() {
            for (side, [entry, _]) in layer[task].ends.into_iter().enumerate() {
                let drive = problem.drive(here, entry);
                if drive <= least {
                    ties = if drive < least { 1 } else { ties + 1 };
                    (least, chosen) = (drive, if random.below(ties) == 0 { (index, side) } else { chosen });
                }
            }
        }

        let task = &layer[waiting.swap_remove(chosen.0)];
        match chosen.1 {
            0 => modes.extend(&task.modes),
            _ => modes.extend(task.modes.iter().rev().map(|mode| mode.flipped())),
        }
        here = task.ends[chosen.1][1];
    }
    VirtualTask::new(problem, modes)
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::solver::test_search::{modes, two_roads};
    use crate::testing::{instance, problem};

    #[test]
    fn clusters_keep_to_one_road() {
        let problem = &problem(instance(two_roads(4)));
        let ends = |mode: Mode| [problem.service(mode).entry, problem.service(mode).exit];

        let clusters =
            k_means(problem, &modes(&[1, 5, 2, 6, 3, 7]).into_iter().map(ends).collect_vec(), 2, &|| false);
        assert_eq!(clusters.into_iter().sorted().collect_vec(), [[0, 2, 4], [1, 3, 5]]);
    }

    #[test]
    fn pieces_are_chained_by_nearness_and_turned_round_where_that_is_nearer() {
        let problem = &problem(instance(two_roads(4)));
        let backwards = modes(&[3, 2]).into_iter().map(Mode::flipped).collect();
        let pieces = [backwards, modes(&[0, 1])].map(|piece| VirtualTask::new(problem, piece));

        assert_eq!(order(problem, pieces.into(), 0.1, &mut Random::new(1), &|| false), modes(&[0, 1, 2, 3]));
    }
}
