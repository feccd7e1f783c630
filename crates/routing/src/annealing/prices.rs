//! What it costs to break a limit. A price rises while the plan breaks its limit too often, and otherwise falls.

use crate::Tuning;
use crate::instance::Instance;
use crate::plan::{Plan, Route, bit_of};

/// No plan gains as much by any excess.
const PROHIBITIVE: f64 = 1e15;
/// A price stays within this factor of its first value.
const LEEWAY: f64 = 1e5;

#[derive(Clone, Copy, Debug)]
struct Price {
    value: f64,
    first: f64,
    /// The iterations since it last changed after which its limit was broken.
    breaches: u32,
}

/// One for each limit of the instance, and then one for the side constraints.
#[derive(Debug)]
pub(super) struct Prices {
    prices: Vec<Price>,
    iterations: u32,
}

impl Prices {
    fn new(values: impl Iterator<Item = f64>) -> Self {
        Self { prices: values.map(|value| Price { value, first: value, breaches: 0 }).collect(), iterations: 0 }
    }

    pub(super) fn prohibitive(instance: &Instance) -> Self {
        Self::new(std::iter::repeat_n(PROHIBITIVE, instance.limits() + 1))
    }

    /// The share of each limit that one stop takes costs as much as a few times its share of `plan`, and at least a
    /// few times `unit`.
    pub(super) fn starting(plan: &Plan, unit: f64) -> Self {
        let (instance, stops) = (&*plan.instance, plan.instance.stops.len().max(1) as f64);
        let per_stop = 4.0 * unit.max((plan.rate * plan.bill.travel + plan.bill.fees).min(1e4 * unit * stops) / stops);
        let demands = instance.demands.iter().map(|demand| demand.amounts.iter().sum::<i64>() as f64);
        let loads = instance.loads.iter().map(|load| load.at_nodes.iter().map(|it| it.peak()).sum::<i64>() as f64);
        let times = instance.timed_clocks().iter().map(|clock| {
            let of_route = |(vehicle, route): (usize, &Route)| {
                route.nodes.windows(2).map(|leg| clock.leg(vehicle, leg[0], leg[1]).max(0) as f64).sum::<f64>()
            };
            plan.routes.iter().enumerate().map(of_route).sum::<f64>()
        });
        Self::new(demands.chain(loads).chain(times).map(|total| per_stop * stops / total.max(1.0)).chain([per_stop]))
    }

    pub(super) fn of_limits(&self) -> Vec<f64> {
        self.prices[..self.prices.len() - 1].iter().map(|price| price.value).collect()
    }

    #[inline]
    pub(super) fn of_side(&self) -> f64 {
        self.prices[self.prices.len() - 1].value
    }

    /// Hears which limits the plan breaks after an iteration.
    #[inline]
    pub(super) fn observe(&mut self, broken: u32, breaks_side: bool) {
        let (side, limits) = self.prices.split_last_mut().expect("the side constraints have a price");
        limits
            .iter_mut()
            .enumerate()
            .for_each(|(limit, price)| price.breaches += u32::from(broken & bit_of(limit) != 0));
        side.breaches += u32::from(breaks_side);
        self.iterations += 1;
    }

    /// Changes each price by what it has observed, and tells whether that was anything.
    pub(super) fn adapt(&mut self, tuning: &Tuning) -> bool {
        let iterations = std::mem::take(&mut self.iterations);
        for price in self.prices.iter_mut().filter(|_| iterations > 0) {
            let feasible = 1.0 - f64::from(std::mem::take(&mut price.breaches)) / f64::from(iterations);
            let factor = libm::pow(tuning.price_step.0, tuning.feasible_share - feasible);
            price.value = (price.value * factor).clamp(price.first / LEEWAY, price.first * LEEWAY);
        }
        iterations > 0
    }
}
