//! A coordinate system that is ready for use.

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use super::definition;
use super::tree::Node;
use crate::formats::read::globe::{is_in_degrees, rounded};
use crate::formats::read::packed::guarded;
use crate::model::Position;

const WGS_84: &str = "+proj=longlat +datum=WGS84";
/// The exact shift takes grid files. This one is the mean for the contiguous United States.
const NAD_27: &str = "+ellps=clrk66 +towgs84=-8,160,176";
/// Far longer than any real definition.
const LONGEST_TEXT: usize = 20_000;

pub struct Crs {
    source: Proj,
    target: Proj,
    /// Whether its datum is an old one whose shift to WGS 84 is not known.
    pub lacks_shift: bool,
    is_wgs_84: bool,
}

impl Crs {
    /// Reads an EPSG code in any of its spellings, well-known text, or a PROJ string.
    pub fn parse(text: &str) -> Option<Self> {
        let definition = definition_of(text.trim())?.replace("+datum=NAD27", NAD_27);

        // A definition may not name a file.
        if definition.replace("+nadgrids=@null", "").contains("grids") || definition.contains("init") {
            return None;
        }
        let source = guarded(|| Proj::from_proj_string(&definition).ok())??;
        if source.is_geocent() || !(source.is_latlong() || source.has_inverse()) {
            return None;
        }

        // Datums on today's ellipsoid agree with WGS 84 to a metre or two, unless they give a shift.
        let is_modern = source.ellipse_parameters().0 == 6_378_137.0;
        let shift = definition.split_once("+towgs84=").and_then(|(_, rest)| rest.split(' ').next());
        let is_shifted = shift.is_some_and(|shift| shift.contains(|digit| ('1'..='9').contains(&digit)));
        Some(Self {
            lacks_shift: !is_modern && shift.is_none() && !definition.contains("+datum="),
            is_wgs_84: source.is_latlong() && is_modern && !is_shifted && source.from_greenwich() == 0.0,
            target: Proj::from_proj_string(WGS_84).ok()?,
            source,
        })
    }

    /// A short name for a system, for messages.
    pub fn name_in(text: &str) -> String {
        format!("{:.80}", text.split('"').nth(1).unwrap_or(text))
    }

    pub fn is_projected(&self) -> bool {
        !self.source.is_latlong()
    }

    /// `None` for a position that is not on the globe in this system.
    pub fn to_degrees(&self, position: Position) -> Option<Position> {
        if !self.is_projected() && !is_in_degrees(position) {
            return None;
        }
        if self.is_wgs_84 {
            return Some(position);
        }

        let [x, y] = if self.is_projected() { position } else { position.map(f64::to_radians) };
        let (lon, lat) = guarded(|| transform_xy(&self.source, &self.target, x, y))?.ok()?;

        // Nine decimals are a tenth of a millimetre.
        let degrees = [lon, lat].map(|angle| rounded(angle.to_degrees(), 9));
        is_in_degrees(degrees).then_some(degrees)
    }
}

fn definition_of(text: &str) -> Option<String> {
    if text.len() > LONGEST_TEXT {
        return None;
    }
    if text.starts_with('+') {
        return Some(text.into());
    }
    if text.contains('[') {
        return definition::of_text(&Node::parse(text)?);
    }

    // As in `EPSG:2249`, `urn:ogc:def:crs:EPSG::2249` and `http://www.opengis.net/def/crs/EPSG/0/2249`.
    let text = text.to_ascii_uppercase();
    let code = text.rsplit([':', '/', '#']).next()?.trim();
    if matches!(code, "CRS84" | "WGS84" | "WGS 84") {
        return Some(WGS_84.into());
    }
    if code != text && !text.contains("EPSG") && !text.contains("ESRI") {
        return None;
    }
    definition::of_code(code.parse().ok()?)
}
