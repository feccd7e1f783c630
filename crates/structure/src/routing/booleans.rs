//! Routes that a model writes with a Boolean for each arc, in the way of Miller, Tucker and Zemlin.
//!
//! Each customer chooses one arc out and one arc in, and has a *potential*, such as its position or the load so far,
//! which each arc between two customers raises. So no cycle avoids the depot. The rows that say this are very weak, and
//! a relaxation that knows the graph can cut off subtours in their place.

use std::collections::BTreeMap;

use conche_model::{Expr, IntVar, Kind, Model};
use rustc_hash::FxHashMap;

use super::guards::{Comparison, Guard, for_each_implied};
use crate::{Choices, Precedence};

/// A row that is lifted has a term for the reverse arc too.
const MOST_TERMS: usize = 4;
const FEWEST_CUSTOMERS: usize = 3;

/// The potential at the head of an arc is at least that at its tail and a positive gap, by the constraint `source`.
#[derive(Clone, Copy)]
struct Rise {
    potentials: [IntVar; 2],
    gap: i64,
    source: usize,
}

/// Each node but 0, the depot, has one used arc out and one in. Each arc between two of those customers raises the
/// potential, so each used cycle passes the depot.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BooleanRoutes {
    /// Its arcs. Several may have the same ends.
    pub legs: Vec<Leg>,
    /// The potential of each customer, with its least and its greatest value. That of node 1 comes first.
    pub potentials: Vec<(IntVar, (i64, i64))>,
}

/// An arc with a Boolean of its own.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Leg {
    /// Where it starts.
    pub tail: usize,
    /// Where it ends.
    pub head: usize,
    /// It is 1 if the arc is used, and else 0.
    pub is_used: IntVar,
    /// Between two customers, the least rise of the potential, and the index of the constraint that says so.
    pub rise: Option<(i64, usize)>,
}

impl BooleanRoutes {
    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.potentials.len() + 1
    }

    /// The routes that a model writes on Booleans, if it has some. At most one set of them is found.
    pub fn new(model: &Model) -> Option<Self> {
        let choices = Choices::new(model)?;
        let rises = rises(model, &choices);
        // A choice whose rises all leave one potential is that customer's way out, and likewise for the way in.
        let mut ways = BTreeMap::<usize, [Option<usize>; 2]>::new();
        for (choice, members) in choices.members.iter().enumerate() {
            let ends: Vec<_> = members.iter().filter_map(|arc| rises.get(arc)).map(|rise| rise.potentials).collect();
            for side in 0..2 {
                if ends.len() > 1 && ends.iter().all(|pair| pair[side] == ends[0][side]) {
                    ways.entry(ends[0][side].index()).or_default()[side].get_or_insert(choice);
                }
            }
        }

        // The tail and the head of each arc. An end that no customer claims is the depot.
        let (mut arcs, mut potentials) = (BTreeMap::<usize, [usize; 2]>::new(), Vec::new());
        for (potential, ways) in ways {
            let [Some(out), Some(into)] = ways else { continue };
            let (var, node) = (model.var(potential), potentials.len() + 1);
            potentials.push((var, choices.bounds.of(var)));
            for (side, choice) in [out, into].into_iter().enumerate() {
                for arc in &choices.members[choice] {
                    if std::mem::replace(&mut arcs.entry(arc.index()).or_default()[side], node) != 0 {
                        return None;
                    }
                }
            }
        }
        if potentials.len() < FEWEST_CUSTOMERS {
            return None;
        }

        let leg = |(arc, [tail, head]): (usize, [usize; 2])| Leg { tail, head, is_used: model.var(arc), rise: None };
        let mut legs: Vec<Leg> = arcs.into_iter().map(leg).collect();
        for leg in legs.iter_mut().filter(|leg| leg.tail != 0 && leg.head != 0) {
            let rise = rises.get(&leg.is_used)?;
            if rise.potentials != [leg.tail, leg.head].map(|node| potentials[node - 1].0) {
                return None;
            }
            leg.rise = Some((rise.gap, rise.source));
        }
        Some(Self { legs, potentials })
    }
}

/// For each arc, the first rise that its use implies, by an implication or by a big-M row.
fn rises(model: &Model, choices: &Choices) -> FxHashMap<IntVar, Rise> {
    let is_arc = |var: IntVar| !choices.with(var).is_empty();
    let mut found = FxHashMap::<IntVar, Rise>::default();
    let mut note = |arc: IntVar, comparison: &Comparison, source: usize| {
        let signs: &[i64] = if comparison.is_equation { &[1, -1] } else { &[1] };
        if let Some((potentials, gap)) = signs.iter().find_map(|&sign| rise(&comparison.sum, sign, arc, choices))
            && found.get(&arc).is_none_or(|other| source < other.source)
        {
            found.insert(arc, Rise { potentials, gap, source });
        }
    };
    let settle = |expr: &Expr| {
        let &[(weight, var)] = expr.terms() else { return None };
        is_arc(var).then_some((Guard { var, value: 1 }, weight.checked_add(expr.constant()?)?))
    };
    for_each_implied(model, settle, |guard, comparison, source| note(guard.var, comparison, source));
    for (source, kind) in model.constraints().iter().enumerate() {
        if matches!(kind, Kind::Linear { sum, .. } if sum.terms().len() <= MOST_TERMS)
            && let Some(row) = Comparison::of(kind, true)
        {
            row.sum.vars().filter(|&var| is_arc(var)).for_each(|arc| note(arc, &row, source));
        }
    }
    found
}

/// What `sign * expr <= 0` says of its two variables that are no arcs, if `arc` is used, whatever the other arcs are.
fn rise(expr: &Expr, sign: i64, arc: IntVar, choices: &Choices) -> Option<([IntVar; 2], i64)> {
    if expr.terms().len() > MOST_TERMS {
        return None;
    }
    let sum = choices.bounds.sum(expr)?;
    let (mut potentials, mut gap) = (Vec::new(), sign * sum.constant);
    for (weight, var) in sum.terms.iter().map(|&(weight, var)| (sign * weight, var)) {
        if choices.with(var).is_empty() {
            potentials.push((weight, var));
        } else if var == arc || weight < 0 {
            gap += weight;
        }
    }
    let Precedence { from: Some(from), gap: 1.., to: Some(to) } = Precedence::of(&potentials, gap)? else {
        return None;
    };
    Some(([from, to], gap))
}
