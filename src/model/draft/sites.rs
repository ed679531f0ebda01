//! The fields that name a node, and may give a position instead.

use std::fmt;

use super::Draft;
use crate::model::Id;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SiteKind {
    Depot,
    End,
    Dump,
    Stop,
}

/// A field that holds a node's id, or a position as the text `lon,lat`.
pub struct Site<'a> {
    pub pointer: String,
    pub kind: SiteKind,
    pub node: &'a mut Id,
}

impl Draft {
    /// Every site that was given, so that a reader can replace positions by nodes.
    pub fn sites_mut(&mut self) -> Vec<Site<'_>> {
        let instance = &mut self.instance;
        let mut sites = Vec::new();
        let mut add = |pointer: String, kind, node| {
            if let Some(node) = node {
                sites.push(Site { pointer, kind, node });
            }
        };

        add("/depot".into(), SiteKind::Depot, Some(&mut instance.depot));
        add("/fleet/end_at".into(), SiteKind::End, instance.fleet.end_at.as_mut());
        for (index, own) in instance.fleet.types.iter_mut().enumerate() {
            add(format!("/fleet/types/{index}/depot"), SiteKind::Depot, own.depot.as_mut());
            add(format!("/fleet/types/{index}/end_at"), SiteKind::End, own.end_at.as_mut());
        }
        for (index, dump) in instance.dumps.iter_mut().enumerate() {
            add(format!("/dumps/{index}/at"), SiteKind::Dump, Some(&mut dump.at));
        }
        for (index, stop) in instance.stops.iter_mut().enumerate() {
            add(format!("/stops/{index}/at"), SiteKind::Stop, Some(&mut stop.at));
        }

        sites.retain(|site| !site.node.is_blank());
        sites
    }

    /// Whether some vehicle has no depot, and none was given that could not be read.
    pub fn needs_depot(&self) -> bool {
        let types = &self.instance.fleet.types;
        let each_has_its_own = !types.is_empty() && types.iter().all(|own| own.depot.is_some());
        let may_have_one =
            self.header_faults.spoil("depot", None) || self.header_faults.spoil("fleet", Some("types"));
        self.instance.depot.is_blank() && !each_has_its_own && !may_have_one
    }
}

impl fmt::Display for SiteKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Depot => "depot",
            Self::End => "end",
            Self::Dump => "dump",
            Self::Stop => "stop",
        })
    }
}
