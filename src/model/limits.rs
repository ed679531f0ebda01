//! How large an instance may be.

use super::Fault;

/// Each route's search looks at every dump, and no town has near this many.
pub const MOST_DUMPS: usize = 100;
/// A set of vehicle types is one machine word.
pub const MOST_VEHICLE_TYPES: usize = 64;
/// A solver carries every compartment through every move.
pub const MOST_COMPARTMENTS: usize = 8;
/// For one street, stop or dump.
pub const MOST_WINDOWS: usize = 16;
/// For one side of a street. Each pass is a task of its own.
pub const MOST_PASSES: u8 = 16;
/// The least urgent priority that can be given.
pub const LAST_PRIORITY: u32 = 100;

/// The largest instance to accept.
#[derive(Clone, Copy, Debug)]
pub struct SizeLimits {
    pub streets: usize,
    pub horizon: u16,
    /// Of a compressed file, once it is unpacked.
    pub bytes: u64,
}

impl SizeLimits {
    /// What the program itself can count to.
    pub const NONE: Self = Self { streets: 1 << 28, horizon: 3660, bytes: 1 << 40 };

    /// The most nodes that may be listed: two for each street.
    pub fn nodes(self) -> usize {
        self.streets.saturating_mul(2)
    }

    /// The most steps in a plan, and the most items in any other list. Even a small network can have a long
    /// plan, so it never falls below the number of whole steps that an upload of the usual limit can hold.
    pub fn items(self) -> usize {
        self.streets.saturating_mul(5).max(2_500_000)
    }

    /// Refuses more streets than the limit. Readers ask before they build them.
    pub fn admit(self, streets: usize) -> Result<(), Fault> {
        if streets <= self.streets {
            return Ok(());
        }
        let cause = format!("there are {streets} streets, above the limit of {}", self.streets);
        Err(Fault::new("too_many_streets", cause, "split the area, or raise ARCROUTE_MAX_STREETS")
            .at("/streets"))
    }
}
