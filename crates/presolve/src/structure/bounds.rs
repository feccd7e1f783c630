//! The bounds that sums and clauses imply, by bounds consistency and unit propagation, to a fixpoint or to a budget.

use conche_model::{BoolVar, Expr, Kind, Model, Relation};

use crate::small::is_small;

/// The budget. Each round reads the whole model, and later ones seldom find much.
const MOST_ROUNDS: usize = 6;

pub(super) struct Bounds {
    ranges: Vec<(i64, i64)>,
    /// Whether a variable is a plain integer whose values are small.
    is_readable: Vec<bool>,
    has_narrowed: bool,
}

impl Bounds {
    /// There are none if they refute the model.
    pub(super) fn implied(model: &Model) -> Option<Self> {
        let ranges: Vec<_> = model.variables().iter().map(|variable| variable.bounds).collect();
        let is_readable = model
            .variables()
            .iter()
            .zip(&ranges)
            .map(|(variable, &(min, max))| variable.is_default() && is_small(min) && is_small(max) && min <= max);
        let mut bounds = Self { is_readable: is_readable.collect(), ranges, has_narrowed: true };
        for _ in 0..MOST_ROUNDS {
            if std::mem::take(&mut bounds.has_narrowed) {
                model.constraints().iter().try_for_each(|kind| bounds.enforce(kind))?;
            }
        }
        Some(bounds)
    }

    pub(super) fn of(&self, var: usize) -> (i64, i64) {
        self.ranges[var]
    }

    pub(super) fn can_read(&self, sum: &Expr) -> bool {
        sum.constant().is_some_and(is_small)
            && sum.terms().iter().all(|&(weight, var)| is_small(weight) && self.is_readable[var.index()])
    }

    fn enforce(&mut self, kind: &Kind) -> Option<()> {
        match kind {
            Kind::Linear { sum, relation: Relation::AtMost, .. } if self.can_read(sum) => self.cap(sum, 1),
            Kind::Linear { sum, relation: Relation::Equal, .. } if self.can_read(sum) => {
                self.cap(sum, 1).and_then(|()| self.cap(sum, -1))
            }
            Kind::Clause(literals) => {
                let value = |literal: &BoolVar| i64::from(!literal.is_negated());
                let is_left =
                    |literal: &&BoolVar| self.of(literal.var().index()) != (1 - value(literal), 1 - value(literal));
                let mut left = literals.iter().filter(is_left);
                match (left.next()?, left.next()) {
                    (unit, None) => self.restrict(unit.var().index(), (value(unit), value(unit))),
                    _ => Some(()),
                }
            }
            _ => Some(()),
        }
    }

    fn restrict(&mut self, var: usize, (min, max): (i64, i64)) -> Option<()> {
        let (old_min, old_max) = self.ranges[var];
        let (min, max) = (old_min.max(min), old_max.min(max));
        self.ranges[var] = (min, max);
        self.has_narrowed |= (min, max) != (old_min, old_max);
        (min <= max).then_some(())
    }

    /// Enforces `sign * sum <= 0`.
    fn cap(&mut self, sum: &Expr, sign: i64) -> Option<()> {
        let terms = || sum.terms().iter().map(|&(weight, var)| (i128::from(sign * weight), var.index()));
        let least = |(weight, var): (i128, usize)| {
            let (min, max) = self.of(var);
            weight * i128::from(if weight > 0 { min } else { max })
        };
        let slack = -i128::from(sign * sum.constant()?) - terms().map(least).sum::<i128>();
        (slack >= 0).then_some(())?;
        terms().try_for_each(|(weight, var)| {
            let (min, max) = self.of(var);
            if weight.abs() * i128::from(max - min) <= slack {
                return Some(());
            }
            let room = (slack / weight.abs()) as i64;
            self.restrict(var, if weight > 0 { (min, min + room) } else { (max - room, max) })
        })
    }
}
