//! Many binary constraints that are one global: `!=` cliques become all-different, and cliques of Booleans that
//! exclude each other become at-most-one.

use conche_domain::MAX_VALUE;
use conche_model::{BoolVar, Expr, Kind, Model, Relation, Strength, constraints};

use crate::cliques::{Edge, Member, cover};
use crate::{Fate, Plan};

/// Below these sizes, the binary forms are as fast.
const SMALLEST_ALL_DIFFERENT: usize = 4;
const SMALLEST_AT_MOST_ONE: usize = 24;
const LARGEST_SHIFT: i64 = 1 << 20;

impl Plan {
    pub(super) fn gather_groups(&mut self, model: &Model) {
        // A member is a view, so its shifted values must be in range too.
        let can_shift = |root: u32| {
            let (min, max) = model.variables()[root as usize].bounds;
            [min, max].iter().all(|end| !(MAX_VALUE - LARGEST_SHIFT..=MAX_VALUE).contains(&end.saturating_abs()))
        };
        let (mut differences, mut exclusions) = (Vec::new(), Vec::new());
        for (index, kind) in model.constraints().iter().enumerate() {
            let constraint = index as u32;
            match kind {
                _ if self.fates[index] != Fate::Post => {}
                Kind::Linear { sum, relation: Relation::Differs, .. } => {
                    // `x - y + c != 0`, so `x != y - c`.
                    if let Some(([x, y], constant)) = self.aliases.unit_pair(sum)
                        && x.is_negated != y.is_negated
                        && x.root != y.root
                        && constant.abs() < LARGEST_SHIFT
                        && (constant == 0 || (can_shift(x.root) && can_shift(y.root)))
                    {
                        let (from, to) = if y.is_negated { (x.root, y.root) } else { (y.root, x.root) };
                        differences.push(Edge {
                            from,
                            to: Member { vertex: to, offset: -constant as i32 },
                            constraint,
                        });
                    }
                }
                Kind::Clause(literals)
                    if let [a, b] = literals[..]
                        && a.var() != b.var() =>
                {
                    let excluded =
                        |literal: BoolVar| 2 * literal.var().index() as u32 + u32::from(!literal.is_negated());
                    exclusions.push(Edge { from: excluded(a), to: Member::unshifted(excluded(b)), constraint });
                }
                _ => {}
            }
        }
        let mut is_covered = vec![false; self.fates.len()];
        for (source, clique) in cover(differences, SMALLEST_ALL_DIFFERENT, &mut is_covered) {
            let members =
                clique.into_iter().map(|Member { vertex, offset }| model.var(vertex as usize) + i64::from(offset));
            self.added.push((source as usize, constraints::all_different(members).strength(Strength::Value)));
        }
        for (source, clique) in cover(exclusions, SMALLEST_AT_MOST_ONE, &mut is_covered) {
            let literal = |code: u32| {
                let var = model.var(code as usize / 2);
                if code % 2 == 1 { 1 - var } else { Expr::from(var) }
            };
            let count: Expr = clique.into_iter().map(|member| literal(member.vertex)).sum();
            self.added.push((source as usize, count.le(1)));
        }
        for (fate, is_covered) in self.fates.iter_mut().zip(is_covered) {
            if is_covered {
                *fate = Fate::Absorbed;
            }
        }
    }
}
