//! Checks what a job asks of its plan's shape against the instance, and says what a plan leaves unmet.

mod pins;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use itertools::Itertools;

use super::spec::Spec;
use super::wish_fields::FlagOrNumber;
use crate::model::{
    Amount, Day, EarlierPlan, Fault, Faults, Id, Instance, PartialRoute, Plan, Step, UncheckedRoute, Work,
};
use crate::network::{Keep, Wishes};

impl Spec {
    /// Whether `wishes` may refuse more than `check` and `check_without_start` do.
    pub fn depends_on_instance(&self) -> bool {
        self.routes.is_some() || !self.pins.is_empty() || !self.locked_routes.is_empty()
    }

    /// The fields on the plan's shape, in the instance's own terms.
    pub fn wishes(&self, instance: &Instance, start_from: Option<&[PartialRoute]>) -> Result<Wishes, Faults> {
        let mut wishes = Wishes {
            compact: self.compact.map(|compact| match compact {
                FlagOrNumber::Flag(_) => 1.0,
                FlagOrNumber::Number(strength) => strength,
            }),
            balance: self.balance,
            routes: self.routes,
            keep: self.keep.map(|keep| match keep {
                FlagOrNumber::Flag(_) => Keep::Usual,
                FlagOrNumber::Number(price) => Keep::Price(Amount::from_f64(price)),
            }),
            ..Wishes::default()
        };

        let mut faults = Faults::default();
        if let Some(routes) = self.routes
            && let Err(fault) = check_route_count(instance, routes)
        {
            faults.push(fault.at("/routes"));
        }
        let Some(routes) = start_from else {
            faults.append(self.check_without_start());
            return faults.or(wishes);
        };

        if !self.pins.is_empty() || !self.locked_routes.is_empty() {
            let earlier = EarlierPlan::new(instance, routes);
            wishes.locked = self.locked(&earlier, routes.len(), &mut faults);
            wishes.pins =
                pins::resolve(&self.pins, instance, &earlier, routes.len(), &wishes.locked, &mut faults);
            check_held_routes(&wishes, &earlier, &mut faults);
        }
        if wishes.keeps_numbers() {
            wishes.earlier = routes.to_vec();
        }
        faults.or(wishes)
    }

    /// `count` is the number of routes in the earlier plan.
    fn locked(
        &self,
        earlier: &EarlierPlan<'_>,
        count: usize,
        faults: &mut Faults,
    ) -> Vec<(usize, UncheckedRoute)> {
        let mut pointers = BTreeMap::new();
        for (position, &number) in self.locked_routes.iter().enumerate() {
            let pointer = format!("/locked_routes/{position}");
            if number > count {
                faults.push(pins::no_such_route(number, count).at(pointer));
            } else {
                pointers.entry(number - 1).or_insert(pointer);
            }
        }
        if pointers.is_empty() {
            return Vec::new();
        }

        let indices = pointers.keys().copied().collect_vec();
        let whole = match earlier.whole(&indices) {
            Ok(whole) => whole,
            Err(fault) => {
                faults.push(fault.at("/start_from"));
                return Vec::new();
            }
        };

        // One change to an instance can break a route at many steps, and the first says enough.
        for (index, reason) in whole.objections.into_iter().unique_by(|&(index, _)| index) {
            let cause = format!("route {} cannot stay as it is: {reason}", index + 1);
            let remedy = "unlock it, and use keep to change it as little as possible";
            faults.push(Fault::new("locked_route_infeasible", cause, remedy).at(&pointers[&index]));
        }
        indices.into_iter().zip(whole.routes).collect()
    }
}

fn check_route_count(instance: &Instance, routes: usize) -> Result<(), Fault> {
    let of_all_types: Option<usize> = instance.vehicles().iter().map(|vehicle| vehicle.count).sum();
    if let Some(fleet) = instance.fleet.vehicles.into_iter().chain(of_all_types).min()
        && routes > fleet
    {
        let cause = format!("routes is {routes}, but the fleet has {fleet} vehicles");
        return Err(Fault::new(
            "too_many_routes",
            cause,
            format!("ask for at most {fleet}, or add vehicles"),
        ));
    }

    let duties = instance.work().map(|work| instance.duty(work));
    let services: usize = duties.map(|duty| duty.services() * duty.visits).sum();
    let most = services / instance.calendar().working_days().len().max(1);
    if routes > most {
        let cause = format!("routes is {routes}, but there is work for at most {most} on each day");
        return Err(Fault::new("too_many_routes", cause, "ask for fewer, or leave routes out"));
    }
    Ok(())
}

/// Refuses pins and locks that hold more routes on one day than are asked for.
fn check_held_routes(wishes: &Wishes, earlier: &EarlierPlan<'_>, faults: &mut Faults) {
    let Some(wanted) = wishes.routes else { return };
    let locked = wishes.locked.iter().filter(|(_, route)| !route.steps.is_empty()).map(|&(index, _)| index);
    let held: BTreeSet<usize> = wishes.pins.iter().map(|&(_, index)| index).chain(locked).collect();

    let most = held.into_iter().counts_by(|index| earlier.day_of(index)).into_values().max().unwrap_or(0);
    if most > wanted {
        let cause = format!("routes is {wanted}, but pins and locks hold {most} routes on one day");
        faults.push(
            Fault::new("conflicting_fields", cause, "ask for more routes, or hold fewer").at("/routes"),
        );
    }
}

/// Whether each pinned street has a whole service on its route.
pub(super) fn honours_pins(wishes: &Wishes, instance: &Instance, plan: &Plan) -> bool {
    if wishes.pins.is_empty() {
        return true;
    }

    let mut served: HashMap<(bool, &Id, usize), usize> = HashMap::new();
    for (index, route) in plan.routes.iter().enumerate() {
        for step in &route.steps {
            if let Step::Serve { street: id, .. } | Step::Stop { stop: id, .. } = step {
                *served.entry((matches!(step, Step::Stop { .. }), id, index)).or_default() += 1;
            }
        }
    }

    wishes.pins.iter().all(|&(work, index)| {
        let duty = instance.duty(work);
        served.get(&(matches!(work, Work::Stop(_)), duty.id, index)) == Some(&duty.visits)
    })
}

/// What the plan does not meet of the wanted balance and number of routes.
pub(super) fn warnings(wishes: &Wishes, plan: &Plan) -> Vec<String> {
    let mut warnings = Vec::new();

    if let (Some(wanted), Some(shape)) = (wishes.balance, plan.shape)
        && shape.imbalance > wanted
    {
        warnings.push(format!(
            "the imbalance is {:.4}, above the balance of {wanted}; allow more time, or ask for other routes",
            shape.imbalance
        ));
    }

    if let Some(wanted) = wishes.routes {
        let mut counts: Vec<(Option<Day>, usize)> =
            plan.days.iter().map(|day| (Some(day.day), day.vehicles)).collect();
        if counts.is_empty() {
            counts.push((None, plan.vehicles));
        }

        if let Some(&(day, count)) = counts.iter().find(|&&(_, count)| count != wanted) {
            let when = day.map(|day| format!(" on day {day}")).unwrap_or_default();
            warnings.push(format!(
                "the plan has {count} routes{when}, not {wanted}; allow more time, or ask for another number"
            ));
        }
    }
    warnings
}
