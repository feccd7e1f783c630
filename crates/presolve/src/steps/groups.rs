//! Many binary constraints that are one global: `!=` cliques become all-different, and cliques of Booleans that
//! exclude each other become at-most-one.

use conche_domain::MAX_VALUE;
use conche_model::{BoolVar, Constraint, Expr, IntVar, Kind, Model, Relation, Strength, constraints};

use crate::cliques::{Edge, Member, cover};
use crate::{Changes, Context, Infeasible, Keeps, Step};

/// Below these sizes, the binary forms are as fast.
const SMALLEST_ALL_DIFFERENT: usize = 4;
const SMALLEST_AT_MOST_ONE: usize = 24;
const LARGEST_SHIFT: i64 = 1 << 20;

pub(super) struct Groups;

impl Step for Groups {
    fn keeps(&self) -> Keeps {
        Keeps::Solutions
    }

    fn regroups(&self) -> bool {
        true
    }

    fn wakes_on(&self, kind: &Kind) -> bool {
        disequality(kind).is_some() || exclusion(kind).is_some()
    }

    fn run(&mut self, cx: &Context) -> Result<Changes, Infeasible> {
        Ok(gather(cx.model()))
    }
}

/// `x != y + shift`, as `(x, y, shift)`.
fn disequality(kind: &Kind) -> Option<(IntVar, IntVar, i64)> {
    let sum = kind.as_linear(Relation::Differs)?;
    let (&[(1, x), (-1, y)] | &[(-1, y), (1, x)]) = sum.terms() else { return None };
    let shift = -sum.constant()?;
    (x != y && shift.abs() < LARGEST_SHIFT).then_some((x, y, shift))
}

/// Two literals that are not both true.
fn exclusion(kind: &Kind) -> Option<[BoolVar; 2]> {
    let Kind::Clause(literals) = kind else { return None };
    let [a, b] = literals[..] else { return None };
    (a.var() != b.var()).then_some([!a, !b])
}

fn gather(model: &Model) -> Changes {
    // A member is a view, so its shifted values must be in range too.
    let can_shift = |var: IntVar| {
        let (min, max) = model.variables()[var.index()].bounds;
        [min, max].iter().all(|end| !(MAX_VALUE - LARGEST_SHIFT..=MAX_VALUE).contains(&end.saturating_abs()))
    };
    let (mut differences, mut exclusions) = (Vec::new(), Vec::new());
    for (kind, constraint) in model.constraints().iter().zip(0..) {
        if let Some((x, y, shift)) = disequality(kind)
            && (shift == 0 || (can_shift(x) && can_shift(y)))
        {
            let to = Member { vertex: y.index() as u32, offset: shift as i32 };
            differences.push(Edge { from: x.index() as u32, to, constraint });
        } else if let Some(pair) = exclusion(kind) {
            let [from, to] = pair.map(|literal| 2 * literal.var().index() as u32 + u32::from(literal.is_negated()));
            exclusions.push(Edge { from, to: Member::unshifted(to), constraint });
        }
    }
    let (mut changes, mut is_covered) = (Changes::default(), vec![false; model.constraint_count()]);
    for (source, clique) in cover(differences, SMALLEST_ALL_DIFFERENT, &mut is_covered) {
        let members =
            clique.into_iter().map(|Member { vertex, offset }| model.var(vertex as usize) + i64::from(offset));
        changes.added.push((source as usize, constraints::all_different(members).strength(Strength::Value)));
    }
    for (source, clique) in cover(exclusions, SMALLEST_AT_MOST_ONE, &mut is_covered) {
        let literal = |code: u32| {
            let var = model.var(code as usize / 2);
            if code % 2 == 1 { 1 - var } else { Expr::from(var) }
        };
        let count: Expr = clique.into_iter().map(|member| literal(member.vertex)).sum();
        changes.added.push((source as usize, count.le(1)));
    }
    changes.removed.extend((0..is_covered.len()).filter(|&index| is_covered[index]));
    changes
}

/// The global constraints that cliques of binary ones amount to, each with the indices of constraints that imply it.
/// That much can be told even of a model whose constraints may be switched off.
pub fn implied_globals(model: &Model) -> Vec<(Constraint, Vec<usize>)> {
    let changes = gather(model);
    let scope = |kind: &Kind| {
        let mut vars = Vec::new();
        kind.for_each_var(|var| vars.push(var.index()));
        vars.sort_unstable();
        vars
    };
    let mut by_first_var = vec![Vec::new(); model.var_count()];
    for index in changes.removed {
        let vars = scope(&model.constraints()[index]);
        by_first_var[vars[0]].push((index, vars));
    }
    let with_premises = |(_, global): (usize, Constraint)| {
        let clique = scope(global.kind());
        let near = clique.iter().flat_map(|&var| &by_first_var[var]);
        let within = near.filter(|(_, vars)| vars.iter().all(|var| clique.binary_search(var).is_ok()));
        let premises = within.map(|entry| entry.0).collect();
        (global, premises)
    };
    changes.added.into_iter().map(with_premises).collect()
}
