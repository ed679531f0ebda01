//! Compares each pair of algorithms by cost, with Wilcoxon's two tests.

use anofox_statistics::{Alternative, mann_whitney_u, wilcoxon_signed_rank};
use itertools::Itertools;
use serde::Serialize;

use super::markdown::{escaped, table};
use super::measures::mean;
use super::runs::{Row, by_algorithm, by_instance};

/// The level of significance that the papers use.
const LEVEL: f64 = 0.05;

/// The seeds of two algorithms on one instance.
#[derive(Serialize)]
pub struct Duel {
    set: String,
    instance: String,
    algorithm: String,
    against: String,
    /// Of the mean costs, as a share of their mean. Below zero, `algorithm` is the cheaper.
    difference_percent: f64,
    /// Two-sided, by the rank-sum test.
    p_value: f64,
    verdict: Verdict,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Verdict {
    Win,
    Draw,
    Loss,
}

pub fn duels(rows: &[Row]) -> Vec<Duel> {
    let mut duels = Vec::new();
    for instance in by_instance(rows) {
        for [one, other] in by_algorithm(instance).collect_vec().into_iter().array_combinations() {
            let costs = [one, other].map(|runs| runs.iter().map(|run| run.cost.to_f64()).collect_vec());
            let [own_mean, other_mean] =
                [0, 1].map(|side| mean(costs[side].iter().copied()).unwrap_or_default());
            let (p_value, verdict) = rank_sum(&costs[0], &costs[1]);

            duels.push(Duel {
                set: one[0].set.clone(),
                instance: one[0].instance.clone(),
                algorithm: one[0].algorithm.clone(),
                against: other[0].algorithm.clone(),
                difference_percent: 100.0 * (own_mean - other_mean)
                    / own_mean.midpoint(other_mean).max(f64::MIN_POSITIVE),
                p_value,
                verdict,
            });
        }
    }
    duels
}

/// Exact for small samples without ties. Otherwise it takes the normal approximation, corrected for ties and
/// continuity.
fn rank_sum(own: &[f64], other: &[f64]) -> (f64, Verdict) {
    let Ok(test) = mann_whitney_u(own, other, Alternative::TwoSided, true, true, None, None) else {
        return (1.0, Verdict::Draw);
    };

    // The statistic counts the pairs in which the first is the dearer.
    let verdict = if test.p_value >= LEVEL {
        Verdict::Draw
    } else if 2.0 * test.statistic < (own.len() * other.len()) as f64 {
        Verdict::Win
    } else {
        Verdict::Loss
    };
    (test.p_value, verdict)
}

/// The two-sided p-value for differences that centre on zero. Those that are zero are left out.
fn signed_rank(differences: &[f64]) -> f64 {
    let zeros = vec![0.0; differences.len()];
    let test = wilcoxon_signed_rank(differences, &zeros, Alternative::TwoSided, true, true, None, None);
    test.map_or(1.0, |test| test.p_value)
}

/// A row for each set and pair of algorithms.
pub fn markdown(duels: &[Duel]) -> String {
    let pairing = |duel: &Duel| [escaped(&duel.set), escaped(&duel.algorithm), escaped(&duel.against)];

    let mut rows = Vec::new();
    for names in duels.iter().map(pairing).unique() {
        let own = duels.iter().filter(|duel| pairing(duel) == names).collect_vec();
        let count = |verdict| own.iter().filter(|duel| duel.verdict == verdict).count().to_string();
        let differences = own.iter().map(|duel| duel.difference_percent).collect_vec();

        let mut row = names.to_vec();
        row.extend([Verdict::Win, Verdict::Draw, Verdict::Loss].map(count));
        row.push(format!("{:+.2}%", mean(differences.iter().copied()).unwrap_or_default()));
        row.push(format!("{:.4}", signed_rank(&differences)));
        rows.push(row);
    }

    let header =
        ["Set", "Algorithm", "Against", "Wins", "Draws", "Losses", "Mean difference", "Signed-rank p"];
    table(&header, 3, rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn four_seeds_that_are_all_cheaper_win_and_three_only_draw() {
        let low = [1.0, 2.0, 3.0, 4.0];
        let high = [5.0, 6.0, 7.0, 8.0];

        // Two of the 70 ways to choose four ranks of eight are this extreme, and two of the 20 for three of six.
        let (p_value, verdict) = rank_sum(&low, &high);
        assert!((p_value - 2.0 / 70.0).abs() < 1e-12 && verdict == Verdict::Win);
        assert_eq!(rank_sum(&high, &low).1, Verdict::Loss);
        let (p_value, verdict) = rank_sum(&low[..3], &high[..3]);
        assert!((p_value - 0.1).abs() < 1e-12 && verdict == Verdict::Draw);
        assert_eq!(rank_sum(&[7.0; 9], &[7.0; 9]), (1.0, Verdict::Draw));
    }

    #[test]
    fn the_signed_rank_test_counts_the_signs_and_drops_zeros() {
        // Of the 64 choices of signs, four have a positive rank sum of at most 1, or a negative one.
        assert!((signed_rank(&[0.1, -0.2, -0.3, -0.4, -0.5, -0.6, 0.0]) - 4.0 / 64.0).abs() < 1e-12);
        assert_eq!(signed_rank(&[0.0, 0.0]), 1.0);
    }
}
