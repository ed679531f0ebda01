//! Stochastic ranking (Runarsson and Yao, 2000).

use crate::network::Load;
use crate::solver::params::Param;
use crate::solver::random::Random;

pub const RANKING_PROBABILITY: Param = Param::real(
    "ranking_probability",
    0.45,
    [0.0, 1.0],
    "How often ranking compares by objective where one of the two is overloaded (Pf).",
);

/// A bubble sort, best first, that compares two solutions by objective if both are feasible or with
/// `probability`, and otherwise by overload. `key` gives the objective and the overload. A huge population is
/// left half sorted once `stopped` says so.
pub fn stochastic_ranking<T, F: Ord>(
    members: &mut [T],
    key: impl Fn(&T) -> (F, Load),
    probability: f64,
    random: &mut Random,
    stopped: impl Fn() -> bool,
) {
    for _ in (0..members.len()).take_while(|pass| pass % 256 < 255 || !stopped()) {
        let mut is_sorted = true;
        for index in 1..members.len() {
            let one = key(&members[index - 1]);
            let next = key(&members[index]);
            let by_objective = (one.1 == 0 && next.1 == 0) || random.chance(probability);
            if if by_objective { one.0 > next.0 } else { one.1 > next.1 } {
                members.swap(index - 1, index);
                is_sorted = false;
            }
        }

        if is_sorted {
            break;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_probability_decides_between_overload_and_objective() {
        let ranked = |probability| {
            let mut members = [(1, 5), (9, 0), (2, 3), (7, 0)];
            stochastic_ranking(&mut members, |&member| member, probability, &mut Random::new(1), || false);
            members.map(|member| member.0)
        };
        assert_eq!((ranked(0.0), ranked(1.0)), ([7, 9, 2, 1], [1, 2, 7, 9]));
    }
}
