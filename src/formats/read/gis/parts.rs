//! One feature as several streets.

use crate::formats::read::geometry::Line;
use crate::formats::read::globe::{self, rounded};
use crate::formats::read::map::Road;
use crate::model::{Amount, Demand, Street};

/// A road for each line. Several are numbered from 1 after the id of the whole, and share its amounts by length.
pub fn split(mut whole: Road, mut lines: Vec<Line>) -> Vec<Road> {
    if lines.len() == 1 {
        whole.draft.street.geometry = lines.remove(0);
        return vec![whole];
    }

    let lengths: Vec<f64> = lines.iter().map(|line| globe::length(line)).collect();
    let total = lengths.iter().sum();
    whole.draft.street.geometry = Line::new();

    let mut parts = Vec::new();
    for (index, line) in lines.into_iter().enumerate() {
        let mut part = whole.clone();
        part.draft.set("id", format!("{}-{}", whole.draft.street.id.as_str(), index + 1));
        keep_share(&mut part.draft.street, lengths[index], total);
        part.draft.street.geometry = line;
        parts.push(part);
    }
    parts
}

/// Scales every amount that grows with a street's length.
fn keep_share(street: &mut Street, length: f64, total: f64) {
    let scale =
        |amount: &mut Amount| *amount = Amount::from_f64(rounded(amount.to_f64() * length / total, 6));

    scale(&mut street.cost);
    let optional = [
        &mut street.reverse_cost,
        &mut street.service_cost,
        &mut street.skip_cost,
        &mut street.length_m,
        &mut street.time_s,
        &mut street.reverse_time_s,
        &mut street.service_time_s,
    ];
    optional.into_iter().flatten().for_each(scale);

    match &mut street.demand {
        Demand::Steady(amount) => scale(amount),
        Demand::ByDay(amounts) => amounts.iter_mut().for_each(scale),
        Demand::Named(amounts) => amounts.0.iter_mut().for_each(|(_, amount)| scale(amount)),
    }
}
