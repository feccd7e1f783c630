//! Aliases: an equation `x = ±y + c` goes, and `±y + c` takes the place of `x` everywhere. A union-find with signs and
//! offsets.

use std::cmp::Reverse;
use std::sync::Arc;

use conche_domain::IntSet;
use conche_model::{IntVar, Kind, Model, Relation, Role};
use conche_structure::is_small;
use rustc_hash::FxHashMap;

use crate::{Alias, Changes, Context, Infeasible, Keeps, Step, Substitution, Undo};

pub(super) struct Aliases;

impl Step for Aliases {
    fn keeps(&self) -> Keeps {
        Keeps::Solutions
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        equated(kind).is_some()
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let (model, mut changes) = (cx.model(), Changes::default());
        if !model.constraints().iter().any(|kind| self.wakes_on(kind)) {
            return Ok(changes);
        }
        let (mut classes, mut removed_vars) = (Classes::new(model), Vec::new());
        for (index, kind) in model.constraints().iter().enumerate() {
            if let Some(var) = equated(kind).and_then(|(x, alias)| classes.join(x, alias)) {
                changes.removed.push(index);
                removed_vars.push(var);
            }
        }
        if removed_vars.is_empty() {
            return Ok(changes);
        }

        // A root keeps the values that all its aliases allow.
        let mut narrowed = model.clone();
        for (&var, &constraint) in removed_vars.iter().zip(&changes.removed) {
            let Alias { root, sign, offset } = classes.find(var);
            let to_root = |&(first, last): &(i64, i64)| {
                if sign == 1 { (first - offset, last - offset) } else { (offset - last, offset - first) }
            };
            let allowed = IntSet::from_ranges(model.variables()[var.index()].domain().ranges().iter().map(to_root));
            let own = narrowed.variables()[root.index()].domain();
            let shared = own.intersection(&allowed);
            if shared.is_empty() {
                return Err(Infeasible { constraint });
            }
            if shared != own {
                narrowed.replace_values(root, shared.clone());
                changes.domains.push((root, shared));
            }
        }

        let substitution: Substitution = removed_vars.into_iter().map(|var| (var, classes.find(var))).collect();
        for (index, kind) in model.constraints().iter().enumerate() {
            if changes.removed.binary_search(&index).is_err() {
                changes
                    .rewritten
                    .extend(substitution.constraint(&narrowed, kind).map(|constraint| (index, constraint)));
            }
        }
        let overflows = changes.rewritten.iter().any(|(_, constraint)| model.validate(constraint).is_err())
            || model.objective().is_some_and(|objective| substitution.expr(objective.expr()).fault().is_some());
        changes.undo = Some(Undo::Substitute(Arc::new(substitution)));
        Ok(if overflows { Changes::default() } else { changes })
    }
}

/// The variable and the alias that `kind` says are equal.
fn equated(kind: &Kind) -> Option<(IntVar, Alias)> {
    let sum = kind.as_linear(Relation::Equal)?;
    let (&[(a, x), (b, y)], Some(constant)) = (sum.terms(), sum.constant()) else { return None };
    if a == 0 || a.unsigned_abs() != b.unsigned_abs() || constant % a != 0 || !is_small(constant) {
        return None;
    }
    Some((x, Alias { root: y, sign: -(b / a), offset: -(constant / a) }))
}

/// `inner`, whose root is in turn `outer`.
fn compose(inner: Alias, outer: Alias) -> Alias {
    Alias { root: outer.root, sign: inner.sign * outer.sign, offset: inner.sign * outer.offset + inner.offset }
}

/// What can only be replaced by its like. The greater stays as the root.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Integer,
    /// It may be a literal.
    Boolean,
    /// A set names it by its place, so it cannot be replaced at all.
    PartOfSet,
}

struct Classes<'a> {
    model: &'a Model,
    /// A root has none.
    parents: FxHashMap<IntVar, Alias>,
    /// For each root, the least index in its class, and how often the constraints name the class.
    firsts: Vec<u32>,
    uses: Vec<u32>,
}

impl<'a> Classes<'a> {
    fn new(model: &'a Model) -> Self {
        let mut uses = vec![0; model.var_count()];
        model.constraints().iter().for_each(|kind| kind.for_each_var(|var| uses[var.index()] += 1));
        Self { model, parents: FxHashMap::default(), firsts: (0..model.var_count() as u32).collect(), uses }
    }

    fn find(&mut self, var: IntVar) -> Alias {
        let mut found = Alias { root: var, sign: 1, offset: 0 };
        while let Some(mut parent) = self.parents.get(&found.root).copied() {
            if let Some(&grandparent) = self.parents.get(&parent.root) {
                parent = compose(parent, grandparent);
                self.parents.insert(found.root, parent);
            }
            found = compose(found, parent);
        }
        found
    }

    /// There is none for a variable that must stay as it is.
    fn rank(&self, var: IntVar) -> Option<Rank> {
        let variable = &self.model.variables()[var.index()];
        let (min, max) = variable.bounds;
        if !variable.is_default() || !is_small(min) || !is_small(max) {
            None
        } else if variable.role == Role::Set {
            Some(Rank::PartOfSet)
        } else if self.model.as_bool(var).is_some() {
            Some(Rank::Boolean)
        } else {
            Some(Rank::Integer)
        }
    }

    /// Joins two classes by `x = alias` if it can, and returns the variable that is no longer a root.
    fn join(&mut self, x: IntVar, alias: Alias) -> Option<IntVar> {
        let (mut stays, mut goes) = (self.find(x), compose(alias, self.find(alias.root)));
        let (rank, other_rank) = (self.rank(stays.root)?, self.rank(goes.root)?);
        // Of two that are equal, the more used stays, so that less is rewritten. Of any others, the earlier does.
        let are_equal = (stays.sign, stays.offset) == (goes.sign, goes.offset);
        let claim = |root: usize| (if are_equal { self.uses[root] } else { 0 }, Reverse(self.firsts[root]));
        if (rank, claim(stays.root.index())) < (other_rank, claim(goes.root.index())) {
            std::mem::swap(&mut stays, &mut goes);
        }
        let (sign, offset) = (goes.sign * stays.sign, goes.sign * (stays.offset - goes.offset));
        let can_go = match rank.min(other_rank) {
            Rank::Integer => is_small(offset),
            Rank::Boolean => matches!((sign, offset), (1, 0) | (-1, 1)),
            Rank::PartOfSet => false,
        };
        if !can_go || stays.root == goes.root {
            return None;
        }
        self.parents.insert(goes.root, Alias { root: stays.root, sign, offset });
        let (root, other) = (stays.root.index(), goes.root.index());
        self.firsts[root] = self.firsts[root].min(self.firsts[other]);
        self.uses[root] += self.uses[other];
        Some(goes.root)
    }
}
