//! What a search asks of the relaxation of its reals.

use conche_engine::{Atom, Context, Engine, IntView, OnDemand};
use conche_relax::{CutKinds, Rounding};
use conche_search::strategy::Strategy;
use conche_search::{State, Statistics};

use crate::relaxation::{Margin, Point, RealRelaxation, Start};

/// The linear relaxation of the reals in one engine. It prunes by itself, as a propagator.
#[derive(Clone, Copy, Debug)]
pub struct Relaxed(pub(crate) OnDemand<RealRelaxation>);

impl Relaxed {
    /// The strategy that branches on integers by the point of the relaxation.
    pub fn guide(self) -> impl Strategy {
        move |state: &mut State| {
            let objective = state.objective();
            let branch = self.ask(state.engine_mut(), |relaxation, cx| {
                relaxation.aim(objective);
                relaxation.branch(cx)
            });
            branch.map(Into::into)
        }
    }

    /// Makes one round of cuts at a fixpoint near the root, and prunes by them. Tells whether another is worth making.
    pub fn cut(self, state: &mut State, kinds: CutKinds) -> bool {
        let objective = state.objective();
        self.aim(state.engine_mut(), objective);
        state.engine_mut().run_on_demand(self.0, |relaxation, cx| relaxation.cut(cx, kinds)).unwrap_or(false)
    }

    /// Whether it has integers to branch on, and can bound the objective if there is one.
    pub fn suits_branch_and_cut(self, state: &State) -> bool {
        let relaxation = state.on_demand(self.0);
        relaxation.has_integers() && state.objective().is_none_or(|objective| relaxation.can_bound(objective))
    }

    /// The part of the latest runs in which it failed or narrowed an integer.
    pub fn usefulness(self, engine: &Engine) -> f64 {
        engine.on_demand(self.0).usefulness
    }

    /// Whether it has had an optimum after a round of [cuts](Self::cut).
    pub fn has_root_point(self, engine: &Engine) -> bool {
        !engine.on_demand(self.0).root_point.is_empty()
    }

    /// For each integer, the values next to the one that it had at that optimum.
    pub fn around_root_point(self, engine: &Engine) -> Vec<Rounding> {
        engine.on_demand(self.0).root_point.iter().map(|&(x, value)| Rounding::of(x, value, engine)).collect()
    }

    /// Adds its rows, pivots and cuts to those in `statistics`.
    pub fn report(self, engine: &Engine, statistics: &mut Statistics) {
        engine.on_demand(self.0).report(statistics);
    }

    pub(crate) fn aim(self, engine: &mut Engine, objective: Option<IntView>) {
        self.ask(engine, |relaxation, _| {
            relaxation.aim(objective);
            Some(())
        });
    }

    pub(crate) fn point(self, engine: &mut Engine, margin: Margin) -> Option<Point> {
        self.ask(engine, |relaxation, cx| relaxation.point(cx, margin))
    }

    pub(crate) fn local_point(self, engine: &mut Engine, start: Start) -> Option<Point> {
        self.ask(engine, |relaxation, cx| relaxation.local_point(cx, start))
    }

    pub(crate) fn split(self, engine: &mut Engine) -> Option<Atom> {
        self.ask(engine, RealRelaxation::split)
    }

    fn ask<T>(
        self,
        engine: &mut Engine,
        question: impl FnOnce(&mut RealRelaxation, &mut Context<'_>) -> Option<T>,
    ) -> Option<T> {
        engine.run_on_demand(self.0, |relaxation, cx| Ok(question(relaxation, cx))).ok()?
    }
}
