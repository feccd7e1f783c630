//! Disjunctions `x + a <= y or y + b <= x`, by which a model keeps two tasks apart.
//!
//! A clique of such pairs is a disjunctive resource, whose propagator reasons on sets of tasks. The pairs stay, since
//! learning uses their Booleans.

use conche_model::{BoolVar, Expr, IntVar, Kind, Model, Relation};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::cliques::{Edge, Member, cover};
use crate::resources::{Clique, Interval, Resource, is_time, least};

/// `starts[0] + gaps[0] <= starts[1]` or `starts[1] + gaps[1] <= starts[0]`, where both gaps are positive.
struct Disjunction {
    starts: [IntVar; 2],
    gaps: [i64; 2],
    constraint: usize,
}

/// The sum that is at most 0, if `kind` is an inequality that may put one task after another.
fn precedence(kind: &Kind) -> Option<&Expr> {
    match kind {
        Kind::Linear { sum, relation: Relation::AtMost, .. } if matches!(sum.terms().len(), 2 | 3) => Some(sum),
        _ => None,
    }
}

impl Disjunction {
    /// Reads `sums[0] <= 0 or sums[1] <= 0`. A third term, such as a duration, counts as its least value.
    fn read(model: &Model, sums: [&Expr; 2], constraint: usize) -> Option<Self> {
        let start = |side: usize| {
            let is_start =
                |&&(weight, var): &&(i64, IntVar)| weight == 1 && sums[1 - side].terms().contains(&(-1, var));
            sums[side].terms().iter().find(is_start).map(|term| term.1).filter(|&var| is_time(model, var))
        };
        let starts = [start(0)?, start(1)?];
        let gap = |side: usize| {
            let (before, after) = (starts[side], starts[1 - side]);
            least(model, &(sums[side].clone() - before + after)).filter(|&gap| gap > 0)
        };
        (starts[0] != starts[1]).then_some(Self { starts, gaps: [gap(0)?, gap(1)?], constraint })
    }
}

/// The disjunctions that are written as such, as a clause of two reified sides, or with one Boolean for the order.
fn find(model: &Model) -> Vec<Disjunction> {
    let (mut implied, mut found) = (FxHashMap::<BoolVar, &Expr>::default(), Vec::new());
    for (index, kind) in model.constraints().iter().enumerate() {
        let sums = match kind {
            Kind::Reified { holds, inner, .. } if let Some(sum) = precedence(inner) => {
                implied.insert(*holds, sum);
                implied.get(&!*holds).map(|&other| (sum, other))
            }
            Kind::Any(parts) if let [a, b] = &parts[..] => precedence(a).zip(precedence(b)),
            _ => continue,
        };
        found.extend(sums.and_then(|sums| Disjunction::read(model, sums.into(), index)));
    }
    for (index, kind) in model.constraints().iter().enumerate().filter(|_| !implied.is_empty()) {
        if let Kind::Clause(literals) = kind
            && let [a, b] = &literals[..]
            && let Some(first) = implied.get(a)
            && let Some(second) = implied.get(b)
        {
            found.extend(Disjunction::read(model, [first, second], index));
        }
    }
    found
}

/// Cliques that cover the disjunctions. A task lasts as long as its least gap within its clique.
pub(super) fn cliques(model: &Model, resources: &[Resource]) -> Vec<Clique> {
    let mut disjunctions = find(model);
    // Between tasks that have a resource, a disjunction mostly repeats what the resource says.
    let has_resource: FxHashSet<IntVar> = resources.iter().flat_map(|it| &it.users).map(|it| it.task.start).collect();
    disjunctions.retain(|pair| !pair.starts.iter().all(|start| has_resource.contains(start)));
    let number = |var: IntVar| var.index() as u32;
    let mut gaps = FxHashMap::default();
    for &Disjunction { starts: [x, y], gaps: [forth, back], .. } in &disjunctions {
        // Of two disjunctions on one pair, the last counts.
        gaps.extend([((number(x), number(y)), forth), ((number(y), number(x)), back)]);
    }
    let edge = |(pair, constraint): (&Disjunction, u32)| Edge {
        from: number(pair.starts[0]),
        to: Member::unshifted(number(pair.starts[1])),
        constraint,
    };
    let edges = disjunctions.iter().zip(0..).map(edge).collect();
    let read = |(seed, members): (u32, Vec<Member>)| {
        let interval = |&Member { vertex: start, .. }: &Member| {
            let others = members.iter().filter(|other| other.vertex != start);
            let duration =
                others.map(|other| gaps[&(start, other.vertex)]).min().expect("a clique has several members");
            Interval { start: model.var(start as usize), duration }
        };
        Clique { source: disjunctions[seed as usize].constraint, tasks: members.iter().map(interval).collect() }
    };
    cover(edges, Clique::SMALLEST, &mut vec![false; disjunctions.len()]).into_iter().map(read).collect()
}
