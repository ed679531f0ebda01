//! The distance between routes (equations 5 to 7).

use crate::network::{Cost, Problem};
use crate::solver::route::WorkingRoute;

pub type Matrix = Vec<Vec<f64>>;

/// The mean drive from an end of a task on one route to an end of a task on the other. Where travel is
/// asymmetric, both directions count alike. Gives up when `stopped` says so.
pub fn between_routes(
    problem: &Problem,
    routes: &[WorkingRoute],
    stopped: &dyn Fn() -> bool,
) -> Option<Matrix> {
    let ends = |route: &WorkingRoute| {
        route
            .visits()
            .iter()
            .map(|leg| problem.service(leg.mode))
            .flat_map(|service| [service.entry, service.exit])
            .collect()
    };
    let ends: Vec<Vec<_>> = routes.iter().map(ends).collect();
    let mut matrix = vec![vec![0.0; routes.len()]; routes.len()];

    for (one, from) in ends.iter().enumerate() {
        for row in from.iter().map(|&port| problem.travel.leaving(port)) {
            if stopped() {
                return None;
            }

            for (other, to) in ends.iter().enumerate() {
                let half = to.iter().map(|port| Cost::from(row[port.index()])).sum::<Cost>() as f64
                    / (2 * from.len() * to.len()) as f64;
                matrix[one][other] += half;
                matrix[other][one] += half;
            }
        }
    }
    Some(matrix)
}

/// Each distance relative to the two routes' own spread, so that routes which wind through each other are
/// near however large they are.
pub fn normalised(matrix: &Matrix) -> Matrix {
    // A route that serves only loops at one node has no spread.
    let at = |one: usize, other: usize| matrix[one][other].max(1e-3);
    let row = |one| {
        (0..matrix.len()).map(|other| at(one, other).powi(2) / (at(one, one) * at(other, other))).collect()
    };
    (0..matrix.len()).map(row).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::network::TaskId;
    use crate::testing::instance;

    /// Figures 1 and 2: a wheel whose rim is tasks 1 to 6, and whose spoke to the depot is task 7.
    #[test]
    fn the_papers_worked_example() {
        let street = |from, to, demand| json!({"from": from, "to": to, "cost": 1, "demand": demand});
        let rim = (0..6).map(|corner| street(corner, (corner + 1) % 6, 1));
        let spokes = (0..6).map(|corner| street(corner, 6, i32::from(corner == 0)));
        let document = json!({"depot": 0, "streets": rim.chain(spokes).collect::<Vec<_>>()});
        let problem = crate::testing::problem(instance(document));
        let route = |tasks: &[u32]| {
            WorkingRoute::new(&problem, 0, tasks.iter().map(|&task| (TaskId(task - 1).modes()[0], 1)))
        };

        let plain = between_routes(&problem, &[route(&[1, 3, 5]), route(&[2, 4, 6]), route(&[7])], &|| false)
            .unwrap();
        let assert_near = |found: &Matrix, printed: [[f64; 3]; 3]| {
            assert!(
                found
                    .concat()
                    .iter()
                    .zip(printed.concat())
                    .all(|(found, printed)| (found - printed).abs() < 1e-12),
                "{found:?}"
            );
        };
        assert_near(
            &plain,
            [[4. / 3., 4. / 3., 7. / 6.], [4. / 3., 4. / 3., 7. / 6.], [7. / 6., 7. / 6., 0.5]],
        );
        assert_near(
            &normalised(&plain),
            [[1., 1., 49. / 24.], [1., 1., 49. / 24.], [49. / 24., 49. / 24., 1.]],
        );
    }
}
