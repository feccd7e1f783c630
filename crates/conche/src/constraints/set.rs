//! Constraints on sets, beyond the comparisons of [`SetVar`](crate::SetVar).

use std::sync::Arc;

use conche_constraints::set::{self, SetView};
use conche_engine::{IntView, Poster};

use super::{each_pair, exprs};
use crate::error::{Fault, TOO_LARGE};
use crate::lower::refute_on_sets;
use crate::{Constraint, Expr, IntSet, SetTerm};

/// The name by which presolve knows an intersection.
pub(crate) const INTERSECTION: &str = "intersection";

/// A constraint whose converse comes from its definition, `holds`.
fn defined(
    name: &'static str,
    (sets, ints): (Vec<SetTerm>, Vec<Expr>),
    post: impl Fn(&mut Poster<'_>, &[SetView], &[IntView]) + Send + Sync + 'static,
    holds: impl Fn(&[IntSet], &[i64]) -> bool + Send + Sync + 'static,
) -> Constraint {
    let holds = Arc::new(holds);
    Constraint::on_sets(name, sets, ints, move |poster, s, x, is_true| {
        if is_true {
            post(poster, s, x)
        } else {
            refute_on_sets(poster, s, x, holds.clone())
        }
        Ok(())
    })
}

fn terms<S: Into<SetTerm>>(first: Option<SetTerm>, rest: impl IntoIterator<Item = S>) -> Vec<SetTerm> {
    first.into_iter().chain(rest.into_iter().map(Into::into)).collect()
}

/// A constraint `f(a, b) = c`. Its converse is that `c` differs from a new set that is `f(a, b)`.
fn operation(
    name: &'static str,
    sets: [SetTerm; 3],
    post: fn(&mut Poster<'_>, &SetView, &SetView, &SetView),
) -> Constraint {
    Constraint::on_sets(name, sets.into(), Vec::new(), move |poster, s, _, is_true| {
        if is_true {
            post(poster, &s[0], &s[1], &s[2]);
        } else {
            let envelope = s[0].envelope(poster).union(&s[1].envelope(poster));
            let value = SetView::new(poster, envelope);
            post(&mut poster.unguarded(), &s[0], &s[1], &value);
            set::differs(poster, &value, &s[2]);
        }
        Ok(())
    })
}

/// `a ∪ b = result`
pub fn union(a: impl Into<SetTerm>, b: impl Into<SetTerm>, result: impl Into<SetTerm>) -> Constraint {
    operation("union", [a.into(), b.into(), result.into()], set::union)
}

/// `a ∩ b = result`
pub fn intersection(a: impl Into<SetTerm>, b: impl Into<SetTerm>, result: impl Into<SetTerm>) -> Constraint {
    operation(INTERSECTION, [a.into(), b.into(), result.into()], set::intersection)
}

/// `result` is the elements of `a` that are not in `b`.
pub fn difference(a: impl Into<SetTerm>, b: impl Into<SetTerm>, result: impl Into<SetTerm>) -> Constraint {
    operation("difference", [a.into(), b.into(), result.into()], set::difference)
}

/// `result` is the elements that are in exactly one of `a` and `b`.
pub fn symmetric_difference(a: impl Into<SetTerm>, b: impl Into<SetTerm>, result: impl Into<SetTerm>) -> Constraint {
    operation("symmetric_difference", [a.into(), b.into(), result.into()], set::symmetric_difference)
}

fn are_disjoint(sets: &[IntSet]) -> bool {
    each_pair(sets, |a, b| a.intersection(b).is_empty())
}

/// No element is in two of `sets`.
pub fn all_disjoint<S: Into<SetTerm>>(sets: impl IntoIterator<Item = S>) -> Constraint {
    let args = (terms(None, sets), Vec::new());
    defined("all_disjoint", args, |poster, s, _| set::all_disjoint(poster, s), |s, _| are_disjoint(s))
}

/// `parts` are disjoint, and their union is `whole`. A part may be empty.
pub fn partition<S: Into<SetTerm>>(parts: impl IntoIterator<Item = S>, whole: impl Into<SetTerm>) -> Constraint {
    let holds =
        |s: &[IntSet], _: &[i64]| are_disjoint(&s[1..]) && s[0] == s[1..].iter().flat_map(IntSet::iter).collect();
    let args = (terms(Some(whole.into()), parts), Vec::new());
    defined("partition", args, |poster, s, _| set::partition(poster, &s[1..], &s[0]), holds)
}

/// `sets[index] = value`. It is false if the index is out of range.
pub fn set_element<S: Into<SetTerm>>(
    index: impl Into<Expr>,
    sets: impl IntoIterator<Item = S>,
    value: impl Into<SetTerm>,
) -> Constraint {
    let holds = |s: &[IntSet], x: &[i64]| usize::try_from(x[0]).is_ok_and(|index| s[1..].get(index) == Some(&s[0]));
    let args = (terms(Some(value.into()), sets), vec![index.into()]);
    defined("set_element", args, |poster, s, x| set::element(poster, x[0], &s[1..], &s[0]), holds)
}

/// `least` is the least element of `set`. It is false if the set is empty.
pub fn set_min(set: impl Into<SetTerm>, least: impl Into<Expr>) -> Constraint {
    let args = (vec![set.into()], vec![least.into()]);
    defined("set_min", args, |poster, s, x| set::min(poster, &s[0], x[0]), |s, x| s[0].iter().next() == Some(x[0]))
}

/// `greatest` is the greatest element of `set`. It is false if the set is empty.
pub fn set_max(set: impl Into<SetTerm>, greatest: impl Into<Expr>) -> Constraint {
    let args = (vec![set.into()], vec![greatest.into()]);
    defined("set_max", args, |poster, s, x| set::max(poster, &s[0], x[0]), |s, x| s[0].iter().next_back() == Some(x[0]))
}

/// The weights of the elements of `set` add up to `total`. Each pair is an element and its weight; others weigh 0.
pub fn set_sum(
    set: impl Into<SetTerm>,
    weights: impl IntoIterator<Item = (i64, i64)>,
    total: impl Into<Expr>,
) -> Constraint {
    let weights: Arc<[(i64, i64)]> = weights.into_iter().collect();
    Constraint::on_sets("set_sum", vec![set.into()], vec![total.into()], move |poster, s, x, is_true| {
        if is_true {
            return set::weighted_sum(poster, &s[0], &weights, x[0]).map_err(|_| Fault::from(TOO_LARGE));
        }
        let weights = Arc::clone(&weights);
        let sum = move |set: &IntSet| weights.iter().filter(|it| set.contains(it.0)).map(|it| i128::from(it.1)).sum();
        refute_on_sets(poster, s, x, Arc::new(move |s, x| i128::from(x[0]).eq(&sum(&s[0]))));
        Ok(())
    })
}

/// `xs[i] = j` exactly when `i` is in `sets[j]`. Each integer is an index of `sets`, and each element one of `xs`.
pub fn set_channel<X: Into<Expr>, S: Into<SetTerm>>(
    xs: impl IntoIterator<Item = X>,
    sets: impl IntoIterator<Item = S>,
) -> Constraint {
    let holds = |s: &[IntSet], x: &[i64]| {
        let items = |place| x.iter().zip(0..).filter(|&(&x, _)| x == place).map(|(_, item)| item).collect::<IntSet>();
        x.iter().all(|x| (0..s.len() as i64).contains(x)) && s.iter().zip(0..).all(|(set, place)| *set == items(place))
    };
    defined("set_channel", (terms(None, sets), exprs(xs)), |poster, s, x| set::channel(poster, x, s), holds)
}
