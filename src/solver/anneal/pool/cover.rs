//! The cheapest routes that serve each of some tasks exactly once, by branch and bound.

use super::routes::PooledRoute;

/// The search ends once it has looked at this many candidates.
const STEPS: usize = 80000;
/// Costs are whole numbers, so a cover that is not cheaper by this much is no cheaper.
const LEAST_GAIN: f64 = 0.5;

#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub route: &'a PooledRoute,
    /// Its cost less the prices of its tasks. All covers of the same tasks differ in cost as they do in regret.
    pub regret: f64,
}

struct CoverSearch<'a> {
    taken: Vec<&'a PooledRoute>,
    best: Option<Vec<&'a PooledRoute>>,
    /// The regret that a cover must stay below.
    ceiling: f64,
    most_routes: usize,
    steps: usize,
    /// By task: whether a taken route serves it.
    is_served: Vec<bool>,
    /// By task: the candidates that serve it, and the least regret for each task that any of them has.
    choices: Vec<(u32, f64)>,
}

/// What a cover must do.
pub struct Wanted<'a> {
    pub tasks: &'a [usize],
    /// It must have less.
    pub regret: f64,
    pub most_routes: usize,
}

/// The candidates serve only the wanted tasks, and come by rising regret.
pub fn cheaper_cover<'a>(candidates: &[Candidate<'a>], wanted: &Wanted<'_>) -> Option<Vec<&'a PooledRoute>> {
    let size = wanted.tasks.iter().max()? + 1;
    let mut search = CoverSearch {
        taken: Vec::new(),
        best: None,
        ceiling: wanted.regret - LEAST_GAIN,
        most_routes: wanted.most_routes,
        steps: 0,
        is_served: vec![false; size],
        choices: vec![(0, 0.0); size],
    };
    search.cover(wanted.tasks, candidates, 0.0);
    search.best
}

impl<'a> CoverSearch<'a> {
    /// `regret` is that of the routes taken.
    fn cover(&mut self, open: &[usize], candidates: &[Candidate<'a>], regret: f64) {
        if regret + self.least_regret(open, candidates) >= self.ceiling {
            return;
        }

        // The task with the fewest routes has the fewest branches.
        let Some(&task) = open.iter().min_by_key(|&&task| self.choices[task].0) else {
            self.ceiling = regret - LEAST_GAIN;
            self.best = Some(self.taken.clone());
            return;
        };
        if self.taken.len() == self.most_routes {
            return;
        }

        for candidate in candidates {
            if candidate.route.tasks().any(|served| served == task) {
                self.steps += candidates.len();
                if self.steps > STEPS {
                    return;
                }
                self.cover_with(candidate.route, open, candidates, regret + candidate.regret);
            }
        }
    }

    fn cover_with(
        &mut self,
        route: &'a PooledRoute,
        open: &[usize],
        candidates: &[Candidate<'a>],
        regret: f64,
    ) {
        self.taken.push(route);
        route.tasks().for_each(|task| self.is_served[task] = true);

        let still_open: Vec<usize> = open.iter().copied().filter(|&task| !self.is_served[task]).collect();
        let fits = |other: &Candidate<'_>| {
            regret + other.regret < self.ceiling && other.route.tasks().all(|task| !self.is_served[task])
        };
        let fitting: Vec<Candidate<'a>> = candidates.iter().copied().filter(fits).collect();
        self.cover(&still_open, &fitting, regret);

        route.tasks().for_each(|task| self.is_served[task] = false);
        self.taken.pop();
    }

    /// No cover of the open tasks has less. It also brings `choices` up to date for them.
    fn least_regret(&mut self, open: &[usize], candidates: &[Candidate<'_>]) -> f64 {
        for &task in open {
            self.choices[task] = (0, f64::INFINITY);
        }

        for candidate in candidates {
            let share = candidate.regret / candidate.route.modes.len() as f64;
            for task in candidate.route.tasks() {
                let (count, least) = self.choices[task];
                self.choices[task] = (count + 1, least.min(share));
            }
        }
        open.iter().map(|&task| self.choices[task].1).sum()
    }
}
