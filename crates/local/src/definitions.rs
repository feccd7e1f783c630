//! Telling the decisions of a model from the variables that its constraints define.
//!
//! A flattened model is mostly definitions. Each function claims its result, each equation then claims one variable
//! that is still unclaimed, and claims are dropped until no variable depends on itself.

use std::cmp::Reverse;

use conche_constraints::counting::Tally;
use conche_model::{Expr, Global, IntVar, Kind, Model, Relation};

use crate::adjacency::Adjacency;

/// How many equations of two variables in a row are followed from a result.
const LONGEST_CHAIN: usize = 3;

/// Which constraints each variable is in, and which of them defines it.
#[derive(Debug)]
pub(crate) struct Definitions {
    /// The variables of each constraint, each once.
    pub(crate) scopes: Adjacency<u32>,
    pub(crate) occurrences: Adjacency<u32>,
    definers: Vec<Option<u32>>,
    /// The defined variables, each after those that it depends on.
    pub(crate) order: Vec<u32>,
    /// The place of each variable in that order.
    pub(crate) ranks: Vec<u32>,
}

/// The number of steps from the least value of a variable to its greatest.
pub(crate) fn width(model: &Model, var: usize) -> u64 {
    let (min, max) = model.variables()[var].bounds;
    max.abs_diff(min)
}

/// The variable of `±x + c`.
pub(crate) fn sole_var(expr: &Expr) -> Option<IntVar> {
    if let &[(1 | -1, var)] = expr.terms() { Some(var) } else { None }
}

/// The arguments of `global` that are functions of the others.
fn results(global: &Global) -> &[Expr] {
    match global {
        Global::Function { result, .. }
        | Global::Abs { result, .. }
        | Global::Extremum { result, .. }
        | Global::Lookup { result, .. }
        | Global::Element { result, .. }
        | Global::Count { n: result, tally: Tally::Exactly, .. }
        | Global::Among { n: result, .. }
        | Global::NValue { count: result, .. }
        | Global::Assignment { total: result, .. } => std::slice::from_ref(result),
        Global::Cardinality { counts: results, .. }
        | Global::BinPacking { loads: results, .. }
        | Global::Inverse { g: results, .. } => results,
        _ => &[],
    }
}

impl Definitions {
    pub(crate) fn new(model: &Model) -> Self {
        let mut definers: Vec<Option<u32>> = vec![None; model.var_count()];
        let (mut scopes, mut entries) = (Adjacency::default(), Vec::new());
        let (mut counts, mut scope, mut equations) = (vec![0_u32; model.var_count()], Vec::new(), Vec::new());
        for (kind, constraint) in model.constraints().iter().zip(0..) {
            kind.for_each_var(|var| {
                scope.extend((counts[var.index()] == 0).then_some(var.index() as u32));
                counts[var.index()] += 1;
            });
            let mut claim = |var: IntVar| {
                if counts[var.index()] == 1 && width(model, var.index()) > 0 {
                    definers[var.index()].get_or_insert(constraint);
                }
            };
            match kind {
                Kind::Reified { holds, both_ways: true, .. } => claim(holds.var()),
                Kind::Global { global, .. } => results(global).iter().filter_map(sole_var).for_each(claim),
                Kind::Linear { sum, relation: Relation::Equal, .. } if sum.terms().len() == scope.len() => {
                    equations.push((constraint, sum));
                }
                _ => {}
            }
            scope.iter().for_each(|&var| counts[var as usize] = 0);
            entries.extend(scope.iter().map(|&var| (var, constraint)));
            scopes.push(scope.drain(..));
        }
        // An equation of two variables could define either. So it waits until one of them has a definition, or until
        // the longer equations have made their claims.
        let (mut pairs, sums): (Vec<_>, Vec<_>) = equations.into_iter().partition(|(_, sum)| sum.terms().len() <= 2);
        for others in [Vec::new(), sums] {
            others.into_iter().for_each(|equation| claim_for(model, equation, &mut definers));
            for _ in 0..LONGEST_CHAIN {
                pairs.retain(|&equation| {
                    let is_tied = equation.1.vars().any(|var| definers[var.index()].is_some());
                    if is_tied {
                        claim_for(model, equation, &mut definers);
                    }
                    !is_tied
                });
            }
        }
        pairs.into_iter().for_each(|equation| claim_for(model, equation, &mut definers));
        let occurrences = Adjacency::grouping(model.var_count(), entries);
        let mut definitions =
            Self { scopes, occurrences, definers, order: Vec::new(), ranks: vec![0; model.var_count()] };
        definitions.sort();
        definitions.order.iter().zip(0..).for_each(|(&var, rank)| definitions.ranks[var as usize] = rank);
        definitions
    }

    /// The constraint that defines `var`.
    #[inline]
    pub(crate) fn definer(&self, var: usize) -> Option<usize> {
        self.definers[var].map(|constraint| constraint as usize)
    }

    pub(crate) fn scope(&self, constraint: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.scopes[constraint].iter().map(|&var| var as usize)
    }

    pub(crate) fn constraints_of(&self, var: usize) -> impl ExactSizeIterator<Item = usize> {
        self.occurrences[var].iter().map(|&constraint| constraint as usize)
    }

    /// Orders the defined variables by depth-first search, and makes a decision of each that closes a cycle. The
    /// search starts from the most used ones, which are the likeliest to be the modeller's own.
    fn sort(&mut self) {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            New,
            Open,
            Done,
        }
        let mut roots: Vec<usize> = (0..self.definers.len()).filter(|&var| self.definers[var].is_some()).collect();
        roots.sort_by_key(|&var| Reverse(self.occurrences[var].len()));
        let (mut visits, mut stack) = (vec![Visit::New; self.definers.len()], Vec::new());
        for root in roots {
            stack.extend((visits[root] == Visit::New).then_some((root, 0)));
            while let Some((var, place)) = stack.pop() {
                visits[var] = Visit::Open;
                let definer = self.definer(var);
                let Some(&input) = definer.and_then(|constraint| self.scopes[constraint].get(place)) else {
                    visits[var] = Visit::Done;
                    self.order.extend(definer.map(|_| var as u32));
                    continue;
                };
                stack.push((var, place + 1));
                let input = input as usize;
                match visits[input] {
                    _ if self.definer(input).is_none_or(|other| Some(other) == definer) => {}
                    Visit::New => stack.push((input, 0)),
                    Visit::Open => self.definers[input] = None,
                    Visit::Done => {}
                }
            }
        }
    }
}

fn claim_for(model: &Model, (constraint, sum): (u32, &Expr), definers: &mut [Option<u32>]) {
    if let Some(var) = solvable_for(model, sum, |var| definers[var].is_none()) {
        definers[var] = Some(constraint);
    }
}

/// The variable that `sum = 0` defines: one of weight ±1 that is wide enough to follow any other term. A hidden or
/// late one is preferred, as a flattener introduces a result after its arguments.
fn solvable_for(model: &Model, sum: &Expr, is_unclaimed: impl Fn(usize) -> bool) -> Option<usize> {
    let reach = |&(weight, var): &(i64, IntVar)| weight.unsigned_abs().saturating_mul(width(model, var.index()));
    let widest = sum.terms().iter().map(reach).max()?;
    let greatest = sum.vars().map(|var| width(model, var.index())).max()?;
    let is_wide = |var: usize| match width(model, var) {
        0 => false,
        _ if sum.terms().len() <= 2 => true,
        1 => false,
        // Tight bounds on a result may make it narrower than its terms.
        own => own.saturating_mul(2) > widest || own == greatest,
    };
    let units = sum.terms().iter().filter(|term| term.0.unsigned_abs() == 1).map(|term| term.1.index());
    let mut candidates = units.filter(|&var| is_unclaimed(var) && is_wide(var));
    let best = candidates.clone().max_by_key(|&var| (width(model, var), !model.variables()[var].is_output, var))?;
    let alike = sum.terms().iter().filter(|term| width(model, term.1.index()) == width(model, best)).count();
    // Of many alike, as in a sum of shipments, none is the result, unless one is the objective.
    let objective = model.objective().and_then(|objective| sole_var(objective.expr())).map(|var| var.index());
    let is_cost = |&var: &usize| Some(var) == objective && width(model, var) == width(model, best);
    if alike <= 3 { Some(best) } else { candidates.find(is_cost) }
}
