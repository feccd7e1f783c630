//! The load of one bin is the weight of some subset of its candidates.
//!
//! It finds gaps among the subset sums by the `NoSum` test of Shaw (*A Constraint for Bin Packing*), which is linear
//! and incomplete. A gap moves a bound of the load, or rules a candidate in or out. A run takes O(n) for each
//! distinct weight. A reason has the decided candidates, and the ends of the gap for the load.

use conche_engine::{BoolView, Conflict, Context, IntView, Level, Propagator, Reason, Setup, Status, Store, Trigger};

pub(super) struct Knapsack {
    load: IntView,
    /// The weight of each candidate and whether it is inside, the heaviest first.
    candidates: Vec<(i64, BoolView)>,
    open: Vec<(i64, BoolView)>,
}

impl Knapsack {
    pub(super) fn new(load: IntView, candidates: Vec<(i64, BoolView)>) -> Self {
        Self { load, open: Vec::with_capacity(candidates.len()), candidates }
    }

    fn push_decided(&self, store: &Store, reason: &mut Reason) {
        let atoms = self.candidates.iter().flat_map(|&(_, inside)| [inside, !inside]);
        reason.extend(atoms.filter(|&each| store.is_true(each)).map(BoolView::atom));
    }
}

/// Two subset sums with none between them and with `low..=high` between them, if the test finds such.
///
/// `weight(0..count)` falls, and adds up to `total`.
fn gap_around(weight: impl Fn(usize) -> i64, count: usize, total: i64, low: i64, high: i64) -> Option<(i64, i64)> {
    if low <= 0 || high >= total {
        return None;
    }
    // The sum below the gap is made of the `heavy` heaviest weights and those from `light` on. The sum above it is
    // made of the `heavy + 1` weights just before `light`.
    let (mut heavy, mut light, mut heavy_sum, mut light_sum) = (0, count, 0, 0);
    while light_sum + weight(light - 1) < low {
        light -= 1;
        light_sum += weight(light);
    }
    let mut above = weight(light - 1);
    while above <= high {
        heavy_sum += weight(heavy);
        heavy += 1;
        if heavy_sum >= low {
            return None;
        }
        above += weight(light);
        light_sum -= weight(light);
        light += 1;
        while heavy_sum + light_sum >= low {
            above += weight(light) - weight(light - heavy - 1);
            light_sum -= weight(light);
            light += 1;
        }
    }
    Some((heavy_sum + light_sum, above))
}

impl Propagator for Knapsack {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on(self.load, Trigger::Bounds);
        self.candidates.iter().for_each(|&(_, inside)| cx.on(inside, Trigger::Fixed));
    }

    fn level(&self) -> Level {
        Level::Quadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(self.candidates.len());
        let (mut packed, mut total) = (0, 0);
        self.open.clear();
        for &(weight, inside) in &self.candidates {
            if cx.is_true(inside) {
                packed += weight;
            } else if !cx.is_false(inside) {
                total += weight;
                self.open.push((weight, inside));
            }
        }
        let (load, open) = (self.load - packed, &self.open[..]);
        let (low, high) = (cx.min(load), cx.max(load));
        for (bound, sign) in [(low, 1), (high, -1)] {
            let Some((below, above)) = gap_around(|k| open[k].0, open.len(), total, bound, bound) else { continue };
            let (view, from, to) = if sign == 1 { (load, below, above) } else { (-load, -above, -below) };
            let why = cx.because(|store, reason| {
                self.push_decided(store, reason);
                reason.push(view.ge(from + 1));
            });
            return cx.set_min(view, to, why).map(|_| Status::Again);
        }

        let mut first = 0;
        for equals in open.chunk_by(|a, b| a.0 == b.0) {
            let weight = equals[0].0;
            let others = |k: usize| open[k + usize::from(k >= first)].0;
            for taken in [weight, 0] {
                let gap = gap_around(others, open.len() - 1, total - weight, low - taken, high - taken);
                let Some((below, above)) = gap else { continue };
                let why = cx.because(|store, reason| {
                    self.push_decided(store, reason);
                    reason.extend([load.ge(below + taken + 1), load.le(above + taken - 1)]);
                });
                for &(_, inside) in equals {
                    cx.set_true(if taken == 0 { inside } else { !inside }, why)?;
                }
                return Ok(Status::Again);
            }
            first += equals.len();
        }
        Ok(Status::Fixpoint)
    }
}
