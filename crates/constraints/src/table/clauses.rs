//! Small tables as clauses, where unit propagation on those is domain consistent.
//!
//! Two columns get the support encoding (Gent, "Arc consistency in SAT"): a value implies one of its partners, or
//! excludes the one value that is none. More columns get a clause for each forbidden tuple, if no two of those are
//! neighbours. A value then loses its last support only when all the other variables are fixed.

use conche_engine::{Atom, IntView, Store};

/// A table on more combinations of values is left to a propagator.
const MOST_COMBINATIONS: u64 = 1024;
/// So is one whose clauses have more literals than this for each value.
const LITERALS_PER_VALUE: usize = 4;

/// The combinations of the values of `domains`, which ascend, that are not among `tuples`. There are none if the
/// combinations are too many to list.
pub fn complement(domains: &[Vec<i64>], tuples: impl IntoIterator<Item = impl AsRef<[i64]>>) -> Option<Vec<Vec<i64>>> {
    let count = domains.iter().try_fold(1_usize, |count, domain| count.checked_mul(domain.len()))?;
    if count as u64 > MOST_COMBINATIONS {
        return None;
    }
    let mut is_listed = vec![false; count];
    for tuple in tuples {
        let digit =
            |code, (domain, value): (&Vec<i64>, _)| Some(code * domain.len() + domain.binary_search(value).ok()?);
        if let Some(code) = domains.iter().zip(tuple.as_ref()).try_fold(0, digit) {
            is_listed[code] = true;
        }
    }
    let decode = |mut code: usize| {
        let mut tuple = vec![0; domains.len()];
        for (value, domain) in tuple.iter_mut().zip(domains).rev() {
            *value = domain[code % domain.len()];
            code /= domain.len();
        }
        tuple
    };
    Some((0..count).filter(|&code| !is_listed[code]).map(decode).collect())
}

/// The clauses that say that `xs` are one of `tuples`, if they are few and as strong as a propagator.
pub(super) fn of_allowed(store: &Store, xs: &[IntView], tuples: &[impl AsRef<[i64]>]) -> Option<Vec<Vec<Atom>>> {
    let is_narrow = |x: IntView| store.max(x).abs_diff(store.min(x)) < MOST_COMBINATIONS && !store.is_bounds_only(x);
    let is_repeated = |place: usize| xs[..place].iter().any(|x| x.var() == xs[place].var());
    if xs.len() < 2 || !xs.iter().all(|&x| is_narrow(x)) {
        return None;
    }
    let open: Vec<usize> = (0..xs.len()).filter(|&place| !store.is_fixed(xs[place])).collect();
    if open.len() > MOST_COMBINATIONS.ilog2() as usize || open.iter().any(|&place| is_repeated(place)) {
        return None;
    }
    let domains: Vec<Vec<i64>> = xs.iter().map(|&x| store.values(x).collect()).collect();
    let forbidden = complement(&domains, tuples)?;
    let most_literals = LITERALS_PER_VALUE * domains.iter().map(Vec::len).sum::<usize>();
    let clauses = if let [first, second] = open[..] {
        supports(xs, &domains, &forbidden, [first, second])
    } else if forbidden.len() * open.len() <= most_literals && !has_neighbors(&forbidden) {
        forbidden.iter().map(|tuple| open.iter().map(|&place| xs[place].ne(tuple[place])).collect()).collect()
    } else {
        return None;
    };
    (clauses.iter().map(Vec::len).sum::<usize>() <= most_literals).then_some(clauses)
}

/// Whether two of `tuples` differ in just one place.
fn has_neighbors(tuples: &[Vec<i64>]) -> bool {
    let are_neighbors = |a: &[i64], b: &[i64]| a.iter().zip(b).filter(|(a, b)| a != b).count() == 1;
    (0..tuples.len()).any(|later| tuples[..later].iter().any(|earlier| are_neighbors(earlier, &tuples[later])))
}

fn supports(xs: &[IntView], domains: &[Vec<i64>], forbidden: &[Vec<i64>], places: [usize; 2]) -> Vec<Vec<Atom>> {
    let clashes = |own: usize, value: i64, other: usize| -> Vec<i64> {
        forbidden.iter().filter(|tuple| tuple[own] == value).map(|tuple| tuple[other]).collect()
    };
    let mut clauses = Vec::new();
    for (own, other) in [(places[0], places[1]), (places[1], places[0])] {
        for &value in &domains[own] {
            match clashes(own, value, other)[..] {
                [] => {}
                // The other column has given this very clause.
                [clash] if own > other && clashes(other, clash, own).len() == 1 => {}
                [clash] => clauses.push(vec![xs[own].ne(value), xs[other].ne(clash)]),
                ref several => {
                    let partners = domains[other].iter().filter(|partner| !several.contains(partner));
                    clauses.push(partners.map(|&partner| xs[other].eq(partner)).chain([xs[own].ne(value)]).collect());
                }
            }
        }
    }
    clauses
}
