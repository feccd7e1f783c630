//! Splitting a model into disjoint subproblems that name its variables.

use std::ops::RangeInclusive;

use conche_engine::{Atom, IntView};
use conche_model::Role;
use conche_portfolio::threads::Ranges;
use rustc_hash::FxHashMap;

use crate::{Error, Expr, IntVar, Model, Options, OptionsError, Solver};

/// A part of the search space. See [`Model::split`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subproblem {
    /// It holds the solutions in which each of these variables lies in its range.
    pub ranges: Vec<(IntVar, RangeInclusive<i64>)>,
}

impl Subproblem {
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
            return Err(OptionsError::NoSubproblems.into());
        }
        // The best values of the subproblems are compared as integers.
        if self.has_real_objective() {
            return Err(OptionsError::RealObjective("split").into());
        }
        let mut uses = FxHashMap::<&str, usize>::default();
        let names = (0..self.var_count()).filter_map(|index| self.name(self.var(index)));
        names.for_each(|name| *uses.entry(name).or_default() += 1);
        let mut vars = candidates(self);
        // The parts of other kinds of variable have labels, which are no promise.
        vars.retain(|var| self.variables()[var.index()].role == Role::Int);
        vars.retain(|&var| self.name(var).is_some_and(|name| uses[name] == 1));
        match self.solver_with(Options { may_postpone: false, ..options }) {
            Err(error) if error.as_stop().is_some() => Ok(vec![Subproblem::default()]),
            solver => Ok(split(&mut solver?, &vars, count)),
        }
    }
}

/// The variables to split on, those of the branching first.
pub(super) fn candidates(model: &Model) -> Vec<IntVar> {
    let searched = model.branching.exprs().flat_map(Expr::vars);
    let is_allowed = |var: &IntVar| model.objective().is_some() || model.variables()[var.index()].is_output;
    let mut is_taken = vec![false; model.var_count()];
    let mut vars: Vec<IntVar> = searched.filter(is_allowed).chain(model.outputs()).collect();
    vars.retain(|var| !std::mem::replace(&mut is_taken[var.index()], true));
    // Halves of the objective's range are as uneven as halves can be.
    vars.sort_by_key(|&var| model.objective().is_some_and(|objective| objective.expr().vars().eq([var])));
    vars
}

pub(super) fn split(solver: &mut Solver, vars: &[IntVar], count: usize) -> Vec<Subproblem> {
    let mut views = solver.views();
    let views: Vec<IntView> = vars.iter().map(|&var| views.var(var)).collect();
    let parts = conche_portfolio::threads::split(&mut solver.search, &views, count, solver.options.limits.clone());
    let name = |ranges: Ranges| ranges.into_iter().map(|(place, range)| (vars[place], range)).collect();
    parts.into_iter().map(|ranges| Subproblem { ranges: name(ranges) }).collect()
}
