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
    /// A route sheet.
    Csv,
    /// A picture.
    Svg,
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
        }
    }

    /// Refuses a format that cannot show districts.
    pub(crate) fn check_districts(self) -> Result<(), Fault> {
        if matches!(self, Self::GeoJson | Self::Svg) {
            return Ok(());
        }
        let cause = format!("{} cannot show districts", self.name());
        Err(Fault::new("conflicting_fields", cause, "use the format geojson or svg"))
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
                "give the nodes' positions, or use json, csv or svg",
            ));
        }
        Ok(())
    }
}
