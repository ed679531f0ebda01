//! A certificate as users send and receive it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use crate::model::{Amount, Faults, Field, Id, Plan, gap};

/// The largest weight or potential: the largest cost times the largest factor. Sums of them do not overflow.
const LARGEST: f64 = 1e18;

/// The proof that no plan costs less than `lower_bound`.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Certificate {
    /// No plan costs less.
    pub lower_bound: Amount,
    /// The rules that the proof drops or uses only in part. With any, a gap overstates what is left to gain.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub relaxed: Vec<String>,
    pub(crate) cuts: Vec<Cut>,
    /// By node, where direction matters. A node that is not listed has 0.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    #[schema(value_type = BTreeMap<String, f64>)]
    pub(crate) potentials: BTreeMap<Id, Amount>,
}

/// The border of a set of nodes, which every plan must drive across a certain number of times.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Cut {
    pub streets: Vec<Id>,
    /// What it charges for each of those crossings.
    pub weight: Amount,
}

/// What a certificate proves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Bound {
    /// No plan costs less.
    pub lower_bound: Amount,
    /// The rules that the proof drops or uses only in part. With any, a gap overstates what is left to gain.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub relaxed: Vec<String>,
}

impl Certificate {
    /// Whether a document is meant as a certificate, and not as a plan.
    pub(crate) fn is_meant_by(document: &Value) -> bool {
        document.get("cuts").is_some() && document.get("routes").is_none()
    }

    /// Reads one without checking it. `relaxed` is the checker's to say, and is left empty.
    pub(crate) fn from_document(document: &Value) -> Result<Self, Faults> {
        let (certificate, faults) = Field::walk(document, |root| {
            root.object(&["lower_bound", "relaxed", "cuts", "potentials"])?;
            let claim = root.require("lower_bound", "give the bound that the cuts prove");
            let cuts = root.require("cuts", "list the cuts");

            Some(Self {
                lower_bound: Amount::from_f64(claim?.number(0.0..=1e24)?),
                relaxed: Vec::new(),
                cuts: cuts?.list(read_cut)?,
                potentials: root.get("potentials").and_then(|all| read_potentials(&all)).unwrap_or_default(),
            })
        });

        match certificate {
            Some(certificate) => faults.or(certificate),
            None => Err(faults),
        }
    }

    pub(crate) fn bound(&self) -> Bound {
        Bound { lower_bound: self.lower_bound, relaxed: self.relaxed.clone() }
    }
}

impl Bound {
    /// Writes the bound and the gap into a plan.
    pub(crate) fn mark(&self, plan: &mut Plan) {
        plan.lower_bound = Some(self.lower_bound);
        plan.gap = Some(gap(self.lower_bound, plan.cost));
        plan.relaxed.clone_from(&self.relaxed);
    }
}

fn read_cut(cut: &Field<'_>) -> Option<Cut> {
    cut.object(&["streets", "weight"])?;
    let streets = cut.require("streets", "list the streets on the cut's border");
    let weight = cut.require("weight", "give the cut's weight");

    Some(Cut { streets: streets?.list(Field::id)?, weight: Amount::from_f64(weight?.number(0.0..=LARGEST)?) })
}

fn read_potentials(all: &Field<'_>) -> Option<BTreeMap<Id, Amount>> {
    let mut potentials = BTreeMap::new();
    for (node, field) in all.entries()? {
        potentials.insert(node.into(), Amount::from_f64(field.number(-LARGEST..=LARGEST)?));
    }
    Some(potentials)
}
