//! Posting what a model has gained since it was lowered.

use conche_engine::{Atom, Engine, Source};
use conche_model::{BoolVar, Error, IntVar, Kind, Model};

use super::Views;
use crate::{Binding, Bindings};

impl Bindings {
    /// Gives the engine the variables that the model has gained, and its constraints after the first `count`. Those
    /// that are no [definitions](Model::owner) hold while `scope` does, and after an error not at all.
    pub fn extend(&mut self, model: &Model, count: usize, scope: Atom, engine: &mut Engine) -> Result<(), Error> {
        let known = self.list.len();
        let added =
            || (count..model.constraint_count()).map(|index| (model.constraint_id(index), &model.constraints()[index]));
        // A new Boolean that a reification defines is the atom of that constraint, which the relaxation may know.
        let reification = |id, kind: &Kind| -> Option<BoolVar> {
            let Kind::Reified { holds, both_ways: true, .. } = kind else { return None };
            (model.owner(id).is_none() && holds.var().index() >= known).then_some(*holds)
        };
        if known < model.var_count() {
            let mut is_atom = vec![false; model.var_count() - known];
            added()
                .filter_map(|(id, kind)| reification(id, kind))
                .for_each(|b| is_atom[b.var().index() - known] = true);
            let own: Vec<IntVar> =
                (known..model.var_count()).filter(|var| !is_atom[var - known]).map(|var| model.var(var)).collect();
            self.grow_to(model);
            self.bind_afresh(model, &own, engine);
        }

        let mut poster = engine.poster();
        // A definition reads only earlier ones, but a constraint may come before the definitions that it needs.
        for (id, kind) in added().filter(|&(id, _)| model.owner(id).is_none()) {
            let mut views = Views::new(poster.with_source(Source::new(id.index())), self);
            let outcome = if let (Some(holds), Kind::Reified { inner, .. }) = (reification(id, kind), kind) {
                views.exact(inner).map(|atom| {
                    let atom = if holds.is_negated() { !atom } else { atom };
                    views.bindings.list[holds.var().index()] = Binding::Atom { atom, low: 0 };
                })
            } else {
                views.post(kind, true)
            };
            outcome.map_err(|fault| model.error_in(id, fault))?;
        }

        // The others go under a Boolean of their own, which is only switched on once all of them are in.
        let mut posted = added().filter(|&(id, _)| model.owner(id).is_some()).peekable();
        let Some(&(first, _)) = posted.peek() else { return Ok(()) };
        let mut poster = poster.with_source(Source::new(first.index()));
        let is_on = poster.new_bool().atom();
        let outcome = posted.try_for_each(|(id, kind)| {
            let mut poster = poster.with_source(Source::new(id.index()));
            Views::new(poster.when(is_on), self).post(kind, true).map_err(|fault| model.error_in(id, fault))
        });
        let condition = if outcome.is_ok() { scope } else { Atom::FALSE };
        poster.clause([!condition, is_on]);
        poster.clause([condition, !is_on]);
        outcome
    }
}
