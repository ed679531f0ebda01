//! What a column of a table, or a property of a layer, can stand for.

use strum::{IntoStaticStr, VariantArray};

/// Its name is its key in `columns`, and but for `direction` the street's field that it fills.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Role {
    Id,
    SourceId,
    Name,
    From,
    To,
    Cost,
    ReverseCost,
    ServiceCost,
    Demand,
    Frequency,
    Required,
    Direction,
    Serve,
    LengthM,
    TimeS,
    ReverseTimeS,
    ServiceTimeS,
    Windows,
    Priority,
    Passes,
    ServedBy,
    ClosedTo,
    Closed,
    SkipCost,
    MaxWeightT,
    MaxHeightM,
    MaxWidthM,
}

/// What the cells of a column hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Id,
    Text,
    Number,
    YesOrNo,
    Traffic,
    Windows,
    IdList,
}

impl Role {
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The headings that take this role unasked, the likeliest first, as `label` writes them.
    pub fn usual_headings(self) -> impl Iterator<Item = &'static str> {
        let headings = match self {
            Self::Id => "ID EDGEID SEGMENTID LINKID",
            Self::Name => {
                "FULLNAME NAME STREET FULLSTNAME FULLSTREETNAME STREETNAME ROADNAME ROAD LABEL TRAIL STNAME STRNAME \
                 STREETNAM RDNAME STRASSE STRASSENNAME STRAATNAAM NOM NOMBRE"
            }
            Self::From => {
                "FROM SOURCE NODE1 FROMNODE FROMID STARTNODE START ORIGIN TAIL U FROMNODEID STARTNODEID FNODE"
            }
            Self::To => "TO TARGET NODE2 TONODE TOID ENDNODE END DESTINATION HEAD V TONODEID ENDNODEID TNODE",
            Self::Cost => {
                "COST LENGTH DISTANCE DIST LEN LENGTHM DISTANCEM LENGTHKM DISTANCEKM METRES METERS TIME \
                 TRAVELTIME WEIGHT"
            }
            Self::ReverseCost => "REVERSECOST",
            Self::ServiceCost => "SERVICECOST SERVCOST",
            Self::Demand => "DEMAND LOAD QUANTITY QTY",
            Self::Frequency => "FREQUENCY FREQ",
            Self::Required => "REQUIRED",
            // What the values of a column named "direction" mean differs from town to town.
            Self::Direction => "ONEWAY",
            Self::Serve => "SERVE",
            // A town's "priority" or "closed" need not mean what ours does, so the settings must name these.
            _ => "",
        };
        headings.split_whitespace()
    }

    pub fn is_only_taken_when_named(self) -> bool {
        self != Self::SourceId && self.usual_headings().next().is_none()
    }

    pub fn content(self) -> Content {
        match self {
            Self::Id | Self::SourceId | Self::From | Self::To => Content::Id,
            Self::Name | Self::Serve => Content::Text,
            Self::Required | Self::Closed => Content::YesOrNo,
            Self::Direction => Content::Traffic,
            Self::Windows => Content::Windows,
            Self::ServedBy | Self::ClosedTo => Content::IdList,
            _ => Content::Number,
        }
    }
}
