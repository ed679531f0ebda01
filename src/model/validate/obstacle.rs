//! Why a vehicle cannot serve a street or a stop on a route of its own, and how to say so.

use std::cmp::Reverse;

use super::clock::Lateness;
use crate::model::{Amount, ClockTime, Duty, Fault, Instance, Vehicle, Work};

#[derive(Clone, Copy)]
pub(super) enum Obstacle {
    Unreachable,
    NoWayBack,
    OverLimit { cost: Amount },
    Late(Lateness),
}

impl Obstacle {
    /// Greater for a route that comes nearer to success. That is the one to tell the user about.
    pub fn nearness(self) -> (u8, Reverse<Amount>) {
        let (stage, excess) = match self {
            Self::Unreachable => (0, Amount::ZERO),
            Self::NoWayBack => (1, Amount::ZERO),
            Self::OverLimit { cost } => (2, cost),
            Self::Late(Lateness::WorkWindow { arrival }) => (3, arrival),
            Self::Late(Lateness::DumpWindow { arrival }) => (4, arrival),
            Self::Late(Lateness::Shift { end }) => (5, end),
            Self::Late(Lateness::Break) => (6, Amount::ZERO),
        };
        (stage, Reverse(excess))
    }

    pub fn fault(self, instance: &Instance, work: Work, vehicle: usize) -> Fault {
        let vehicle = &instance.vehicles()[vehicle];
        let mut fault = self.describe(instance, instance.duty(work), vehicle);

        if vehicle.id.is_some() {
            fault.cause = format!("with {vehicle}, {}", fault.cause);
        }
        if instance.vehicles().len() > 1 {
            fault.cause += ", and no other type can serve it";
        }
        fault
    }

    fn describe(self, instance: &Instance, duty: Duty<'_>, vehicle: &Vehicle) -> Fault {
        let mend_network = if instance.has_closures() {
            "add the missing street, check the closed and one-way streets and turns, or set skip_unreachable"
        } else {
            "add the missing street, check the one-way streets and turns, or set skip_unreachable"
        };
        let alone = format!("a route that serves only {duty}");
        let kind = duty.kind;

        match self {
            Self::Unreachable => Fault::new(
                "unreachable_street",
                format!("{duty} cannot be reached from the depot"),
                mend_network,
            ),
            Self::NoWayBack => {
                let returns = vehicle.end.as_ref() == Some(&vehicle.depot);
                let end = if returns { "back to the depot" } else { "to the end of the route" };
                let by_dump = if instance.dumps.is_empty() { "" } else { " by a dump" };
                Fault::new(
                    "no_way_back",
                    format!("{duty} cannot be left: no way leads {end}{by_dump}"),
                    mend_network,
                )
            }
            Self::OverLimit { cost } => {
                let limit = vehicle.max_route_cost.unwrap_or_default();
                let cause = format!("{alone} costs {cost}, above the max_route_cost of {limit}");
                Fault::new("route_limit_too_low", cause, format!("raise the limit or split the {kind}"))
            }
            Self::Late(Lateness::WorkWindow { arrival }) => {
                let closes = ClockTime(duty.windows.last().map_or(arrival, |window| window.closes));
                let arrival = ClockTime(arrival);
                let cause = format!(
                    "{duty} cannot be reached before {arrival}, and its last window closes at {closes}"
                );
                Fault::new(
                    "window_too_early",
                    cause,
                    "let the window close later, or start the shift earlier",
                )
            }
            Self::Late(Lateness::DumpWindow { arrival }) => {
                let cause = format!("{alone} reaches a dump at {}, after it has closed", ClockTime(arrival));
                Fault::new(
                    "dump_closed",
                    cause,
                    format!("keep a dump open for longer, or serve the {kind} earlier"),
                )
            }
            Self::Late(Lateness::Shift { end }) => {
                let shift = vehicle.shift.unwrap_or_default();
                let cause = format!("{alone} ends at {}, after the shift {shift}", ClockTime(end));
                Fault::new(
                    "shift_too_short",
                    cause,
                    format!("lengthen the shift, or check the {kind}'s times and windows"),
                )
            }
            Self::Late(Lateness::Break) => {
                let window = vehicle.rest.map(|rule| rule.window).unwrap_or_default();
                let cause = format!("{alone} has no time for the break, which is due {window}");
                Fault::new("no_time_for_break", cause, "widen the break's window, or lengthen the shift")
            }
        }
    }
}

/// For a street that is closed to every type that might serve it.
pub(super) fn no_server(duty: Duty<'_>) -> Fault {
    let whom = if duty.served_by.is_empty() { "every vehicle" } else { "every type in its served_by" };
    let remedy = "check its closed_to and its limits on weight, height and width, or set skip_unreachable";
    Fault::new("no_vehicle_may_serve", format!("{duty} is closed to {whom}"), remedy)
}
