//! The choice of where to cut routes, for the moves that join their pieces anew.

use crate::solver::random::Random;

/// Where two routes are cut, or one route twice, and how the pieces are joined.
#[derive(Clone, Copy, PartialEq)]
pub struct Cut {
    pub gaps: [usize; 2],
    pub head_to_head: bool,
}

/// The cheapest of the cuts seen so far, with ties broken at random.
pub struct BestCut {
    pub change: f64,
    pub cut: Option<Cut>,
    ties: usize,
}

impl BestCut {
    pub fn below(change: f64) -> Self {
        Self { change, cut: None, ties: 0 }
    }

    #[inline]
    pub fn consider(&mut self, change: f64, cut: Cut, random: &mut Random) {
        if change < self.change {
            *self = Self { change, cut: Some(cut), ties: 1 };
        } else if change == self.change {
            self.ties += 1;
            if random.below(self.ties) == 0 {
                self.cut = Some(cut);
            }
        }
    }
}
