//! Ruin and recreate by strings, under simulated annealing (Christiaens and Vanden Berghe, *Slack induction by string
//! removals*).
//!
//! An iteration takes short strings of stops out of a few routes that are near each other, and inserts those stops again
//! one by one. A plan may break its limits on the way, at a price. The search cools again and again, each time from the
//! best plan and more slowly, since it does not know how long it may run.

mod insertion;
mod moves;
mod prices;
mod recreate;
mod ruin;

use std::sync::Arc;

use rand::{Rng, SeedableRng};

use self::insertion::Shortlist;
use self::prices::Prices;
use crate::instance::Instance;
use crate::plan::Plan;
use crate::side::Side;
use crate::{Random, Tuning};

/// No cooling has more iterations for each stop.
const LONGEST_COOLING: f64 = 100_000.0;
/// Where legs are only a guide, they weigh this part of the first plan's cost.
const GUIDANCE: f64 = 0.1;

/// A plan that keeps every limit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    pub(crate) cost: f64,
    pub(crate) tours: Vec<Vec<u32>>,
    /// The values of the side constraints' free decisions.
    free: Vec<i64>,
}

#[derive(Debug)]
pub(crate) struct Annealing {
    instance: Arc<Instance>,
    tuning: Tuning,
    neighbors: Vec<Vec<u32>>,
    pub(crate) plan: Plan,
    pub(crate) side: Side,
    prices: Prices,
    /// The prizes that the plan has lost.
    lost: f64,
    /// What the search minimises of the plan that it has kept.
    value: f64,
    pub(crate) best: Option<Record>,
    /// The stops that this iteration has taken out, or may bring in.
    removed: Vec<u32>,
    shortlist: Shortlist,
    /// For each class, a vehicle that was lately not in use.
    spares: Vec<u32>,
    /// For each vehicle, the last insertion that looked at it.
    marks: Vec<u64>,
    insertions: u64,
    /// The places that are left before one is overlooked.
    until_blink: u32,
    /// The mean cost of a leg, or 0 before the first plan.
    unit: f64,
    /// The iterations of this cooling so far, and how many it has.
    iterations: u64,
    cooling: u64,
    temperature: f64,
    random: Random,
}

impl Annealing {
    pub(crate) fn new(instance: Arc<Instance>, side: Side, tuning: Tuning, seed: u64) -> Self {
        let prices = Prices::prohibitive(&instance);
        let plan =
            Plan::new(Arc::clone(&instance), prices.of_limits(), if instance.tariff.is_guide { 1e-6 } else { 1.0 });
        Self {
            neighbors: Vec::new(),
            shortlist: Shortlist::new(if side.is_idle() { 1 } else { tuning.side_trials }, side.reads_order()),
            spares: instance.classes.iter().map(|class| class[0]).collect(),
            marks: vec![0; instance.vehicles.len()],
            cooling: (tuning.first_cooling * instance.stops.len() as f64) as u64,
            random: Random::seed_from_u64(seed),
            lost: 0.0,
            value: 0.0,
            best: None,
            removed: Vec::new(),
            insertions: 0,
            until_blink: u32::MAX,
            unit: 0.0,
            iterations: 0,
            temperature: 0.0,
            instance,
            tuning,
            plan,
            side,
            prices,
        }
    }

    pub(crate) fn work(&self) -> u64 {
        self.plan.work + self.side.work()
    }

    /// Searches for about this much work.
    pub(crate) fn run(&mut self, work: u64) {
        let end = self.work().saturating_add(work);
        if self.unit == 0.0 {
            self.construct();
        }
        while self.work() < end {
            if self.iterations.is_multiple_of(self.tuning.price_step.1.into()) {
                self.adapt();
            }
            self.iterate();
            self.iterations += 1;
        }
    }

    /// The first plan, which breaks a limit only where it must.
    fn construct(&mut self) {
        let (instance, heard) = (Arc::clone(&self.instance), self.best.clone());
        self.neighbors = instance.neighbors(self.tuning.ruin_neighbors);
        self.plan.work += 4 * instance.nodes().pow(2) as u64;
        match heard {
            Some(record) => self.start_from(&record),
            None => {
                self.plan.set_tours(&vec![Vec::new(); instance.vehicles.len()]);
                self.lost = 0.0;
                self.side.follow_all(&self.plan);
                self.removed.clone_from(&instance.stops);
                self.recreate(f64::INFINITY, true);
                self.drop_unprofitable();
                self.side.follow_all(&self.plan);
                self.side.evaluator.settle(self.prices.of_side());
                self.keep();
            }
        }
        if instance.tariff.is_guide {
            self.plan.rate = GUIDANCE * self.scale().max(1.0) / self.plan.bill.travel.max(1.0);
        }
        self.unit = self.mean_leg();
        self.prices = Prices::starting(&self.plan, self.unit);
        self.until_blink = 0;
        self.reprice();
    }

    /// What a leg between two stops costs in the mean, with the time that it takes.
    fn mean_leg(&self) -> f64 {
        let (mut sum, mut count) = (0.0, 0);
        for (vehicle, route) in self.plan.routes.iter().enumerate().filter(|(_, route)| !route.is_empty()) {
            let inner = if route.legs.len() > 2 { 1..route.legs.len() - 1 } else { 0..route.legs.len() };
            for place in inner.filter(|&place| Some(route.legs[place]) != self.instance.tariff.forbidden) {
                sum += self.plan.rate * (route.legs[place] as f64).abs();
                for clock in self.instance.timed_clocks() {
                    let (leg, shift) =
                        (clock.leg(vehicle, route.nodes[place], route.nodes[place + 1]), clock.shifts[vehicle]);
                    sum += leg.max(0) as f64 * (shift.duration_cost + shift.end_cost) as f64;
                }
                count += 1;
            }
        }
        if sum > 0.0 {
            sum / f64::from(count)
        } else {
            (self.scale() / self.instance.stops.len().max(1) as f64).max(1.0)
        }
    }

    /// Sets the prices and the temperature, and begins the next cooling if it is time.
    fn adapt(&mut self) {
        if self.iterations >= self.cooling {
            let longest = LONGEST_COOLING * self.instance.stops.len() as f64;
            self.cooling = (self.cooling as f64 * self.tuning.slowing).min(longest) as u64;
            self.iterations = 0;
            if let Some(record) = self.best.clone() {
                self.start_from(&record);
            }
        }
        let (Tuning { hottest, coldest, .. }, progress) =
            (self.tuning, self.iterations as f64 / self.cooling.max(1) as f64);
        self.temperature = self.unit * hottest * libm::pow(coldest / hottest, progress);
        if self.prices.adapt(&self.tuning) {
            self.reprice();
        }
    }

    fn reprice(&mut self) {
        self.plan.set_prices(self.prices.of_limits());
        self.value = self.value();
    }

    fn iterate(&mut self) {
        let threshold = self.value - self.temperature * libm::log(1.0 - self.random.random::<f64>());
        let lost = self.lost;
        self.ruin();
        let is_forcing = self.random.random_bool(self.tuning.forcing);
        let is_whole = self.recreate(threshold, is_forcing);
        if is_whole {
            self.drop_unprofitable();
            self.shrink_vehicles();
            self.side.follow(&self.plan, &self.plan.changed, &self.removed);
            self.side.evaluator.settle(self.prices.of_side());
        }
        if is_whole && self.value() <= threshold {
            self.keep();
        } else {
            let changed = if self.side.is_idle() { Vec::new() } else { self.plan.changed.clone() };
            self.plan.take_back();
            self.side.evaluator.take_back();
            self.side.follow(&self.plan, &changed, &self.removed);
            self.lost = lost;
        }
        self.prices.observe(self.plan.broken(), self.side.violation() > 0.0);
        self.plan.work += 100;
    }

    /// The objective, without its constant.
    fn cost(&self) -> f64 {
        let travel = if self.instance.tariff.is_guide { 0.0 } else { self.plan.bill.travel };
        travel + self.plan.bill.fees + self.lost + self.side.cost()
    }

    /// The size of that, without what stands for a vehicle that may not stay at home.
    fn scale(&self) -> f64 {
        (self.cost() + self.instance.tariff.idle as f64).abs()
    }

    fn value(&self) -> f64 {
        self.plan.value(self.plan.bill) + self.lost + self.side_value()
    }

    #[inline]
    fn side_value(&self) -> f64 {
        self.side.cost() + self.prices.of_side() * self.side.violation()
    }

    /// Whether the plan keeps the limits that the instance knows.
    pub(crate) fn keeps_limits(&self) -> bool {
        let is_allowed = |forbidden: i64| {
            self.plan.routes.iter().enumerate().all(|(vehicle, route)| {
                !route.legs.contains(&forbidden)
                    && !(route.is_empty() && self.instance.tariff.openings[vehicle] < -forbidden / 2)
            })
        };
        self.plan.broken() == 0 && self.instance.tariff.forbidden.is_none_or(is_allowed)
    }

    /// The cost of the plan, if it breaks nothing.
    pub(crate) fn feasible_cost(&self) -> Option<f64> {
        (self.side.violation() == 0.0 && self.keeps_limits()).then(|| self.cost())
    }

    fn keep(&mut self) {
        self.plan.keep();
        self.side.evaluator.keep();
        self.value = self.value();
        // Costs are whole numbers, so the margin only hides rounding.
        let is_better = self.best.as_ref().is_none_or(|best| self.cost() < best.cost - 0.5);
        if is_better && self.feasible_cost().is_some() {
            self.record();
        }
    }

    fn record(&mut self) {
        let mut record = self.best.take().unwrap_or_default();
        record.cost = self.cost();
        record.tours.resize(self.plan.routes.len(), Vec::new());
        record.tours.iter_mut().zip(self.plan.tours()).for_each(|(copy, stops)| stops.clone_into(copy));
        record.free.clear();
        record.free.extend(self.side.evaluator.free_values().map(|(_, value)| value));
        self.plan.work += (record.tours.len() + self.instance.stops.len() / 8) as u64;
        self.best = Some(record);
    }

    /// Goes on from `record`.
    pub(crate) fn start_from(&mut self, record: &Record) {
        self.side.evaluator.set_free_values(record.free.iter().copied());
        self.set_tours(&record.tours);
    }

    /// Goes on from these tours, with the free decisions as they are. They become the best plan if they are.
    pub(crate) fn set_tours(&mut self, tours: &[Vec<u32>]) {
        self.plan.set_tours(tours);
        self.side.follow_all(&self.plan);
        let left_out = self.instance.stops.iter().filter(|&&stop| self.plan.slots[stop as usize].is_none());
        self.lost = left_out.filter_map(|&stop| self.instance.prize(stop)).sum();
        self.keep();
    }

    /// Calls `visit` on the plan that `go` leads to, and then goes back to where it was.
    pub(crate) fn at<T>(&mut self, go: impl FnOnce(&mut Self), visit: impl FnOnce(&Self) -> T) -> T {
        let tours = self.plan.tours().map(<[u32]>::to_vec).collect();
        let current = Record { cost: 0.0, tours, free: self.side.evaluator.free_values().map(|it| it.1).collect() };
        go(self);
        let result = visit(self);
        if self.unit > 0.0 {
            self.start_from(&current);
        }
        result
    }
}
