//! Puts the removed tasks in the order of their insertion, without a branch that could be mispredicted.

use itertools::Itertools;
use strum::IntoEnumIterator;

use crate::network::{Problem, TaskId};
use crate::solver::anneal::moves::Order;
use crate::solver::random::Random;

pub struct Sorter {
    /// By order and task: how many tasks come before it. Tasks that tie have the same rank.
    ranks: Vec<Vec<u16>>,
    keys: Vec<i32>,
}

impl Sorter {
    /// The problem must have fewer than 32,768 tasks.
    pub fn new(problem: &Problem) -> Self {
        let ranks_by = |order: Order| {
            let keys =
                problem.tasks().map(|task| order.key(problem, task, problem.demand(task))).collect_vec();
            let sorted = keys.iter().copied().sorted_unstable().collect_vec();
            keys.iter().map(|key| sorted.partition_point(|other| other < key) as u16).collect()
        };
        Self { ranks: Order::iter().map(ranks_by).collect(), keys: Vec::new() }
    }

    /// Ties fall at random.
    #[inline]
    pub fn sort(&mut self, tasks: &mut [TaskId], order: Order, random: &mut Random) {
        if order == Order::Random {
            return random.shuffle(tasks);
        }

        let ranks = &self.ranks[order as usize];
        let salt = random.bits() as u16;
        let key = |task: &TaskId| i32::from(ranks[task.index()]) << 16 | i32::from(task.0 as u16 ^ salt);
        self.keys.clear();
        self.keys.extend(tasks.iter().map(key));

        for &key in &self.keys {
            let earlier: u32 = self.keys.iter().map(|&other| u32::from(other < key)).sum();
            tasks[earlier as usize] = TaskId((key as u16 ^ salt).into());
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::testing::{instance, problem};

    #[test]
    fn tasks_go_by_their_load_or_by_their_distance_from_the_depot() {
        let street =
            |(from, demand): (u32, u32)| json!({"from": from, "to": from + 1, "cost": 1, "demand": demand});
        let streets = (0..).zip([2, 7, 1, 5]).map(street).collect_vec();
        let mut sorter = Sorter::new(&problem(instance(
            json!({"depot": 0, "fleet": {"capacity": 9}, "streets": streets}),
        )));

        let mut sorted = |order| {
            let mut tasks = [2, 0, 3, 1].map(TaskId);
            sorter.sort(&mut tasks, order, &mut Random::new(1));
            tasks.map(|task| task.0)
        };
        assert_eq!(sorted(Order::HeaviestFirst), [1, 3, 0, 2]);
        assert_eq!(sorted(Order::FarthestFirst), [3, 2, 1, 0]);
        assert_eq!(sorted(Order::NearestFirst), [0, 1, 2, 3]);
    }
}
