//! Fuzzy k-medoids (equations 11 and 12, algorithms 2 and 3).

use super::distance::Matrix;
use crate::solver::random::Random;

pub struct Clustering<'a> {
    distances: &'a Matrix,
    /// Each distance to the power of minus the fuzziness.
    affinities: Matrix,
    medoids: Vec<usize>,
}

impl<'a> Clustering<'a> {
    pub fn at_random(distances: &'a Matrix, count: usize, fuzziness: f64, random: &mut Random) -> Self {
        let affinity = |distance: &f64| distance.powf(-fuzziness).clamp(1e-200, 1e200);
        let affinities = distances.iter().map(|row| row.iter().map(affinity).collect()).collect();
        let mut medoids: Vec<usize> = (0..distances.len()).collect();
        random.shuffle(&mut medoids);
        medoids.truncate(count);
        Self { distances, affinities, medoids }
    }

    /// PAM: makes the best swap of a medoid until none helps, or `stopped` says so.
    pub fn improve(&mut self, stopped: &dyn Fn() -> bool) {
        loop {
            let mut best = (self.spread(), None);
            for (slot, route) in itertools::iproduct!(0..self.medoids.len(), 0..self.distances.len())
                .take_while(|_| !stopped())
            {
                if !self.medoids.contains(&route) {
                    let old = std::mem::replace(&mut self.medoids[slot], route);
                    let spread = self.spread();
                    best = if spread < best.0 - 1e-9 { (spread, Some((slot, route))) } else { best };
                    self.medoids[slot] = old;
                }
            }

            let Some((slot, route)) = best.1 else { return };
            self.medoids[slot] = route;
        }
    }

    /// Each medoid's routes. A route joins by roulette on its memberships, among the groups that have
    /// fewer than `most`.
    pub fn assign(&self, most: usize, random: &mut Random) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = self.medoids.iter().map(|&medoid| vec![medoid]).collect();
        // Those that belong most clearly choose first, so a full group turns away the doubtful.
        let clearness = |route: usize| self.pulls(route).fold(0.0, f64::max) / self.pulls(route).sum::<f64>();
        let mut others: Vec<usize> = self.others().collect();
        others.sort_by(|&one, &other| clearness(other).total_cmp(&clearness(one)));
        for route in others {
            let open: Vec<(usize, f64)> =
                self.pulls(route).enumerate().filter(|&(group, _)| groups[group].len() < most).collect();
            let mut ball = random.unit() * open.iter().map(|(_, pull)| pull).sum::<f64>();
            let landed = open.iter().find(|(_, pull)| {
                ball -= pull;
                ball < 0.0
            });
            groups[landed.unwrap_or(&open[0]).0].push(route);
        }
        groups
    }

    /// The objective J: each route's distance to the medoids, weighted by its memberships.
    fn spread(&self) -> f64 {
        let fuzzy_distance = |route: usize| {
            let weighted = self
                .pulls(route)
                .zip(&self.medoids)
                .map(|(pull, &medoid)| pull * self.distances[route][medoid]);
            weighted.sum::<f64>() / self.pulls(route).sum::<f64>()
        };
        self.others().map(fuzzy_distance).sum()
    }

    fn others(&self) -> impl Iterator<Item = usize> {
        (0..self.distances.len()).filter(|route| !self.medoids.contains(route))
    }

    /// A route's memberships, before they are scaled to a sum of 1.
    fn pulls(&self, route: usize) -> impl Iterator<Item = f64> {
        self.medoids.iter().map(move |&medoid| self.affinities[route][medoid])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grouped(most: usize) -> Vec<Vec<usize>> {
        let places = [0.0, 1.0, 2.0, 6.0, 50.0, 51.0f64];
        let distances =
            places.iter().map(|one| places.iter().map(|other| 1.0 + (one - other).abs()).collect()).collect();
        let mut random = Random::new(1);
        let mut clustering = Clustering::at_random(&distances, 2, 20.0, &mut random);
        clustering.improve(&|| false);
        let mut groups = clustering.assign(most, &mut random);
        groups.iter_mut().for_each(|group| group.sort_unstable());
        groups.sort();
        groups
    }

    #[test]
    fn near_routes_share_a_group_and_a_full_one_turns_away_the_doubtful() {
        assert_eq!(grouped(usize::MAX), [vec![0, 1, 2, 3], vec![4, 5]]);
        assert_eq!(grouped(3), [vec![0, 1, 2], vec![3, 4, 5]]);
    }
}
