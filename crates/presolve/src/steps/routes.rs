//! Raising the loads and times that a model states arc by arc to one rule on routes for each.
//!
//! The implications that a rule restates are dropped, and with them the hidden Booleans that only they needed. A sum or
//! an element that it restates propagates more than the rule does, so that stays, as implied.

use conche_model::{Global, Kind};
use conche_structure::{Definitions, FlatRoutes};

use crate::restating::{Restater, Statement, sides};
use crate::{Changes, Context, Infeasible, Keeps, Step};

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
        let mut reader = Restater::new(cx, &definitions);
        let mut implications = Vec::new();
        for routes in FlatRoutes::all(model, &definitions) {
            for &index in routes.restated.iter().filter(|&&index| !model.is_implied(index)) {
                if reader.remove(index) {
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
        changes.undo = reader.remove_with_booleans(implications, &mut changes);
        Ok(changes)
    }
}

impl<'a> Restater<'a> {
    /// Whether `kind` says that an arc implies what the rules of `routes` ensure.
    fn follows(&self, routes: &FlatRoutes, kind: &'a Kind) -> bool {
        let Some(sides) = sides(kind) else { return false };
        [sides, [sides[1], sides[0]]].into_iter().any(|[unless, conclusion]| {
            self.arc_of(routes, unless.negated()).is_some_and(|arc| self.is_ensured(routes, arc, conclusion))
        })
    }

    fn arc_of(&self, routes: &FlatRoutes, premise: Statement<'a>) -> Option<[usize; 2]> {
        match premise {
            Statement::Literal(literal) => self.arc_of(routes, self.meaning(literal)?),
            Statement::Kind(kind, is_true) => routes.arc_of(self.model(), self.definitions, kind, is_true),
        }
    }

    fn is_ensured(&self, routes: &FlatRoutes, arc: [usize; 2], conclusion: Statement<'a>) -> bool {
        match conclusion {
            Statement::Literal(literal) => self.meaning(literal).is_some_and(|it| self.is_ensured(routes, arc, it)),
            Statement::Kind(Kind::Not(inner), is_true) => self.is_ensured(routes, arc, Statement::of(inner, !is_true)),
            Statement::Kind(Kind::Clause(literals), false) => {
                literals.iter().all(|&literal| self.is_ensured(routes, arc, Statement::Literal(!literal)))
            }
            Statement::Kind(kind, is_true) => routes.ensure(self.model(), self.definitions, arc, kind, is_true),
        }
    }
}
