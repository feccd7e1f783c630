//! A value for each variable of a model, and what expressions and constraints come to under it.

mod expression;
mod real;

use conche_constraints::linear::Relation;
use conche_domain::IntSet;

use crate::formula::Term;
use crate::{BoolVar, Expr, IntVar, Kind, Model, RealVar, SetTerm};

/// A value for each variable of a model. Its methods panic for a variable that the model did not have.
#[derive(Clone, Debug, Default)]
pub struct Assignment {
    /// A real's word is the bits of its float.
    pub(crate) words: Vec<i64>,
}

impl Assignment {
    /// Gives each variable of `model` the value 0.
    pub fn new(model: &Model) -> Self {
        Self { words: vec![0; model.var_count()] }
    }

    /// Sets an integer, or a member or the size of a set.
    #[inline]
    pub fn set(&mut self, var: IntVar, value: i64) {
        self.words[var.index()] = value;
    }

    /// Replaces all the values, in the order of the variables' indices. Each real must then be set by itself.
    pub fn set_all(&mut self, values: impl IntoIterator<Item = i64>) {
        self.words.clear();
        self.words.extend(values);
    }

    /// Sets a real.
    pub fn set_real(&mut self, var: RealVar, value: f64) {
        self.words[var.codes.index()] = value.to_bits() as i64;
    }

    /// The value of an integer, or of a member or the size of a set.
    #[inline]
    pub fn get(&self, var: IntVar) -> i64 {
        self.words[var.index()]
    }

    /// The value of a real.
    pub fn real(&self, var: RealVar) -> f64 {
        f64::from_bits(self.get(var.codes) as u64)
    }

    /// The value of a Boolean.
    #[inline]
    pub fn is_true(&self, b: BoolVar) -> bool {
        (self.get(b.var) == 1) != b.is_negated
    }

    /// The value of a set of `model`, or of a constant one.
    pub fn elements(&self, model: &Model, set: &SetTerm) -> IntSet {
        match &set.0 {
            Term::Constant(elements) => elements.clone(),
            Term::Var(var) => {
                let envelope = model.envelope(*var).expect("the set is of another model");
                let members = envelope.iter().zip(var.members());
                members.filter(|&(_, member)| self.get(member) == 1).map(|(element, _)| element).collect()
            }
        }
    }

    /// The value of an expression, unless it overflows or is not linear. See also [`Model::evaluate`].
    #[inline]
    pub fn sum(&self, expr: &Expr) -> Option<i128> {
        let add =
            |sum: i128, &(weight, var): &(i64, IntVar)| sum.checked_add(i128::from(weight) * i128::from(self.get(var)));
        expr.terms().iter().try_fold(expr.constant()?.into(), add)
    }

    #[inline]
    fn int(&self, expr: &Expr) -> Option<i64> {
        self.sum(expr)?.try_into().ok()
    }

    /// The truth value of a constraint on the variables of `model`.
    ///
    /// There is none if an argument overflows, or if rounding leaves a comparison of reals in too much doubt. Reals
    /// get no tolerance here: two sides are equal only if the rounding of their own operations can explain the gap.
    pub fn truth(&self, model: &Model, kind: &Kind) -> Option<bool> {
        let mut fits = true;
        let mut argument = |expr: &Expr| {
            let value = self.int(expr);
            fits &= value.is_some();
            value.unwrap_or_default()
        };
        Some(match kind {
            Kind::Linear { sum, relation: Relation::Equal, .. } => self.sum(sum)? == 0,
            Kind::Linear { sum, relation: Relation::Differs, .. } => self.sum(sum)? != 0,
            Kind::Linear { sum, .. } => self.sum(sum)? <= 0,
            Kind::Member { expr, values } => values.contains(self.int(expr)?),
            Kind::Clause(literals) => literals.iter().any(|&literal| self.is_true(literal)),
            Kind::Any(parts) => return self.truth_of_any(model, parts),
            Kind::Parts(parts) => parts.iter().try_fold(true, |all, part| Some(all & self.truth(model, part)?))?,
            Kind::Not(inner) => !self.truth(model, inner)?,
            Kind::Reified { holds, inner, both_ways: false } => !self.is_true(*holds) || self.truth(model, inner)?,
            Kind::Reified { holds, inner, both_ways: true } => self.is_true(*holds) == self.truth(model, inner)?,
            Kind::Iff(pair) => self.truth(model, &pair[0])? == self.truth(model, &pair[1])?,
            Kind::Global { global, .. } => {
                let on_values = global.map(&mut argument);
                return fits.then(|| on_values.holds());
            }
            Kind::Set(constraint) => {
                let on_values = constraint.map(|set| self.elements(model, set), &mut argument);
                return fits.then(|| on_values.holds());
            }
            Kind::Real(constraint) => self.truth_on_reals(constraint)?,
            Kind::Invalid(_) => return None,
        })
    }

    fn truth_of_any(&self, model: &Model, parts: &[Kind]) -> Option<bool> {
        let mut verdict = Some(false);
        for part in parts {
            match self.truth(model, part) {
                Some(true) => return Some(true),
                Some(false) => {}
                None => verdict = None,
            }
        }
        verdict
    }

    /// Whether the values satisfy a posted constraint.
    ///
    /// That is its [`truth`](Self::truth), except that an equation or a weak inequality of reals that is required may
    /// be off by 10^-6, or by 10^-12 of its largest term if that is more. The variables of a sum raise that to 10^-3 at
    /// most. A comparison that a Boolean implies, or that is equivalent to something else, gets no tolerance, or else
    /// the Booleans of two opposite comparisons could both be true.
    pub fn satisfies(&self, model: &Model, kind: &Kind) -> bool {
        self.makes(model, kind, true)
    }

    fn makes(&self, model: &Model, kind: &Kind, is_true: bool) -> bool {
        if let Kind::Not(inner) = kind {
            return self.makes(model, inner, !is_true);
        }
        if let Kind::Real(constraint) = kind {
            return self.nearly_makes(constraint, is_true);
        }
        if let Kind::Any(parts) = kind {
            if !is_true {
                return parts.iter().all(|part| self.makes(model, part, false));
            }
            // With a Boolean among its parts, a disjunction is an implication.
            if !parts.iter().any(|part| matches!(part, Kind::Clause(_))) {
                return parts.iter().any(|part| self.makes(model, part, true));
            }
        }
        self.truth(model, kind) == Some(is_true)
    }
}
