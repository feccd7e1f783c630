//! Lowering constraints and their Boolean combinations.
//!
//! A part is only tied to its Boolean in the direction that its place needs: under a disjunction, the Boolean implies
//! the part and no more. Only an equivalence needs both directions.

use conche_constraints::linear::{self, Relation};
use conche_domain::IntSet;
use conche_engine::{Atom, IntView};
use conche_model::{Expr, Fault, Kind};
use smallvec::SmallVec;

use super::views::{Terms, Views};

pub(super) type Atoms = SmallVec<[Atom; 8]>;

fn signed(atom: Atom, is_true: bool) -> Atom {
    if is_true { atom } else { !atom }
}

impl Views<'_> {
    /// Posts that `kind` is true, or that it is false.
    pub fn post(&mut self, kind: &Kind, is_true: bool) -> Result<(), Fault> {
        match kind {
            Kind::Linear { sum, relation, strength, .. } => {
                let (terms, relation, constant) = self.linear(sum, *relation, is_true)?;
                if let Some(atom) = self.two_bounds(&terms, relation, constant) {
                    self.poster.clause([atom]);
                    return Ok(());
                }
                // A long sum stays whole. Variables for its partial sums showed no clear gain.
                linear::linear(&mut self.poster, &terms, relation, constant, *strength).map_err(|_| Fault::TooLarge)?;
            }
            Kind::Member { expr, values, .. } => {
                let x = self.int(expr)?;
                if is_true { self.poster.restrict(x, values) } else { self.poster.restrict(x, &values.complement()) }
            }
            Kind::Clause(literals) if is_true => {
                let atoms: Atoms = literals.iter().map(|&literal| self.atom(literal)).collect();
                self.poster.clause(atoms);
            }
            Kind::Clause(literals) => {
                for &literal in literals {
                    self.poster.clause([self.atom(!literal)]);
                }
            }
            Kind::Any(parts) if is_true => self.post_any(parts)?,
            Kind::Any(parts) => parts.iter().try_for_each(|part| self.post(part, false))?,
            Kind::Not(inner) => self.post(inner, !is_true)?,
            Kind::Reified { holds, inner, both_ways: true } => self.tie(signed(self.atom(*holds), is_true), inner)?,
            Kind::Reified { holds, inner, .. } if is_true => self.when(self.atom(*holds)).post(inner, true)?,
            Kind::Reified { holds, inner, .. } => {
                self.poster.clause([self.atom(*holds)]);
                self.post(inner, false)?;
            }
            Kind::Iff(pair) => {
                let first = self.exact(&pair[0])?;
                self.tie(signed(first, is_true), &pair[1])?;
            }
            Kind::Global { global, strength, .. } => self.post_global(global, *strength, is_true)?,
            Kind::Set(constraint) => self.post_on_sets(constraint, is_true)?,
            Kind::Real(constraint) => self.post_on_reals(constraint, is_true)?,
            Kind::Invalid(fault) => return Err(fault.clone()),
            Kind::Parts(_) => return Err(Fault::NotFlat),
        }
        Ok(())
    }

    /// The linear constraint `sum relation 0`, or its converse.
    fn linear(&mut self, sum: &Expr, relation: Relation, is_true: bool) -> Result<(Terms, Relation, i128), Fault> {
        let (mut terms, constant) = self.terms(sum)?;
        if is_true {
            return Ok((terms, relation, constant));
        }
        Ok(match relation {
            Relation::Equal => (terms, Relation::Differs, constant),
            Relation::Differs => (terms, Relation::Equal, constant),
            Relation::AtMost => {
                terms.iter_mut().for_each(|term| term.1 = -term.1);
                (terms, relation, -constant - 1)
            }
        })
    }

    /// For `x = v` or `x != v` on a variable that is bounds-only, a Boolean that says it with two bounds.
    fn two_bounds(&mut self, terms: &[(i64, IntView)], relation: Relation, constant: i128) -> Option<Atom> {
        let (&[(_, x)], false) = (terms, relation == Relation::AtMost) else { return None };
        let atom =
            self.poster.is_bounds_only(x).then(|| linear::as_atom(&self.poster, terms, relation, constant))??;
        let (x, value) = (atom.var().view(), atom.value());
        (!atom.is_bound()).then(|| signed(self.within(x, value, value), relation == Relation::Equal))
    }

    /// An atom that holds exactly when `x` is in `first..=last`.
    pub(super) fn within(&mut self, x: IntView, first: i64, last: i64) -> Atom {
        if first == last && !self.poster.is_bounds_only(x) {
            return x.eq(first);
        }
        !self.any_of([!x.ge(first), !x.le(last)].into_iter().collect())
    }

    /// An atom that holds exactly when one of `atoms` does.
    pub(super) fn any_of(&mut self, mut atoms: Atoms) -> Atom {
        atoms.retain(|atom| !self.poster.holds(!*atom));
        match atoms[..] {
            [] => Atom::FALSE,
            [only] => only,
            _ => {
                let any = self.poster.new_bool().atom();
                self.unguarded().tie_to_any(any, &atoms);
                any
            }
        }
    }

    pub(super) fn tie_to_any(&mut self, any: Atom, atoms: &[Atom]) {
        self.poster.clause(atoms.iter().copied().chain([!any]));
        atoms.iter().for_each(|&atom| self.poster.clause([any, !atom]));
    }

    /// Posts a disjunction. If only one part needs a Boolean of its own, the others' atoms are its guard.
    fn post_any(&mut self, parts: &[Kind]) -> Result<(), Fault> {
        let (mut atoms, mut others) = (Atoms::new(), SmallVec::<[&Kind; 4]>::new());
        for part in parts {
            if let Kind::Clause(literals) = part {
                atoms.extend(literals.iter().map(|&literal| self.atom(literal)));
            } else if let Some(atom) = self.as_atom(part)? {
                atoms.push(atom);
            } else {
                others.push(part);
            }
        }
        match (&atoms[..], &others[..]) {
            (&[atom], [other]) => return self.when(!atom).post(other, true),
            // One Boolean chooses between two parts, which is the order variable of a pair of tasks.
            ([], [first, second]) => {
                let choice = self.poster.new_bool().atom();
                self.when(choice).post(first, true)?;
                return self.when(!choice).post(second, true);
            }
            _ => {}
        }
        for other in others {
            let chosen = self.poster.new_bool().atom();
            self.unguarded().when(chosen).post(other, true)?;
            atoms.push(chosen);
        }
        self.poster.clause(atoms);
        Ok(())
    }

    /// The atom that `kind` already is, if any.
    fn as_atom(&mut self, kind: &Kind) -> Result<Option<Atom>, Fault> {
        if let Kind::Not(inner) = kind {
            return Ok(self.as_atom(inner)?.map(|atom| !atom));
        }
        if let Kind::Linear { sum, relation, .. } = kind
            && sum.terms().len() <= 2
        {
            let (terms, constant) = self.terms(sum)?;
            let by_bounds = self.two_bounds(&terms, *relation, constant);
            return Ok(by_bounds.or_else(|| linear::as_atom(&self.poster, &terms, *relation, constant)));
        }
        Ok(kind.as_bool().map(|b| self.atom(b)))
    }

    /// An atom that holds exactly when `kind` does.
    pub fn exact(&mut self, kind: &Kind) -> Result<Atom, Fault> {
        if let Some(atom) = self.as_atom(kind)? {
            return Ok(atom);
        }
        let holds = self.poster.new_bool().atom();
        self.unguarded().tie(holds, kind)?;
        Ok(holds)
    }

    /// Posts that `holds` is true exactly when `kind` is. Each part is lowered once, however deep it lies.
    fn tie(&mut self, holds: Atom, kind: &Kind) -> Result<(), Fault> {
        if let Some(is_true) = self.poster.truth(holds) {
            return self.post(kind, is_true);
        }
        if let Some(atom) = self.as_atom(kind)? {
            self.tie_to_any(holds, &[atom]);
            return Ok(());
        }
        let atoms: Atoms = match kind {
            Kind::Linear { sum, relation, .. } => {
                let (terms, constant) = self.terms(sum)?;
                return linear::linear_iff(&mut self.poster, &terms, *relation, constant, holds)
                    .map_err(|_| Fault::TooLarge);
            }
            Kind::Not(inner) => return self.tie(!holds, inner),
            Kind::Clause(literals) => literals.iter().map(|&literal| self.atom(literal)).collect(),
            Kind::Any(parts) => parts.iter().map(|part| self.exact(part)).collect::<Result<_, _>>()?,
            Kind::Member { expr, values, .. } => return self.tie_to_member(holds, expr, values),
            Kind::Reified { holds: premise, inner, both_ways: false } => {
                [self.atom(!*premise), self.exact(inner)?].into_iter().collect()
            }
            Kind::Reified { holds: left, inner, .. } => {
                return self.exact(inner).map(|right| self.tie_to_same(holds, self.atom(*left), right));
            }
            Kind::Iff(pair) => {
                let (left, right) = (self.exact(&pair[0])?, self.exact(&pair[1])?);
                self.tie_to_same(holds, left, right);
                return Ok(());
            }
            Kind::Global { global, strength, .. } => return self.tie_to_global(holds, global, *strength),
            Kind::Set(constraint) => return self.tie_to_sets(holds, constraint),
            Kind::Real(_) | Kind::Parts(_) | Kind::Invalid(_) => {
                self.when(holds).post(kind, true)?;
                return self.when(!holds).post(kind, false);
            }
        };
        self.tie_to_any(holds, &atoms);
        Ok(())
    }

    fn tie_to_same(&mut self, same: Atom, left: Atom, right: Atom) {
        for [a, b, c] in [[same, left, right], [same, !left, !right], [!same, left, !right], [!same, !left, right]] {
            self.poster.clause([a, b, c]);
        }
    }

    /// Few values are named one by one, so that `holds` follows the holes. Many are taken range by range.
    fn tie_to_member(&mut self, holds: Atom, expr: &Expr, values: &IntSet) -> Result<(), Fault> {
        const FEW: u64 = 64;

        let x = self.int(expr)?;
        let domain = self.poster.domain(x);
        for (holds, values) in [(holds, values), (!holds, &values.complement())] {
            self.poster.note_values_beyond(x, values);
            let values = domain.intersection(values);
            self.poster.when(holds).restrict(x, &values);
            if domain.size() <= FEW && !self.poster.is_bounds_only(x) {
                self.poster.clause(values.iter().map(|value| x.eq(value)).chain([!holds]));
                values.iter().for_each(|value| self.poster.clause([holds, x.ne(value)]));
            }
        }
        Ok(())
    }
}
