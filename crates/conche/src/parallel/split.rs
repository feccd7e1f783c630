//! Splitting a model into disjoint subproblems that survive propagation, by halving domains breadth first.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use conche_engine::{Atom, Engine, FAR, Halt, IntView};
use conche_search::{Goal, Outcome};
use rustc_hash::FxHashMap;

use crate::model::Role;
use crate::{Error, IntVar, Model, Options, Solver};

/// The halvings that may be spent for each subproblem that is asked for, since most halves may fail.
const EFFORT: usize = 8;

/// A part of the search space. See [`Model::split`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subproblem {
    /// It holds the solutions in which each of these variables lies in its range.
    pub ranges: Vec<(IntVar, RangeInclusive<i64>)>,
}

impl Subproblem {
    fn narrowed(&self, var: IntVar, range: RangeInclusive<i64>) -> Self {
        Self { ranges: self.ranges.iter().filter(|each| each.0 != var).cloned().chain([(var, range)]).collect() }
    }

    pub(super) fn atoms(&self, mut view_of: impl FnMut(IntVar) -> IntView) -> Vec<Atom> {
        let ends = |(var, range): &(IntVar, RangeInclusive<i64>)| {
            let x = view_of(*var);
            [x.ge(*range.start()), x.le(*range.end())]
        };
        self.ranges.iter().flat_map(ends).collect()
    }
}

impl Model {
    /// Splits the search space into at most `count` subproblems, so that each solution lies in exactly one.
    ///
    /// It splits on bounded integers and Booleans that have a name of their own, so that a subproblem can be stored:
    /// on outputs, and with an objective also on those of the branching. It gives fewer subproblems if those run out,
    /// if propagation refutes most halves, or if the options' time limit or stop flag cuts it short.
    pub fn split(&self, count: usize, options: Options) -> Result<Vec<Subproblem>, Error> {
        if count == 0 {
            return Err(Error::Options("a model cannot be split into 0 subproblems".into()));
        }
        // The best values of the subproblems are compared as integers.
        if self.objective.as_ref().is_some_and(|objective| objective.real_step.is_some()) {
            return Err(Error::Options("a model with a real objective cannot be split into subproblems".into()));
        }
        let mut uses = FxHashMap::<&str, usize>::default();
        let names = (0..self.var_count()).filter_map(|index| self.name(self.var(index)));
        names.for_each(|name| *uses.entry(name).or_default() += 1);
        let mut vars = candidates(self);
        // The parts of other kinds of variable have labels, which are no promise.
        vars.retain(|var| self.variables.list[var.index()].role == Role::Int);
        vars.retain(|&var| self.name(var).is_some_and(|name| uses[name] == 1));
        let mut solver = self.solver_with(options)?;
        let subproblems = split(&mut solver, &vars, count);
        // As after a solve, a flag that has been obeyed is lowered.
        solver.engine().stop_flag().lower();
        Ok(subproblems)
    }
}

/// The variables to split on, those of the branching first.
pub(super) fn candidates(model: &Model) -> Vec<IntVar> {
    let searched = model.branching.iter().flat_map(|branching| branching.exprs()).flat_map(|expr| expr.vars());
    let is_allowed = |var: &IntVar| model.objective.is_some() || model.variables.list[var.index()].is_output;
    let mut is_taken = vec![false; model.var_count()];
    let mut vars: Vec<IntVar> = searched.filter(is_allowed).chain(model.outputs()).collect();
    vars.retain(|var| !std::mem::replace(&mut is_taken[var.index()], true));
    // Halves of the objective's range are as uneven as halves can be.
    vars.sort_by_key(|&var| model.objective.as_ref().is_some_and(|objective| objective.expr.vars().eq([var])));
    vars
}

pub(super) fn split(solver: &mut Solver, vars: &[IntVar], count: usize) -> Vec<Subproblem> {
    let mut views = solver.views();
    let order: Vec<(IntVar, IntView)> = vars.iter().map(|&var| (var, views.var(var))).collect();
    // A search of no nodes propagates the root, and starts the clock of the time limit.
    solver.search.set_limits(solver.options.limits.clone().nodes(0));
    solver.search.begin(Goal::satisfy());
    let is_interrupted = solver.search.advance() == Outcome::Interrupted;
    // This ends its goal.
    solver.search.engine_mut();
    let effort = if is_interrupted { 0 } else { count.saturating_mul(EFFORT) };
    solver.search.look_below(|engine| halve_breadth_first(engine, &order, count, effort))
}

fn halve_breadth_first(
    engine: &mut Engine,
    order: &[(IntVar, IntView)],
    count: usize,
    mut effort: usize,
) -> Vec<Subproblem> {
    let view_of: FxHashMap<IntVar, IntView> = order.iter().copied().collect();
    let (mut open, mut leaves) = (VecDeque::from([Subproblem::default()]), Vec::new());
    while effort > 0
        && open.len() + leaves.len() < count
        && let Some(parent) = open.pop_front()
    {
        effort -= 1;
        match descend(engine, &parent.atoms(|var| view_of[&var])) {
            Ok(()) => match order.iter().find(|&&(_, x)| is_splittable(engine, x)) {
                Some(&(var, x)) => open.extend(halves(engine, x).map(|range| parent.narrowed(var, range))),
                None => leaves.push(parent),
            },
            Err(halt) if is_refutation(engine, halt) => {}
            Err(_) => leaves.push(parent),
        }
        engine.backtrack_to(0);
    }
    leaves.extend(open);
    leaves
}

/// The halves of the domain of `x` that propagation does not refute.
fn halves(engine: &mut Engine, x: IntView) -> impl Iterator<Item = RangeInclusive<i64>> {
    let (min, max, level) = (engine.min(x), engine.max(x), engine.level());
    let middle = min + (max - min) / 2;
    [(x.le(middle), min..=middle), (x.ge(middle + 1), middle + 1..=max)].into_iter().filter_map(move |(atom, range)| {
        let is_kept = !descend(engine, &[atom]).is_err_and(|halt| is_refutation(engine, halt));
        engine.backtrack_to(level);
        is_kept.then_some(range)
    })
}

fn descend(engine: &mut Engine, atoms: &[Atom]) -> Result<(), Halt> {
    engine.propagate()?;
    for &atom in atoms {
        if engine.holds(!atom) {
            return Err(Halt::Conflict);
        }
        engine.decide(atom);
        engine.propagate()?;
    }
    Ok(())
}

fn is_refutation(engine: &Engine, halt: Halt) -> bool {
    halt == Halt::Conflict && !engine.met_invented_bound()
}

/// Once propagation has met the range of the integers, bounds may rest on it, and halves would not cover the whole.
fn is_splittable(engine: &Engine, x: IntView) -> bool {
    let is_bounded = -FAR < engine.min(x) && engine.max(x) < FAR && !engine.met_invented_bound();
    is_bounded && !engine.is_fixed(x) && !engine.is_ordinal(x.var())
}
