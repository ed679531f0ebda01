//! Puts directions into sentences, as HTML in which users' text is escaped.

use std::ops::Range;

use itertools::Itertools;

use super::corners::{Manoeuvre, length};
use super::directions::{Action, Direction, Guide, Phase, Task};
use super::measures::{distance, duration, load, ordinal, time_of_day};
use crate::formats::write::legs::{Journey, Leg};
use crate::formats::write::xml::escaped;
use crate::model::{Amount, Hand, Id, Step};

/// An unnamed road is called after the next named street, if that comes within this many legs.
const LOOKAHEAD: usize = 30;

pub struct Sentence {
    /// Empty if the streets have no times.
    pub time: String,
    pub sign: &'static str,
    /// A class of the style sheet.
    pub kind: &'static str,
    pub html: String,
}

pub struct Narrator<'a> {
    pub guide: &'a Guide<'a>,
    pub journey: &'a Journey<'a>,
}

impl Narrator<'_> {
    pub fn sentences(&self, directions: &[Direction]) -> Vec<Sentence> {
        let mut sentences = directions.iter().map(|direction| self.sentence(direction)).collect_vec();

        // The drive from the last work to a tip stands out with it.
        for (dump, _) in directions.iter().enumerate().filter(|(_, each)| matches!(each.action, Action::Dump))
        {
            let is_on_the_way =
                |each: &&Direction| !matches!(each.action, Action::Dump) && !self.serves(each);
            let first = dump - directions[..dump].iter().rev().take_while(is_on_the_way).count();

            for sentence in sentences[first..dump].iter_mut().filter(|sentence| sentence.kind == "drive") {
                sentence.kind = "to-tip";
            }
            if first < dump {
                sentences[first].html.insert_str(0, "<strong>Trip to the tip.</strong> ");
            }
        }
        sentences
    }

    pub fn serves(&self, direction: &Direction) -> bool {
        self.legs(&direction.legs).iter().any(|leg| leg.step.is_service())
    }

    /// `None` without lengths and coordinates.
    pub fn metres(&self, legs: &Range<usize>) -> Option<f64> {
        let metres = |leg: &Leg<'_>| match leg.street {
            Some(street) if leg.line.is_empty() => street.length_m.map(Amount::to_f64),
            Some(street) => Some(street.length_m.map_or_else(|| length(&leg.line), Amount::to_f64)),
            None => Some(0.0),
        };
        self.legs(legs).iter().map(metres).sum()
    }

    fn legs(&self, range: &Range<usize>) -> &[Leg<'_>] {
        &self.journey.legs[range.clone()]
    }

    fn sentence(&self, direction: &Direction) -> Sentence {
        let index = direction.legs.start;
        let Some(leg) = self.journey.legs.get(index) else { return self.end() };

        let mut start = leg.tally.start_s;
        let (sign, kind, html) = match &direction.action {
            Action::Follow { manoeuvre, phases } => {
                let kind = match manoeuvre {
                    Manoeuvre::UTurn => "u-turn",
                    _ if self.serves(direction) => "serve",
                    _ => "drive",
                };
                (sign(*manoeuvre), kind, self.following(direction, *manoeuvre, phases))
            }
            Action::Wait => {
                let until = start.map(time_of_day).unwrap_or_default();
                start = start.map(|start| start - leg.tally.waiting_s);
                (
                    "◷",
                    "wait",
                    format!("<strong>Wait until {until}</strong> ({})", duration(leg.tally.waiting_s)),
                )
            }
            Action::Dump => ("▼", "tip", self.unloading(index)),
            Action::Stop => {
                let name = escaped(leg.stop_id().unwrap_or_default());
                ("■", "serve", format!("Stop and <em>serve</em> <b>{name}</b>{}", lasting(leg)))
            }
            Action::Break | Action::End => {
                ("‖", "break", format!("<strong>Take the break</strong>{}", lasting(leg)))
            }
        };
        Sentence { time: start.map(time_of_day).unwrap_or_default(), sign, kind, html }
    }

    fn end(&self) -> Sentence {
        let legs = &self.journey.legs;
        let is_home = legs.first().map(|leg| leg.from) == legs.last().map(|leg| leg.to);
        let text = if is_home { "Back at the depot" } else { "The route ends here" };

        let time = self.journey.route.end_s.map(time_of_day).unwrap_or_default();
        Sentence { time, sign: "⚑", kind: "end", html: format!("<strong>{text}</strong>") }
    }

    fn unloading(&self, index: usize) -> String {
        let legs = &self.journey.legs;
        let instance = self.guide.corners.instance;

        let mut html = String::from("<strong>Unload at the tip</strong>");
        if let Some(name) = self.name_at(legs[index].from, None) {
            html += &format!(" by {}", escaped(name));
        }
        if let Some(before) = legs[..index].last().filter(|before| !before.tally.load.is_zero()) {
            html += &format!(": {}", escaped(&load(before.tally.load, instance)));
        }
        html + &lasting(&legs[index])
    }

    fn following(&self, direction: &Direction, manoeuvre: Manoeuvre, phases: &[Phase]) -> String {
        let legs = &self.journey.legs;
        let first = phases[0].legs.start;
        let road = self.road(first, direction.legs.end);

        let name_before = legs[..direction.legs.start]
            .iter()
            .rev()
            .find(|leg| leg.street.is_some())
            .and_then(Leg::street_name);
        let stays = name_before.is_some() && name_before == legs[first].street_name();
        let into = if stays { "to stay on" } else { "into" };

        let opening = match manoeuvre {
            Manoeuvre::Take | Manoeuvre::StraightOn if stays => format!("Continue on {road}"),
            Manoeuvre::Take => format!("Take {road}"),
            Manoeuvre::Head(compass) => format!("Head {compass} on {road}"),
            Manoeuvre::StraightOn => format!("Go straight on into {road}"),
            Manoeuvre::Keep(hand) => format!("Keep {} {into} {road}", hand.name()),
            Manoeuvre::Bear(hand) => format!("Bear {} {into} {road}", hand.name()),
            Manoeuvre::Turn(hand) => format!("Turn {} {into} {road}", hand.name()),
            Manoeuvre::Sharp(hand) => format!("Turn sharp {} {into} {road}", hand.name()),
            Manoeuvre::UTurn => {
                format!("<strong>Turn round</strong>{} and go back along {road}", self.place(first))
            }
            Manoeuvre::Roundabout { exit } => {
                let is_served = legs[direction.legs.start..first].iter().any(|leg| leg.step.is_service());
                let work = if is_served { "<em>Serve</em> the roundabout and" } else { "At the roundabout" };
                format!("{work} take the {} exit {into} {road}", ordinal(exit))
            }
        };

        let last = phases.len() - 1;
        let mut tasks = phases.iter().enumerate().map(|(index, phase)| self.phase(phase, index < last));
        format!("{opening}, {}", tasks.join(", then "))
    }

    /// A phase that another follows names the corner where it ends, since no turn marks that.
    fn phase(&self, phase: &Phase, is_followed: bool) -> String {
        let far = self.metres(&phase.legs).map(distance);
        let lasting = far.as_ref().map(|far| format!(" for {far}")).unwrap_or_default();
        let mut html = match phase.task {
            Task::Drive => format!("drive {}", far.as_deref().unwrap_or("on")),
            Task::Serve(Some(hand)) => format!("<em>serve the {} side{lasting}</em>", hand.name()),
            Task::Serve(None) => format!("<em>serve it{lasting}</em>"),
        };

        let last = &self.journey.legs[phase.legs.end - 1];
        if last.street_name().is_some()
            && (is_followed || far.is_none())
            && let Some(name) = self.name_at(last.to, last.street_name())
        {
            html += &format!(" to {}", escaped(name));
        }
        html
    }

    /// Where the leg at this index starts, as in " at Oak Street". It is empty if nothing marks the place.
    fn place(&self, index: usize) -> String {
        let leg = &self.journey.legs[index];
        if self.is_dead_end(leg.from) {
            return " at the dead end".into();
        }
        self.name_at(leg.from, leg.street_name())
            .map(|name| format!(" at {}", escaped(name)))
            .unwrap_or_default()
    }

    /// The street of the legs from `first` to before `end`. One without a name is told by where it leads.
    fn road(&self, first: usize, end: usize) -> String {
        let legs = &self.journey.legs;
        if legs[first].tally.pass.is_some_and(|pass| self.guide.roundabouts.contains(&pass.0)) {
            return "the roundabout".into();
        }
        if let Some(name) = legs[first].street_name() {
            return format!("<b>{}</b>", escaped(name));
        }

        let far_end = legs[end - 1].to;
        let next = legs.get(end);
        let goal = match next.map(|leg| leg.step) {
            None if far_end == legs[0].from => Some("the depot"),
            Some(Step::Dump { .. }) => Some("the tip"),
            _ => next.and_then(Leg::street_name).or_else(|| self.name_at(far_end, None)),
        };
        if let Some(goal) = goal {
            return format!("the unnamed road to {}", escaped(goal));
        }

        match self.name_ahead(end) {
            Some(name) => format!("the unnamed road towards {}", escaped(name)),
            None if self.is_dead_end(far_end) && !legs[first].line.is_empty() => {
                "the unnamed dead end".into()
            }
            None if legs[first].line.is_empty() => format!("the road to {}", escaped(far_end.as_str())),
            None => "the unnamed road".into(),
        }
    }

    /// The first named street that the route comes to from this leg on, unless it turns back before that.
    fn name_ahead(&self, index: usize) -> Option<&str> {
        for [before, leg] in self.journey.legs[index - 1..].array_windows().take(LOOKAHEAD) {
            if before.street_id() == leg.street_id() {
                return None;
            }
            if let Some(name) = leg.street_name() {
                return Some(name);
            }
        }
        None
    }

    /// The name of a street at this node, other than `own`.
    fn name_at(&self, node: &Id, own: Option<&str>) -> Option<&str> {
        let corners = &self.guide.corners;
        let mut names =
            corners.branches(node).iter().filter_map(|&pass| corners.street(pass).name.as_deref());
        names.find(|&name| Some(name) != own)
    }

    fn is_dead_end(&self, node: &Id) -> bool {
        self.guide.corners.branches(node).len() == 1
    }
}

/// How long a halt takes, as in " (15 min)". It is empty if it takes no time.
fn lasting(leg: &Leg<'_>) -> String {
    match (leg.tally.start_s, leg.tally.end_s) {
        (Some(start), Some(end)) if end > start => format!(" ({})", duration(end - start)),
        _ => String::new(),
    }
}

fn sign(manoeuvre: Manoeuvre) -> &'static str {
    match manoeuvre {
        Manoeuvre::Take => "•",
        Manoeuvre::Head(_) | Manoeuvre::StraightOn => "↑",
        Manoeuvre::Keep(Hand::Left) | Manoeuvre::Bear(Hand::Left) => "↖\u{fe0e}",
        Manoeuvre::Keep(Hand::Right) | Manoeuvre::Bear(Hand::Right) => "↗\u{fe0e}",
        Manoeuvre::Turn(Hand::Left) | Manoeuvre::Sharp(Hand::Left) => "←",
        Manoeuvre::Turn(Hand::Right) | Manoeuvre::Sharp(Hand::Right) => "→",
        Manoeuvre::UTurn => "↶",
        Manoeuvre::Roundabout { .. } => "◯",
    }
}
