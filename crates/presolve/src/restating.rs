//! Dropping the implications that a new constraint restates, and with them the hidden Booleans that only they needed.

use std::sync::Arc;

use conche_model::{Assignment, BoolVar, Kind, Model, Role};
use conche_structure::Definitions;

use crate::{Changes, Context, Undo};

/// A constraint, or its negation.
#[derive(Clone, Copy)]
pub(crate) enum Statement<'a> {
    Literal(BoolVar),
    Kind(&'a Kind, bool),
}

impl<'a> Statement<'a> {
    pub(crate) fn of(kind: &'a Kind, is_true: bool) -> Self {
        match kind.as_bool() {
            Some(literal) => Self::Literal(if is_true { literal } else { !literal }),
            None => Self::Kind(kind, is_true),
        }
    }

    pub(crate) fn negated(self) -> Self {
        match self {
            Self::Literal(literal) => Self::Literal(!literal),
            Self::Kind(kind, is_true) => Self::Kind(kind, !is_true),
        }
    }
}

/// The two statements of which `kind` says that one holds.
pub(crate) fn sides(kind: &Kind) -> Option<[Statement<'_>; 2]> {
    let sides = if let Kind::Clause(literals) = kind
        && let [a, b] = literals[..]
    {
        [a, b].map(Statement::Literal)
    } else if let Kind::Any(parts) = kind
        && let [a, b] = &parts[..]
    {
        [a, b].map(|part| Statement::of(part, true))
    } else if let Kind::Reified { holds, inner, both_ways: false } = kind {
        [Statement::Literal(!*holds), Statement::of(inner, true)]
    } else {
        return None;
    };
    Some(sides)
}

pub(crate) struct Restater<'a> {
    cx: &'a Context,
    pub(crate) definitions: &'a Definitions,
    pub(crate) is_removed: Vec<bool>,
}

impl<'a> Restater<'a> {
    pub(crate) fn new(cx: &'a Context, definitions: &'a Definitions) -> Self {
        Self { cx, definitions, is_removed: vec![false; cx.model().constraint_count()] }
    }

    pub(crate) fn model(&self) -> &'a Model {
        self.cx.model()
    }

    /// Marks the constraint at `index` as removed, and tells whether it was not yet.
    pub(crate) fn remove(&mut self, index: usize) -> bool {
        !std::mem::replace(&mut self.is_removed[index], true)
    }

    /// The two constraints, with their truth values, of which the one at `index` says that one holds. It can go if
    /// something else says so.
    pub(crate) fn alternatives(&self, index: usize) -> Option<[(&'a Kind, bool); 2]> {
        let [a, b] = sides(&self.model().constraints()[index]).filter(|_| !self.definitions.is_definition(index))?;
        Some([self.resolved(a)?, self.resolved(b)?])
    }

    fn resolved(&self, statement: Statement<'a>) -> Option<(&'a Kind, bool)> {
        let statement = if let Statement::Literal(literal) = statement { self.implied(literal)? } else { statement };
        match statement {
            Statement::Literal(_) => None,
            Statement::Kind(Kind::Not(inner), is_true) => Some((inner, !is_true)),
            Statement::Kind(kind, is_true) => Some((kind, is_true)),
        }
    }

    /// The [meaning](Self::meaning) of `literal`, if that follows from it.
    fn implied(&self, literal: BoolVar) -> Option<Statement<'a>> {
        let definer = &self.model().constraints()[self.definitions.definer(literal.var().index())?];
        let Kind::Reified { holds, both_ways, .. } = definer else { return None };
        if *both_ways || *holds == literal { self.meaning(literal) } else { None }
    }

    /// What `literal` stands for, if its definition ties it both ways, or if it will go with its one use.
    pub(crate) fn meaning(&self, literal: BoolVar) -> Option<Statement<'a>> {
        let (model, var) = (self.cx.model(), literal.var());
        let Kind::Reified { holds, inner, both_ways } = &model.constraints()[self.definitions.definer(var.index())?]
        else {
            return None;
        };
        let will_go = self.definitions.occurrences[var.index()].len() == 2 && self.is_hidden(var.index());
        (*both_ways || will_go).then(|| Statement::of(inner, *holds == literal))
    }

    fn is_hidden(&self, var: usize) -> bool {
        let model = self.cx.model();
        !self.cx.is_observed(model.var(var)) && model.variables()[var].role == Role::Int
    }

    /// Adds `removed` to `changes`, with the reifications that nothing uses once those are gone, not even a new
    /// constraint. The way back gives each its truth.
    pub(crate) fn remove_with_booleans(&mut self, mut removed: Vec<usize>, changes: &mut Changes) -> Option<Undo> {
        let (model, definitions) = (self.cx.model(), self.definitions);
        let mut uses: Vec<usize> = (0..model.var_count()).map(|var| definitions.occurrences[var].len()).collect();
        for (_, new) in changes.added.iter().chain(&changes.implied).chain(&changes.rewritten) {
            new.kind().for_each_var(|var| uses[var.index()] += 1);
        }
        let (mut dropped, mut place) = (Vec::<(BoolVar, Arc<Kind>)>::new(), 0);
        while let Some(&index) = removed.get(place) {
            place += 1;
            for var in definitions.scope(index) {
                uses[var] -= 1;
                if let (1, Some(definer)) = (uses[var], definitions.definer(var))
                    && let Kind::Reified { holds, inner, .. } = &model.constraints()[definer]
                    && self.is_hidden(var)
                    && !inner.has_reals()
                    && !std::mem::replace(&mut self.is_removed[definer], true)
                {
                    dropped.push((*holds, Arc::clone(inner)));
                    removed.push(definer);
                }
            }
        }
        changes.removed.extend(removed);
        if dropped.is_empty() {
            return None;
        }
        let altered = dropped.iter().map(|(holds, _)| holds.var()).collect();
        let mend = move |model: &Model, values: &mut Assignment| {
            for (holds, inner) in dropped.iter().rev() {
                values.set(holds.var(), (values.satisfies(model, inner) != holds.is_negated()).into());
            }
        };
        Some(Undo::Mend { altered, mend: Arc::new(mend) })
    }
}
