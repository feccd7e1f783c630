//! Raising the loads and times that a model states arc by arc to one rule on routes for each.
//!
//! The implications that a rule restates are dropped, and with them the hidden Booleans that only they needed. A sum or
//! an element that it restates propagates more than the rule does, so that stays, as implied.

use std::sync::Arc;

use conche_model::{Assignment, BoolVar, Global, Kind, Model, Role};
use conche_structure::{Definitions, FlatRoutes};

use crate::{Changes, Context, Infeasible, Keeps, Step, Undo};

pub(super) struct Routes;

impl Step for Routes {
    fn keeps(&self) -> Keeps {
        Keeps::Observed
    }

    fn regroups(&self) -> bool {
        true
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        matches!(kind.as_global(), Some(Global::Circuit { .. } | Global::Subcircuit { .. }))
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let (model, mut changes) = (cx.model(), Changes::default());
        if !model.constraints().iter().any(|kind| self.wakes_on(kind)) {
            return Ok(changes);
        }
        let definitions = Definitions::new(model);
        let mut reader = Reader { cx, definitions: &definitions, is_removed: vec![false; model.constraint_count()] };
        let mut implications = Vec::new();
        for routes in FlatRoutes::all(model, &definitions) {
            for &index in routes.restated.iter().filter(|&&index| !model.is_implied(index)) {
                if !std::mem::replace(&mut reader.is_removed[index], true) {
                    changes.removed.push(index);
                    changes.implied.push((index, model.constraints()[index].clone().into()));
                }
            }
            for (index, kind) in model.constraints().iter().enumerate() {
                if !reader.is_removed[index] && !definitions.is_definition(index) && reader.follows(&routes, kind) {
                    reader.is_removed[index] = true;
                    implications.push(index);
                }
            }
            changes.added.extend(routes.rules.into_iter().map(|rule| (routes.routing.circuit, rule.into())));
        }
        // What stays as implied still needs its variables.
        changes.removed.iter().for_each(|&index| reader.is_removed[index] = false);
        changes.undo = reader.drop_unused_booleans(&mut implications);
        changes.removed.extend(implications);
        Ok(changes)
    }
}

struct Reader<'a> {
    cx: &'a Context,
    definitions: &'a Definitions,
    is_removed: Vec<bool>,
}

/// A constraint, or its negation.
#[derive(Clone, Copy)]
enum Statement<'a> {
    Literal(BoolVar),
    Kind(&'a Kind, bool),
}

impl<'a> Statement<'a> {
    fn of(kind: &'a Kind, is_true: bool) -> Self {
        match kind.as_bool() {
            Some(literal) => Self::Literal(if is_true { literal } else { !literal }),
            None => Self::Kind(kind, is_true),
        }
    }

    fn negated(self) -> Self {
        match self {
            Self::Literal(literal) => Self::Literal(!literal),
            Self::Kind(kind, is_true) => Self::Kind(kind, !is_true),
        }
    }
}

impl<'a> Reader<'a> {
    /// Whether `kind` says that an arc implies what the rules of `routes` ensure.
    fn follows(&self, routes: &FlatRoutes, kind: &'a Kind) -> bool {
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
            return false;
        };
        [sides, [sides[1], sides[0]]].into_iter().any(|[unless, conclusion]| {
            self.arc_of(routes, unless.negated()).is_some_and(|arc| self.is_ensured(routes, arc, conclusion))
        })
    }

    /// What `literal` stands for, if its definition ties it both ways, or if it will go with its one use.
    fn meaning(&self, literal: BoolVar) -> Option<Statement<'a>> {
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

    fn arc_of(&self, routes: &FlatRoutes, premise: Statement<'a>) -> Option<[usize; 2]> {
        match premise {
            Statement::Literal(literal) => self.arc_of(routes, self.meaning(literal)?),
            Statement::Kind(kind, is_true) => routes.arc_of(self.cx.model(), self.definitions, kind, is_true),
        }
    }

    fn is_ensured(&self, routes: &FlatRoutes, arc: [usize; 2], conclusion: Statement<'a>) -> bool {
        match conclusion {
            Statement::Literal(literal) => self.meaning(literal).is_some_and(|it| self.is_ensured(routes, arc, it)),
            Statement::Kind(Kind::Not(inner), is_true) => self.is_ensured(routes, arc, Statement::of(inner, !is_true)),
            Statement::Kind(Kind::Clause(literals), false) => {
                literals.iter().all(|&literal| self.is_ensured(routes, arc, Statement::Literal(!literal)))
            }
            Statement::Kind(kind, is_true) => routes.ensure(self.cx.model(), self.definitions, arc, kind, is_true),
        }
    }

    /// Adds to `removed` the reifications that nothing uses once those are gone. The way back gives each its truth.
    fn drop_unused_booleans(&mut self, removed: &mut Vec<usize>) -> Option<Undo> {
        let (model, definitions) = (self.cx.model(), self.definitions);
        let mut uses: Vec<usize> = (0..model.var_count()).map(|var| definitions.occurrences[var].len()).collect();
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
