//! What the rest of the model says of a plan.
//!
//! When a route changes, the variables that side constraints read get their new values, and only what depends on those
//! is evaluated again. So a rule that the search does not know costs time in proportion to what it reads.

mod extraction;
mod lags;

use std::sync::Arc;

use conche_local::{Evaluated, Evaluator, Input};
use conche_model::{Assignment, IntVar};
use conche_structure::{Definitions, Structure};

use self::extraction::Extract;
pub(crate) use self::lags::Lag;
use self::lags::Waits;
use crate::instance::{Instance, Meaning, Schedule, Target};
use crate::plan::Plan;

/// A variable that a side constraint reads.
#[derive(Clone, Copy, Debug)]
struct Watched {
    input: Input,
    target: Target,
    bounds: (i64, i64),
}

/// What waits and checks add to one route.
#[derive(Clone, Copy, Debug, Default)]
struct Extra {
    cost: f64,
    violation: f64,
}

#[derive(Debug)]
pub(crate) struct Side {
    instance: Arc<Instance>,
    pub(crate) evaluator: Evaluator,
    /// The place of each output that is read, with its variables by node.
    watched: Vec<(usize, Vec<Option<Watched>>)>,
    /// The clocks that must be worked out for each route.
    clocks: Vec<usize>,
    /// These are for each clock.
    pub(crate) lags: Vec<Vec<Lag>>,
    waits: Vec<Option<Waits>>,
    schedules: Vec<Schedule>,
    /// One for each vehicle, and their sum.
    extras: Vec<Extra>,
    extra: Extra,
    /// Whether some constraints are left to the engine.
    pub(crate) is_partial: bool,
    work: u64,
}

impl Side {
    /// Side constraints that are too large to evaluate are left to the engine. There is none if a domain is empty.
    pub(crate) fn new(structure: &Structure, instance: Arc<Instance>) -> Option<Self> {
        [Evaluated::All, Evaluated::Nothing]
            .into_iter()
            .find_map(|evaluated| Self::of(Extract::new(structure, &instance, evaluated), Arc::clone(&instance)))
    }

    fn of(Extract { model, targets, is_partial }: Extract, instance: Arc<Instance>) -> Option<Self> {
        let inputs: Vec<IntVar> = targets.iter().flatten().flatten().map(|target| target.var).collect();
        let definitions = Definitions::given(&model, inputs.iter().copied());
        let evaluator = Evaluator::new(&model, &definitions, &inputs)?;
        let watch = |target: &Option<Target>| {
            let (target, var) = target.map(|target| (target, target.var))?;
            Some(Watched { input: evaluator.input(var)?, target, bounds: model.variables()[var.index()].bounds })
        };
        let mut watched: Vec<(usize, Vec<_>)> =
            targets.iter().map(|it| it.iter().map(watch).collect()).enumerate().collect();
        watched.retain(|(_, vars)| vars.iter().any(Option::is_some));

        let lags = lags::read(&instance, &model, &definitions, &targets);
        let waits = lags.iter().zip(&instance.clocks).map(|(lags, clock)| {
            (!lags.is_empty() && !clock.is_exact).then(|| Waits::new(lags.clone(), instance.nodes()))
        });
        let is_watched = |clock: usize| watched.iter().any(|it| instance.outputs[it.0].meaning.clock() == Some(clock));
        let clocks =
            (0..instance.clocks.len()).filter(|&clock| instance.clocks[clock].needs_check || is_watched(clock));
        Some(Self {
            clocks: clocks.collect(),
            waits: waits.collect(),
            schedules: instance.clocks.iter().map(|_| Schedule::default()).collect(),
            extras: vec![Extra::default(); instance.vehicles.len()],
            extra: Extra::default(),
            work: 0,
            instance,
            evaluator,
            watched,
            lags,
            is_partial,
        })
    }

    /// Whether it says the same of every plan.
    #[inline]
    pub(crate) fn is_idle(&self) -> bool {
        self.watched.is_empty() && self.clocks.is_empty()
    }

    /// Whether the order of a route matters to it, and not only which stops it has.
    pub(crate) fn reads_order(&self) -> bool {
        let is_vehicle = |output: usize| matches!(self.instance.outputs[output].meaning, Meaning::Vehicle);
        !self.clocks.is_empty() || !self.watched.iter().all(|it| is_vehicle(it.0))
    }

    /// Its part of the objective.
    #[inline]
    pub(crate) fn cost(&self) -> f64 {
        self.evaluator.objective() as f64 + self.extra.cost
    }

    /// It is 0 if all is well, and otherwise at least 1.
    #[inline]
    pub(crate) fn violation(&self) -> f64 {
        self.evaluator.violation() + if self.extra.violation < 0.5 { 0.0 } else { self.extra.violation }
    }

    pub(crate) fn work(&self) -> u64 {
        self.work + self.evaluator.work()
    }

    /// Catches up with `plan`, in which only the routes of `vehicles` have changed, and only `stops` may have gone.
    pub(crate) fn follow(&mut self, plan: &Plan, vehicles: &[u32], stops: &[u32]) {
        if self.is_idle() {
            return;
        }
        for &stop in stops.iter().filter(|&&stop| plan.slots[stop as usize].is_none()) {
            for (output, vars) in &self.watched {
                let value = self.instance.if_left_out(&self.instance.outputs[*output].meaning, stop);
                set(&mut self.evaluator, vars[stop as usize], value);
            }
        }
        let mut waiting = Vec::new();
        for (clock, waits) in self.waits.iter_mut().enumerate() {
            if let Some(waits) = waits {
                self.work += waits.update(clock, plan, &mut self.schedules[clock]);
                waiting.extend(waits.vehicles.iter().filter(|vehicle| !vehicles.contains(vehicle)));
            }
        }
        self.evaluator.update();
        for &vehicle in vehicles.iter().chain(&waiting) {
            self.follow_route(vehicle as usize, &plan.routes[vehicle as usize].nodes);
        }
    }

    /// Catches up with any plan.
    pub(crate) fn follow_all(&mut self, plan: &Plan) {
        let (instance, vehicles): (_, Vec<u32>) = (Arc::clone(&self.instance), (0..plan.routes.len() as u32).collect());
        self.follow(plan, &vehicles, &instance.stops);
        let sum = |part: fn(&Extra) -> f64| self.extras.iter().map(part).sum();
        self.extra = Extra { cost: sum(|extra| extra.cost), violation: sum(|extra| extra.violation) };
    }

    fn follow_route(&mut self, vehicle: usize, nodes: &[u32]) {
        let mut extra = Extra::default();
        for &index in &self.clocks {
            let (clock, schedule) = (&self.instance.clocks[index], &mut self.schedules[index]);
            let waits = self.waits[index].as_ref().filter(|waits| waits.vehicles.contains(&(vehicle as u32)));
            // The plan has paid for what the route comes to without waits.
            clock.values(vehicle, nodes, |_| None, schedule);
            let (paid, mut excess) = (schedule.cost, if clock.needs_check { schedule.excess } else { 0 });
            if let Some(waits) = waits {
                clock.values(vehicle, nodes, |node| waits.release(node), schedule);
                extra.cost += schedule.cost - paid;
                excess = schedule.excess;
            }
            if excess > 0 {
                extra.violation += 1.0 + (excess as f64).sqrt();
            }
        }
        let before = std::mem::replace(&mut self.extras[vehicle], extra);
        self.extra.cost += extra.cost - before.cost;
        self.extra.violation += extra.violation - before.violation;

        let none = Schedule::default();
        for (output, vars) in &self.watched {
            let meaning = &self.instance.outputs[*output].meaning;
            let schedule = meaning.clock().map_or(&none, |clock| &self.schedules[clock]);
            let visit = |node: u32, value| set(&mut self.evaluator, vars[node as usize], value);
            self.instance.on_route(meaning, vehicle, nodes, schedule, visit);
        }
        self.evaluator.update();
        self.work += (4 + nodes.len() * (self.watched.len() + 8 * self.clocks.len())) as u64;
    }

    /// Takes the free decisions of `solution`.
    pub(crate) fn adopt(&mut self, solution: &Assignment) {
        let values: Vec<i64> = self.evaluator.free_values().map(|(var, _)| solution.get(var)).collect();
        self.evaluator.set_free_values(values);
    }

    /// The values of the outputs under the plan that it follows, and of its free decisions. If it is partial, or not
    /// `is_whole`, just the successors.
    pub(crate) fn values(&self, plan: &Plan, is_whole: bool) -> Vec<(IntVar, i64)> {
        let (instance, is_whole) = (&*self.instance, is_whole && !self.is_partial);
        let (mut values, mut schedule) = (Vec::new(), Schedule::default());
        for output in instance.outputs.iter().take(if is_whole { usize::MAX } else { 1 }) {
            let mut put = |node: u32, value: i64| {
                values.extend(output.targets[node as usize].map(|target| (target.var, target.solve(value))));
            };
            for (vehicle, route) in plan.routes.iter().enumerate() {
                if let Some(clock) = output.meaning.clock() {
                    let release = |node| self.waits[clock].as_ref()?.release(node);
                    instance.clocks[clock].values(vehicle, &route.nodes, release, &mut schedule);
                }
                instance.on_route(&output.meaning, vehicle, &route.nodes, &schedule, &mut put);
            }
            for &stop in instance.stops.iter().filter(|&&stop| plan.slots[stop as usize].is_none()) {
                put(stop, instance.if_left_out(&output.meaning, stop));
            }
        }
        if is_whole {
            values.extend(self.evaluator.free_values());
        }
        values
    }
}

#[inline]
fn set(evaluator: &mut Evaluator, watched: Option<Watched>, value: i64) {
    if let Some(Watched { input, target, bounds }) = watched {
        evaluator.set(input, target.solve(value).clamp(bounds.0, bounds.1));
    }
}
