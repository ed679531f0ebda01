//! Lines, such as snow routes, and polygons, such as districts, that choose the streets to serve.

use itertools::Itertools;

use super::rows::{Item, Reader, listing, street_lines};
use crate::formats::read::document::{Document, Kind};
use crate::formats::read::globe::flat_length;
use crate::formats::read::layers::Layer;
use crate::formats::read::report::Report;
use crate::formats::read::role::Role;
use crate::formats::read::scope::Scope;
use crate::formats::read::segments::{Segments, dot, length, minus, position_at};
use crate::formats::read::settings::LayerSettings;
use crate::formats::read::street_rules::StreetRule;
use crate::model::{Demand, Fault, Faults, Position, Record, checkpoint};

/// Enough for a line that is drawn by hand, or between two carriageways, and less than a block.
const USUAL_DISTANCE_M: f64 = 15.0;
/// The cosine of 35 degrees. A street at a wider angle to a line only crosses it.
const LEAST_ALIGNMENT: f64 = 0.82;
/// A street is compared at this many evenly spaced places.
const SAMPLES: usize = 9;

/// The shapes of the layer, ready to be asked.
pub struct Chooser {
    lines: Segments,
    rings: Segments,
    /// The feature of each line, and of each ring.
    line_owners: Vec<usize>,
    ring_owners: Vec<usize>,
    within_m: f64,
}

/// Leaves only the chosen streets required, and puts each feature's rules on its streets.
pub fn apply(
    layer: Layer,
    settings: &LayerSettings,
    document: &mut Document,
    report: &mut Report,
) -> Result<Chooser, Faults> {
    let fields =
        StreetRule::FIELDS.iter().copied().filter(|field| !matches!(*field, "ids" | "names")).collect_vec();
    let reader = Reader {
        settings: settings.for_columns(Scope::Serve),
        fields: &fields,
        usual: &[Role::Serve, Role::Frequency, Role::Required],
    };
    let items = reader.items(layer, StreetRule::read, &mut document.warnings, report)?;
    let chooser = Chooser::new(&items, settings.max_distance_m.unwrap_or(USUAL_DISTANCE_M));

    let instance = &mut document.draft.instance;
    let lines = street_lines(instance, "/serve/file")?;
    document.may_serve.resize(lines.len(), true);

    let mut is_matched = vec![false; items.len()];
    for ((street, line), may_serve) in instance.streets.iter_mut().zip(&lines).zip(&mut document.may_serve) {
        checkpoint();
        let features = if *may_serve { chooser.features_of(line) } else { Vec::new() };
        features.iter().for_each(|&feature| is_matched[feature] = true);

        *may_serve = !features.is_empty();
        if let Some(&feature) = features.first() {
            street.required |= !matches!(document.kind, Kind::Map { .. });
            items[feature].content.put_on(street);
        } else {
            street.required = false;
            street.demand = Demand::default();
        }
    }

    let chosen = document.may_serve.iter().filter(|&&is_chosen| is_chosen).count();
    if chosen == 0 {
        let remedy = "check that it has lines or polygons in the same town, or raise serve.max_distance_m";
        return Err(Fault::new("nothing_chosen", "the serve file chooses no street", remedy)
            .at("/serve/file")
            .into());
    }

    let unmatched = items
        .iter()
        .zip(is_matched)
        .filter(|(_, is_matched)| !is_matched)
        .map(|(item, _)| item.id.to_string())
        .collect_vec();
    let mut warning = format!(
        "{} of the serve file's {} features are matched, and choose {chosen} streets",
        items.len() - unmatched.len(),
        items.len()
    );
    if !unmatched.is_empty() {
        warning += &format!("; these match no street: {}", listing(unmatched.into_iter()));
    }
    document.warnings.push(warning);
    Ok(chooser)
}

impl Chooser {
    fn new(items: &[Item<StreetRule>], within_m: f64) -> Self {
        let mut rings = Vec::new();
        let mut ring_owners = Vec::new();
        let mut line_owners = Vec::new();
        for (feature, item) in items.iter().enumerate() {
            line_owners.extend(item.geometry.lines.iter().map(|_| feature));
            for ring in &item.geometry.rings {
                // A file may leave a ring's last side out.
                rings.push([ring.as_slice(), &ring[..1]].concat());
                ring_owners.push(feature);
            }
        }

        Self {
            lines: Segments::new(items.iter().flat_map(|item| &item.geometry.lines).map(Vec::as_slice)),
            rings: Segments::new(rings.iter().map(Vec::as_slice)),
            line_owners,
            ring_owners,
            within_m,
        }
    }

    /// Whether the layer has only polygons, and none of them holds this position.
    pub fn rules_out(&self, position: Position) -> bool {
        self.line_owners.is_empty() && self.polygons_at(position).is_empty()
    }

    /// The features that choose a street, the best first. Together they must cover more than half of it.
    fn features_of(&self, street: &[Position]) -> Vec<usize> {
        let mut covered = 0;
        let mut votes = Vec::new();
        for place in samples(street) {
            let position = position_at(street, place);
            let index = (place as usize).min(street.len() - 2);
            let step = minus(self.lines.flat(street[index + 1]), self.lines.flat(street[index]));

            let feet = self.lines.near(position, self.within_m);
            let beside = feet.filter(|foot| dot(foot.heading, step).abs() >= LEAST_ALIGNMENT * length(step));
            let mut features = beside.map(|foot| self.line_owners[foot.line]).unique().collect_vec();
            features.append(&mut self.polygons_at(position));

            covered += usize::from(!features.is_empty());
            votes.append(&mut features);
        }

        if 2 * covered <= SAMPLES {
            return Vec::new();
        }

        // Among equals the nearer line comes first, as it did in the votes.
        let counts = votes.iter().copied().counts();
        votes.into_iter().unique().sorted_by_key(|feature| std::cmp::Reverse(counts[feature])).collect()
    }

    fn polygons_at(&self, position: Position) -> Vec<usize> {
        let passed = self.rings.lines_to_the_east(position).map(|ring| self.ring_owners[ring]).sorted();
        passed.dedup_with_count().filter(|(count, _)| count % 2 == 1).map(|(_, feature)| feature).collect()
    }
}

/// The middles of equally long parts of a line.
fn samples(line: &[Position]) -> Vec<f64> {
    let spacing = flat_length(line) / SAMPLES as f64;

    let mut places = Vec::new();
    let mut to_next = spacing / 2.0;
    for (index, step) in line.windows(2).map(flat_length).enumerate() {
        while to_next < step && places.len() < SAMPLES {
            places.push(index as f64 + to_next / step);
            to_next += spacing;
        }
        to_next -= step;
    }
    places
}
