//! From a layer's features to roads that are not yet joined.

use itertools::Itertools;

use super::parts::split;
use super::tagged::{self, Levels};
use crate::formats::read::columns::{Columns, RowReader, RowStreet, Use, select};
use crate::formats::read::globe::rounded;
use crate::formats::read::layers::{Feature, Layer};
use crate::formats::read::map::Road;
use crate::formats::read::osm::{Omissions, ServedClasses};
use crate::formats::read::road_class::Travel;
use crate::formats::read::role::Role;
use crate::formats::read::settings::ReadingSettings;
use crate::formats::read::traffic::{Signs, Traffic};
use crate::model::{Fault, Faults, Id, Source, checkpoint};

/// One line of a feature.
pub struct LooseRoad {
    pub road: Road,
    pub level: i8,
    pub source: Source,
}

/// The geometry gives the ends, and a length whose unit is known. Tags give a direction by their own rules.
pub fn find_columns(layer: &Layer, settings: &ReadingSettings, has_osm_tags: bool) -> Columns {
    Columns::find(layer.headings.clone(), settings.for_columns(), |role, usual_heading| match role {
        Role::From | Role::To => false,
        Role::Cost => usual_heading == "COST",
        Role::Direction => !has_osm_tags,
        _ => true,
    })
}

/// Every feature of the layer has lines.
pub fn read(
    mut layer: Layer,
    columns: &Columns,
    has_osm_tags: bool,
    settings: &ReadingSettings,
    warnings: &mut Vec<String>,
) -> Result<Vec<LooseRoad>, Faults> {
    let keys = layer.keys(columns.index(Role::SourceId));
    let rows = layer.features.iter_mut().map(|feature| &mut feature.properties).collect();
    let uses = select(columns, settings.for_columns(), rows, !has_osm_tags, warnings)?;

    let mut rows = RowReader::new(columns, settings.for_columns(), &layer.rows(), warnings);
    if !settings.for_columns().decides(Role::Cost) && has_costs_in_degrees(&layer, &rows) {
        rows.read_only_signs_of(&[Role::Cost, Role::ReverseCost], warnings);
    }

    let mut reader = Reader {
        columns,
        rows,
        settings,
        levels: Levels::find(&layer.headings),
        classes: if has_osm_tags { Some(ServedClasses::of(settings)?) } else { None },
        omissions: Omissions::default(),
    };
    if !has_osm_tags && settings.road_classes.is_some() {
        let cause = "road_classes needs OpenStreetMap's tag highway, which the layer lacks";
        return Err(Fault::new("unknown_field", cause, "choose the streets with serve_where")
            .at("/road_classes")
            .into());
    }

    let mut roads = Vec::new();
    let mut faults = Faults::default();
    for ((mut feature, key), used) in layer.features.into_iter().zip(keys).zip(uses) {
        checkpoint();
        if used != Use::Drop {
            match reader.roads(&mut feature, key, used) {
                Ok(mut found) => roads.append(&mut found),
                Err(fault) => faults.push(feature.blame(fault)),
            }
        }
    }

    if let Some(classes) = &reader.classes {
        warnings.push(classes.warning());
        warnings.extend(reader.omissions.warning(settings.travel));
    }
    if !settings.for_columns().decides(Role::Id) {
        renumber_if_ids_repeat(&mut roads, warnings);
    }
    faults.or(roads)
}

struct Reader<'a> {
    columns: &'a Columns,
    rows: RowReader<'a>,
    settings: &'a ReadingSettings,
    levels: Levels,
    /// For a layer with OpenStreetMap's tags.
    classes: Option<ServedClasses>,
    omissions: Omissions,
}

impl Reader<'_> {
    fn roads(&mut self, feature: &mut Feature, key: Option<Id>, used: Use) -> Result<Vec<LooseRoad>, Fault> {
        let RowStreet { mut draft, mut is_reversed } = self.rows.street(&feature.properties)?;
        if !self.columns.has(Role::Id) && !feature.id.is_blank() {
            draft.set("id", feature.id.id());
        }
        if draft.street.id.is_blank() {
            draft.street.id = (feature.index + 1).to_string().as_str().into();
        }
        draft.street.source_id = key;
        draft.street.one_way &= self.settings.travel != Travel::Foot;
        draft.has_demand |= self.columns.has(Role::Demand) && self.settings.demand_per_metre.is_none();

        let mut road =
            Road { draft, class: None, signs: Signs::default(), needs_service: used == Use::Serve };
        if let Some(classes) = &self.classes {
            let travel = self.settings.travel;
            let driving =
                tagged::with_tags(&self.columns.headings, feature, |tags| self.omissions.sift(tags, travel));
            let Some(driving) = driving else { return Ok(Vec::new()) };

            road.class = Some(driving.class);
            road.signs = driving.signs.as_deref().copied().unwrap_or_default();
            road.needs_service &= classes.hold(&driving);
            road.draft.street.closed |= driving.is_for_emergencies;
            if !self.settings.for_columns().decides(Role::Direction) && !road.draft.street.one_way {
                road.draft.street.one_way = driving.traffic != Traffic::TwoWay;
                is_reversed = driving.traffic == Traffic::Backward;
            }
        }

        let mut lines = std::mem::take(&mut feature.geometry.lines);
        if is_reversed {
            lines.iter_mut().for_each(|line| line.reverse());
            road.signs.turn_round();
        }

        let level = self.levels.of(&feature.properties);
        Ok(split(road, lines)
            .into_iter()
            .map(|road| LooseRoad { road, level, source: feature.source() })
            .collect())
    }
}

/// pgRouting's importers give each line its length in degrees, in which a step east and one north differ.
fn has_costs_in_degrees(layer: &Layer, rows: &RowReader<'_>) -> bool {
    let mut costs = 0.0;
    let mut degrees = 0.0;
    for feature in &layer.features {
        if let Some(cost) = rows.number(&feature.properties, Role::Cost).filter(|&cost| cost != -1.0) {
            let steps = feature.geometry.lines.iter().flat_map(|line| line.array_windows());
            degrees += steps.map(|[from, to]| (to[0] - from[0]).hypot(to[1] - from[1])).sum::<f64>();
            costs += cost.abs();
        }
    }
    rounded(costs / degrees, 1) == 1.0
}

/// A property that is called "id" is often no key at all.
fn renumber_if_ids_repeat(roads: &mut [LooseRoad], warnings: &mut Vec<String>) {
    if roads.iter().map(|loose| &loose.road.draft.street.id).all_unique() {
        return;
    }

    warnings.push(
        "the features' ids are not all different, so streets are numbered from 1; columns.id names another property"
            .into(),
    );
    for (index, loose) in roads.iter_mut().enumerate() {
        loose.road.draft.street.id = (index + 1).to_string().as_str().into();
    }
}
