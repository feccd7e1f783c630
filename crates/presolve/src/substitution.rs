//! Variables that are `±y + c` for another variable `y`, and putting that in their place.

use conche_model::{BoolVar, Constraint, Expr, IntVar, Kind, Model};
use rustc_hash::FxHashMap;

/// `sign * root + offset`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alias {
    /// The variable that stays. It is a Boolean if the alias is one.
    pub root: IntVar,
    /// 1 or -1.
    pub sign: i64,
    /// The value when the root is 0.
    pub offset: i64,
}

/// Removed variables, each with its alias. No root is among them.
#[derive(Clone, Debug, Default)]
pub struct Substitution(FxHashMap<IntVar, Alias>);

impl FromIterator<(IntVar, Alias)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (IntVar, Alias)>>(aliases: I) -> Self {
        Self(aliases.into_iter().collect())
    }
}

impl Substitution {
    /// Each variable with its alias, in no set order.
    pub fn iter(&self) -> impl Iterator<Item = (IntVar, Alias)> {
        self.0.iter().map(|(&var, &alias)| (var, alias))
    }

    pub(crate) fn root(&self, var: IntVar) -> IntVar {
        self.0.get(&var).map_or(var, |alias| alias.root)
    }

    /// `expr` on the roots. That may overflow.
    pub fn expr(&self, expr: &Expr) -> Expr {
        let term = |&(weight, var): &(i64, IntVar)| match self.0.get(&var) {
            Some(alias) => (weight, alias.sign * alias.root + alias.offset),
            None => (weight, var.into()),
        };
        Expr::weighted(expr.terms().iter().map(term)) + expr.constant().unwrap_or(i64::MIN)
    }

    fn affects(&self, kind: &Kind) -> bool {
        let mut is_affected = false;
        kind.for_each_var(|var| is_affected |= self.0.contains_key(&var));
        is_affected
    }

    /// `kind` on the roots, if it names a removed variable. That may overflow.
    pub fn constraint(&self, model: &Model, kind: &Kind) -> Option<Constraint> {
        if !self.affects(kind) {
            return None;
        }
        let literal = |b: BoolVar| {
            let Some(alias) = self.0.get(&b.var()) else { return b };
            let root = model.as_bool(alias.root).expect("the root of a Boolean is a Boolean");
            if b.is_negated() == (alias.sign == 1) { !root } else { root }
        };
        if let &Kind::Reified { holds, ref inner, both_ways } = kind
            && !self.affects(inner)
        {
            // What is reified stays shared with the original.
            return Some(Kind::Reified { holds: literal(holds), inner: inner.clone(), both_ways }.into());
        }
        Some(kind.substituted(&mut |expr| self.expr(expr), &literal).into())
    }
}
