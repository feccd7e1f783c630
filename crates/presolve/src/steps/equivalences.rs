//! Equivalent literals: those on a cycle of binary clauses, and those that are defined alike, get an equation, and so
//! become aliases. The cycles are the strongly connected components of the implications, by Kosaraju's two passes.

use conche_model::{BoolVar, Kind, Model};
use conche_structure::Adjacency;
use rustc_hash::FxHashMap;

use crate::clauses::{Clause, Literal, code, decode, open_bool};
use crate::{Changes, Context, Infeasible, Keeps, Step};

pub(super) struct Equivalences;

impl Step for Equivalences {
    fn keeps(&self) -> Keeps {
        Keeps::Solutions
    }

    fn regroups(&self) -> bool {
        true
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        matches!(kind, Kind::Clause(literals) if literals.len() == 2)
            || matches!(kind, Kind::Reified { both_ways: true, .. })
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        let mut changes = Changes::default();
        merge_definitions(cx.model(), &mut changes);
        merge_cycles(cx.model(), &mut changes)?;
        Ok(changes)
    }
}

/// The literal that a gate makes equal to a clause, and the literals of that.
fn as_disjunction(kind: &Kind) -> Option<(BoolVar, &[BoolVar])> {
    let Kind::Reified { holds, inner, both_ways: true } = kind else { return None };
    let (holds, inner) = if let Kind::Not(negated) = &***inner { (!*holds, negated) } else { (*holds, inner) };
    if let Kind::Clause(literals) = &***inner { Some((holds, literals)) } else { None }
}

fn merge_definitions(model: &Model, changes: &mut Changes) {
    let mut first_with = FxHashMap::default();
    for (index, kind) in model.constraints().iter().enumerate() {
        let Some((holds, literals)) = as_disjunction(kind).filter(|_| !model.is_implied(index)) else { continue };
        let mut key: Clause = literals.iter().map(|&literal| code(literal)).collect();
        key.sort_unstable();
        key.dedup();
        let first = *first_with.entry(key).or_insert(holds);
        if first.var() != holds.var() {
            changes.rewritten.push((index, holds.eq(first)));
        }
    }
}

/// Calls `visit` on each literal that `root` reaches and that is not yet seen, after those that it reaches.
fn search(edges: &Adjacency<Literal>, root: Literal, is_seen: &mut [bool], mut visit: impl FnMut(Literal)) {
    if std::mem::replace(&mut is_seen[root as usize], true) {
        return;
    }
    let mut stack = smallvec::SmallVec::<[_; 16]>::from_slice(&[(root, 0)]);
    while let Some((literal, place)) = stack.pop() {
        let Some(&next) = edges[literal as usize].get(place) else {
            visit(literal);
            continue;
        };
        stack.push((literal, place + 1));
        if !std::mem::replace(&mut is_seen[next as usize], true) {
            stack.push((next, 0));
        }
    }
}

fn merge_cycles(model: &Model, changes: &mut Changes) -> Result<(), Infeasible> {
    let is_open = |literal: &BoolVar| open_bool(model, literal.var()).is_some();
    let mut pairs = Vec::new();
    for (index, kind) in model.constraints().iter().enumerate() {
        if let Kind::Clause(literals) = kind
            && let [a, b] = literals[..]
            && literals.iter().all(is_open)
            && !model.is_implied(index)
        {
            pairs.push((index, code(a), code(b)));
        }
    }
    if pairs.is_empty() {
        return Ok(());
    }
    let count = 2 * model.var_count();
    let edges = Adjacency::grouping(count, pairs.iter().flat_map(|&(_, a, b)| [(a ^ 1, b), (b ^ 1, a)]).collect());
    let (mut order, mut is_seen) = (Vec::new(), vec![false; count]);
    for &(_, a, b) in &pairs {
        [a ^ 1, b ^ 1].into_iter().for_each(|root| search(&edges, root, &mut is_seen, |literal| order.push(literal)));
    }
    // The reversed graph is the same one on the negations.
    let mut components: Vec<Literal> = (0..count as Literal).collect();
    is_seen.fill(false);
    for &root in order.iter().rev() {
        search(&edges, root ^ 1, &mut is_seen, |literal| components[literal as usize] = root ^ 1);
    }
    // The clauses within a component connect it, so as equations they say what they said together.
    for (index, a, b) in pairs {
        if components[a as usize] == components[a as usize ^ 1] {
            return Err(Infeasible { constraint: index });
        }
        if a ^ 1 == b {
            changes.removed.push(index);
        } else if components[a as usize ^ 1] == components[b as usize] {
            changes.rewritten.push((index, decode(model, a ^ 1).eq(decode(model, b))));
        }
    }
    Ok(())
}
