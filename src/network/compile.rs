//! From streets and their rules to tasks, ways and ports.

use std::sync::Arc;

use super::dijkstra::Edge;
use super::layout::{Layout, has_virtual_end, is_symmetric, pass_gates};
use super::loads::loads;
use super::scale::Scale;
use super::{Atlas, Cost, Distance, Dumping, FAR, Port, Problem, Score, Service, TaskId, Travel};
use crate::model::{Amount, Figures, Fleet, Id, Instance, Pass, Roads};

/// The longest drive counts at most this many units, which leaves room for rounding below `FAR`.
const DISTANCE_ROOM: i64 = 1 << 28;

/// An instance with its compiled problem, and all that it takes to get from one to the other.
pub struct Network {
    pub instance: Arc<Instance>,
    pub problem: Problem,
    pub atlas: Arc<Atlas>,
    /// The most by which rounding may have raised the cost of a route that is near its limit.
    pub doubt: Cost,
    /// The tasks whose cost was lowered to make up for rounding, in order.
    pub(super) discounted: Vec<TaskId>,
    pub(super) costs: Scale,
    pub(super) layout: Layout,
    /// By edge of the atlas; `None` for a turn.
    pub(super) drives: Vec<Option<Pass>>,
    /// Where routes really end, after any last dump; `None` if they are open.
    pub(super) home: Option<Port>,
}

impl Network {
    /// Compiles a valid instance, as yet without a table of drives. Gives up when `stopped` says so.
    pub fn compile(instance: Arc<Instance>, stopped: &(dyn Fn() -> bool + Sync)) -> Option<Self> {
        let roads = Roads::new(&instance);
        let (layout, costs) = (Layout::new(&instance, &roads), cost_scale(&instance, &roads));
        let port = |site: &Id| roads.site(site).map(|gate| layout.port(gate));
        let (start, home) = (port(&instance.depot)?, instance.end().and_then(port));
        let service = |&pass: &Pass| {
            let [entry, exit] = pass_gates(&roads, pass).map(|gate| layout.port(gate));
            Service { entry, exit, cost: costs.round_up(instance.streets[pass.0].serving_cost(pass.1)) }
        };
        let dump = |dump: &crate::model::Dump| {
            port(&dump.at).map(|at| Service { entry: at, exit: at, cost: costs.round_up(dump.cost) })
        };
        let dumps: Vec<Service> = instance.dumps.iter().map(dump).collect::<Option<_>>()?;

        let edges = roads.links.iter().map(|link| Edge {
            from: link.from,
            to: link.to,
            cost: costs.round_up(link.cost).min(FAR.into()) as Distance,
        });
        if stopped() {
            return None;
        }
        let mut atlas = Atlas::new(roads.vertices, edges.collect(), layout.gates.clone());
        let end = match home.filter(|_| !has_virtual_end(&instance)) {
            Some(home) => home,
            None => {
                let to_home = |dump: &Service| home.map_or(0, |home| atlas.between(dump.exit, home).into());
                let by_dumps = dumps.iter().map(|dump| (dump.entry, dump.cost + to_home(dump)));
                atlas.add_virtual_end(start, &by_dumps.collect::<Vec<_>>())
            }
        };
        // These are long drives, and asked for often.
        atlas.leaving(start);
        atlas.arriving(end);
        for dump in &dumps {
            if stopped() {
                return None;
            }
            atlas.leaving(dump.exit);
            atlas.arriving(dump.entry);
        }
        let atlas = Arc::new(atlas);
        let travel = Arc::new(Travel::on_demand(atlas.clone(), is_symmetric(&instance)));

        let floor = |&pass: &Pass| {
            let (service, gate) = (service(&pass), roads.pass(pass));
            let along = costs.round_up(instance.streets[pass.0].driving_cost(pass.1));
            let has_free_ends = roads.is_node(gate.arrive) && roads.is_node(gate.leave);
            service.cost
                - if has_free_ends {
                    along.min(travel.between(service.entry, service.exit).into())
                } else {
                    along
                }
        };
        let (capacity, demands, patterns) = loads(&instance, &layout.tasks, stopped)?;
        let dump_ways = (layout.tasks.len()..).take(dumps.len()).map(|task| TaskId(task as u32).ways()[0]);
        let dumping = (!dumps.is_empty() && capacity < Problem::UNLIMITED)
            .then(|| Dumping { capacity, ways: dump_ways.collect() });
        let is_unlimited =
            matches!(instance.fleet, Fleet { capacity: None, vehicles: None, max_route_cost: None, .. });
        let problem = Problem {
            services: layout
                .tasks
                .iter()
                .flatten()
                .map(service)
                .chain(dumps.iter().flat_map(|&dump| [dump; 2]))
                .collect(),
            floors: layout.tasks.iter().map(|[one, other]| floor(one).min(floor(other))).collect(),
            demands,
            patterns,
            twins: twins(&layout.tasks),
            days: instance.calendar().working_days().len(),
            travel,
            start,
            end,
            capacity: if dumping.is_some() { Problem::UNLIMITED } else { capacity },
            dumping,
            // Without limits the plan is one route, even where a second would cost no more.
            vehicles: if is_unlimited { Some(1) } else { instance.fleet.vehicles },
            max_route_cost: route_limit(&instance, &roads, costs),
            busy: Vec::new(),
        };
        let drives = roads.links.iter().map(|link| link.pass).collect();
        let mut network =
            Self { problem, atlas, costs, layout, drives, home, instance, doubt: 0, discounted: Vec::new() };
        network.allow_for_rounding();
        Some(network)
    }

    /// Works out all drives now, on the current rayon pool. Gives up when `stopped` says so.
    pub fn tabulated(mut self, stopped: &(dyn Fn() -> bool + Sync)) -> Option<Self> {
        let ports: Vec<Port> = (0..self.atlas.ports() as u32).map(Port).collect();
        self.problem.travel = Arc::new(self.problem.travel.restricted_to(&ports, stopped)?);
        Some(self)
    }

    /// Has each route carry one load, and dump only at its end.
    pub fn forbid_reloading(&mut self) {
        self.problem.capacity = self.problem.load_limit();
        self.problem.dumping = None;
    }

    /// Whether costs are in units that measure them all exactly.
    pub fn is_exact(&self) -> bool {
        self.costs.is_exact()
    }

    /// A score in the instance's own numbers.
    pub fn figures(&self, score: Score) -> Figures {
        Figures {
            cost: self.costs.amount(score.cost),
            vehicles: score.vehicles,
            makespan: self.costs.amount(score.makespan),
        }
    }

    /// The dearest cost, in the problem's unit, that is not above `amount`.
    pub fn cost_within(&self, amount: Amount) -> Cost {
        self.costs.round_down(amount)
    }
}

/// Where one service may have no drive to another, a limit below `FAR` makes such a route infeasible, so
/// long as no real route comes near it.
fn route_limit(instance: &Instance, roads: &Roads<'_>, costs: Scale) -> Cost {
    let limit = instance.fleet.max_route_cost.map_or(Problem::UNLIMITED, |limit| costs.round_down(limit));
    if instance.turns.is_empty() && instance.end() == Some(&instance.depot) {
        return limit;
    }
    let serving = instance
        .passes()
        .filter(|pass| instance.streets[pass.0].is_task())
        .map(|pass| instance.streets[pass.0].serving_cost(pass.1));
    let dearest =
        serving.sum::<Amount>().times(2) + roads.longest_drive().times(4 * instance.task_count() + 2);
    if costs.round_up(dearest) < FAR.into() { limit.min(Cost::from(FAR) - 1) } else { limit }
}

fn twins(tasks: &[[Pass; 2]]) -> Vec<Option<TaskId>> {
    let twin = |task: usize| {
        let other = [task.wrapping_sub(1), task + 1]
            .into_iter()
            .find(|&other| tasks.get(other).is_some_and(|other| other[0].0 == tasks[task][0].0));
        other.map(|other| TaskId(other as u32))
    };
    Some((0..tasks.len()).map(twin).collect::<Vec<_>>())
        .filter(|twins| twins.iter().any(Option::is_some))
        .unwrap_or_default()
}

fn cost_scale(instance: &Instance, roads: &Roads<'_>) -> Scale {
    let others = roads.links.iter().map(|link| link.cost).chain(instance.dumps.iter().map(|dump| dump.cost));
    let serving = || {
        instance
            .tasks()
            .flat_map(|(_, street)| street.directions().iter().map(|&way| street.serving_cost(way)))
    };
    // Service costs are kept in 64 bits, so they need less of the room.
    let dearest_service = Amount::from_billionths(serving().max().unwrap_or_default().billionths() >> 6);
    Scale::fitting(others.chain(serving()), roads.longest_drive().max(dearest_service), DISTANCE_ROOM)
}
