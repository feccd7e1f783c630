//! The strength that a constraint claims, and its test.

use conche_engine::{IntView, Store};

use crate::case::any_tuple;

/// What holds at every fixpoint. It is not tested when two arguments share a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Consistency {
    /// Nothing, except that fixed arguments satisfy the constraint.
    Check,
    /// When one argument alone is open, each of its values is in a solution.
    Value,
    /// Each bound is in a solution whose other values are integers within their bounds.
    Bounds,
    /// Each value of the argument at this place is in a solution.
    DomainAt(usize),
    /// Each value of each argument is in a solution.
    Domain,
}

impl Consistency {
    pub(crate) fn verify(self, store: &Store, xs: &[IntView], definition: &dyn Fn(&[i64]) -> bool) {
        // Gaps in such a variable may be written with bounds.
        if self != Self::Bounds && xs.iter().any(|&x| store.is_bounds_only(x)) {
            return;
        }
        let places = match self {
            Self::Check => return,
            Self::Value if xs.iter().filter(|&&x| !store.is_fixed(x)).count() > 1 => return,
            Self::DomainAt(place) => place..place + 1,
            _ => 0..xs.len(),
        };
        let supports = |&x: &IntView| match self {
            Self::Bounds => (store.min(x)..=store.max(x)).collect(),
            _ => store.values(x).collect(),
        };
        let mut choices: Vec<Vec<i64>> = xs.iter().map(supports).collect();
        for place in places {
            let (x, all) = (xs[place], std::mem::take(&mut choices[place]));
            for &value in all.iter().filter(|&&v| self != Self::Bounds || v == store.min(x) || v == store.max(x)) {
                choices[place] = vec![value];
                let supported = any_tuple(&choices, definition);
                assert!(supported, "not {self:?} consistent: {value} of argument {place} has no support in {store:?}");
            }
            choices[place] = all;
        }
    }
}
