//! What an earlier plan asks of this one: its services' homes, its pins and its locked routes.

use crate::network::compile::Network;
use crate::network::problem::{Home, Label, Shaping};
use crate::network::units::{Cost, TaskId};
use crate::network::wishes::Keep;

/// In typical drives. At this price a small change to the instance moves only the streets that it must.
const USUAL_KEEP_PRICE: f64 = 5.0;

impl Network {
    pub(super) fn follow_earlier_plan(&mut self, shaping: &mut Shaping, scale: f64) {
        let price = match self.wishes.keep {
            Some(Keep::Usual) => (USUAL_KEEP_PRICE * scale).ceil() as Cost,
            Some(Keep::Price(price)) => self.in_money(price),
            None => 0,
        };
        shaping.locked = self.wishes.locked.iter().map(|&(index, _)| index as Label).collect();

        let mut pins = Vec::new();
        for route in self.partial_solution(&self.wishes.earlier).routes {
            let Some(label) = route.label else { continue };
            for task in route.tasks() {
                shaping.tasks[task.index()].away_price = price;
                shaping.tasks[task.index()].homes.push((Home::Route(label), price));
                if shaping.locked.contains(&label) {
                    pins.push((task, route.day, label));
                }
            }
        }

        // The tasks are in the order of their work.
        for &(work, index) in &self.wishes.pins {
            let Some(day) = self.working_day(&self.wishes.earlier[index]) else { continue };
            let first = self.tasks.partition_point(|task| task.work() < work);
            let count = self.tasks[first..].iter().take_while(|task| task.work() == work).count();
            pins.extend((first..first + count).map(|task| (TaskId(task as u32), day, index as Label)));
        }

        for (task, day, label) in pins {
            shaping.tasks[task.index()].pins.push((day, label));
            self.require_on(task, day);
        }
    }

    /// Makes the task and its siblings required, under the patterns that have this day.
    fn require_on(&mut self, task: TaskId, day: usize) {
        let problem = &mut self.problem;
        for sibling in problem.with_siblings(task).collect::<Vec<_>>() {
            if let Some(prize) = problem.prizes.get_mut(sibling.index()) {
                *prize = None;
            }

            let has_day = |pattern: &Vec<(usize, _)>| pattern.iter().any(|service| service.0 == day);
            if let Some(patterns) = problem.patterns.get_mut(sibling.index())
                && patterns.iter().any(has_day)
            {
                patterns.retain(has_day);
            }
        }
    }
}
