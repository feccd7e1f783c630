//! Routes that a model writes with a Boolean for each arc, in the way of Miller, Tucker and Zemlin.
//!
//! Each customer chooses one arc out and one arc in, and has a *potential*, such as its position or the load so far,
//! which each arc between two customers raises. So no cycle avoids the depot. The rows that say this are very weak, and
//! a relaxation that knows the graph can cut off subtours in their place.

use std::collections::BTreeMap;

use conche_model::{BoolVar, Expr, Kind, Relation};
use rustc_hash::FxHashMap;

use super::{Choices, Reader, Sum};
use crate::{Leg, Precedence, Routing};

/// For a literal, the roots of the arcs whose use makes it true.
type Premises = FxHashMap<BoolVar, Vec<usize>>;

/// A row that is lifted has a term for the reverse arc too.
const MOST_TERMS: usize = 4;
const FEWEST_CUSTOMERS: usize = 3;

/// The routes of the model, if it has some and they fit this description.
pub(super) fn find(choices: &Choices, reader: &mut Reader<'_>) -> Option<Routing> {
    let precedences = precedences(choices, reader);
    // A choice whose precedences all leave one potential is that customer's way out, and likewise for the way in.
    let mut ways = BTreeMap::<usize, [Option<usize>; 2]>::new();
    for (choice, members) in choices.members.iter().enumerate() {
        let ends: Vec<_> = members.iter().filter_map(|arc| precedences.get(arc)).map(|it| [it.from, it.to]).collect();
        for side in (0..2).filter(|_| ends.len() > 1) {
            if ends.iter().all(|pair| pair[side].index() == ends[0][side].index()) {
                ways.entry(ends[0][side].index()).or_default()[side].get_or_insert(choice);
            }
        }
    }
    let customers: Vec<(usize, [usize; 2])> =
        ways.into_iter().filter_map(|(potential, [out, into])| Some((potential, [out?, into?]))).collect();

    // The tail and the head of each arc. An end that no customer claims is the depot.
    let mut arcs = BTreeMap::<usize, [usize; 2]>::new();
    for (node, (_, ways)) in (1..).zip(&customers) {
        for (side, &choice) in ways.iter().enumerate() {
            for &arc in &choices.members[choice] {
                (std::mem::replace(&mut arcs.entry(arc).or_default()[side], node) == 0).then_some(())?;
            }
        }
    }
    let leg = |(arc, [tail, head]): (usize, [usize; 2])| {
        let is_at_depot = tail == 0 || head == 0;
        let joins =
            |it: &Precedence| [it.from.index(), it.to.index()] == [tail, head].map(|node| customers[node - 1].0);
        let precedence = if is_at_depot { None } else { Some(precedences.get(&arc).copied().filter(joins)?) };
        Some(Leg { tail, head, is_used: reader.model.var(arc), precedence })
    };
    let legs = arcs.into_iter().map(leg).collect::<Option<_>>()?;
    (customers.len() >= FEWEST_CUSTOMERS).then_some(Routing { nodes: customers.len() + 1, legs })
}

/// For the root of each arc, the first precedence that its use implies.
fn precedences(choices: &Choices, reader: &mut Reader<'_>) -> FxHashMap<usize, Precedence> {
    let (model, premises, mut found) = (reader.model, premises(choices, reader), FxHashMap::default());
    for (source, kind) in model.constraints().iter().enumerate() {
        let (guards, inner) = match kind {
            Kind::Reified { holds, inner, .. } => (Some(premises.get(holds).map_or(&[][..], Vec::as_slice)), &***inner),
            _ => (None, kind),
        };
        let Kind::Linear { sum, relation: relation @ (Relation::AtMost | Relation::Equal), .. } = inner else {
            continue;
        };
        let Some(sum) = (sum.terms().len() <= MOST_TERMS).then(|| reader.sum(sum)).flatten() else { continue };
        for sign in [1, -1].into_iter().filter(|&sign| sign == 1 || *relation == Relation::Equal) {
            let own = sum.terms.iter().map(|term| term.1).filter(|root| choices.of_root.contains_key(root));
            for arc in guards.map_or_else(|| own.collect(), <[usize]>::to_vec) {
                if let Some((from, gap, to)) = rise(&sum, sign, arc, choices) {
                    found.entry(arc).or_insert(Precedence { from: model.var(from), gap, to: model.var(to), source });
                }
            }
        }
    }
    found
}

/// What `sign * sum <= 0` says of its two variables that are no arcs, if `arc` is used, whatever the other arcs are.
fn rise(sum: &Sum, sign: i64, arc: usize, choices: &Choices) -> Option<(usize, i64, usize)> {
    let terms = sum.terms.iter().map(|&(weight, root)| (sign * weight, root));
    let (arcs, potentials): (Vec<_>, Vec<_>) = terms.partition(|term| choices.of_root.contains_key(&term.1));
    let ([(1, from), (-1, to)] | [(-1, to), (1, from)]) = potentials[..] else { return None };
    let least = |&(weight, root): &(i64, usize)| if root == arc { weight } else { weight.min(0) };
    Some((from, sign * sum.constant + arcs.iter().map(least).sum::<i64>(), to)).filter(|rise| rise.1 > 0)
}

/// A literal follows from an arc if it is the arc, a comparison of the arc, or implied by such a one in a clause.
fn premises(choices: &Choices, reader: &mut Reader<'_>) -> Premises {
    let (model, mut direct) = (reader.model, Premises::default());
    let mut note = |literal: BoolVar, arc: usize| {
        let arcs = direct.entry(literal).or_default();
        arcs.extend((!arcs.contains(&arc)).then_some(arc));
    };
    for kind in model.constraints() {
        let literals = match kind {
            Kind::Clause(literals) if literals.len() == 2 => &literals[..],
            Kind::Reified { holds, .. } => std::slice::from_ref(holds),
            _ => continue,
        };
        for &literal in literals {
            if let Some((arc, value)) = value_when_used(&literal.into(), choices, reader) {
                note(if value == 1 { literal } else { !literal }, arc);
            }
        }
        if let Kind::Reified { holds, inner, both_ways } = kind
            && let Kind::Linear { sum, relation, .. } = &***inner
            && let Some((arc, value)) = value_when_used(sum, choices, reader)
        {
            let is_true =
                if *relation == Relation::AtMost { value <= 0 } else { (value == 0) == (*relation == Relation::Equal) };
            if *both_ways || !is_true {
                note(if is_true { *holds } else { !*holds }, arc);
            }
        }
    }
    let mut premises = direct.clone();
    for kind in model.constraints() {
        if let Kind::Clause(literals) = kind
            && let [a, b] = literals[..]
        {
            for (premise, conclusion) in [(!a, b), (!b, a)] {
                direct.get(&premise).into_iter().for_each(|arcs| premises.entry(conclusion).or_default().extend(arcs));
            }
        }
    }
    premises
}

/// If `expr` depends on one arc alone, that arc, and the value when it is used.
fn value_when_used(expr: &Expr, choices: &Choices, reader: &mut Reader<'_>) -> Option<(usize, i64)> {
    let Sum { terms, constant } = (expr.terms().len() == 1).then(|| reader.sum(expr))??;
    let [(weight, arc)] = terms[..] else { return None };
    choices.of_root.contains_key(&arc).then_some((arc, weight + constant))
}
