//! Chooses among the layers of a file, and brings the chosen ones into longitude and latitude.

use itertools::Itertools;
use serde_json::json;

use super::layer::{Feature, Layer};
use crate::formats::read::cell::Cell;
use crate::formats::read::crs::Crs;
use crate::formats::read::geometry::Shape;
use crate::formats::read::globe::is_in_degrees;
use crate::formats::read::scope::Scope;
use crate::model::{Fault, Position, checkpoint};

/// What a file is read for, and what the settings say of it.
#[derive(Clone, Copy)]
pub struct Choice<'a> {
    pub shapes: &'a [Shape],
    pub names: &'a [String],
    pub crs: Option<&'a str>,
    pub scope: Scope,
}

/// The named layers as one, or the only layer that has the shapes. `all_names` lists those of the file.
pub fn choose(
    mut layers: Vec<Layer>,
    all_names: &[String],
    choice: Choice<'_>,
    warnings: &mut Vec<String>,
) -> Result<Layer, Fault> {
    let is_called = |name: &String, wanted: &String| name.to_lowercase() == wanted.to_lowercase();
    if let Some(missing) =
        choice.names.iter().find(|wanted| !all_names.iter().any(|name| is_called(name, wanted)))
    {
        let remedy = format!("use one of: {}", listing(all_names.iter()));
        let fault = Fault::new("unknown_layer", format!("there is no layer \"{missing:.80}\""), remedy);
        return Err(fault.at(choice.scope.pointer("layer")));
    }

    if !choice.names.is_empty() {
        layers.retain(|layer| choice.names.iter().any(|wanted| is_called(&layer.name, wanted)));
    } else if layers.len() > 1 {
        layers.retain(|layer| choice.shapes.iter().any(|&shape| layer.count(shape) > 0));
    }
    if choice.names.is_empty() && layers.len() > 1 {
        let cause = format!(
            "the file has several layers that could be meant: {}",
            listing(layers.iter().map(|layer| &layer.name))
        );
        let largest = layers.iter().max_by_key(|layer| layer.features.len()).map(|layer| &layer.name);
        let setting = choice.scope.setting(json!({"layer": largest}));
        let remedy = format!("name one, or a list of them; for the largest, give the settings {setting}");
        return Err(Fault::new("several_layers", cause, remedy).at(""));
    }

    let mut whole: Option<Layer> = None;
    for mut layer in layers {
        reproject(&mut layer, choice, warnings)?;
        match &mut whole {
            Some(whole) => append(whole, layer),
            None => whole = Some(layer),
        }
    }
    Ok(whole.unwrap_or_default())
}

fn listing<'a>(names: impl Iterator<Item = &'a String>) -> String {
    names.take(60).map(|name| format!("{name:?}")).join(", ")
}

/// Adds a layer's features to another's, each property under the same heading.
fn append(whole: &mut Layer, part: Layer) {
    let mut columns = Vec::new();
    for heading in part.headings {
        let known = whole.headings.iter().position(|known| *known == heading);
        columns.push(known.unwrap_or(whole.headings.len()));
        if known.is_none() {
            whole.headings.push(heading);
        }
    }

    for feature in part.features {
        checkpoint();
        let width = columns[..feature.properties.len()].iter().max().map_or(0, |last| last + 1);
        let mut properties = vec![Cell::Blank; width];
        for (cell, &index) in feature.properties.into_iter().zip(&columns) {
            properties[index] = cell;
        }
        whole.features.push(Feature { index: whole.features.len(), properties, ..feature });
    }
}

fn reproject(layer: &mut Layer, choice: Choice<'_>, warnings: &mut Vec<String>) -> Result<(), Fault> {
    // A stray shape that nothing reads must not decide how the others are read.
    let is_used = |feature: &&Feature| choice.shapes.iter().any(|&shape| feature.geometry.has(shape));
    let off_globe = layer.features.iter().filter(is_used).find_map(|feature| {
        Some((feature, *feature.geometry.positions().find(|&&position| !is_in_degrees(position))?))
    });

    let stated = choice.crs.or(layer.coordinate_system.as_deref());
    let name = stated.map(Crs::name_in).unwrap_or_default();
    let crs_pointer = choice.scope.pointer("crs");
    let crs = match (stated.and_then(Crs::parse), off_globe) {
        (Some(crs), None) if !crs.is_projected() => crs,
        (Some(crs), Some(_)) if crs.is_projected() => crs,
        (Some(_), None) if choice.crs.is_some() && !layer.features.is_empty() => {
            let cause = format!("the coordinates are longitudes and latitudes, not those of {name}");
            return Err(Fault::new("wrong_crs", cause, "remove crs").at(crs_pointer));
        }
        (_, None) => {
            if stated.is_some() {
                warnings.push(format!("the file names the system {name:?}, but its coordinates are read as longitude and latitude, which they look like"));
            }
            return Ok(());
        }
        (None, Some(_)) if stated.is_some() => {
            let cause =
                format!("the layer is in projected coordinates, and its system {name:?} is not known");
            let remedy = format!(
                "give its EPSG code in the setting {}, or export it in WGS 84 (EPSG:4326)",
                choice.scope.key("crs")
            );
            return Err(Fault::new("projected_coordinates", cause, remedy).at(""));
        }
        (_, Some((feature, position))) => return Err(not_in_degrees(feature, position, choice.scope)),
    };

    if crs.lacks_shift {
        warnings.push(format!("the datum of {name:?} has no known shift to WGS 84, so positions may be some hundred metres off; lengths are not affected"));
    }
    for feature in &mut layer.features {
        checkpoint();
        let mut is_outside = false;
        for position in feature.geometry.positions_mut() {
            match crs.to_degrees(*position) {
                Some(degrees) => *position = degrees,
                None => is_outside = true,
            }
        }

        if is_outside && is_used(&&*feature) {
            let cause = format!("this feature is not on the globe in the system {name}");
            let remedy = format!("give the right EPSG code in the setting {}", choice.scope.key("crs"));
            return Err(feature.blame(Fault::new("wrong_crs", cause, remedy)));
        }
    }
    Ok(())
}

fn not_in_degrees(feature: &Feature, [x, y]: Position, scope: Scope) -> Fault {
    let fault = if is_in_degrees([y, x]) {
        let cause = format!("{x}, {y} is not a longitude and a latitude, unless the two are swapped");
        Fault::new("projected_coordinates", cause, "export it with the longitude first")
    } else {
        let cause =
            format!("{x}, {y} is not a longitude and a latitude, so the layer is in projected coordinates");
        let remedy = format!(
            "give their system's EPSG code in the setting {}, or export it in WGS 84 (EPSG:4326)",
            scope.key("crs")
        );
        Fault::new("projected_coordinates", cause, remedy)
    };

    match feature.line {
        Some(line) => fault.on_line(line),
        None => fault.at(format!("/features/{}/geometry", feature.index)),
    }
}
