//! Turns the positions of depots, ends, dumps and stops into nodes, and chooses a depot where a map has none.

use std::cell::OnceCell;
use std::collections::HashMap;

use itertools::Itertools;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::globe::{in_space, is_in_degrees};
use super::outline::{Corner, Outline};
use crate::model::{Draft, Fault, Faults, Id, Instance, Position, SiteKind, checkpoint, metres};

/// A yard may lie this far from the nearest street on the map. Beyond it a mistake is likelier.
const FARTHEST_M: f64 = 500.0;

/// A site that was given as a position.
struct Place {
    pointer: String,
    kind: SiteKind,
    /// The text `lon,lat`, which might also be a node's id.
    given: Id,
    position: Position,
}

/// The node that stands for a position.
#[derive(Clone, Copy)]
struct Match<'a> {
    node: &'a Id,
    distance_m: f64,
}

/// Replaces each position by its node. `chooses_depot` is for formats that have no way to name a depot.
pub fn resolve(draft: &mut Draft, chooses_depot: bool, warnings: &mut Vec<String>) {
    let places = places(draft);
    let needs_depot = chooses_depot && draft.needs_depot();
    if places.is_empty() && !needs_depot {
        return;
    }

    let outline = Outline::new(&draft.instance);
    let mut faults = Faults::default();
    let mut nodes = find_nodes(places, &outline, &draft.instance, warnings, &mut faults);

    if needs_depot && let Some(centre) = outline.centre() {
        let at = centre.position.map(|[lon, lat]| format!(" at {lon:.5},{lat:.5}")).unwrap_or_default();
        warnings
            .push(format!("no depot was given, so the central node {:?}{at} was chosen", centre.id.as_str()));
        draft.instance.depot = centre.id.clone();
    }

    for site in draft.sites_mut() {
        if let Some(node) = nodes.remove(&site.pointer) {
            *site.node = node;
        }
    }
    draft.report(faults);
}

fn places(draft: &mut Draft) -> Vec<Place> {
    let mut places = Vec::new();
    for site in draft.sites_mut() {
        if let Some(position) = as_position(site.node.as_str()) {
            places.push(Place { pointer: site.pointer, kind: site.kind, given: site.node.clone(), position });
        }
    }
    places
}

fn as_position(text: &str) -> Option<Position> {
    let (lon, lat) = text.split_once(',')?;
    Some([lon.trim().parse().ok()?, lat.trim().parse().ok()?])
}

/// The node of each place, by the place's pointer.
fn find_nodes(
    mut places: Vec<Place>,
    outline: &Outline<'_>,
    instance: &Instance,
    warnings: &mut Vec<String>,
    faults: &mut Faults,
) -> HashMap<String, Id> {
    let mut nodes = HashMap::new();
    places.retain(|place| !outline.has_node(&place.given));
    if places.is_empty() {
        return nodes;
    }

    let locator = Locator::new(outline, instance);
    let mut stop_distances = Vec::new();
    for place in places {
        checkpoint();
        let Match { node, distance_m } = match locator.locate(&place) {
            Ok(found) => found,
            Err(fault) => {
                faults.push(fault);
                continue;
            }
        };

        if place.kind == SiteKind::Stop {
            stop_distances.push(distance_m);
        } else {
            let name = node.as_str();
            warnings.push(format!(
                "the {} is node {name:?}, {distance_m:.0} m from the position given",
                place.kind
            ));
        }
        nodes.insert(place.pointer, node.clone());
    }

    // There may be thousands of stops, so they share one warning.
    if let Some(farthest) = stop_distances.iter().copied().reduce(f64::max) {
        let count = stop_distances.len();
        warnings.push(format!("{count} stops are at nodes up to {farthest:.0} m from the positions given"));
    }
    nodes
}

/// Finds the node for a position.
struct Locator<'a> {
    instance: &'a Instance,
    all: CornerTree<'a>,
    main: CornerTree<'a>,
    /// Every point of every street's line. Few instances need it.
    bends: OnceCell<RTree<[f64; 3]>>,
}

impl<'a> Locator<'a> {
    fn new(outline: &Outline<'a>, instance: &'a Instance) -> Self {
        let all = CornerTree::new(outline.corners());
        let main = CornerTree::new(outline.main_corners());
        Self { instance, all, main, bends: OnceCell::new() }
    }

    /// The nearest node of the main part, or failing that of any.
    fn locate(&self, place: &Place) -> Result<Match<'a>, Fault> {
        let refuse = |code, cause: &str, remedy| {
            let cause = format!("the {} at {:?} {cause}", place.kind, place.given.as_str());
            Err(Fault::new(code, cause, remedy).at(&place.pointer))
        };

        if self.all.is_empty() {
            let remedy = "name a node, or give the nodes' positions";
            return refuse("no_coordinates", "is a position, but the streets have none", remedy);
        }
        let Some(nearest) = self.all.nearest(place.position) else {
            return refuse(
                "far_from_streets",
                "is not in degrees",
                "give its longitude and latitude in WGS 84",
            );
        };

        if let Some(connected) = self.main.nearest(place.position).filter(Match::is_near) {
            return Ok(connected);
        }
        // Halfway along a country road, every corner is far.
        if nearest.is_near() || self.is_beside_a_street(place.position) {
            return Ok(nearest);
        }

        let [lon, lat] = place.position;
        let remedy = if self.all.nearest([lat, lon]).is_some_and(|swapped| swapped.is_near()) {
            "swap the two numbers: longitude comes first"
        } else {
            "give a longitude and a latitude within 500 m of a street"
        };
        refuse("far_from_streets", &format!("is {:.0} m from the nearest corner", nearest.distance_m), remedy)
    }

    fn is_beside_a_street(&self, position: Position) -> bool {
        let bends = self.bends.get_or_init(|| {
            let points = self.instance.streets.iter().flat_map(|street| &street.geometry);
            RTree::bulk_load(points.map(|&point| in_space(point)).collect())
        });
        bends.locate_within_distance(in_space(position), FARTHEST_M.powi(2)).next().is_some()
    }
}

impl Match<'_> {
    fn is_near(&self) -> bool {
        self.distance_m <= FARTHEST_M
    }
}

/// The corners that have a position. Of several at one position it keeps the first.
struct CornerTree<'a>(RTree<GeomWithData<[f64; 3], Corner<'a>>>);

impl<'a> CornerTree<'a> {
    fn new(corners: impl Iterator<Item = Corner<'a>>) -> Self {
        let placed = corners.filter_map(|corner| Some(GeomWithData::new(in_space(corner.position?), corner)));
        Self(RTree::bulk_load(placed.unique_by(|entry| entry.geom().map(f64::to_bits)).collect()))
    }

    fn is_empty(&self) -> bool {
        self.0.size() == 0
    }

    /// `None` for a position that is not on the globe.
    fn nearest(&self, position: Position) -> Option<Match<'a>> {
        if !is_in_degrees(position) {
            return None;
        }
        let corner = self.0.nearest_neighbor_iter(in_space(position)).next()?.data;
        Some(Match { node: corner.id, distance_m: metres(position, corner.position?) })
    }
}
