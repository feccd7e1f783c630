//! Telling the decisions of a model from the variables that its constraints define.
//!
//! A flattened model is mostly definitions. Each function claims its result, each equation then claims one variable
//! that is still unclaimed, and claims are dropped until no variable depends on itself.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use conche_constraints::counting::Tally;
use conche_model::{BoolVar, Expr, Global, IntVar, Kind, Model, Relation, Routed};
use smallvec::SmallVec;

use crate::{Adjacency, Polarity, Sum};

/// How many equations of two variables in a row are followed from a result.
const LONGEST_CHAIN: usize = 3;
/// Of more terms than this with the same width, as in a sum of shipments, the width marks none as the result.
const MOST_ALIKE: usize = 3;
/// A sum with more terms is no part of a precedence or of a link.
const LONGEST_SHORT: usize = 6;

/// Which constraints each variable is in, and which of them defines it. Both go by their index.
///
/// A half reification defines its Boolean if that is hidden and nothing else relies on its being false. Giving it the
/// truth of its constraint then turns any solution into a solution.
#[derive(Debug)]
pub struct Definitions {
    /// The variables of each constraint, each once.
    pub scopes: Adjacency<u32>,
    /// The constraints of each variable.
    pub occurrences: Adjacency<u32>,
    /// The defined variables, each after those that it depends on.
    pub order: Vec<u32>,
    /// The place of each defined variable in that order.
    pub ranks: Vec<u32>,
    definers: Vec<Option<u32>>,
    is_input: Vec<bool>,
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
        | Global::Elapsed { result, .. }
        | Global::TotalSetup { total: result, .. }
        | Global::Assignment { total: result, .. } => std::slice::from_ref(result),
        Global::Cardinality { counts: results, .. }
        | Global::BinPacking { loads: results, .. }
        | Global::Inverse { g: results, .. } => results,
        Global::ArgExtremum { .. }
        | Global::Odd { .. }
        | Global::Count { .. }
        | Global::CardinalityBetween { .. }
        | Global::AllDifferent { .. }
        | Global::AllDifferentExcept { .. }
        | Global::Increasing { .. }
        | Global::Lex { .. }
        | Global::ValuePrecedeChain { .. }
        | Global::SeqPrecedeChain { .. }
        | Global::Diffn { .. }
        | Global::Circuit { .. }
        | Global::Subcircuit { .. }
        | Global::Routed(_)
        | Global::Disjunctive { .. }
        | Global::Cumulative { .. }
        | Global::Sequence { .. }
        | Global::Successors { .. }
        | Global::Batches { .. }
        | Global::Avoid { .. }
        | Global::Table { .. }
        | Global::Forbidden { .. }
        | Global::Diagram { .. }
        | Global::Graph { .. }
        | Global::Custom { .. } => &[],
    }
}

/// Tells whether a literal is hidden, and whether just one constraint relies on its being false.
fn only_helps(model: &Model) -> impl Fn(BoolVar) -> bool {
    let mut reliances = vec![[0_u8; 2]; model.var_count()];
    let mut count = |var: IntVar, polarity: Polarity| {
        let [on_false, on_true] = &mut reliances[var.index()];
        *on_false = on_false.saturating_add(polarity.is_negative.into());
        *on_true = on_true.saturating_add(polarity.is_positive.into());
    };
    for kind in model.constraints().iter() {
        Polarity::POSITIVE.pass_down(kind, &mut count);
    }
    if let Some(objective) = model.objective() {
        objective.expr().vars().for_each(|var| count(var, Polarity::MIXED));
    }
    move |literal| {
        let var = literal.var().index();
        !model.variables()[var].is_output && reliances[var][usize::from(literal.is_negated())] == 1
    }
}

impl Definitions {
    /// Reads them, in about linear time. What routes carry along, such as a time, is defined by nothing else.
    pub fn new(model: &Model) -> Self {
        let carried = model.constraints().iter().filter_map(Kind::as_routed).flat_map(Routed::carried);
        Self::given(model, carried.flat_map(Expr::vars))
    }

    /// The same, where nothing defines any of `inputs`.
    pub fn given(model: &Model, inputs: impl IntoIterator<Item = IntVar>) -> Self {
        let mut is_input = vec![false; model.var_count()];
        inputs.into_iter().for_each(|var| is_input[var.index()] = true);
        let only_helps = only_helps(model);
        let mut definers: Vec<Option<u32>> = vec![None; model.var_count()];
        let mut counts = vec![0_u32; model.var_count()];
        let (mut scopes, mut scope, mut equations) = (Adjacency::default(), Vec::new(), Vec::new());
        for (kind, constraint) in model.constraints().iter().zip(0..) {
            kind.for_each_var(|var| {
                if counts[var.index()] == 0 {
                    scope.push(var.index() as u32);
                }
                counts[var.index()] += 1;
            });
            let mut claim = |var: IntVar| {
                if counts[var.index()] == 1 && !is_input[var.index()] && model.variables()[var.index()].width() > 0 {
                    definers[var.index()].get_or_insert(constraint);
                }
            };
            if let Kind::Reified { holds, both_ways, .. } = kind
                && (*both_ways || only_helps(*holds))
            {
                claim(holds.var());
            } else if let Some(global) = kind.as_global() {
                results(global).iter().filter_map(Expr::sole_var).for_each(claim);
            } else if let Some(sum) = kind.as_linear(Relation::Equal)
                && sum.terms().len() == scope.len()
            {
                equations.push((constraint, sum));
            }
            scope.iter().for_each(|&var| counts[var as usize] = 0);
            scopes.push(scope.drain(..));
        }
        let occurrences = scopes.transposed(model.var_count());
        let mut definitions = Self { scopes, occurrences, order: Vec::new(), ranks: counts, definers, is_input };
        definitions.claim_by_equations(model, equations);
        definitions.sort();
        definitions
    }

    /// The constraint that defines `var`.
    #[inline]
    pub fn definer(&self, var: usize) -> Option<usize> {
        self.definers[var].map(|constraint| constraint as usize)
    }

    /// Whether `constraint` defines a variable.
    pub fn is_definition(&self, constraint: usize) -> bool {
        self.scope(constraint).any(|var| self.definer(var) == Some(constraint))
    }

    /// The variables of `constraint`.
    pub fn scope(&self, constraint: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.scopes[constraint].iter().map(|&var| var as usize)
    }

    /// The constraints that name `var`.
    pub fn constraints_of(&self, var: usize) -> impl ExactSizeIterator<Item = usize> {
        self.occurrences[var].iter().map(|&constraint| constraint as usize)
    }

    /// `expr` with the variables that equations define replaced by their terms, and those again, to this `depth`. It
    /// has the value of `expr` in every solution. There is none if it overflows.
    pub fn expand(&self, model: &Model, expr: &Expr, depth: usize) -> Option<Sum> {
        self.expand_within(model, expr, depth, usize::MAX)
    }

    /// The same, by short equations alone, and only if that leaves it short. So it takes constant time.
    pub fn expand_short(&self, model: &Model, expr: &Expr) -> Option<Sum> {
        if expr.terms().len() > LONGEST_SHORT {
            return None;
        }
        let sum = self.expand_within(model, expr, LONGEST_CHAIN, LONGEST_SHORT + 1)?;
        (sum.terms.len() <= LONGEST_SHORT).then_some(sum)
    }

    fn expand_within(&self, model: &Model, expr: &Expr, depth: usize, longest: usize) -> Option<Sum> {
        let equation_of = |var: IntVar| {
            let equation = model.constraints()[self.definer(var.index())?].as_linear(Relation::Equal)?;
            (equation.terms().len() <= longest).then_some(equation)
        };
        let (mut leaves, mut constant) = (SmallVec::<[_; 4]>::new(), 0_i64);
        // The last in the order goes first, so that each variable is replaced once, with its whole weight.
        let mut waiting = BTreeMap::new();
        let mut next = (expr, 1_i64, depth, None);
        loop {
            let (sum, factor, depth, result) = next;
            constant = constant.checked_add(factor.checked_mul(sum.constant()?)?)?;
            for &(weight, var) in sum.terms().iter().filter(|term| Some(term.1) != result) {
                let weight = weight.checked_mul(factor)?;
                if let (Some(equation), 1..) = (equation_of(var), depth) {
                    let entry = waiting.entry(self.ranks[var.index()]).or_insert((equation, var, 0, 0));
                    entry.2 = weight.checked_add(entry.2)?;
                    entry.3 = entry.3.max(depth - 1);
                } else {
                    leaves.push((weight, var));
                }
            }
            let Some((_, (equation, var, weight, depth))) = waiting.pop_last() else { break };
            let &(sign, _) = equation.terms().iter().find(|term| term.1 == var)?;
            next = (equation, weight.checked_mul(-sign)?, depth, Some(var));
        }
        Sum::new(leaves, constant, |var| model.variables()[var.index()].bounds)
    }

    /// An equation of two variables could define either. So it waits until one of them has a definition, or until the
    /// longer equations have made their claims.
    fn claim_by_equations(&mut self, model: &Model, equations: Vec<(u32, &Expr)>) {
        let (mut pairs, sums): (Vec<_>, Vec<_>) = equations.into_iter().partition(|(_, sum)| sum.terms().len() <= 2);
        self.claim_by_tied_pairs(model, &mut pairs);
        sums.into_iter().for_each(|equation| self.claim(model, equation));
        self.claim_by_tied_pairs(model, &mut pairs);
        pairs.into_iter().for_each(|equation| self.claim(model, equation));
    }

    fn claim_by_tied_pairs(&mut self, model: &Model, pairs: &mut Vec<(u32, &Expr)>) {
        for _ in 0..LONGEST_CHAIN {
            pairs.retain(|&equation| {
                let is_known = |var: IntVar| self.definers[var.index()].is_some() || self.is_input[var.index()];
                let is_tied = equation.1.vars().any(is_known);
                if is_tied {
                    self.claim(model, equation);
                }
                !is_tied
            });
        }
    }

    fn claim(&mut self, model: &Model, (constraint, sum): (u32, &Expr)) {
        if let Some(var) = self.result_of(model, sum) {
            self.definers[var.index()] = Some(constraint);
        }
    }

    /// The variable that `sum = 0` defines: an unclaimed one of weight ±1 that is wide enough to follow any other term.
    /// A hidden or late one is preferred, as a flattener introduces a result after its arguments.
    fn result_of(&self, model: &Model, sum: &Expr) -> Option<IntVar> {
        let (terms, variables) = (sum.terms(), model.variables());
        let width = |var: IntVar| variables[var.index()].width();
        let widest = terms.iter().map(|&(weight, var)| weight.unsigned_abs().saturating_mul(width(var))).max()?;
        let greatest = sum.vars().map(width).max()?;
        let is_wide = |var: IntVar| match width(var) {
            0 => false,
            _ if terms.len() <= 2 => true,
            1 => false,
            // Tight bounds on a result may make it narrower than its terms.
            own => own.saturating_mul(2) > widest || own == greatest,
        };
        let can_be_result = |&(weight, var): &(i64, IntVar)| {
            let is_unclaimed = self.definer(var.index()).is_none() && !self.is_input[var.index()];
            weight.unsigned_abs() == 1 && is_unclaimed && is_wide(var)
        };
        let preference = |&var: &IntVar| (width(var), !variables[var.index()].is_output, var.index());
        let best = terms.iter().filter(|term| can_be_result(term)).map(|term| term.1).max_by_key(preference)?;
        if sum.vars().filter(|&var| width(var) == width(best)).count() <= MOST_ALIKE {
            return Some(best);
        }
        // The result is then the one that stands out: it is alone on its side, or alone in having no other constraint.
        let only = |test: &dyn Fn(&(i64, IntVar)) -> bool| {
            let mut passing = terms.iter().filter(|term| test(term));
            let (Some(term), None) = (passing.next(), passing.next()) else { return None };
            (can_be_result(term) && width(term.1) == width(best)).then_some(term.1)
        };
        only(&|term| self.occurrences[term.1.index()].len() == 1)
            .or_else(|| only(&|term| term.0 < 0))
            .or_else(|| only(&|term| term.0 > 0))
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
            if visits[root] == Visit::New {
                stack.push((root, 0));
            }
            while let Some((var, place)) = stack.pop() {
                visits[var] = Visit::Open;
                let definer = self.definer(var);
                let Some(&input) = definer.and_then(|constraint| self.scopes[constraint].get(place)) else {
                    visits[var] = Visit::Done;
                    if definer.is_some() {
                        self.ranks[var] = self.order.len() as u32;
                        self.order.push(var as u32);
                    }
                    continue;
                };
                stack.push((var, place + 1));
                let input = input as usize;
                if self.definer(input).is_none_or(|other| Some(other) == definer) {
                    continue;
                }
                match visits[input] {
                    Visit::New => stack.push((input, 0)),
                    Visit::Open => self.definers[input] = None,
                    Visit::Done => {}
                }
            }
        }
    }
}
