//! The rows of sums, clauses and Boolean combinations.

use conche_domain::IntSet;
use conche_engine::Atom;
use conche_model::{Expr, Kind, Relation, Strength};
use conche_relax::{Sum, Tier};

use super::{Arg, Condition, Rows};

/// Membership of a set is a sum of atoms only for a variable with at most this many values.
const FEW_VALUES: usize = 64;

impl Rows<'_> {
    /// Writes rows that hold when `kind` is true, or when it is false.
    pub(super) fn require(&mut self, kind: &Kind, is_true: bool) {
        if let Some(condition) = self.condition(kind) {
            return self.one_of(&[condition.signed(is_true)]);
        }
        match kind {
            Kind::Linear { sum, relation, strength, .. } => {
                self.compare(sum, *relation, is_true);
                if (*relation, *strength) == (Relation::Equal, Strength::Domain)
                    && is_true
                    && self.conditions.is_empty()
                {
                    let _ = self.matrix_index(sum);
                }
            }
            Kind::Clause(literals) if is_true => {
                self.one_of(&literals.iter().map(|&b| Condition::Atom(self.atom(b))).collect::<Vec<_>>());
            }
            Kind::Clause(literals) => literals.iter().for_each(|&b| self.one_of(&[Condition::Atom(self.atom(!b))])),
            Kind::Any(parts) if is_true => self.require_any(parts),
            Kind::Any(parts) => parts.iter().for_each(|part| self.require(part, false)),
            Kind::Not(inner) => self.require(inner, !is_true),
            Kind::Reified { holds, inner, both_ways: true } => {
                self.tie(Condition::Atom(self.atom(*holds)).signed(is_true), inner)
            }
            Kind::Reified { holds, inner, .. } if is_true => {
                self.require_if(Condition::Atom(self.atom(*holds)), inner, true)
            }
            Kind::Reified { inner, .. } => self.require(inner, false),
            Kind::Iff(pair) => {
                if let Some((condition, other)) =
                    (0..2).find_map(|side| Some((self.condition(&pair[side])?, &pair[1 - side])))
                {
                    self.tie(condition.signed(is_true), other);
                }
            }
            Kind::Global { global, .. } if is_true => self.require_global(&global.map(|x| self.arg(x))),
            Kind::Global { .. }
            | Kind::Member { .. }
            | Kind::Set(_)
            | Kind::Real(_)
            | Kind::Parts(_)
            | Kind::Invalid(_) => {}
        }
    }

    fn require_if(&mut self, condition: Condition, kind: &Kind, is_true: bool) {
        self.under(condition, |rows| rows.require(kind, is_true));
    }

    fn tie(&mut self, condition: Condition, kind: &Kind) {
        if let Some(same) = self.condition(kind) {
            return self.equal(condition.sum(), same.sum(), Tier::Core);
        }
        self.require_if(condition.clone(), kind, true);
        self.require_if(condition.signed(false), kind, false);
    }

    fn compare(&mut self, expr: &Expr, relation: Relation, is_true: bool) {
        let sum = self.sum(expr);
        match (relation, is_true) {
            (Relation::Equal, true) | (Relation::Differs, false) => self.equal(sum, 0, Tier::Core),
            (Relation::AtMost, true) => self.at_most(sum, 0, self.tier),
            (Relation::AtMost, false) => self.at_most(1, sum, Tier::Core),
            (Relation::Equal, false) | (Relation::Differs, true) => {}
        }
    }

    /// The clause of `options` and of the failure of each condition.
    pub(super) fn one_of(&mut self, options: &[Condition]) {
        let failures = self.conditions.iter().map(|condition| condition.clone().signed(false));
        let all: Vec<Condition> = failures.chain(options.iter().cloned()).collect();
        self.program.at_most_zero(&(Sum::from(1) - all.iter().map(Condition::sum).sum::<Sum>()), Tier::Lazy);
    }

    /// A disjunction gives rows if at most one of its parts is more than a condition.
    fn require_any(&mut self, parts: &[Kind]) {
        let (mut options, mut others) = (Vec::new(), Vec::new());
        for part in parts {
            match (part, self.condition(part)) {
                (Kind::Clause(literals), _) => options.extend(literals.iter().map(|&b| Condition::Atom(self.atom(b)))),
                (_, Some(condition)) => options.push(condition),
                (_, None) => others.push(part),
            }
        }
        match others[..] {
            [] => self.one_of(&options),
            [other] => {
                let depth = self.conditions.len();
                self.conditions.extend(options.into_iter().map(|option| option.signed(false)));
                self.require(other, true);
                self.conditions.truncate(depth);
            }
            _ => {}
        }
    }

    /// The truth of `kind` as a linear expression, if it is about one variable.
    fn condition(&self, kind: &Kind) -> Option<Condition> {
        match kind {
            Kind::Not(inner) => Some(self.condition(inner)?.signed(false)),
            Kind::Clause(literals) if literals.is_empty() => Some(Condition::Atom(Atom::FALSE)),
            Kind::Clause(_) => kind.as_bool().map(|b| Condition::Atom(self.atom(b))),
            Kind::Member { expr, values, .. } => self.membership(&self.arg(expr), values),
            Kind::Linear { sum, relation, .. } if sum.terms().len() == 1 => {
                let x = self.arg(sum);
                Some(Condition::Atom(match relation {
                    Relation::Equal => x.equals(0)?,
                    Relation::Differs => !x.equals(0)?,
                    Relation::AtMost => !x.is_positive()?,
                }))
            }
            Kind::Linear { .. }
            | Kind::Any(_)
            | Kind::Parts(_)
            | Kind::Reified { .. }
            | Kind::Iff(_)
            | Kind::Global { .. }
            | Kind::Set(_)
            | Kind::Real(_)
            | Kind::Invalid(_) => None,
        }
    }

    pub(super) fn membership(&self, x: &Arg, values: &IntSet) -> Option<Condition> {
        if let Some(cases) = self.cases(x).filter(|cases| cases.len() <= FEW_VALUES) {
            let members = cases.into_iter().filter(|&(value, _)| values.contains(value));
            return Some(Condition::Sum(members.map(|(_, atom)| atom).sum()));
        }
        let Arg::View(x) = x else { return None };
        let within = |&(first, last): &(i64, i64)| Sum::from(x.ge(first)) - !x.le(last);
        (values.ranges().len() <= FEW_VALUES).then(|| Condition::Sum(values.ranges().iter().map(within).sum()))
    }
}
