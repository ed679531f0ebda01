//! The loop that fills distance tables, compiled once for each width of vector and chosen at run time.

use std::ops::Add;

use super::Distance;

/// What a table holds for a drive: its cost, or its cost and time as one number.
pub trait Cell: Copy + Ord + Add<Output = Self> {}

impl<C: Copy + Ord + Add<Output = C>> Cell for C {}

/// Rows of a table that one sweep fills: a cache line of distances for each vertex.
pub const LANES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub struct Lanes<C = Distance>(pub [C; LANES]);

/// Lowers the distances of `to` to those by way of `from`.
#[derive(Clone, Copy)]
pub struct Relaxation<C = Distance> {
    pub from: u32,
    pub to: u32,
    pub cost: C,
}

/// A form of the loop that this processor can run. All give the same result.
#[derive(Clone, Copy)]
pub struct Kernel<C = Distance> {
    #[cfg_attr(not(test), allow(dead_code, reason = "tests and benchmarks report it"))]
    pub name: &'static str,
    /// Only `available` makes one, after finding the features that it needs.
    sweep: unsafe fn(&mut [Lanes<C>], &[Relaxation<C>]),
}

impl<C: Cell> Kernel<C> {
    /// From the narrowest.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let wider = [
            is_x86_feature_detected!("avx2").then_some(Self { name: "avx2", sweep: with_avx2 }),
            is_x86_feature_detected!("avx512f").then_some(Self { name: "avx512", sweep: with_avx512 }),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let wider = [None];
        std::iter::once(Self::PORTABLE).chain(wider.into_iter().flatten())
    }

    pub fn fastest() -> Self {
        Self::available().last().unwrap_or(Self::PORTABLE)
    }

    const PORTABLE: Self = Self { name: "portable", sweep };

    #[expect(unsafe_code, reason = "benches/kernels measures the gain")]
    pub fn sweep(self, lanes: &mut [Lanes<C>], steps: &[Relaxation<C>]) {
        // SAFETY: the function is safe code, and the processor has the instructions that it was compiled to.
        unsafe { (self.sweep)(lanes, steps) }
    }
}

#[inline(always)]
fn sweep<C: Cell>(lanes: &mut [Lanes<C>], steps: &[Relaxation<C>]) {
    for step in steps {
        let from = lanes[step.from as usize].0;
        let to = &mut lanes[step.to as usize].0;
        for lane in 0..LANES {
            to[lane] = to[lane].min(from[lane] + step.cost);
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn with_avx2<C: Cell>(lanes: &mut [Lanes<C>], steps: &[Relaxation<C>]) {
    sweep(lanes, steps);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn with_avx512<C: Cell>(lanes: &mut [Lanes<C>], steps: &[Relaxation<C>]) {
    sweep(lanes, steps);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kernel_lowers_each_lane_alike() {
        let rising = Lanes(std::array::from_fn(|lane| lane as Distance));
        let steps = [Relaxation { from: 0, to: 1, cost: 3 }, Relaxation { from: 1, to: 2, cost: 10 }];
        for kernel in Kernel::available() {
            let mut lanes = [rising, Lanes([5; LANES]), Lanes([99; LANES])];
            kernel.sweep(&mut lanes, &steps);
            let mut expected = [15; LANES];
            expected[..2].copy_from_slice(&[13, 14]);
            assert_eq!(lanes[2].0, expected, "{}", kernel.name);
        }
    }
}
