//! The formats that a plan can be written in.

use strum::{IntoStaticStr, VariantArray};

use crate::model::{Fault, Instance, Shapes};

/// The kind of file to write a plan as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum PlanFormat {
    /// The plan itself.
    Json,
    /// A map layer.
    GeoJson,
    /// Tracks for a navigation device.
    Gpx,
    /// A table of steps.
    Csv,
    /// A picture.
    Svg,
    /// Pages for drivers, with maps and numbered directions.
    Html,
}

impl PlanFormat {
    pub(crate) fn name(self) -> &'static str {
        self.into()
    }

    pub(crate) fn media_type(self) -> &'static str {
        match self {
            Self::Json => "application/json",
            Self::GeoJson => "application/geo+json",
            Self::Gpx => "application/gpx+xml",
            Self::Csv => "text/csv; charset=utf-8",
            Self::Svg => "image/svg+xml",
            Self::Html => "text/html; charset=utf-8",
        }
    }

    /// Refuses a map of streets that have no coordinates.
    pub(crate) fn check(self, instance: &Instance) -> Result<(), Fault> {
        if matches!(self, Self::GeoJson | Self::Gpx)
            && let Some(street) = Shapes::new(instance).gap(instance)
        {
            let cause = format!("{} needs coordinates, and street {} has none", self.name(), street.id);
            return Err(Fault::new(
                "no_coordinates",
                cause,
                "give the nodes' positions, or use json, csv, svg or html",
            ));
        }
        Ok(())
    }
}
