//! Side constraints that make one stop wait for another, such as two visits that must begin together.
//!
//! The times of a route are otherwise as early as they can be, which would seldom satisfy these.

use conche_model::{Expr, IntVar, Model, Relation};
use conche_structure::{Definitions, Sum};
use rustc_hash::FxHashMap;

use crate::instance::{Instance, Meaning, Schedule, Target};
use crate::plan::Plan;

/// Waits are passed on from route to route at most so many times. Those on a cycle would never end.
const MOST_ROUNDS: usize = 8;

/// `value[to] >= value[from] + gap`, on two stops.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lag {
    pub(crate) from: u32,
    pub(crate) gap: i64,
    pub(crate) to: u32,
}

/// The lags that `model` states on each clock, whose variables are among `targets`.
pub(super) fn read(
    instance: &Instance,
    model: &Model,
    definitions: &Definitions,
    targets: &[Vec<Option<Target>>],
) -> Vec<Vec<Lag>> {
    let mut values = FxHashMap::<IntVar, (usize, u32, Target)>::default();
    for (output, targets) in instance.outputs.iter().zip(targets) {
        if let Meaning::Leaving(clock) = output.meaning {
            let own = instance.stops.iter().filter_map(|&stop| Some((stop, targets[stop as usize]?)));
            values.extend(own.map(|(stop, target)| (target.var, (clock, stop, target))));
        }
    }
    let mut lags = vec![Vec::new(); instance.clocks.len()];
    for kind in model.constraints().iter() {
        let sides = [(Relation::AtMost, 1), (Relation::Equal, 1), (Relation::Equal, -1)].into_iter();
        for (sum, sign) in sides.filter_map(|(relation, sign)| Some((kind.as_linear(relation)?, sign))) {
            let Some(sum) = definitions.expand_short(model, &(sum.clone() * sign)) else { continue };
            let [(_, a), (_, b)] = sum.terms[..] else { continue };
            let Some((&a, &b)) = values.get(&a).zip(values.get(&b)).filter(|(a, b)| a.0 == b.0) else { continue };
            for ((clock, from, earlier), (_, to, later)) in [(a, b), (b, a)] {
                let gap = Sum::of(model, &(Expr::from(&sum) - earlier + later));
                if let Some(gap) = gap.filter(|gap| gap.terms.is_empty() && gap.constant.unsigned_abs() < 1 << 50) {
                    lags[clock].push(Lag { from, gap: gap.constant, to });
                }
            }
        }
    }
    lags
}

/// The waits that the lags of one clock ask for.
#[derive(Debug)]
pub(super) struct Waits {
    lags: Vec<Lag>,
    /// The least value of each stop that is in a lag, and its value.
    releases: Vec<Option<i64>>,
    values: Vec<i64>,
    /// The vehicles that have such a stop.
    pub(super) vehicles: Vec<u32>,
}

impl Waits {
    pub(super) fn new(lags: Vec<Lag>, nodes: usize) -> Self {
        Self { lags, releases: vec![None; nodes], values: vec![0; nodes], vehicles: Vec::new() }
    }

    #[inline]
    pub(super) fn release(&self, node: u32) -> Option<i64> {
        self.releases[node as usize]
    }

    /// Finds the least releases for `plan`, and gives the work of that.
    pub(super) fn update(&mut self, clock: usize, plan: &Plan, schedule: &mut Schedule) -> u64 {
        let (clock, mut work) = (&plan.instance.clocks[clock], 0);
        self.vehicles.clear();
        for stop in self.lags.iter().flat_map(|lag| [lag.from as usize, lag.to as usize]) {
            self.releases[stop] = Some(i64::MIN);
            self.vehicles.extend(plan.slots[stop].map(|slot| slot.vehicle));
        }
        self.vehicles.sort_unstable();
        self.vehicles.dedup();
        let mut due = self.vehicles.clone();
        for _ in 0..MOST_ROUNDS {
            for vehicle in due.drain(..).map(|vehicle| vehicle as usize) {
                let route = &plan.routes[vehicle];
                clock.drive(vehicle, &route.nodes, |node| self.releases[node as usize], schedule);
                route
                    .stops()
                    .iter()
                    .zip(&schedule.values[1..])
                    .for_each(|(&stop, &value)| self.values[stop as usize] = value);
                work += 8 * route.nodes.len();
            }
            for &Lag { from, gap, to } in &self.lags {
                let least = self.values[from as usize] + gap;
                if let (Some(_), Some(slot)) = (plan.slots[from as usize], plan.slots[to as usize])
                    && least > self.values[to as usize]
                    && Some(least) > self.releases[to as usize]
                {
                    self.releases[to as usize] = Some(least);
                    due.extend(Some(slot.vehicle).filter(|vehicle| !due.contains(vehicle)));
                }
            }
            work += 2 * self.lags.len();
            if due.is_empty() {
                break;
            }
        }
        work as u64
    }
}
