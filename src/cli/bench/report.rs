//! Runs summed up by instance and algorithm, as CSV and as Markdown.

use itertools::Itertools;
use serde::Serialize;

use super::markdown::{escaped, table};
use super::measures::{Point, Yardstick, mean};
use super::reference::References;
use super::runs::{Row, by_algorithm, by_instance};
use crate::cli::Failure;
use crate::model::{Amount, gap};

/// All seeds of one algorithm on one instance. Apart from `best` and `deviation`, each figure is a mean.
#[derive(Serialize)]
pub struct Summary {
    set: String,
    instance: String,
    algorithm: String,
    runs: usize,
    best: Amount,
    mean: f64,
    /// The sample standard deviation of the cost.
    deviation: f64,
    vehicles: f64,
    seconds: f64,
    reference: Option<f64>,
    gap_percent: Option<f64>,
    distance: Option<f64>,
    purity: Option<f64>,
    hypervolume: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lower_bound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proven_gap_percent: Option<f64>,
}

pub fn summarise(rows: &[Row], references: &References) -> Vec<Summary> {
    let mut summaries = Vec::new();
    for instance in by_instance(rows) {
        let yardstick = Yardstick::new(instance.iter().flat_map(front).collect());
        for runs in by_algorithm(instance) {
            let over_runs = |figure: &dyn Fn(&Row) -> f64| mean(runs.iter().map(figure)).unwrap_or_default();
            let over_fronts = |measure: fn(&Yardstick, &[Point]) -> f64| {
                mean(
                    runs.iter()
                        .map(front)
                        .filter(|front| !front.is_empty())
                        .map(|front| measure(&yardstick, &front)),
                )
            };

            let first = &runs[0];
            let cost = over_runs(&|run| run.cost.to_f64());
            let squares: f64 = runs.iter().map(|run| (run.cost.to_f64() - cost).powi(2)).sum();
            let reference = references.get(&first.instance);
            summaries.push(Summary {
                set: first.set.clone(),
                instance: first.instance.clone(),
                algorithm: first.algorithm.clone(),
                runs: runs.len(),
                best: runs.iter().map(|run| run.cost).min().unwrap_or_default(),
                mean: cost,
                deviation: (squares / (runs.len() - 1).max(1) as f64).sqrt(),
                vehicles: over_runs(&|run| run.vehicles as f64),
                seconds: over_runs(&|run| run.seconds),
                reference,
                gap_percent: reference.map(|reference| 100.0 * (cost / reference - 1.0)),
                distance: over_fronts(Yardstick::distance),
                purity: over_fronts(Yardstick::purity),
                hypervolume: over_fronts(Yardstick::hypervolume),
                lower_bound: mean(runs.iter().filter_map(|run| Some(run.lower_bound?.to_f64()))),
                proven_gap_percent: mean(
                    runs.iter().filter_map(|run| Some(100.0 * gap(run.lower_bound?, run.cost))),
                ),
            });
        }
    }
    summaries
}

pub fn csv(rows: &[impl Serialize]) -> Result<String, Failure> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.iter().try_for_each(|row| writer.serialize(row))?;
    Ok(String::from_utf8(writer.into_inner()?)?)
}

/// A table of instances, then one of sets.
pub fn markdown(summaries: &[Summary]) -> String {
    let fixed = |value: Option<f64>, places: usize| {
        value.map(|value| format!("{value:.places$}")).unwrap_or_default()
    };
    let gap = |value: Option<f64>| value.map(|value| format!("{value:+.2}%")).unwrap_or_default();
    let percent = |value: Option<f64>| value.map(|value| format!("{value:.2}%")).unwrap_or_default();

    let instances = summaries.iter().map(|row| {
        let reference = row.reference.map(|cost| cost.to_string()).unwrap_or_default();
        let figures =
            [row.mean, row.deviation, row.vehicles, row.seconds].map(|figure| fixed(Some(figure), 1));
        let measures = [fixed(row.distance, 1), fixed(row.purity, 2), fixed(row.hypervolume, 0)];
        [
            vec![escaped(&row.instance), row.algorithm.clone(), row.best.to_string()],
            figures.into(),
            vec![reference, gap(row.gap_percent)],
            measures.into(),
            vec![fixed(row.lower_bound, 1), percent(row.proven_gap_percent)],
        ]
        .concat()
    });

    let sets = summaries.iter().map(|row| (&row.set, &row.algorithm)).unique().map(|(set, algorithm)| {
        let rows = || summaries.iter().filter(|row| (&row.set, &row.algorithm) == (set, algorithm));
        let gaps = || rows().filter_map(|row| row.gap_percent);
        let reached =
            mean(gaps()).map(|_| gaps().filter(|&gap| gap <= 0.0).count().to_string()).unwrap_or_default();
        let means = [
            mean(rows().map(|row| row.mean)),
            mean(rows().map(|row| row.vehicles)),
            mean(rows().map(|row| row.seconds)),
        ];
        let comparison = vec![gap(mean(gaps())), gap(gaps().reduce(f64::max)), reached];
        [
            vec![escaped(set), algorithm.clone(), rows().count().to_string()],
            means.map(|mean| fixed(mean, 2)).into(),
            comparison,
            vec![percent(mean(rows().filter_map(|row| row.proven_gap_percent)))],
        ]
        .concat()
    });

    let first = [
        "Instance",
        "Algorithm",
        "Best",
        "Mean",
        "Deviation",
        "Vehicles",
        "Seconds",
        "Reference",
        "Gap",
        "Distance",
        "Purity",
        "Hypervolume",
        "Lower bound",
        "Proven gap",
    ];
    let second = [
        "Set",
        "Algorithm",
        "Instances",
        "Mean",
        "Vehicles",
        "Seconds",
        "Mean gap",
        "Worst gap",
        "At or below",
        "Proven gap",
    ];
    format!("{}\n{}", table(&first, 2, instances.collect()), table(&second, 2, sets.collect()))
}

fn front(row: &Row) -> Vec<Point> {
    let point = |pair: &str| {
        pair.split_once(':').and_then(|(cost, makespan)| Some([cost.parse().ok()?, makespan.parse().ok()?]))
    };
    row.front.split(' ').filter_map(point).collect()
}
