//! The innermost loop of the search. It has no vector form, because gathering from four table rows measures
//! slower than this; `benches/kernels` compares them.

use crate::network::Distance;

/// The table rows of a task's two modes.
pub struct Rows<'a> {
    pub arriving: [&'a [Distance]; 2],
    pub leaving: [&'a [Distance]; 2],
    /// What the second mode costs more; `FAR` if that rules it out.
    pub surcharge: Distance,
}

impl Rows<'_> {
    /// A gap is the ports before and after it, and the drive between them. Its key is the rise in driving
    /// above its scrambled position. The least key that `counts` is the cheapest gap, with ties broken at
    /// random and no branch to mispredict.
    #[inline(always)]
    pub fn least_key(
        &self,
        gaps: impl Iterator<Item = (usize, usize, Distance)>,
        salt: u32,
        counts: impl Fn(i64) -> bool,
    ) -> i64 {
        // Rows of one known length share their bounds checks.
        let ports = self.arriving[0].len();
        let to_one = self.arriving[0];
        let from_one = &self.leaving[0][..ports];
        let to_other = &self.arriving[1][..ports];
        let from_other = &self.leaving[1][..ports];

        let mut least = i64::MAX;
        for (position, (before, after, gap)) in gaps.enumerate() {
            let drives =
                (to_one[before] + from_one[after]).min(to_other[before] + from_other[after] + self.surcharge);
            let key = i64::from(drives - gap) << 32 | i64::from(position as u32 ^ salt);
            least = if counts(key) { least.min(key) } else { least };
        }
        least
    }
}
