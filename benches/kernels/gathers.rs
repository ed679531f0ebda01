//! The insertion scan with vector gathers. The solver does not use these. They are here so that anyone can
//! see whether they would pay on another processor.

use std::arch::x86_64::*;

use crate::scan::Rows;
use crate::{Gaps, Scan};

pub fn available() -> impl Iterator<Item = (&'static str, Scan)> {
    // SAFETY: each is offered only where the processor has its instructions. The benchmark's ports are all
    // within its rows, and its three arrays are of one length.
    let avx2: Scan = |rows, gaps, salt| unsafe { with_avx2(rows, gaps, salt) };
    let avx512: Scan = |rows, gaps, salt| unsafe { with_avx512(rows, gaps, salt) };
    let avx2 = is_x86_feature_detected!("avx2").then_some(("avx2", avx2));
    avx2.into_iter().chain(is_x86_feature_detected!("avx512f").then_some(("avx512", avx512)))
}

#[target_feature(enable = "avx2")]
unsafe fn with_avx2(rows: &Rows<'_>, gaps: &Gaps, salt: u32) -> i64 {
    let (count, lanes) = (gaps.drives.len(), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
    let mut least = _mm256_set1_epi64x(i64::MAX);
    for first in (0..count).step_by(8) {
        let positions = _mm256_add_epi32(lanes, _mm256_set1_epi32(first as i32));
        let is_real = _mm256_cmpgt_epi32(_mm256_set1_epi32(count as i32), positions);
        let load = |array: *const i32| unsafe { _mm256_maskload_epi32(array.add(first), is_real) };
        let (before, after) = (load(gaps.before.as_ptr().cast()), load(gaps.after.as_ptr().cast()));
        let gather = |row: &[i32], ports| unsafe { _mm256_i32gather_epi32::<4>(row.as_ptr(), ports) };
        let way = |way: usize| {
            _mm256_add_epi32(gather(rows.arriving[way], before), gather(rows.leaving[way], after))
        };
        let drives = _mm256_min_epi32(way(0), _mm256_add_epi32(way(1), _mm256_set1_epi32(rows.surcharge)));
        let rises = _mm256_sub_epi32(drives, load(gaps.drives.as_ptr()));
        let rises = _mm256_blendv_epi8(_mm256_set1_epi32(i32::MAX), rises, is_real);
        let salted = _mm256_xor_si256(positions, _mm256_set1_epi32(salt.cast_signed()));
        for keys in [_mm256_unpacklo_epi32(salted, rises), _mm256_unpackhi_epi32(salted, rises)] {
            least = _mm256_blendv_epi8(least, keys, _mm256_cmpgt_epi64(least, keys));
        }
    }
    unsafe { std::mem::transmute::<__m256i, [i64; 4]>(least) }.into_iter().fold(i64::MAX, i64::min)
}

#[target_feature(enable = "avx512f")]
unsafe fn with_avx512(rows: &Rows<'_>, gaps: &Gaps, salt: u32) -> i64 {
    let (count, lanes) =
        (gaps.drives.len(), _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
    let mut least = _mm512_set1_epi64(i64::MAX);
    for first in (0..count).step_by(16) {
        let positions = _mm512_add_epi32(lanes, _mm512_set1_epi32(first as i32));
        let is_real = _mm512_cmpgt_epi32_mask(_mm512_set1_epi32(count as i32), positions);
        let load = |array: *const i32| unsafe { _mm512_maskz_loadu_epi32(is_real, array.add(first)) };
        let (before, after) = (load(gaps.before.as_ptr().cast()), load(gaps.after.as_ptr().cast()));
        let gather = |row: &[i32], ports| unsafe { _mm512_i32gather_epi32::<4>(ports, row.as_ptr()) };
        let way = |way: usize| {
            _mm512_add_epi32(gather(rows.arriving[way], before), gather(rows.leaving[way], after))
        };
        let drives = _mm512_min_epi32(way(0), _mm512_add_epi32(way(1), _mm512_set1_epi32(rows.surcharge)));
        let rises =
            _mm512_mask_sub_epi32(_mm512_set1_epi32(i32::MAX), is_real, drives, load(gaps.drives.as_ptr()));
        let salted = _mm512_xor_si512(positions, _mm512_set1_epi32(salt.cast_signed()));
        let keys =
            _mm512_min_epi64(_mm512_unpacklo_epi32(salted, rises), _mm512_unpackhi_epi32(salted, rises));
        least = _mm512_min_epi64(least, keys);
    }
    _mm512_reduce_min_epi64(least)
}
