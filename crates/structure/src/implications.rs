//! What follows from one Boolean, by clauses of two and by reifications.

use conche_model::{BoolVar, Expr, IntVar, Kind, Model, Relation};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// No more facts than this are followed from one premise, so that each question takes constant time.
const MOST_FACTS: usize = 48;

/// A statement on one variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fact {
    /// This is true.
    Literal(BoolVar),
    /// The variable has this value.
    Equal(IntVar, i64),
    /// The variable has another value.
    Differs(IntVar, i64),
}

impl Fact {
    /// The fact that `kind` has this truth value, if it is one.
    pub fn of(kind: &Kind, is_true: bool) -> Option<Self> {
        let fact = if let Kind::Not(inner) = kind {
            Self::of(inner, false)?
        } else if let Kind::Linear { sum, relation: relation @ (Relation::Equal | Relation::Differs), .. } = kind {
            let &[(sign @ (1 | -1), var)] = sum.terms() else { return None };
            let value = sum.constant()?.checked_mul(-sign)?;
            if *relation == Relation::Equal { Self::Equal(var, value) } else { Self::Differs(var, value) }
        } else {
            Self::Literal(kind.as_bool()?)
        };
        Some(if is_true { fact } else { !fact })
    }
}

impl std::ops::Not for Fact {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Literal(literal) => Self::Literal(!literal),
            Self::Equal(var, value) => Self::Differs(var, value),
            Self::Differs(var, value) => Self::Equal(var, value),
        }
    }
}

/// The implications of a model whose premise is a [`Fact`]. Each holds in every solution.
#[derive(Debug, Default)]
pub struct Implications<'a> {
    facts: FxHashMap<Fact, SmallVec<[Fact; 2]>>,
    /// Sums of two variables that are 0.
    equations: FxHashMap<Fact, SmallVec<[&'a Expr; 1]>>,
}

impl<'a> Implications<'a> {
    /// Reads them, in linear time.
    pub fn new(model: &'a Model) -> Self {
        let mut all = Self::default();
        for kind in model.constraints().iter() {
            if let Kind::Reified { holds, inner, both_ways } = kind {
                all.add(Fact::Literal(*holds), inner, true);
                if *both_ways {
                    all.add(Fact::Literal(!*holds), inner, false);
                }
            } else if let Kind::Clause(literals) = kind
                && let [a, b] = literals[..]
            {
                all.join(Fact::Literal(!a), Fact::Literal(b));
            } else if let Kind::Any(parts) = kind
                && let [a, b] = &parts[..]
            {
                if let Some(premise) = Fact::of(a, false) {
                    all.add(premise, b, true);
                } else if let Some(premise) = Fact::of(b, false) {
                    all.add(premise, a, true);
                }
            }
        }
        all
    }

    fn join(&mut self, premise: Fact, conclusion: Fact) {
        self.facts.entry(premise).or_default().push(conclusion);
        self.facts.entry(!conclusion).or_default().push(!premise);
    }

    fn add(&mut self, premise: Fact, kind: &'a Kind, is_true: bool) {
        if let Some(conclusion) = Fact::of(kind, is_true) {
            self.join(premise, conclusion);
        } else if let Kind::Not(inner) = kind {
            self.add(premise, inner, !is_true);
        } else if let (Kind::Clause(literals), false) = (kind, is_true) {
            literals.iter().for_each(|&literal| self.join(premise, Fact::Literal(!literal)));
        } else if let (Kind::Any(parts), false) = (kind, is_true) {
            parts.iter().for_each(|part| self.add(premise, part, false));
        } else if let Some(sum) = kind.as_linear(if is_true { Relation::Equal } else { Relation::Differs })
            && sum.terms().len() == 2
        {
            self.equations.entry(premise).or_default().push(sum);
        }
    }

    /// The nearest of the facts that follow from `premise`, which is the first.
    pub fn facts(&self, premise: BoolVar) -> Vec<Fact> {
        let (mut facts, mut done) = (vec![Fact::Literal(premise)], 0);
        while let Some(fact) = facts.get(done) {
            done += 1;
            for &next in self.facts.get(fact).into_iter().flatten().take(MOST_FACTS) {
                if facts.len() < MOST_FACTS && !facts.contains(&next) {
                    facts.push(next);
                }
            }
        }
        facts
    }

    /// Those of them that also imply `premise`.
    pub fn equivalents(&self, premise: BoolVar) -> Vec<Fact> {
        let (mut facts, converse) = (self.facts(premise), self.facts(!premise));
        facts.retain(|&fact| converse.contains(&!fact));
        facts
    }

    /// Sums of two variables that are 0 when `premise` is true.
    pub fn equations(&self, premise: BoolVar) -> impl Iterator<Item = &'a Expr> {
        self.facts(premise).into_iter().filter_map(|fact| self.equations.get(&fact)).flatten().copied()
    }
}
