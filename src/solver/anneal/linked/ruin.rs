//! Ruin: unlink a few strings of visits near a random task.

use super::links::{LinkId, Links};
use crate::network::{Problem, TaskId};
use crate::solver::anneal::moves::VisitString;
use crate::solver::anneal::settings::Settings;
use crate::solver::random::Random;
use crate::solver::route::WorkingRoute;

/// A sprint's strings are this much shorter than those of a full iteration. The gaps at a task's near ends
/// are too few to rebuild a long string.
const STRING_SHARE: f64 = 0.6;

pub struct Ruin {
    /// The tasks that are waiting to be put back.
    pub removed: Vec<TaskId>,
    /// By task, as of the sprint's start. Links have no positions, and these are near enough to choose strings by.
    places: Vec<Place>,
    /// Where this ruin has taken strings.
    strings: Vec<Place>,
    mean_removed: usize,
    string_length: usize,
}

#[derive(Clone, Copy, Default)]
struct Place {
    route: u32,
    position: u16,
    route_length: u16,
}

impl Ruin {
    pub fn new(problem: &Problem, settings: &Settings) -> Self {
        Self {
            removed: Vec::new(),
            places: vec![Place::default(); problem.task_count()],
            strings: Vec::new(),
            mean_removed: settings.removed,
            string_length: (settings.string_length as f64 * STRING_SHARE).ceil() as usize,
        }
    }

    pub fn note_places<'r>(&mut self, routes: impl Iterator<Item = &'r WorkingRoute>) {
        for (index, route) in (0..).zip(routes) {
            let route_length = route.len() as u16;
            for (position, leg) in (0..).zip(route.visits()) {
                self.places[leg.mode.task().index()] = Place { route: index, position, route_length };
            }
        }
    }

    /// `near` is the seed, and then its neighbours from the nearest.
    #[inline]
    pub fn remove_strings(
        &mut self,
        problem: &Problem,
        links: &mut Links,
        near: &[TaskId],
        random: &mut Random,
    ) {
        let route_length = usize::from(self.places[near[0].index()].route_length);
        let longest = self.string_length.min(route_length.max(3));
        let wanted = VisitString::how_many(self.mean_removed, longest, random);

        self.removed.clear();
        self.strings.clear();
        for &task in near {
            // A route that passes by twice may lose a string each time.
            let place = self.places[task.index()];
            let is_beside = |string: &Place| {
                (string.route == place.route)
                    & (usize::from(string.position.abs_diff(place.position)) < longest)
            };
            if self
                .strings
                .iter()
                .fold(links.is_removed(task), |is_taken, string| is_taken | is_beside(string))
            {
                continue;
            }

            let string =
                VisitString::around(place.position.into(), place.route_length.into(), longest, random);
            self.remove_string(problem, links, task, &string);
            self.strings.push(place);
            if self.strings.len() == wanted {
                break;
            }
        }
    }

    #[inline]
    fn remove_string(&mut self, problem: &Problem, links: &mut Links, task: TaskId, string: &VisitString) {
        let mut before = links.get(LinkId::of(task)).previous;
        for _ in string.start..self.places[task.index()].position.into() {
            if !links.is_task(before) {
                break;
            }
            before = links.get(before).previous;
        }
        links.remove_after(problem, before, string.head, &mut self.removed);

        if string.tail > 0 {
            for _ in 0..string.kept {
                before = links.get(before).next;
            }
            links.remove_after(problem, before, string.tail, &mut self.removed);
        }
    }
}
