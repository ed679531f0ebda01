//! The ways in which a column marks one-way streets. What a letter means depends on the others beside it.

use std::collections::BTreeMap;

use crate::formats::read::cell::{Cell, flag, plain_number};
use crate::formats::read::traffic::Traffic;
use crate::formats::text::keyword;

/// A column of directions has only a few different values.
const MOST_VALUES: usize = 100;

const FORWARD: &str = "FT FORWARD FORWARDS ONEWAY 1WAY ONEWAYFORWARD FROMTO ONEWAYFROMTO ONEWAYFT WITH POSITIVE INDIRECTION \
                       ONEWAYDIGITIZINGDIRECTION ONEWAYWITHDIGITIZING SENSDIRECT";
const BACKWARD: &str = "TF BACKWARD BACKWARDS REVERSE ONEWAYREVERSE ONEWAYBACKWARD TOFROM ONEWAYTOFROM ONEWAYTF AGAINST NEGATIVE \
                        OPPOSITE INOPPOSITEDIRECTION ONEWAYAGAINSTDIGITIZINGDIRECTION ONEWAYAGAINSTDIGITIZING SENSINVERSE";
const BOTH: &str = "B BOTH BOTHWAYS BOTHDIRECTIONS TWOWAY TWOWAYS 2WAY TW BIDIRECTIONAL DOUBLESENS";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Open(Traffic),
    Closed,
}

/// How one column is to be read.
#[derive(Default)]
pub struct Dialect {
    /// The number of rows with each value, blanks included.
    counts: BTreeMap<String, usize>,
    /// Esri's FT, TF and N.
    has_esri_letters: bool,
    n_is_closed: bool,
    /// Beside B for both, F and T stand for from and to.
    has_b: bool,
    is_pgrouting: bool,
}

impl Dialect {
    /// `is_pgrouting` is for a table from osm2pgrouting, which writes 2 for two-way.
    pub fn of<'a>(cells: impl Iterator<Item = &'a Cell>, is_pgrouting: bool) -> Self {
        let mut counts = BTreeMap::new();
        for cell in cells {
            let text = cell.text();
            if let Some(count) = counts.get_mut(text.as_ref()) {
                *count += 1;
            } else if counts.len() < MOST_VALUES {
                counts.insert(text.into_owned(), 1);
            }
        }

        let count = |word: &str| -> usize {
            counts.iter().filter(|(text, _)| text.eq_ignore_ascii_case(word)).map(|(_, count)| count).sum()
        };
        let one_way = count("FT") + count("TF");
        let has_esri_letters = one_way > 0 && count("N") > 0 && count("Y") == 0;

        // No town closes most of its streets. Where N is the usual value, it says "not one-way".
        let n_is_closed = has_esri_letters && 2 * count("N") <= counts.values().sum();
        Self { has_esri_letters, n_is_closed, has_b: count("B") > 0, is_pgrouting, counts }
    }

    pub fn flow(&self, text: &str) -> Option<Flow> {
        let word = keyword(text);
        let is_among = |words: &str| words.split_whitespace().any(|known| known == word);

        let traffic = match (plain_number(text), word.as_str()) {
            (Some(-1.0), _) => Traffic::Backward,
            (Some(2.0), _) if self.is_pgrouting => Traffic::TwoWay,
            (_, "CLOSED") => return Some(Flow::Closed),
            (_, "N") if self.n_is_closed => return Some(Flow::Closed),
            (_, "F") if self.has_b => Traffic::Forward,
            (_, "T") if self.has_b => Traffic::Backward,
            // In small letters these are Postgres's false and true. In capitals they may be from and to.
            _ if text == "F" || text == "T" => return None,
            _ if is_among(FORWARD) => Traffic::Forward,
            _ if is_among(BACKWARD) => Traffic::Backward,
            _ if is_among(BOTH) => Traffic::TwoWay,
            _ if flag(text)? => Traffic::Forward,
            _ => Traffic::TwoWay,
        };
        Some(Flow::Open(traffic))
    }

    /// The different values, without the blank.
    pub fn values(&self) -> impl Iterator<Item = &str> {
        self.counts.keys().map(String::as_str).filter(|text| !text.is_empty())
    }

    pub fn is_readable(&self) -> bool {
        self.values().all(|text| self.flow(text).is_some())
    }

    /// Whether some value speaks of one-way traffic whatever the heading is.
    pub fn names_one_way(&self) -> bool {
        let has = |word: &str| self.values().any(|text| keyword(text) == word);
        (has("FT") && has("TF")) || has("ONEWAY")
    }

    /// Where N could be read two ways: how it is read, and the other value that it could have.
    pub fn doubt(&self) -> Option<(&'static str, &'static str)> {
        if !self.has_esri_letters {
            return None;
        }
        Some(if self.n_is_closed { ("closed", "both") } else { ("two-way", "closed") })
    }
}
