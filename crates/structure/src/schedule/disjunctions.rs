//! Disjunctions such as `x + a <= y or y + b <= x`, by which a model keeps two tasks apart.

use conche_model::{BoolVar, Expr, IntVar, Kind, Model, Relation};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Besides its two sides, a clause may have the absences of both tasks and of their options.
const LONGEST_CLAUSE: usize = 6;

/// One of two tasks comes before the other.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Disjunction<'a> {
    /// The index of the constraint that says so.
    pub constraint: usize,
    /// When the tasks start.
    pub starts: [IntVar; 2],
    /// For each task, what is at most 0 when it comes first.
    pub sides: [&'a Expr; 2],
    /// Whether the constraint has another way to hold, such as a task that is absent.
    pub is_optional: bool,
}

impl<'a> Disjunction<'a> {
    /// Those that are written as such, as a clause of two reified sides, or with one Boolean for the order.
    pub fn all(model: &'a Model) -> Vec<Self> {
        let (mut implied, mut found) = (FxHashMap::<BoolVar, &Expr>::default(), Vec::new());
        for (constraint, kind) in model.constraints().iter().enumerate() {
            if let Kind::Reified { holds, inner, .. } = kind
                && let Some(side) = side(inner)
            {
                implied.insert(*holds, side);
                found.extend(implied.get(&!*holds).and_then(|&other| Self::new(constraint, [side, other], false)));
            }
        }
        for (constraint, kind) in model.constraints().iter().enumerate() {
            let parts = if let Kind::Any(parts) = kind { &parts[..] } else { std::slice::from_ref(kind) };
            let mut options = SmallVec::<[Option<&Expr>; LONGEST_CLAUSE]>::new();
            for part in parts {
                if let Kind::Clause(literals) = part
                    && literals.len() <= LONGEST_CLAUSE
                {
                    options.extend(literals.iter().map(|literal| implied.get(literal).copied()));
                } else {
                    options.push(side(part));
                }
            }
            let mut sides = options.iter().flatten();
            if let (Some(first), Some(second), None) = (sides.next(), sides.next(), sides.next()) {
                found.extend(Self::new(constraint, [first, second], options.len() > 2));
            }
        }
        found
    }

    /// A side that puts a task second has its start with weight -1. That is the variable which the other side has with
    /// weight 1, or, where that side has an end in its place, the only negative one.
    fn new(constraint: usize, sides: [&'a Expr; 2], is_optional: bool) -> Option<Self> {
        let start = |first: &Expr, second: &Expr| {
            let mut negative = second.terms().iter().filter(|term| term.0 < 0);
            if let Some(shared) = negative.clone().find(|term| term.0 == -1 && first.terms().contains(&(1, term.1))) {
                return Some(shared.1);
            }
            if let (Some(&(-1, only)), None) = (negative.next(), negative.next()) { Some(only) } else { None }
        };
        let starts = [start(sides[0], sides[1])?, start(sides[1], sides[0])?];
        (starts[0] != starts[1]).then_some(Self { constraint, starts, sides, is_optional })
    }
}

/// The sum that is at most 0, if `kind` is an inequality that may put one task after another.
fn side(kind: &Kind) -> Option<&Expr> {
    kind.as_linear(Relation::AtMost).filter(|sum| (2..=LONGEST_CLAUSE).contains(&sum.terms().len()))
}
