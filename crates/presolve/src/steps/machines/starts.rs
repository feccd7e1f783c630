//! Shared starts: an optional task whose start equals another time whenever it is present starts at that time.
//!
//! MiniZinc gives each option a copy of its task's start, and often a copy of its presence. With the originals in
//! their place, a resource sees the true window of an option that is not chosen yet.

use std::cmp::Reverse;

use conche_model::constraints::Task;
use conche_model::{BoolVar, Constraint, Expr, Global, IntVar, Kind, Model};
use conche_structure::{Definitions, Fact, Implications, is_small, presence};

use super::{has_optional_task, is_resource};
use crate::{Changes, Context, Infeasible, Keeps, Step};

pub(in crate::steps) struct SharedStarts;

impl Step for SharedStarts {
    fn keeps(&self) -> Keeps {
        Keeps::Solutions
    }

    fn regroups(&self) -> bool {
        true
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        is_resource(kind)
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let (model, mut changes) = (cx.model(), Changes::default());
        if !has_optional_task(model) {
            return Ok(changes);
        }
        let reader = Reader { cx, model, definitions: Definitions::new(model), implications: Implications::new(model) };
        for (index, kind) in model.constraints().iter().enumerate().filter(|(_, kind)| is_resource(kind)) {
            let mut kind = kind.clone();
            if let Kind::Global { global, .. } = &mut kind
                && let Global::Disjunctive { tasks, .. }
                | Global::Cumulative { tasks, .. }
                | Global::Sequence { tasks, .. } = &mut **global
                && tasks.iter_mut().filter_map(|task| reader.share(task)).count() > 0
            {
                changes.rewritten.push((index, Constraint::from(kind)));
            }
        }
        Ok(changes)
    }
}

struct Reader<'a> {
    cx: &'a Context,
    model: &'a Model,
    definitions: Definitions,
    implications: Implications<'a>,
}

impl Reader<'_> {
    /// Gives `task` the original of its start and of its presence, if its start is a copy.
    fn share(&self, task: &mut Task) -> Option<()> {
        let (present, &[(1, copy)]) = (presence(self.model, task)?, task.start.terms()) else { return None };
        let if_absent = self.implications.facts(!present);
        // A copy has a set value when it is absent, or else is tied to fewer times than its original.
        let rank = |var: IntVar| {
            let is_pinned = if_absent.iter().any(|fact| matches!(*fact, Fact::Equal(pinned, _) if pinned == var));
            (!is_pinned, self.ties(var))
        };
        let originals = self.implications.equations(present).filter_map(|sum| solved_for(copy, sum));
        let (original, offset) = originals.filter(|it| rank(it.0) > rank(copy)).max_by_key(|it| rank(it.0))?;
        task.start = original + offset.checked_add(task.start.constant()?).filter(|&it| is_small(it))?;

        let literal = |fact| if let Fact::Literal(literal) = fact { Some(literal) } else { None };
        let standing = |it: &BoolVar| {
            let constraints = || self.definitions.constraints_of(it.var().index());
            let is_on_copy = |index| self.definitions.scope(index).take(4).any(|var| var == copy.index());
            let is_defined_by_copy = self.definitions.definer(it.var().index()).is_some_and(is_on_copy);
            let beyond_clauses = constraints().filter(|&index| {
                let kind = &self.model.constraints()[index];
                !matches!(kind, Kind::Clause(_)) && !is_resource(kind)
            });
            (!is_defined_by_copy, self.cx.is_observed(it.var()), beyond_clauses.count(), Reverse(it.var().index()))
        };
        task.present =
            self.implications.equivalents(present).into_iter().filter_map(literal).max_by_key(standing)?.into();
        Some(())
    }

    /// The number of conditional constraints that `var` is in.
    fn ties(&self, var: IntVar) -> usize {
        let kinds = self.definitions.constraints_of(var.index()).map(|index| &self.model.constraints()[index]);
        kinds.filter(|kind| matches!(kind, Kind::Reified { .. } | Kind::Any(_))).count()
    }
}

/// The other variable and the offset that `var` equals when `sum` is 0.
pub(super) fn solved_for(var: IntVar, sum: &Expr) -> Option<(IntVar, i64)> {
    let &[(sign @ (1 | -1), x), (opposite, y)] = sum.terms() else { return None };
    let gap = sum.constant().filter(|&constant| is_small(constant) && opposite == -sign && x != y)? * sign;
    if var == x { Some((y, -gap)) } else { (var == y).then_some((x, gap)) }
}
