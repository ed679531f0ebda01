//! Joins lines into a network where their ends meet.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::formats::read::globe::in_space;
use crate::model::{Id, Position};

/// The nodes so far, which are numbered from 1.
pub struct Corners {
    tree: RTree<GeomWithData<[f64; 3], Id>>,
    tolerance_m: f64,
}

impl Corners {
    pub fn new(tolerance_m: f64) -> Self {
        Self { tree: RTree::new(), tolerance_m }
    }

    /// The nearest node within the tolerance, or else a new one.
    pub fn node_at(&mut self, end: Position) -> Id {
        let point = in_space(end);
        if let Some((corner, squared)) = self.tree.nearest_neighbor_iter_with_distance_2(point).next()
            && squared <= self.tolerance_m.powi(2)
        {
            return corner.data.clone();
        }

        let node = Id::from((self.tree.size() + 1).to_string().as_str());
        self.tree.insert(GeomWithData::new(point, node.clone()));
        node
    }
}
