//! Places solutions in the plane of cost and makespan: which subproblem each gets, and which survive.

use crate::network::Cost;
use crate::solver::papers::maens::Individual;
use crate::solver::papers::moves::Weights;

/// The box that a population spans, which puts both objectives on one scale.
pub struct Frame {
    least: [f64; 2],
    range: [f64; 2],
}

impl Frame {
    pub fn around(members: &[Individual]) -> Self {
        let [costs, makespans] = [0, 1].map(|axis| members.iter().map(move |member| point(member)[axis]));
        let least = [costs.clone().min(), makespans.clone().min()].map(|least| least.unwrap_or(0) as f64);
        let most = [costs.max(), makespans.max()].map(|most| most.unwrap_or(0) as f64);
        // A population that has shrunk to a point still needs a scale.
        Self { least, range: [0, 1].map(|axis| (most[axis] - least[axis]).max(least[axis] / 100.0).max(1.0)) }
    }

    /// From cost alone at 0 to makespan nearly alone at 1. A trace of cost keeps the other routes tidy.
    pub fn weights(&self, makespan_share: f64) -> Weights {
        Weights {
            cost: (1.0 - makespan_share).max(0.01),
            makespan: makespan_share * self.range[0] / self.range[1],
            overload: 0.0,
        }
    }

    fn scaled(&self, member: &Individual) -> [f64; 2] {
        [0, 1].map(|axis| (point(member)[axis] as f64 - self.least[axis]) / self.range[axis])
    }
}

/// Sorts by the angle to the cost axis, steepest first, so that member n suits subproblem n (section III-B).
pub fn allocate(members: &mut [Individual]) {
    let frame = Frame::around(members);
    let angle = |member: &Individual| {
        let [cost, makespan] = frame.scaled(member);
        (makespan + 1e-9).atan2(cost)
    };
    members.sort_by(|one, other| angle(other).total_cmp(&angle(one)));
}

/// Non-dominated sorting, with crowding distance in the last front that fits. Overloaded solutions come
/// after all feasible ones, and clones are dropped.
pub fn keep_best(members: &mut Vec<Individual>, size: usize) {
    let mut waiting = std::mem::take(members);
    waiting.sort_by_key(|member| (member.overload, point(member)));
    waiting.dedup_by_key(|member| (member.overload, point(member)));
    while members.len() < size && !waiting.is_empty() {
        let overload = waiting[0].overload;
        let mut shortest = Cost::MAX;
        let is_undominated = |member: &mut Individual| {
            let is_better = member.overload == overload && member.makespan < shortest;
            shortest = if is_better { member.makespan } else { shortest };
            is_better
        };
        let front: Vec<Individual> = waiting.extract_if(.., is_undominated).collect();
        members.extend(least_crowded(front, size - members.len()));
    }
}

/// `front` is in order of cost.
fn least_crowded(front: Vec<Individual>, room: usize) -> impl Iterator<Item = Individual> {
    let frame = Frame::around(&front);
    let space = |index: usize| match (front.get(index.wrapping_sub(1)), front.get(index + 1)) {
        (Some(before), Some(after)) => {
            frame.scaled(before).iter().zip(frame.scaled(after)).map(|(one, other)| (one - other).abs()).sum()
        }
        _ => f64::INFINITY,
    };
    let mut spaced: Vec<(f64, Individual)> =
        (0..front.len()).map(space).collect::<Vec<_>>().into_iter().zip(front).collect();
    spaced.sort_by(|one, other| other.0.total_cmp(&one.0));
    spaced.into_iter().take(room).map(|(_, member)| member)
}

fn point(member: &Individual) -> [Cost; 2] {
    [member.cost, member.makespan]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn survivors(size: usize) -> Vec<[Cost; 2]> {
        let figures = [(10, 9, 0), (11, 8, 0), (12, 7, 0), (20, 1, 0), (13, 8, 0), (1, 1, 5), (10, 9, 0)];
        let mut members = figures
            .map(|(cost, makespan, overload)| Individual { routes: Vec::new(), cost, makespan, overload })
            .to_vec();
        keep_best(&mut members, size);
        allocate(&mut members);
        members.iter().map(point).collect()
    }

    #[test]
    fn the_crowded_go_before_the_dominated_come_in_and_the_overloaded_come_last() {
        assert_eq!(survivors(3), [[10, 9], [12, 7], [20, 1]]);
        assert_eq!(survivors(5), [[10, 9], [11, 8], [12, 7], [13, 8], [20, 1]]);
        assert_eq!(survivors(9).len(), 6);
    }
}
