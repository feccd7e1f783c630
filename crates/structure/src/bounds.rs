//! The bounds that sums and clauses imply, by bounds consistency and unit propagation, to a fixpoint or to a budget.

use conche_model::{BoolVar, Expr, IntVar, Kind, Model, Relation};

use crate::{Sum, is_small};

/// The budget. Each round reads the whole model, and later ones seldom find much.
const MOST_ROUNDS: usize = 6;

/// Bounds that hold in every solution. They show a limit that a model states as a constraint and not as a domain.
#[derive(Debug)]
pub struct Bounds {
    ranges: Vec<(i64, i64)>,
    /// Whether a variable is a plain integer whose values are small.
    is_readable: Vec<bool>,
    has_narrowed: bool,
}

/// A variable has no value left.
struct Refuted;

impl Bounds {
    /// There are none if they refute the model.
    pub fn implied(model: &Model) -> Option<Self> {
        let mut bounds = Self { ranges: Vec::new(), is_readable: Vec::new(), has_narrowed: true };
        for variable in model.variables() {
            let (min, max) = variable.bounds;
            bounds.ranges.push((min, max));
            bounds.is_readable.push(variable.is_default() && is_small(min) && is_small(max) && min <= max);
        }
        for _ in 0..MOST_ROUNDS {
            if std::mem::take(&mut bounds.has_narrowed) {
                model.constraints().iter().try_for_each(|kind| bounds.enforce(kind)).ok()?;
            }
        }
        Some(bounds)
    }

    /// The least and the greatest value of `var`.
    pub fn of(&self, var: IntVar) -> (i64, i64) {
        self.ranges[var.index()]
    }

    /// The normal form of `expr` within these bounds, if all its numbers are [small](is_small).
    pub fn sum(&self, expr: &Expr) -> Option<Sum> {
        if !self.can_read(expr) {
            return None;
        }
        let sum = Sum::new(expr.terms().iter().copied(), expr.constant()?, |var| self.of(var))?;
        (is_small(sum.constant) && sum.terms.iter().all(|term| is_small(term.0))).then_some(sum)
    }

    fn can_read(&self, sum: &Expr) -> bool {
        sum.constant().is_some_and(is_small)
            && sum.terms().iter().all(|&(weight, var)| is_small(weight) && self.is_readable[var.index()])
    }

    fn enforce(&mut self, kind: &Kind) -> Result<(), Refuted> {
        if let Kind::Clause(literals) = kind {
            let value = |literal: &BoolVar| i64::from(!literal.is_negated());
            let is_left = |literal: &&BoolVar| self.of(literal.var()) != (1 - value(literal), 1 - value(literal));
            let mut left = literals.iter().filter(is_left);
            if let (unit, None) = (left.next().ok_or(Refuted)?, left.next()) {
                self.restrict(unit.var(), (value(unit), value(unit)))?;
            }
        } else if let Kind::Linear { sum, relation: relation @ (Relation::AtMost | Relation::Equal), .. } = kind
            && self.can_read(sum)
        {
            self.cap(sum, 1)?;
            if *relation == Relation::Equal {
                self.cap(sum, -1)?;
            }
        }
        Ok(())
    }

    fn restrict(&mut self, var: IntVar, (min, max): (i64, i64)) -> Result<(), Refuted> {
        let (old_min, old_max) = self.of(var);
        let (min, max) = (old_min.max(min), old_max.min(max));
        self.ranges[var.index()] = (min, max);
        self.has_narrowed |= (min, max) != (old_min, old_max);
        if min <= max { Ok(()) } else { Err(Refuted) }
    }

    /// Enforces `sign * sum <= 0`.
    fn cap(&mut self, sum: &Expr, sign: i64) -> Result<(), Refuted> {
        let terms = || sum.terms().iter().map(|&(weight, var)| (i128::from(sign * weight), var));
        let least = |(weight, var): (i128, IntVar)| {
            let (min, max) = self.of(var);
            weight * i128::from(if weight > 0 { min } else { max })
        };
        let constant = sum.constant().expect("the sum can be read");
        let slack = -i128::from(sign * constant) - terms().map(least).sum::<i128>();
        if slack < 0 {
            return Err(Refuted);
        }
        for (weight, var) in terms() {
            let (min, max) = self.of(var);
            if weight.abs() * i128::from(max - min) > slack {
                let room = (slack / weight.abs()) as i64;
                self.restrict(var, if weight > 0 { (min, min + room) } else { (max - room, max) })?;
            }
        }
        Ok(())
    }
}
