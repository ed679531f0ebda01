//! Says why a layer falls apart, and finds a setting that joins it by trying it.

use petgraph::unionfind::UnionFind;
use serde_json::json;

use super::noding::{Drawing, Noding};
use crate::formats::read::globe::flat_length;
use crate::formats::read::settings::Join;

/// Every town has a few streets that are reached only from its neighbours.
const USUAL_SHARE: f64 = 0.1;
/// The values of `tolerance_m` that are tried.
const TOLERANCES_M: [u8; 8] = [2, 3, 5, 10, 15, 25, 50, 100];

pub fn warn(
    drawing: &Drawing<'_>,
    noding: &Noding,
    tolerance_m: f64,
    join: Join,
    warnings: &mut Vec<String>,
) {
    let lengths: Vec<f64> = drawing.lines.iter().map(|line| flat_length(line)).collect();
    let share = share_cut_off(noding, &lengths);
    if share.is_nan() || share <= USUAL_SHARE {
        return;
    }

    let share_with = |tolerance_m: f64, join| {
        drawing.node(tolerance_m, join).map_or(share, |noding| share_cut_off(&noding, &lengths))
    };
    let mut cures = Vec::new();
    if join == Join::Ends {
        cures.push((
            "lines end in the middle of others",
            json!({"join": "touching"}),
            share_with(tolerance_m, Join::Touching),
        ));
    }
    if join != Join::Crossings {
        let cause = "lines cross without a common vertex (which is right only for bridges)";
        cures.push((cause, json!({"join": "crossings"}), share_with(tolerance_m, Join::Crossings)));
    }

    // The least tolerance that does about as well as any.
    let best = share_with(100.0, join);
    if best <= share / 2.0 && cures.iter().all(|&(_, _, left)| left > USUAL_SHARE) {
        let is_too_small =
            |&metres: &u8| share_with(metres.into(), join) > (best + 0.02).max(USUAL_SHARE / 2.0);
        if let Some(&metres) = TOLERANCES_M.get(TOLERANCES_M.partition_point(is_too_small)) {
            cures.push((
                "there are gaps between the lines",
                json!({"tolerance_m": metres}),
                share_with(metres.into(), join),
            ));
        }
    }

    let finding = format!("{:.0}% of the streets' length is cut off from the rest", 100.0 * share);
    warnings.push(match cures.into_iter().min_by(|one, other| one.2.total_cmp(&other.2)) {
        Some((cause, setting, left)) if left <= share / 2.0 => {
            format!("{finding}, since {cause}; to bring that to {:.0}%, give the settings {setting}", 100.0 * left)
        }
        _ => format!("{finding}, and no tolerance_m joins it; add the roads between the parts, and choose the work with serve_where"),
    });
}

/// The share of the whole length that is outside the longest connected part.
fn share_cut_off(noding: &Noding, lengths: &[f64]) -> f64 {
    let mut parts = UnionFind::new(noding.nodes);
    for [from, to] in noding.cuts.iter().flat_map(|cuts| cuts.array_windows()) {
        parts.union(from.node, to.node);
    }

    let mut totals = vec![0.0; noding.nodes];
    for (cuts, length) in noding.cuts.iter().zip(lengths) {
        totals[parts.find_mut(cuts[0].node)] += length;
    }
    1.0 - totals.iter().copied().fold(0.0, f64::max) / lengths.iter().sum::<f64>()
}
