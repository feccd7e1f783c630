//! A propagator of your own, with its explanation, written against `conche-engine` alone.
//!
//! The test kit checks it, and each of its reasons, against its definition:
//!
//! ```
//! use conche_testkit::{Consistency, check, ints};
//! use example_propagator::Apart;
//!
//! check(ints(2), |cx, v| cx.add(Apart::new(v[0], v[1], 3)), |v| (v[0] - v[1]).abs() >= 3, Consistency::Bounds);
//! ```
//!
//! And the facade makes a constraint of it, which mixes with the others under any learner:
//!
//! ```
//! use conche::{Constraint, IntVar, Learner, Model, Options};
//! use example_propagator::Apart;
//!
//! fn apart(x: IntVar, y: IntVar, gap: i64) -> Constraint {
//!     Constraint::custom("apart", [x, y], move |cx, v, _| cx.add(Apart::new(v[0], v[1], gap)), move |v| (v[0] - v[1]).abs() >= gap)
//! }
//!
//! let mut model = Model::new();
//! let [a, b, c] = ["a", "b", "c"].map(|name| model.int(name, 0..=6));
//! model.post(apart(a, b, 3).and(apart(b, c, 3)));
//! model.post(a.eq(c).or(apart(a, c, 6)));
//! assert_eq!(model.solver_with(Options::new().learner(Learner::Clauses))?.solutions().count(), 22);
//! # Ok::<(), conche::Error>(())
//! ```

use conche_engine::{Change, Conflict, Context, IntView, Level, Past, Propagator, Reason, Setup, Status, Trigger, Why};

/// `|x - y| >= gap`, bounds consistent, in constant time: once one cannot be below the other, it must be above.
#[derive(Debug)]
pub struct Apart {
    /// Both orders, each as the lower and the higher view.
    orders: [(IntView, IntView); 2],
    gap: i64,
}

impl Apart {
    /// The propagator.
    pub fn new(x: IntView, y: IntView, gap: i64) -> Self {
        Self { orders: [(x, y), (y, x)], gap }
    }
}

/// What a change carries to its explanation.
struct Pruning {
    order: usize,
    raises_high: bool,
}

impl From<Pruning> for Why {
    fn from(pruning: Pruning) -> Self {
        (pruning.order << 1 | usize::from(pruning.raises_high)).into()
    }
}

impl From<Change> for Pruning {
    fn from(change: Change) -> Self {
        Self { order: change.payload() >> 1, raises_high: change.payload() & 1 == 1 }
    }
}

impl Propagator for Apart {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        let (x, y) = self.orders[0];
        cx.on_each(&[x, y], Trigger::Bounds);
    }

    fn level(&self) -> Level {
        Level::Immediate
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        for (order, &(low, high)) in self.orders.iter().enumerate() {
            if cx.min(high) + self.gap > cx.max(low) {
                cx.set_min(high, cx.min(low) + self.gap, Pruning { order, raises_high: true })?;
                cx.set_max(low, cx.max(high) - self.gap, Pruning { order, raises_high: false })?;
                return Ok(Status::entailed_if(cx.max(low) + self.gap <= cx.min(high)));
            }
        }
        Ok(Status::Fixpoint)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let Pruning { order, raises_high } = change.into();
        let (low, high) = self.orders[order];
        // Why the other order is out, and then the one bound that the change needs.
        reason.extend([low.le(past.max(low)), high.ge(past.max(low) - self.gap + 1)]);
        reason.push(if raises_high {
            low.ge(change.value(high) - self.gap)
        } else {
            high.le(change.value(low) + self.gap)
        });
    }
}
