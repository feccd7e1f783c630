//! Choosing the form of a linear constraint.

use conche_engine::{Atom, BoolView, Poster, Propagator};

use super::Relation;
use super::differs::{Differs, SumDiffers};
use super::domain_sum::DomainSum;
use super::equal::EqualIf;
use super::long_sum::LongSum;
use super::normal::Normal;
use super::precedes::{Precedes, PrecedesIf};
use super::short_sum::ShortSum;
use super::term::Term;
use super::triple::Triple;
use super::wide_sum::WideSum;
use crate::Strength;

/// Up to this many terms, adding them up again is cheaper than keeping their sum.
const SHORT: usize = 4;

pub(super) fn post(poster: &mut Poster<'_>, sum: Normal, strength: Strength) {
    if poster.holds(!poster.guard()) {
        return;
    }
    if let Some(atom) = sum.as_atom() {
        return poster.clause([atom]);
    }
    if post_by_cases(poster, &sum) {
        return;
    }
    match sum.relation {
        Relation::AtMost => post_at_most(poster, &sum),
        Relation::Equal => post_equal(poster, &sum, strength),
        Relation::Differs => match sum.as_comparison() {
            Some((x, y)) if poster.guard() == Atom::TRUE => poster.add(Differs { x, y }),
            _ => add_guarded(poster, |guard| SumDiffers::new(&sum, guard)),
        },
    }
}

pub(super) fn post_iff(poster: &mut Poster<'_>, sum: Normal, holds: Atom) {
    let is_plain = poster.guard() == Atom::TRUE && poster.truth(holds).is_none() && sum.as_atom().is_none();
    match sum.as_comparison().filter(|_| is_plain && two_valued(poster, &sum).is_none()) {
        Some((x, y)) => {
            let b = poster.bool_view(holds);
            match sum.relation {
                Relation::AtMost => poster.add(PrecedesIf::<true> { b, x, y }),
                Relation::Equal => poster.add(EqualIf::<true> { b, x, y }),
                Relation::Differs => poster.add(EqualIf::<true> { b: !b, x, y }),
            }
        }
        None => {
            post(&mut poster.when(!holds), sum.converse(), Strength::Auto);
            post(&mut poster.when(holds), sum, Strength::Auto);
        }
    }
}

/// Adds a propagator that takes care of the guard itself, and so can make it false with a precise reason.
fn add_guarded<P: Propagator>(poster: &mut Poster<'_>, make: impl FnOnce(BoolView) -> P) {
    let guard = poster.bool_view(poster.guard());
    poster.unguarded().add(make(guard));
}

/// The term with two values and the other term, of a narrow sum of two.
fn two_valued(poster: &Poster<'_>, sum: &Normal) -> Option<(Term, Term)> {
    let (&[a, b], true) = (&sum.terms[..], sum.is_narrow) else { return None };
    [(a, b), (b, a)].into_iter().find(|(term, _)| poster.max(term.x) - poster.min(term.x) == 1)
}

/// Writes a sum of two terms, one of them with two values, as a clause for each value.
fn post_by_cases(poster: &mut Poster<'_>, sum: &Normal) -> bool {
    let Some((switch, other)) = two_valued(poster, sum) else { return false };
    let (low, high) = (poster.min(switch.x), poster.max(switch.x));
    for (value, otherwise) in [(low, switch.x.ge(high)), (high, switch.x.le(low))] {
        let rest = sum.constant as i64 - switch.weight * value;
        let equal = if rest % other.weight == 0 { other.x.eq(rest / other.weight) } else { Atom::FALSE };
        match sum.relation {
            Relation::AtMost if value == low => poster.clause([other.x.le(rest.div_euclid(other.weight))]),
            Relation::AtMost => poster.clause([otherwise, other.x.le(rest.div_euclid(other.weight))]),
            Relation::Differs => poster.clause([otherwise, !equal]),
            Relation::Equal => poster.clause([otherwise, equal]),
        }
    }
    // An equality also confines the other term while the switch is open.
    if sum.relation == Relation::Equal {
        let rests = [low, high].into_iter().map(|value| sum.constant as i64 - switch.weight * value);
        poster.restrict(
            other.x,
            &rests.filter(|rest| rest % other.weight == 0).map(|rest| rest / other.weight).collect(),
        );
    }
    true
}

fn post_at_most(poster: &mut Poster<'_>, sum: &Normal) {
    if !sum.is_narrow {
        return add_guarded(poster, |guard| WideSum::new(sum, guard));
    }
    let excess = (sum.range.1 - sum.constant) as i64;
    if excess <= 0 {
        return;
    }
    // Where any one step down from the greatest sum is enough, the constraint is a clause.
    if sum.terms.iter().all(|term| term.weight >= excess) {
        let steps: Vec<Atom> = sum.terms.iter().map(|term| term.x.le(poster.max(term.x) - 1)).collect();
        return poster.clause(steps);
    }
    match sum.as_comparison() {
        Some((x, y)) if poster.guard() == Atom::TRUE => poster.add(Precedes { x, y }),
        Some((x, y)) => add_guarded(poster, |b| PrecedesIf::<false> { b, x, y }),
        None if sum.terms.len() <= SHORT => add_guarded(poster, |guard| ShortSum::<false>::new(sum, guard)),
        None => add_guarded(poster, |guard| LongSum::new(sum, guard)),
    }
}

fn post_equal(poster: &mut Poster<'_>, sum: &Normal, strength: Strength) {
    if let Some((x, y)) = sum.as_comparison() {
        return add_guarded(poster, |b| EqualIf::<false> { b, x, y });
    }
    let is_plain = poster.guard() == Atom::TRUE;
    if let Some(propagator) = (strength == Strength::Domain).then(|| DomainSum::new(poster, sum)).flatten() {
        return poster.add(propagator);
    }
    match sum.terms[..] {
        [a, b, c] if sum.is_narrow && is_plain && [a, b, c].iter().all(|term| term.weight == 1) => {
            poster.add(Triple { xs: [a.x, b.x, c.x - sum.constant as i64] });
        }
        _ if sum.is_narrow && sum.terms.len() <= SHORT => {
            add_guarded(poster, |guard| ShortSum::<true>::new(sum, guard))
        }
        _ => {
            for half in [sum.clone(), sum.negated()] {
                // Posting the first half may have narrowed the domains that the ranges came from.
                let terms: Vec<_> = half.terms.iter().map(|term| (term.weight, term.x)).collect();
                let half = Normal::new(poster, &terms, Relation::AtMost, half.constant).expect("it was normal before");
                post(poster, half, Strength::Auto);
            }
        }
    }
}
