//! Giving each variable of a model its place in the engine: a variable, a view of another, or an atom.

use conche_constraints::linear::{self, Relation};
use conche_domain::{IntSet, MAX_VALUE};
use conche_engine::{Atom, FAR, IntView, Poster};
use conche_model::{Kind, Model, Role, Variable};
use conche_presolve::{Alias, Fate, Plan};

use crate::Binding;

/// The values that all the members of a class allow its root.
struct Class {
    bounds: (i64, i64),
    values: Option<IntSet>,
}

impl Class {
    fn admit(&mut self, variable: &Variable, alias: Alias) {
        let to_root = |(first, last): (i64, i64)| match alias.sign {
            1 => (first - alias.offset, last - alias.offset),
            _ => (alias.offset - last, alias.offset - first),
        };
        let (min, max) = to_root(variable.bounds);
        self.bounds = (self.bounds.0.max(min), self.bounds.1.min(max));
        if let Some(values) = &variable.values {
            let values = IntSet::from_ranges(values.ranges().iter().copied().map(to_root));
            self.values = Some(self.values.as_ref().map(|ours| ours.intersection(&values)).unwrap_or(values));
        }
    }

    fn domain(&self) -> IntSet {
        let range = (self.bounds.0..=self.bounds.1).into();
        self.values.as_ref().map(|values| values.intersection(&range)).unwrap_or(range)
    }

    /// The lower of its values, if they are just two neighbours.
    fn low_of_two(&self) -> Option<i64> {
        let (min, max) = self.bounds;
        let has = |value| self.values.as_ref().is_none_or(|values| values.contains(value));
        (min > -FAR && max < FAR && max.checked_sub(1) == Some(min) && has(min) && has(max)).then_some(min)
    }
}

pub(super) fn create(poster: &mut Poster<'_>, variable: &Variable, values: IntSet) -> IntView {
    match (&variable.custom, values.bounds()) {
        (_, Some((min, max))) if variable.role == Role::Real => poster.new_ordinal(min, max),
        (Some(make), Some((min, max))) if min >= -MAX_VALUE && max <= MAX_VALUE => {
            poster.new_int_on(|trail| make(trail, &values))
        }
        (None, Some((min, max))) if min == max && min.unsigned_abs() < FAR as u64 => IntView::constant(min),
        _ => poster.new_int_as(values, variable.representation),
    }
}

pub(super) fn bind(model: &Model, plan: &mut Plan, poster: &mut Poster<'_>) -> Vec<Binding> {
    let variables = model.variables();
    let aliases: Vec<Alias> = (0..variables.len()).map(|var| plan.aliases.find(var)).collect();
    let mut classes: Vec<Class> =
        variables.iter().map(|_| Class { bounds: (i64::MIN, i64::MAX), values: None }).collect();
    variables.iter().zip(&aliases).for_each(|(variable, &alias)| classes[alias.root].admit(variable, alias));
    plan.unused.iter().for_each(|&root| classes[root].bounds = (0, 0));
    let low_of_two = |root: usize| classes[root].low_of_two().filter(|_| variables[root].is_default());

    // The two-valued classes wait, since they may turn out to be atoms on the others.
    let mut roots: Vec<Option<Binding>> = (0..variables.len())
        .map(|var| {
            let is_ready = aliases[var].root == var && low_of_two(var).is_none();
            is_ready.then(|| Binding::View(create(poster, &variables[var], classes[var].domain())))
        })
        .collect();
    for (index, kind) in model.constraints().iter().enumerate() {
        let Kind::Reified { holds, inner, both_ways } = kind else { continue };
        // A definition always holds, whatever else is switched off.
        let may_bind = plan.binds_atoms || model.owner(model.constraint_id(index)).is_none();
        if !may_bind || (!both_ways && plan.fates[index] != Fate::Whole) {
            continue;
        }
        let alias = aliases[holds.var().index()];
        let (None, Some(low)) = (roots[alias.root], low_of_two(alias.root)) else {
            continue;
        };
        let view_of = |var: usize| match roots[aliases[var].root]?.through(aliases[var]) {
            Binding::View(view) => Some(view),
            Binding::Atom { .. } => None,
        };
        if let Some(atom) = comparison_atom(poster, inner, view_of) {
            // The Boolean rises with its root if the sign is positive.
            let atom = if (alias.sign == 1) != holds.is_negated() { atom } else { !atom };
            roots[alias.root] = Some(Binding::Atom { atom, low });
            plan.fates[index] = Fate::Absorbed;
        }
    }
    let bind = |&alias: &Alias| {
        let low = classes[alias.root].bounds.0;
        roots[alias.root].get_or_insert_with(|| Binding::View(poster.new_bool().int() + low)).through(alias)
    };
    aliases.iter().map(bind).collect()
}

/// The atom that `kind` is, if it compares one variable with a constant.
fn comparison_atom(poster: &Poster<'_>, kind: &Kind, view_of: impl Fn(usize) -> Option<IntView>) -> Option<Atom> {
    let Kind::Linear { sum, relation, .. } = kind else { return None };
    let &[(weight, var)] = sum.terms() else { return None };
    let x = view_of(var.index()).filter(|&x| *relation == Relation::AtMost || !poster.is_bounds_only(x))?;
    linear::as_atom(poster, &[(weight, x)], *relation, -i128::from(sum.constant()?))
}
