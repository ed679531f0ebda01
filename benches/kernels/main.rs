//! The two hot loops in each form that this processor can run: `cargo bench --bench kernels`.

#[cfg(target_arch = "x86_64")]
mod gathers;
#[path = "../../src/solver/anneal/evaluate/scan.rs"]
mod scan;
#[allow(dead_code, unused_imports, unfulfilled_lint_expectations, reason = "shared with the library")]
#[path = "../../src/network/graph/sweep.rs"]
mod sweep;

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::{Rng, SeedableRng};
use scan::Rows;
use sweep::{Kernel, LANES, Lanes, Relaxation};

use network::Distance;
mod network {
    pub type Distance = i32;
}

/// As in a group of 400 tasks.
const PORTS: u32 = 500;

/// A route's gaps as parallel arrays, which is the layout that suits vectors best.
pub struct Gaps {
    before: Vec<u32>,
    after: Vec<u32>,
    drives: Vec<Distance>,
}

type Scan = fn(&Rows<'_>, &Gaps, u32) -> i64;

fn portable(rows: &Rows<'_>, gaps: &Gaps, salt: u32) -> i64 {
    let gaps = itertools::izip!(&gaps.before, &gaps.after, &gaps.drives);
    rows.least_key(
        gaps.map(|(&before, &after, &drive)| (before as usize, after as usize, drive)),
        salt,
        |_| true,
    )
}

fn insertion_scan(criterion: &mut Criterion) {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let mut numbers =
        |count: usize, bound: u32| (0..count).map(|_| random.next_u32() % bound).collect::<Vec<_>>();
    let table: Vec<Distance> =
        numbers(4 * PORTS as usize, 10_000).into_iter().map(u32::cast_signed).collect();
    let row = |index: usize| &table[index * PORTS as usize..][..PORTS as usize];
    let rows = Rows { arriving: [row(0), row(1)], leaving: [row(2), row(3)], surcharge: 7 };
    let scans = [("portable", portable as Scan)].into_iter();
    #[cfg(target_arch = "x86_64")]
    let scans = scans.chain(gathers::available());
    let (scans, mut group) = (scans.collect::<Vec<_>>(), criterion.benchmark_group("insertion scan"));
    for length in [12, 40, 200] {
        let drives = numbers(length, 500).into_iter().map(u32::cast_signed).collect();
        let gaps = Gaps { before: numbers(length, PORTS), after: numbers(length, PORTS), drives };
        for &(name, scan) in &scans {
            assert_eq!(scan(&rows, &gaps, 0x9e37_79b9), portable(&rows, &gaps, 0x9e37_79b9), "{name}");
            group.bench_function(BenchmarkId::new(name, length), |bencher| {
                bencher.iter(|| scan(&rows, black_box(&gaps), 5))
            });
        }
    }
}

/// Down a hierarchy of 2,000 vertices, each with three links from above.
fn distance_sweep(criterion: &mut Criterion) {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let link =
        |to| Relaxation { from: random.next_u32() % to, to, cost: (random.next_u32() % 1000).cast_signed() };
    let steps: Vec<_> = (1..2000).flat_map(|to| [to; 3]).map(link).collect();
    let mut group = criterion.benchmark_group("distance sweep");
    for kernel in Kernel::available() {
        let mut lanes = vec![Lanes([1 << 20; LANES]); 2000];
        group.bench_function(kernel.name, |bencher| {
            bencher.iter(|| kernel.sweep(black_box(&mut lanes), &steps))
        });
    }
}

criterion_group!(kernels, insertion_scan, distance_sweep);
criterion_main!(kernels);
