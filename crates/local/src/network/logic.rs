//! The excess and the truth value of comparisons and their combinations.

use std::sync::Arc;

use conche_model::{Extreme, Kind, Relation};

use super::builder::Builder;
use super::{Affine, Linear, Rule};

impl Builder<'_> {
    /// What is at most 0 exactly when `kind` holds.
    pub(super) fn excess(&mut self, kind: &Kind) -> Option<Affine> {
        Some(match kind {
            Kind::Linear { sum, relation, .. } => {
                let is_on_one_cell = self.linear(sum).terms.len() <= 1;
                let sum = self.int(sum);
                match relation {
                    Relation::Differs => self.is(sum, 0),
                    Relation::Equal if is_on_one_cell => self.is(sum, 0).negation(),
                    Relation::Equal => self.cell(Rule::Abs(sum)),
                    Relation::AtMost => sum,
                }
            }
            Kind::Member { expr, values, .. } => {
                let x = self.int(expr);
                self.cell(Rule::Distance(x, Arc::new((**values).clone())))
            }
            Kind::Clause(literals) => {
                self.any(literals.iter().map(|&literal| self.literal(literal).negation()).collect())
            }
            Kind::Any(parts) => {
                let excesses = parts.iter().map(|part| self.excess(part)).collect::<Option<_>>()?;
                self.any(excesses)
            }
            Kind::Not(inner) => self.excess(inner)?.negation(),
            Kind::Reified { holds, inner, both_ways: false } => {
                let excesses = vec![self.literal(*holds), self.excess(inner)?];
                self.any(excesses)
            }
            Kind::Reified { holds, inner, .. } => {
                let truth = self.truth(inner)?;
                self.mismatch(self.literal(*holds), truth)
            }
            Kind::Iff(pair) => {
                let (left, right) = (self.truth(&pair[0])?, self.truth(&pair[1])?);
                self.mismatch(left, right)
            }
            Kind::Global { global, .. } => self.broken(global),
            Kind::Parts(_) | Kind::Set(_) | Kind::Real(_) | Kind::Invalid(_) => return None,
        })
    }

    /// What is 1 when `kind` holds, and else 0.
    pub(super) fn truth(&mut self, kind: &Kind) -> Option<Affine> {
        let excess = self.excess(kind)?;
        Some(self.truth_of(excess))
    }

    pub(super) fn truth_of(&mut self, excess: Affine) -> Affine {
        match self.range(excess) {
            (_, ..=0) => Affine::constant(1),
            (1.., _) => Affine::constant(0),
            (0, 1) => excess.negation(),
            _ => self.cell(Rule::Holds(excess)),
        }
    }

    fn mismatch(&mut self, left: Affine, right: Affine) -> Affine {
        let difference = self.sum(Linear::new([(1, left), (-1, right)]));
        self.cell(Rule::Abs(difference))
    }

    /// The excess of a disjunction. One of two parts keeps the distances of its comparisons, which a count of true
    /// parts would lose.
    fn any(&mut self, excesses: Vec<Affine>) -> Affine {
        if let [a, b] = excesses[..] {
            let (a, b) = (self.graded(a), self.graded(b));
            match [a, b].map(|excess| self.range(excess) == (0, 1)) {
                [true, true] => {}
                [true, false] => return self.cell(Rule::Gate { guard: a, excess: b }),
                [false, true] => return self.cell(Rule::Gate { guard: b, excess: a }),
                [false, false] => return self.cell(Rule::Extremum(Extreme::Min, vec![a, b])),
            }
        }
        let truths = excesses.into_iter().map(|excess| (-1, self.truth_of(excess)));
        let sum = Linear::new(truths.chain([(1, Affine::constant(1))]));
        self.sum(sum)
    }

    /// The excess of the comparison behind the excess of a literal.
    fn graded(&self, literal: Affine) -> Affine {
        match (&self.network.rules[literal.cell as usize], literal.weight, literal.offset) {
            (Rule::Holds(excess), -1, 1) => *excess,
            (Rule::Holds(excess), 1, 0) => excess.negation(),
            _ => literal,
        }
    }
}
