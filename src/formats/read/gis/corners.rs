//! The nodes of a layer. Places that lie close together share one.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::formats::read::globe::in_space;
use crate::model::Position;

/// The nodes so far, which are numbered from 0.
pub struct Corners {
    tree: RTree<GeomWithData<[f64; 3], usize>>,
    /// By node: the first place that was given for it.
    pub positions: Vec<Position>,
    tolerance_m: f64,
}

impl Corners {
    pub fn new(tolerance_m: f64) -> Self {
        Self { tree: RTree::new(), positions: Vec::new(), tolerance_m }
    }

    /// The nearest node within the tolerance, or else a new one.
    pub fn node_at(&mut self, position: Position) -> usize {
        let point = in_space(position);
        if let Some((corner, squared)) = self.tree.nearest_neighbor_iter_with_distance_2(point).next()
            && squared <= self.tolerance_m.powi(2)
        {
            return corner.data;
        }

        self.tree.insert(GeomWithData::new(point, self.positions.len()));
        self.positions.push(position);
        self.positions.len() - 1
    }
}
