//! How good a front is, beside the other fronts for the same instance.

/// Cost and makespan.
pub type Point = [f64; 2];

/// What all fronts for one instance are measured against.
pub struct Yardstick {
    /// The points that no point of any front beats.
    reference: Vec<Point>,
    /// Where hypervolumes end.
    corner: Point,
}

impl Yardstick {
    pub fn new(mut points: Vec<Point>) -> Self {
        // A tenth of the range beyond the worst values, so that the ends of a front count too.
        let corner = [0, 1].map(|axis| {
            let values = || points.iter().map(|point| point[axis]);
            let least = values().fold(f64::MAX, f64::min);
            let most = values().fold(0.0, f64::max);
            most + if most > least { (most - least) / 10.0 } else { 1.0 }
        });
        points.sort_by(|one, other| one[0].total_cmp(&other[0]).then(one[1].total_cmp(&other[1])));
        points.dedup_by(|later, kept| later[1] >= kept[1]);
        Self { reference: points, corner }
    }

    /// The mean distance from a reference point to the nearest point of the front (I_D). Lower is better.
    pub fn distance(&self, front: &[Point]) -> f64 {
        let nearest = |to: &Point| {
            front.iter().map(|point| (point[0] - to[0]).hypot(point[1] - to[1])).fold(f64::MAX, f64::min)
        };
        self.reference.iter().map(nearest).sum::<f64>() / self.reference.len() as f64
    }

    /// The share of the front's points that are in the reference set.
    pub fn purity(&self, front: &[Point]) -> f64 {
        front.iter().filter(|point| self.reference.contains(point)).count() as f64 / front.len() as f64
    }

    /// The area that a front, cheapest first, dominates up to the corner.
    pub fn hypervolume(&self, front: &[Point]) -> f64 {
        let ceilings = std::iter::once(self.corner[1]).chain(front.iter().map(|point| point[1]));
        front
            .iter()
            .zip(ceilings)
            .map(|(point, ceiling)| (self.corner[0] - point[0]) * (ceiling - point[1]))
            .sum()
    }
}

/// `None` without values.
pub fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

#[cfg(test)]
mod tests {
    use super::*;

    const GOOD: [Point; 3] = [[10.0, 30.0], [17.0, 16.0], [30.0, 10.0]];
    const POOR: [Point; 2] = [[10.0, 30.0], [20.0, 20.0]];

    /// The reference set is `GOOD`, since (17, 16) beats (20, 20). The corner is (32, 32).
    fn yardstick() -> Yardstick {
        Yardstick::new([&GOOD[..], &POOR].concat())
    }

    #[test]
    fn distance_is_averaged_over_the_reference_set() {
        // (10, 30) is met; (17, 16) is 3 and 4 from (20, 20); (30, 10) is 10 and 10 from it.
        assert!((yardstick().distance(&POOR) - (0.0 + 5.0 + 200f64.sqrt()) / 3.0).abs() < 1e-12);
        assert_eq!(yardstick().distance(&GOOD), 0.0);
    }

    #[test]
    fn purity_is_the_share_that_nothing_beats() {
        assert_eq!((yardstick().purity(&GOOD), yardstick().purity(&POOR)), (1.0, 0.5));
    }

    #[test]
    fn hypervolume_is_the_dominated_area() {
        // One strip for each point: from its cost to 32, and from its makespan up to the one before.
        assert_eq!(yardstick().hypervolume(&GOOD), 22.0 * 2.0 + 15.0 * 14.0 + 2.0 * 6.0);
        assert_eq!(yardstick().hypervolume(&POOR), 22.0 * 2.0 + 12.0 * 10.0);
    }
}
