//! A model lowered with a switch for each constraint, to find out which of them are to blame.

use conche_engine::{Atom, Engine};
use conche_model::{Assignment, ConstraintId, Kind, Model};
use conche_presolve::{Plan, implied_globals};

use conche_search::Verdict;

use crate::reals::{Boxes, Finding, Wanted, relax};
use crate::{Bindings, Error, LpMode, Relaxer, Views, lower};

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
    /// The relaxation, whose rows hold under the selectors too.
    pub relaxer: Option<Relaxer>,
    model: Model,
    /// The atom under which each constraint of that model holds.
    guards: Vec<Atom>,
    /// Whether each constraint has further parts.
    has_parts: Vec<bool>,
}

impl Switches {
    /// Lowers `model` to an empty engine.
    pub fn new(model: &Model, engine: &mut Engine, relaxation: LpMode) -> Result<Self, Error> {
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
        let mut plan = Plan::literal(&widened);
        let bindings = lower(&widened, &mut plan, engine, |index| guards[index])?;
        let relaxer = Relaxer::new(&widened, &plan, &guards, &bindings, engine, relaxation).map(Relaxer::favoured);
        Ok(Self { posts, selectors, bindings, relaxer, model: widened, guards, has_parts })
    }

    /// Adds the relaxation of the reals, and gives the judge of a search's leaves. It accepts only a point at which the
    /// constraints that are switched on hold.
    pub fn judge(&mut self, engine: &mut Engine, mode: LpMode) -> impl FnMut(&mut Engine) -> Verdict + use<> {
        let relaxed = relax(&self.model, None, None, mode, &mut Views::new(engine.poster(), &mut self.bindings));
        let (model, bindings, guards) = (self.model.clone(), self.bindings.clone(), self.guards.clone());
        let (mut boxes, mut values) = (Boxes::new(&model, &bindings, relaxed), Assignment::new(&model));
        let on_reals: Vec<usize> = (0..guards.len()).filter(|&index| model.constraints()[index].has_reals()).collect();
        let mut check = move |engine: &Engine, point: &[f64]| {
            if on_reals.is_empty() {
                return Finding::Solution;
            }
            bindings.read(engine, &mut values);
            model.declared_reals().zip(point).for_each(|(real, &value)| values.set_real(real, value));
            let mut active = on_reals.iter().filter(|&&index| engine.holds(guards[index]));
            let holds = active.all(|&index| values.satisfies(&model, &model.constraints()[index]));
            if holds { Finding::Solution } else { Finding::Broken }
        };
        let wanted = Wanted { objective: None, is_listing: false, takes_any_box: false };
        move |engine| boxes.judge(engine, wanted, &mut check)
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
