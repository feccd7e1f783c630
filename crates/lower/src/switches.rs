//! A model lowered with a switch for each constraint, to find out which of them are to blame.

use conche_engine::{Atom, Engine};
use conche_model::{ConstraintId, Kind, Model};
use conche_presolve::implied_globals;

use crate::{Bindings, Error, Lowered, Views, lower_as_written};

/// The selectors of a model's posts, in an engine of their own.
#[derive(Debug)]
#[non_exhaustive]
pub struct Switches {
    /// The constraints that were posted, which leaves out their further parts and the definitions.
    pub posts: Vec<ConstraintId>,
    /// The atom under which each of those holds, with its parts. They ascend.
    pub selectors: Vec<Atom>,
    /// What each variable became.
    pub bindings: Bindings,
    /// The model that was lowered, which also has the globals that follow from the posts.
    pub model: Model,
    /// The atom under which each constraint of that model holds.
    pub guards: Vec<Atom>,
    /// Whether each constraint has further parts.
    has_parts: Vec<bool>,
}

impl Switches {
    /// Lowers `model` to an empty engine. Also gives what a relaxation is made of, whose rows hold under the selectors.
    pub fn new(model: &Model, engine: &mut Engine) -> Result<(Self, Lowered), Error> {
        let (mut posts, mut selectors, mut guards) = (Vec::new(), Vec::new(), Vec::new());
        let mut has_parts = vec![false; model.constraint_count()];
        for id in (0..model.constraint_count()).map(|index| model.constraint_id(index)) {
            guards.push(match model.owner(id) {
                None => Atom::TRUE,
                Some(owner) if owner != id => {
                    has_parts[owner.index()] = true;
                    guards[owner.index()]
                }
                Some(_) => {
                    posts.push(id);
                    *selectors.push_mut(engine.poster().new_bool().atom())
                }
            });
        }
        // Clauses cannot count, so a clique of binary constraints also gets its global, while all of them are on.
        let mut widened = model.clone();
        widened.trace_callers(false);
        for (global, premises) in implied_globals(model) {
            let mut poster = engine.poster();
            let guard = poster.new_bool().atom();
            poster.clause(premises.iter().map(|&index| !guards[index]).chain([guard]));
            premises.iter().for_each(|&index| poster.clause([!guard, guards[index]]));
            widened.post(global.strength(conche_model::Strength::Auto));
            guards.push(guard);
        }
        let bindings = lower_as_written(&widened, engine, |index| guards[index])?;
        let lowered = Lowered::new(&widened, &guards, &bindings);
        Ok((Self { posts, selectors, bindings, model: widened, guards, has_parts }, lowered))
    }

    /// A new atom under which the post at this place is broken, if that is cheap to propagate.
    pub fn denial(&mut self, place: usize, engine: &mut Engine) -> Option<Atom> {
        let index = self.posts[place].index();
        let (kind, mut is_cheap) = (&self.model.constraints()[index], !self.has_parts[index]);
        kind.walk(|part| is_cheap &= !matches!(part, Kind::Global { .. } | Kind::Set(_) | Kind::Real(_)));
        let mut poster = engine.poster();
        let denial = is_cheap.then(|| poster.new_bool().atom())?;
        // After a fault only some of the negation is posted, and that follows from the whole.
        let _ = Views::new(poster.when(denial), &mut self.bindings).post(kind, false);
        Some(denial)
    }
}
