//! The part of an objective that the arcs of a circuit settle.

use std::sync::Arc;

use conche_model::{Expr, Global, IntVar, Kind, Legs, Model, Relation, RouteRule};
use rustc_hash::FxHashMap;

use crate::routing::{Indexed, Routing, Successor};
use crate::{Structure, Sum};

/// What a term comes to when the variable of a successor has a value. It has none if the model rules that value out.
type Term<'a> = Box<dyn Fn(i64) -> Option<i64> + 'a>;

/// In every solution, what is minimised equals the costs of the arcs that are used, plus the rest.
#[derive(derive_more::Debug)]
#[debug("ArcCosts of {} legs", legs.len())]
pub struct ArcCosts<'a> {
    routing: &'a Routing,
    /// The costs that rules state, each with its weight. A loop has none of these.
    pub legs: Vec<(i64, Arc<Legs>)>,
    /// For each tail, the terms that are functions of its successor, each with its weight.
    terms: Vec<Vec<(i64, Term<'a>)>>,
    /// The constraints that define those terms.
    pub definitions: Vec<usize>,
    /// The other terms, and the constant.
    pub rest: Sum,
}

impl<'a> ArcCosts<'a> {
    /// Reads the terms that a rule, a lookup, an element, a comparison or an assignment makes of the successors.
    pub fn new(structure: &'a Structure, routing: &'a Routing) -> Self {
        let Structure { model, definitions, costs, .. } = structure;
        let terms = routing.successors.iter().map(|_| Vec::new()).collect();
        let mut read = Self { routing, legs: Vec::new(), terms, definitions: Vec::new(), rest: costs.clone() };
        for (_, rule) in routing.rules(model) {
            if let RouteRule::Costs { costs, legs } = &rule.rule {
                read.absorb_rule(model, costs, legs);
            }
        }
        let tails: FxHashMap<IntVar, usize> =
            routing.successors.iter().zip(0..).filter_map(|(x, tail)| Some((x.var?, tail))).collect();
        read.rest.terms.retain(|&mut (weight, var)| {
            let Some(parts) = parts_of(structure, var).filter(|it| it.iter().all(|part| tails.contains_key(&part.0)))
            else {
                return true;
            };
            parts.into_iter().for_each(|(successor, term)| read.terms[tails[&successor]].push((weight, term)));
            read.definitions.extend(definitions.definer(var.index()));
            false
        });
        read
    }

    fn absorb_rule(&mut self, model: &Model, costs: &[Expr], legs: &Arc<Legs>) {
        let Some(total) = Sum::of(model, &costs.iter().sum()) else { return };
        let Some(&(own, var)) = total.terms.first() else { return };
        let weight = self.rest.weight(var) / own;
        if weight != 0
            && let Some(rest) = Sum::of(model, &(Expr::from(&self.rest) - Expr::from(&total) * weight))
            && rest.terms.len() + total.terms.len() == self.rest.terms.len()
        {
            self.legs.push((weight, Arc::clone(legs)));
            self.rest = rest;
        }
    }

    /// Whether the arcs of `tail` have any cost besides that of the [`legs`](Self::legs).
    pub fn has_extras(&self, tail: usize) -> bool {
        !self.terms[tail].is_empty()
    }

    /// That cost of one arc, unless the definition of one of its terms rules the arc out. It saturates.
    pub fn extra(&self, tail: usize, head: usize) -> Option<i64> {
        let add = |sum: i64, (weight, term): &(i64, Term<'_>)| {
            Some(sum.saturating_add(weight.saturating_mul(term(self.routing.successors[tail].value_for(head)?)?)))
        };
        self.terms[tail].iter().try_fold(0, add)
    }

    /// Whether any arc has a cost.
    pub fn exist(&self) -> bool {
        !self.legs.is_empty() || self.terms.iter().any(|terms| !terms.is_empty())
    }
}

/// The functions of one variable each that `var` is the sum of.
fn parts_of(structure: &Structure, var: IntVar) -> Option<Vec<(IntVar, Term<'_>)>> {
    let Structure { model, definitions, .. } = structure;
    let Some(definer) = definitions.definer(var.index()) else { return Some(vec![(var, Box::new(Some))]) };
    let (definer, variable) = (&model.constraints()[definer], &model.variables()[var.index()]);
    if let Some(indexed) = Indexed::of(model, definitions, definer) {
        let (index, domain) = (indexed.var, variable.domain());
        let term = move |value| indexed.constant(model, value).filter(|&result| domain.contains(result));
        return Indexed::has_constants(model, definer).then(|| vec![(index, Box::new(term) as Term<'_>)]);
    }
    if let Kind::Reified { holds, inner, both_ways: true } = definer {
        let (successor, truth) = truth_of(structure, inner)?;
        return Some(vec![(
            successor,
            Box::new(move |value| truth(value).map(|it| it ^ i64::from(holds.is_negated()))),
        )]);
    }
    let Some(Global::Assignment { total, xs, weights }) = definer.as_global() else { return None };
    let (&[(1, _)], Some(0)) = (total.terms(), total.constant()) else { return None };
    let mut parts: Vec<(IntVar, Term<'_>)> = Vec::new();
    for (x, row) in xs.iter().zip(weights.iter()) {
        let x = Successor::of(model, definitions, x)?;
        parts.push((x.var?, Box::new(move |value| row.get(x.head(value)?).copied())));
    }
    Some(parts)
}

/// The one variable that a comparison depends on, and the 0 or 1 that each value makes of it.
fn truth_of<'a>(structure: &Structure, kind: &'a Kind) -> Option<(IntVar, Term<'a>)> {
    if let Kind::Not(inner) = kind {
        let (var, truth) = truth_of(structure, inner)?;
        return Some((var, Box::new(move |value| truth(value).map(|it| 1 - it))));
    }
    let (Kind::Linear { sum: expr, .. } | Kind::Member { expr, .. }) = kind else { return None };
    let x = Successor::of(&structure.model, &structure.definitions, expr)?;
    let holds = move |sum: i64| {
        if let Kind::Member { values, .. } = kind {
            values.contains(sum)
        } else if kind.as_linear(Relation::AtMost).is_some() {
            sum <= 0
        } else {
            (sum == 0) == kind.as_linear(Relation::Equal).is_some()
        }
    };
    Some((x.var?, Box::new(move |value| Some(holds(x.apply(value)?).into()))))
}
