//! Aliases: variables that are `±y + c` for another variable `y` become views of it. A union-find with signs and
//! offsets.

use conche_model::{Expr, Model, Relation};

use crate::small::is_small;

/// `sign * root + offset`
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Alias {
    /// The index of the first variable of the class.
    pub root: usize,
    /// 1 or -1.
    pub sign: i64,
    /// The value when the root is 0.
    pub offset: i64,
}

impl Alias {
    /// This alias, whose root is in turn `outer`.
    fn through(self, outer: Self) -> Self {
        Self { root: outer.root, sign: self.sign * outer.sign, offset: self.sign * outer.offset + self.offset }
    }
}

/// A root or its negation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Signed {
    pub(super) root: u32,
    pub(super) is_negated: bool,
}

/// The classes of variables that are views of one another.
#[derive(Clone, Debug)]
pub struct Aliases {
    parents: Vec<Alias>,
}

impl Aliases {
    pub(super) fn new(model: &Model) -> Self {
        Self { parents: (0..model.var_count()).map(|root| Alias { root, sign: 1, offset: 0 }).collect() }
    }

    /// The variable at index `var`, in terms of the first variable of its class.
    pub fn find(&mut self, var: usize) -> Alias {
        let mut found = Alias { root: var, sign: 1, offset: 0 };
        while self.parents[found.root].root != found.root {
            let parent = self.parents[found.root];
            let halved = parent.through(self.parents[parent.root]);
            self.parents[found.root] = halved;
            found = found.through(halved);
        }
        found
    }

    /// `sum` as two signed roots and a constant, if it has two terms of weight ±1.
    pub(super) fn unit_pair(&mut self, sum: &Expr) -> Option<([Signed; 2], i64)> {
        let &[first @ (1 | -1, _), second @ (1 | -1, _)] = sum.terms() else { return None };
        let mut constant = sum.constant().filter(|&constant| is_small(constant))?;
        let pair = [first, second].map(|(weight, var)| {
            let alias = self.find(var.index());
            constant += weight * alias.offset;
            Signed { root: alias.root as u32, is_negated: weight * alias.sign < 0 }
        });
        Some((pair, constant))
    }

    /// Joins two classes if `sum relation 0` says just that, and tells whether it did.
    pub(super) fn absorb(&mut self, model: &Model, sum: &Expr, relation: Relation) -> bool {
        let (Relation::Equal, &[(a, x), (b, y)], Some(constant)) = (relation, sum.terms(), sum.constant()) else {
            return false;
        };
        let is_plain = |var: usize| {
            let variable = &model.variables()[var];
            variable.is_default() && is_small(variable.bounds.0) && is_small(variable.bounds.1)
        };
        if a == 0 || a.unsigned_abs() != b.unsigned_abs() || constant % a != 0 || !is_small(constant) {
            return false;
        }
        // From here, `left + right + constant / a = 0`.
        let scaled = |alias: Alias, sign: i64| Alias { sign: alias.sign * sign, offset: alias.offset * sign, ..alias };
        let (left, right) = (self.find(x.index()), scaled(self.find(y.index()), b / a));
        let (first, second) = if left.root < right.root { (left, right) } else { (right, left) };
        let offset = -second.sign * (first.offset + second.offset + constant / a);
        let joins = first.root != second.root && is_plain(x.index()) && is_plain(y.index()) && is_small(offset);
        if joins {
            self.parents[second.root] = Alias { root: first.root, sign: -second.sign * first.sign, offset };
        }
        joins
    }
}
