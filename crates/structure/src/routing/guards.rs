//! The comparisons that an arc implies: directly, through the Booleans that reify either, or through one clause
//! and the conjunctions under it.

use conche_model::{BoolVar, Expr, IntVar, Kind, Model, Relation};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The condition `var = value`, under which an arc is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Guard {
    pub(super) var: IntVar,
    pub(super) value: i64,
}

type Guards = SmallVec<[Guard; 1]>;

/// `sum <= 0`, or `sum = 0`.
pub(super) struct Comparison {
    pub(super) sum: Expr,
    pub(super) is_equation: bool,
}

impl Comparison {
    /// The comparison that holds when `kind` has this truth value.
    pub(super) fn of(kind: &Kind, is_true: bool) -> Option<Self> {
        if let Kind::Not(inner) = kind {
            return Self::of(inner, !is_true);
        }
        let Kind::Linear { sum, relation, .. } = kind else { return None };
        match (relation, is_true) {
            (Relation::AtMost, true) => Some(Self { sum: sum.clone(), is_equation: false }),
            (Relation::AtMost, false) => Some(Self { sum: 1 - sum.clone(), is_equation: false }),
            (Relation::Equal, true) | (Relation::Differs, false) => Some(Self { sum: sum.clone(), is_equation: true }),
            (Relation::Equal, false) | (Relation::Differs, true) => None,
        }
    }
}

/// The guard under which the comparison `kind` is settled, and its truth then.
pub(super) fn settling(kind: &Kind, settle: &impl Fn(&Expr) -> Option<(Guard, i64)>) -> Option<(Guard, bool)> {
    if let Kind::Not(inner) = kind {
        return settling(inner, settle).map(|(guard, is_true)| (guard, !is_true));
    }
    let Kind::Linear { sum, relation, .. } = kind else { return None };
    let (guard, value) = settle(sum)?;
    let is_true = match relation {
        Relation::AtMost => value <= 0,
        Relation::Equal => value == 0,
        Relation::Differs => value != 0,
    };
    Some((guard, is_true))
}

/// Calls `visit` with a guard, a comparison that it implies, and the index of the constraint which has that comparison.
///
/// For an expression that depends on one variable of the arcs, `settle` gives a guard and the value under it.
pub(super) fn for_each_implied(
    model: &Model,
    settle: impl Fn(&Expr) -> Option<(Guard, i64)>,
    mut visit: impl FnMut(Guard, &Comparison, usize),
) {
    let mut reader = Reader { settle, premises: FxHashMap::default() };
    reader.read_reifications(model);
    reader.read_clauses(model);
    reader.read_conjunctions(model);
    for (index, kind) in model.constraints().iter().enumerate() {
        let mut imply = |guards: Guards, conclusion: &Kind, is_true: bool| {
            if !guards.is_empty()
                && let Some(comparison) = Comparison::of(conclusion, is_true)
            {
                guards.into_iter().for_each(|guard| visit(guard, &comparison, index));
            }
        };
        if let Kind::Reified { holds, inner, both_ways } = kind {
            imply(reader.making_true(*holds), inner, true);
            if *both_ways {
                imply(reader.making_true(!*holds), inner, false);
            }
        } else if let Kind::Any(parts) = kind
            && let [a, b] = &parts[..]
        {
            imply(reader.making_false(a), b, true);
            imply(reader.making_false(b), a, true);
        }
    }
}

struct Reader<F> {
    settle: F,
    /// For a literal, the guards that make it true through other constraints.
    premises: FxHashMap<BoolVar, Guards>,
}

impl<F: Fn(&Expr) -> Option<(Guard, i64)>> Reader<F> {
    fn making_true(&self, literal: BoolVar) -> Guards {
        let mut guards = self.premises.get(&literal).cloned().unwrap_or_default();
        if let Some((guard, 1)) = (self.settle)(&literal.into()) {
            guards.push(guard);
        }
        guards
    }

    fn making_false(&self, kind: &Kind) -> Guards {
        if let Some(literal) = kind.as_bool() {
            return self.making_true(!literal);
        }
        if let Some((guard, false)) = settling(kind, &self.settle) { Guards::from([guard]) } else { Guards::new() }
    }

    fn read_reifications(&mut self, model: &Model) {
        for kind in model.constraints().iter() {
            if let Kind::Reified { holds, inner, both_ways } = kind
                && let Some((guard, is_true)) = settling(inner, &self.settle)
                && (*both_ways || !is_true)
            {
                self.premises.entry(if is_true { *holds } else { !*holds }).or_default().push(guard);
            }
        }
    }

    fn read_clauses(&mut self, model: &Model) {
        let mut implied = Vec::new();
        let mut note =
            |literal: BoolVar, guards: Guards| implied.extend(guards.into_iter().map(|guard| (literal, guard)));
        for kind in model.constraints().iter() {
            if let Kind::Clause(literals) = kind
                && let [a, b] = literals[..]
            {
                note(a, self.making_true(!b));
                note(b, self.making_true(!a));
            } else if let Kind::Any(parts) = kind
                && let [other, last] = &parts[..]
                && let Some(literal) = last.as_bool()
            {
                note(literal, self.making_false(other));
            }
        }
        for (literal, guard) in implied {
            self.premises.entry(literal).or_default().push(guard);
        }
    }

    fn read_conjunctions(&mut self, model: &Model) {
        for kind in model.constraints().iter() {
            if let Kind::Reified { holds, inner, .. } = kind
                && let Kind::Not(negation) = &***inner
                && let Kind::Clause(literals) = &***negation
                && let Some(guards) = self.premises.get(holds).cloned()
            {
                literals.iter().for_each(|&literal| self.premises.entry(!literal).or_default().extend(guards.clone()));
            }
        }
    }
}
