//! The colours of routes, which the page and the exports share.

/// Each is as far from all before it as can be, in OKLab, for normal sight and for each of the three kinds of
/// colour blindness. None is near black, white or grey, which mark unserved work and other streets.
pub const PALETTE: [&str; 40] = [
    "#0069c3", "#f09600", "#a5001e", "#3cd2ff", "#ff3c78", "#b478ff", "#877800", "#870f87", "#00a5a5",
    "#a5c396", "#c31e78", "#874bff", "#4b1ed2", "#f0a5d2", "#00694b", "#7887d2", "#5ac35a", "#785a96",
    "#0f965a", "#96a5ff", "#f04bd2", "#5a3ca5", "#b4871e", "#d2c32d", "#e187e1", "#c3694b", "#b42dc3",
    "#a569a5", "#e178a5", "#a54b1e", "#693ce1", "#ffa578", "#964b5a", "#a50f78", "#c396c3", "#3cd2b4",
    "#9669f0", "#d24b87", "#783c69", "#87c3e1",
];

/// By a route's place among those of its day, from 0.
pub fn colour(place: usize) -> &'static str {
    PALETTE[place % PALETTE.len()]
}
