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
    /// The same rows. A loop over these shares its bounds checks among them.
    #[inline(always)]
    pub fn of_one_length(&self) -> Self {
        let ports = self.arriving[0].len();
        Self {
            arriving: [self.arriving[0], &self.arriving[1][..ports]],
            leaving: [&self.leaving[0][..ports], &self.leaving[1][..ports]],
            surcharge: self.surcharge,
        }
    }

    /// The drives from one port to the task and on to another, in the cheaper mode and with its surcharge.
    #[inline(always)]
    pub fn cheaper_drives(&self, before: usize, after: usize) -> Distance {
        let one = self.arriving[0][before] + self.leaving[0][after];
        let other = self.arriving[1][before] + self.leaving[1][after] + self.surcharge;
        one.min(other)
    }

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
        let rows = self.of_one_length();

        let mut least = i64::MAX;
        for (position, (before, after, gap)) in gaps.enumerate() {
            let drives = rows.cheaper_drives(before, after);
            let key = i64::from(drives - gap) << 32 | i64::from(position as u32 ^ salt);
            least = if counts(key) { least.min(key) } else { least };
        }
        least
    }
}
