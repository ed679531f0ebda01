//! What a map or a table says of the traffic on a street.

/// The directions in which it may be driven.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Traffic {
    #[default]
    TwoWay,
    /// Only in the order of its points, or from its first node to its second.
    Forward,
    /// Only against that order. An instance has no such streets, so the reader turns it round.
    Backward,
}

/// The limits that are posted on a road.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Signs {
    /// In km/h, in the order of the road's points.
    pub forward_speed: Option<f64>,
    pub backward_speed: Option<f64>,
    pub max_weight_t: Option<f64>,
    pub max_height_m: Option<f64>,
    pub max_width_m: Option<f64>,
    /// Whether a limit on weight or size is posted in a form that cannot be read.
    pub has_unread_limit: bool,
}

impl Signs {
    pub fn turn_round(&mut self) {
        std::mem::swap(&mut self.forward_speed, &mut self.backward_speed);
    }
}
