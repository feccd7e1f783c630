//! A search order on the views of one engine, with what finishes it.

use std::sync::Arc;

use conche_engine::{IntView, Var};
use conche_model::{Expr, Fault, Model};
use conche_search::strategy::{Brancher, NoCreeping, Sequence, Strategy, ValueOrder, VarOrder, VarSelector};
use conche_search::{Exploration, Heuristic, State};
use rustc_hash::FxHashSet;

use crate::{Branching, Choice, Part, views_of};
use conche_lower::Views;

/// A [`Branching`] on the views of one engine.
#[derive(Clone, derive_more::Debug)]
#[debug("{:?}", parts.iter().map(|part| views_of(&part.vars)).collect::<Vec<_>>())]
pub struct LoweredBranching {
    parts: Vec<Part<Choice>>,
    /// The open integers, and then the open parts of sets, that are branched on after the parts.
    rest: [Vec<IntView>; 2],
    /// Likewise the variables that the parts decide, or the rest if there are none.
    decided: [Vec<IntView>; 2],
    decisions: Vec<IntView>,
}

/// For each variable, the number of constraints that it is in.
fn count_occurrences(model: &Model) -> Vec<u32> {
    let (mut counts, mut last_seen_in) = (vec![0; model.var_count()], vec![usize::MAX; model.var_count()]);
    for (index, kind) in model.constraints().iter().enumerate() {
        kind.for_each_var(|var| {
            counts[var.index()] += u32::from(std::mem::replace(&mut last_seen_in[var.index()], index) != index);
        });
    }
    counts
}

impl Branching {
    /// Gives each of its expressions, which are of `model`, a view.
    pub fn lower(&self, model: &Model, views: &mut Views<'_>) -> Result<LoweredBranching, Fault> {
        let counts = self.parts.iter().any(|part| part.needs_occurrences).then(|| count_occurrences(model));
        let mut choice = |expr: &Expr| {
            let occurrences = counts.as_ref().and_then(|counts| expr.vars().map(|var| counts[var.index()]).max());
            Ok(Choice { view: views.int(expr)?, occurrences: occurrences.unwrap_or(0) })
        };
        let lower = |part: &Part<Expr>| {
            let Part { exploration, needs_occurrences, .. } = *part;
            let vars = part.vars.iter().map(&mut choice).collect::<Result<_, Fault>>()?;
            Ok(Part { vars, make: Arc::clone(&part.make), exploration, hints: part.hints.clone(), needs_occurrences })
        };
        let parts = self.parts.iter().map(lower).collect::<Result<_, Fault>>()?;
        let (rest, decided, decisions) = Default::default();
        Ok(LoweredBranching { parts, rest, decided, decisions })
    }
}

fn strategy_of(parts: &[Part<Choice>]) -> Sequence {
    parts.iter().map(|part| (part.make)(&part.vars)).collect()
}

impl LoweredBranching {
    /// The branching for one solve: it goes on to every variable that is open now, except the objective's.
    pub fn completed(&self, objective: Option<IntView>, views: &Views<'_>) -> Self {
        let store = &views.poster;
        let is_plain = |var: Var| !store.is_ordinal(var) && objective.is_none_or(|objective| objective.var() != var);
        let own = store.vars().filter(|&var| store.atom_behind(var).is_none() && is_plain(var));
        let rest: Vec<IntView> = own.map(Var::view).filter(|&x| !store.is_fixed(x)).collect();
        let named = self.parts.iter().filter(|part| !part.is_hint()).flat_map(|part| views_of(&part.vars));
        let mut decisions: Vec<IntView> = named.filter(|x| is_plain(x.var())).collect();
        if decisions.is_empty() {
            decisions.clone_from(&rest);
        }
        let is_of_set = views.parts_of_sets();
        let by_kind = |all: &[IntView]| all.iter().partition::<Vec<_>, _>(|x| !is_of_set[x.var().index()]).into();
        Self { parts: self.parts.clone(), rest: by_kind(&rest), decided: by_kind(&decisions), decisions }
    }

    /// Its hints, and then `heuristic` on the same variables, the integers before the sets.
    pub fn replaced_by(mut self, heuristic: Heuristic) -> Self {
        self.parts.retain(|part| part.is_hint());
        // The first group is kept even if it is empty, since a heuristic may decide atoms of its own.
        for (_, group) in self.decided.iter().enumerate().filter(|(place, group)| *place == 0 || !group.is_empty()) {
            let choices = group.iter().map(|&view| Choice { view, occurrences: 0 }).collect();
            self.parts.push(Part::new(choices, move |choices| heuristic.strategy(views_of(choices))));
        }
        self
    }

    /// The same branching, with the hints of `other` in place of its own.
    pub fn with_hints_of(mut self, other: Self) -> Self {
        self.parts.retain(|part| !part.is_hint());
        self.parts.splice(..0, other.parts.into_iter().filter(|part| part.is_hint()));
        self
    }

    /// Its hints, then the strategy that `make` gives, and then the rest of it.
    pub fn led_by<S: Strategy + 'static>(mut self, make: impl Fn() -> S + Send + Sync + 'static) -> Self {
        let place = self.parts.iter().take_while(|part| part.is_hint()).count();
        self.parts.insert(place, Part::new(Arc::default(), move |_| make()));
        self
    }

    /// Takes out the hints that a search can start from: those before its first decision, or `all`. A variable that is
    /// hinted twice keeps its first value.
    pub fn take_hints(&mut self, all: bool) -> Vec<(IntView, i64)> {
        let end = if all { self.parts.len() } else { self.parts.iter().take_while(|part| part.is_hint()).count() };
        let (mut hints, mut hinted) = (Vec::new(), FxHashSet::default());
        for part in self.parts.extract_if(..end, |part| part.is_hint()) {
            let pairs =
                views_of(&part.vars).into_iter().zip(part.hints.iter().flat_map(|values| values.iter().copied()));
            hints.extend(pairs.filter(|&(x, _)| hinted.insert(x)));
        }
        hints
    }

    /// Once it is [completed](Self::completed): the variables that it names, or else all the open ones.
    pub fn decisions(&self) -> &[IntView] {
        &self.decisions
    }

    fn then_the_rest(&self, named: Sequence) -> Sequence {
        let groups = self.rest.iter().filter(|group| !group.is_empty()).cloned();
        groups.fold(named, |so_far, group| {
            so_far.then(NoCreeping(Brancher::new(group, nearby_dom_wdeg, ValueOrder::Best)))
        })
    }

    /// All of it as one strategy.
    pub fn strategy(&self) -> Sequence {
        self.then_the_rest(strategy_of(&self.parts))
    }

    /// The strategy of each move in the sequence, with its exploration if it names one. There is at least one.
    pub fn stages(&self) -> Vec<(Option<Exploration>, Sequence)> {
        let runs = self.parts.chunk_by(|a, b| a.exploration == b.exploration);
        let mut stages: Vec<_> = runs.map(|run| (run[0].exploration, strategy_of(run))).collect();
        let (exploration, last) = stages.pop().unwrap_or_default();
        stages.push((exploration, self.then_the_rest(last)));
        stages
    }
}

/// Dom/wdeg among the first open variables, so that a dive through a huge model does not take quadratic time.
fn nearby_dom_wdeg(views: &[IntView], state: &mut State) -> IntView {
    const WINDOW: usize = 2048;

    VarOrder::DomWDeg.select(&views[..views.len().min(WINDOW)], state)
}
