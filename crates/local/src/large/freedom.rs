//! Which variables can change in a round, and which constraints they touch.

use conche_domain::IntSet;
use conche_model::{Expr, Global, Kind, Relation};

use super::selection::Selection;
use crate::SearchSpace;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Freedom {
    Fixed,
    /// It only follows the freed variables, as the start of a task does that keeps its place in the order.
    Sliding,
    Free,
}

#[derive(Debug, Default)]
pub(super) struct Freedoms {
    pub(super) of_vars: Vec<Freedom>,
    /// The greatest freedom among each constraint's variables.
    pub(super) of_constraints: Vec<Freedom>,
    /// The variables and the constraints that are not fixed, ascending.
    pub(super) vars: Vec<usize>,
    pub(super) constraints: Vec<usize>,
    pub(super) selection: Selection,
    pub(super) work: usize,
}

impl Freedoms {
    pub(super) fn new(space: &SearchSpace) -> Self {
        Self {
            of_vars: vec![Freedom::Fixed; space.vars.len()],
            of_constraints: vec![Freedom::Fixed; space.structure.model.constraint_count()],
            ..Self::default()
        }
    }

    /// Starts a round: frees the selected variables and all that they define, and lets times and loads slide.
    pub(super) fn spread(&mut self, space: &SearchSpace, selection: Selection) {
        self.vars.drain(..).for_each(|var| self.of_vars[var] = Freedom::Fixed);
        self.constraints.drain(..).for_each(|constraint| self.of_constraints[constraint] = Freedom::Fixed);
        self.work = selection.work;
        self.selection = selection;
        let mut sliding = space.sliding.clone();
        sliding.extend(self.raise(space, self.selection.freed.clone(), Freedom::Free));
        while !sliding.is_empty() {
            sliding = self.raise(space, sliding, Freedom::Sliding);
        }
        self.vars.sort_unstable();
        self.constraints.sort_unstable();
    }

    /// Gives the variables of `stack`, and those that they define, this freedom. Returns the followers that they touch.
    fn raise(&mut self, space: &SearchSpace, mut stack: Vec<usize>, freedom: Freedom) -> Vec<usize> {
        let (definitions, mut followers) = (&space.structure.definitions, Vec::new());
        while let Some(var) = stack.pop() {
            if self.of_vars[var] != Freedom::Fixed {
                continue;
            }
            self.of_vars[var] = freedom;
            self.vars.push(var);
            let domain = self.selection.domains.get(&var);
            for constraint in definitions.constraints_of(var) {
                self.work += 4;
                let is_moot = |domain| is_decided_by(&space.structure.model.constraints()[constraint], var, domain);
                if self.of_constraints[constraint] != Freedom::Fixed || domain.is_some_and(is_moot) {
                    continue;
                }
                self.of_constraints[constraint] = freedom;
                self.constraints.push(constraint);
                let scope = definitions.scope(constraint);
                self.work += 8 + scope.len();
                stack.extend(scope.clone().filter(|&other| definitions.definer(other) == Some(constraint)));
                // Successors follow the times, although they are decisions to the other searches.
                if let Some(Global::Successors { next, .. }) =
                    space.structure.model.constraints()[constraint].as_global()
                {
                    stack.extend(next.iter().flat_map(Expr::vars).map(|var| var.index()));
                }
                // A constraint with several followers only adds up the objective, and is no reason to free them.
                let mut touched = scope.filter(|&other| space.is_follower[other]);
                if let (Some(follower), None) = (touched.next(), touched.next()) {
                    followers.push(follower);
                }
            }
        }
        followers
    }
}

/// Whether `kind` reifies the comparison of `var` with a value that is not in its `domain`.
fn is_decided_by(kind: &Kind, var: usize, domain: &IntSet) -> bool {
    let Kind::Reified { holds, inner, both_ways: true } = kind else { return false };
    let Kind::Linear { sum, relation: Relation::Equal | Relation::Differs, .. } = &***inner else { return false };
    let (&[(sign @ (1 | -1), _)], Some(constant)) = (sum.terms(), sum.constant()) else { return false };
    holds.var().index() != var && !domain.contains(-sign * constant)
}
