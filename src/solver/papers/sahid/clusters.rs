//! k-means over virtual tasks (section III-A), where a centroid is the member nearest to the others.

use crate::network::{Cost, Port, Problem};

/// Ties can make centroids take turns for ever.
const MOST_ROUNDS: usize = 20;

/// Up to `count` clusters, none empty, of indices into `ends`.
pub fn k_means(
    problem: &Problem,
    ends: &[[Port; 2]],
    count: usize,
    stopped: &dyn Fn() -> bool,
) -> Vec<Vec<usize>> {
    let mut clusters = vec![(0..ends.len()).collect::<Vec<_>>()];
    if count == 1 {
        return clusters;
    }

    let mut centroids = dispersed(problem, ends, count, stopped);
    for _ in 0..MOST_ROUNDS {
        clusters = vec![Vec::new(); centroids.len()];
        for (task, &own) in ends.iter().enumerate() {
            if task % 256 == 255 && stopped() {
                return vec![(0..ends.len()).collect()];
            }

            let nearest =
                (0..centroids.len()).min_by_key(|&cluster| closeness(problem, own, ends[centroids[cluster]]));
            clusters[nearest.unwrap_or(0)].push(task);
        }
        clusters.retain(|cluster| !cluster.is_empty());
        let centre = |cluster: &Vec<usize>| {
            let spread = |&task: &usize| {
                cluster
                    .iter()
                    .filter(|&&other| other != task)
                    .map(|&other| closeness(problem, ends[task], ends[other]))
                    .sum::<Cost>()
            };
            cluster
                .iter()
                .copied()
                .take_while(|_| cluster.len() < 1000 || !stopped())
                .min_by_key(spread)
                .unwrap_or(cluster[0])
        };
        let next: Vec<usize> = clusters.iter().map(centre).collect();
        if next == std::mem::replace(&mut centroids, next.clone()) || stopped() {
            break;
        }
    }
    clusters
}

/// Adds, one by one, the task that is farthest in sum from the depot and from those already chosen.
fn dispersed(problem: &Problem, ends: &[[Port; 2]], count: usize, stopped: &dyn Fn() -> bool) -> Vec<usize> {
    let mut sums = vec![0; ends.len()];
    let mut chosen = Vec::new();
    let mut latest = [problem.only_vehicle().start; 2];

    while chosen.len() < count && (chosen.is_empty() || !stopped()) {
        sums.iter_mut().zip(ends).for_each(|(sum, &task)| *sum += closeness(problem, latest, task));
        let farthest = (0..ends.len()).max_by_key(|&task| sums[task]).unwrap_or(0);
        (sums[farthest], latest) = (Cost::MIN, ends[farthest]);
        chosen.push(farthest);
    }
    chosen
}

/// Equation 8, times four.
#[inline]
fn closeness(problem: &Problem, [start, end]: [Port; 2], other: [Port; 2]) -> Cost {
    problem.drive(start, other[0])
        + problem.drive(start, other[1])
        + problem.drive(end, other[0])
        + problem.drive(end, other[1])
}
