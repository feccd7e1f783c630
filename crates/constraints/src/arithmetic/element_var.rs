//! `result = xs[index]` for variables, in time linear in the places left.
//!
//! It is domain consistent on the index. While the result is narrow, domains are compared a word at a time and it is
//! domain consistent on all; until then the result and the chosen variable only get bounds.

use conche_engine::{
    Atom, Change, Conflict, Context, Inequalities, IntView, Notice, Past, Point, Poster, Propagator, Reason, Setup,
    Status, Store, Trigger,
};

use crate::Strength;
use crate::bits::ones;
use crate::payload::rules;

/// Posts `result = xs[index]`, with `index` counted from 0.
///
/// At [`Strength::Bounds`] and below it ignores the holes of `xs` and `result`. The default is [`Strength::Domain`].
pub fn element_var(poster: &mut Poster<'_>, index: IntView, xs: &[IntView], result: IntView, strength: Strength) {
    if let Some(values) = xs.iter().map(|&x| poster.value(x)).collect::<Option<Vec<i64>>>() {
        return super::element(poster, index, &values, result);
    }
    poster.restrict(index, &(0..xs.len() as i64).into());
    let sees_holes = matches!(strength, Strength::Auto | Strength::Domain);
    // With a fixed result, a binary clause for each place prunes as much, and is far cheaper to run and to explain.
    let takes_clauses = || !poster.has_unbounded() && !xs.iter().chain([&index]).any(|&x| poster.is_bounds_only(x));
    if let Some(value) = poster.value(result).filter(|_| sees_holes && takes_clauses()) {
        return xs.iter().zip(0..).for_each(|(x, place)| poster.clause([index.ne(place), x.eq(value)]));
    }
    poster.add(ElementVar { index, xs: xs.into(), result, sees_holes });
}

/// A narrow result fits in this many words.
const WORDS: usize = 4;

rules! {
    /// The place is one in `xs`.
    enum Rule { Disjoint, RaiseResult, CapResult, RemoveFromResult, RaiseChosen, CapChosen, RemoveFromChosen }
}

struct ElementVar {
    index: IntView,
    xs: Box<[IntView]>,
    result: IntView,
    sees_holes: bool,
}

impl ElementVar {
    /// The number of words that cover the result, or 0 if it is not treated as narrow.
    #[inline]
    fn words(&self, store: &Store) -> usize {
        let words = store.max(self.result).abs_diff(store.min(self.result)) / 64 + 1;
        if self.sees_holes && words <= WORDS as u64 { words as usize } else { 0 }
    }

    fn choose(&self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let (index, result) = (self.index, self.result);
        let (first, last, words) = (cx.min(result), cx.max(result), self.words(cx));
        let start = |word: usize| first + 64 * word as i64;
        let (mut wanted, mut offered) = ([0; WORDS], [0; WORDS]);
        (0..words).for_each(|word| wanted[word] = cx.window(result, start(word)));

        let (mut least, mut greatest) = (i64::MAX, i64::MIN);
        cx.charge(cx.size(index) as usize / 2);
        for base in (cx.min(index)..=cx.max(index)).step_by(64) {
            for place in ones(cx.window(index, base)).map(|bit| base as usize + bit) {
                let x = self.xs[place];
                let mut meets = cx.min(x) <= last && first <= cx.max(x);
                if meets && words > 0 {
                    meets = false;
                    for word in 0..words {
                        let common = cx.window(x, start(word)) & wanted[word];
                        offered[word] |= common;
                        meets |= common != 0;
                    }
                } else if meets && self.sees_holes {
                    meets = intersect(cx, x, result);
                }
                if meets {
                    (least, greatest) = (least.min(cx.min(x)), greatest.max(cx.max(x)));
                } else {
                    cx.remove(index, place as i64, Rule::Disjoint.at(place))?;
                }
            }
        }
        if cx.is_fixed(index) {
            return self.equate(cx);
        }
        let moved = cx.set_min(result, least, Rule::RaiseResult)? | cx.set_max(result, greatest, Rule::CapResult)?;
        for word in 0..words {
            for bit in ones(wanted[word] & !offered[word]) {
                cx.remove(result, start(word) + bit as i64, Rule::RemoveFromResult)?;
            }
        }
        Ok(Status::again_if(moved && words == 0 && self.words(cx) > 0))
    }

    fn equate(&self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let place = cx.min(self.index) as usize;
        let (x, result) = (self.xs[place], self.result);
        cx.set_min(result, cx.min(x), Rule::RaiseResult)?;
        cx.set_max(result, cx.max(x), Rule::CapResult)?;
        cx.set_min(x, cx.min(result), Rule::RaiseChosen.at(place))?;
        cx.set_max(x, cx.max(result), Rule::CapChosen.at(place))?;
        for start in (cx.min(result)..).step_by(64).take(self.words(cx)) {
            let (offered, wanted) = (cx.window(x, start), cx.window(result, start));
            for bit in ones(wanted & !offered) {
                cx.remove(result, start + bit as i64, Rule::RemoveFromResult)?;
            }
            for bit in ones(offered & !wanted) {
                cx.remove(x, start + bit as i64, Rule::RemoveFromChosen.at(place))?;
            }
        }
        let have_same_bounds = cx.min(x) == cx.min(result) && cx.max(x) == cx.max(result);
        Ok(if have_same_bounds { Status::entailed_if(cx.is_fixed(x)) } else { Status::Again })
    }

    /// Pushes that each variable satisfies its `atom` or cannot be chosen.
    fn push_candidates(&self, past: &Past<'_>, reason: &mut Reason, atom: impl Fn(IntView) -> Atom) {
        let index = self.index;
        if let Some(place) = past.value(index) {
            return reason.extend([index.eq(place), atom(self.xs[place as usize])]);
        }
        for place in past.root_min(index).max(0)..=past.root_max(index).min(self.xs.len() as i64 - 1) {
            let (satisfies, excluded) = (atom(self.xs[place as usize]), index.ne(place));
            let prefers_exclusion =
                past.holds(excluded) && (!past.holds(satisfies) || past.level_of(excluded) <= past.level_of(satisfies));
            reason.push(if prefers_exclusion { excluded } else { satisfies });
        }
    }
}

/// Whether two views share a value. It takes a step for each gap, not for each value.
fn intersect(store: &Store, x: IntView, y: IntView) -> bool {
    let mut value = store.min(x).max(store.min(y));
    while let Some(ours) = store.next(x, value - 1)
        && let Some(theirs) = store.next(y, ours - 1)
    {
        if ours == theirs {
            return true;
        }
        value = theirs;
    }
    false
}

/// Pushes that `x` and `y` shared no value.
fn push_disjoint(past: &Past<'_>, reason: &mut Reason, x: IntView, y: IntView) {
    let above = if past.min(x) >= past.min(y) { x } else { y };
    let below = if past.max(x) <= past.max(y) { x } else { y };
    let (first, last) = (past.min(above), past.max(below));
    if first > last {
        // Where it can, the split falls on a root bound, which is free.
        let split = past.root_min(above).max(last + 1);
        reason.extend([above.ge(split), below.le(split - 1)]);
    } else if last.abs_diff(first) < 64 * WORDS as u64 {
        reason.extend([above.ge(first), below.le(last)]);
        reason.extend((first..=last).map(|value| if past.contains(x, value) { y.ne(value) } else { x.ne(value) }));
    } else {
        reason.push_domain(past, x);
        reason.push_domain(past, y);
    }
}

impl Propagator for ElementVar {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        let trigger = if self.sees_holes { Trigger::Domain } else { Trigger::Bounds };
        for (place, &x) in self.xs.iter().enumerate() {
            if cx.contains(self.index, place as i64) {
                cx.advise(x, trigger, place);
            }
        }
        cx.on(self.index, Trigger::Domain);
        cx.on(self.result, trigger);
        if self.sees_holes {
            cx.reads_back();
        }
    }

    fn notify(&mut self, cx: &mut Notice<'_>, place: usize) -> bool {
        cx.contains(self.index, place as i64)
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        if cx.is_fixed(self.index) { self.equate(cx) } else { self.choose(cx) }
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (rule, place) = Rule::of(change);
        let (x, result, chosen) = (self.xs[place], self.result, self.index.eq(place as i64));
        match rule {
            Rule::Disjoint => push_disjoint(past, reason, x, result),
            Rule::RaiseResult => self.push_candidates(past, reason, |x| x.ge(change.value(result))),
            Rule::CapResult => self.push_candidates(past, reason, |x| x.le(change.value(result))),
            Rule::RemoveFromResult => self.push_candidates(past, reason, |x| x.ne(change.value(result))),
            Rule::RaiseChosen => reason.extend([chosen, result.ge(change.value(x))]),
            Rule::CapChosen => reason.extend([chosen, result.le(change.value(x))]),
            Rule::RemoveFromChosen => reason.extend([chosen, result.ne(change.value(x))]),
        }
    }

    fn inequalities(&self, store: &Store, rows: &mut Inequalities) {
        // Each bound of the result follows the candidate that reaches furthest.
        for sign in [1, -1] {
            let signed = |x: IntView| if sign < 0 { -x } else { x };
            let candidate = |place: i64| signed(self.xs[place as usize]);
            if let Some(place) = store.values(self.index).min_by_key(|&place| store.min(candidate(place))) {
                rows.push_at_most([self.index.eq(place)], candidate(place), signed(self.result));
            }
        }
    }

    fn cases(&self, _: &Store, point: Point<'_>, rows: &mut Inequalities) {
        let place = point.value(self.index);
        // Under an open guard, the index may be out of range.
        if (0..self.xs.len() as i64).contains(&place) {
            let (chosen, x) = (self.index.eq(place), self.xs[place as usize]);
            rows.push_at_most([chosen], x, self.result);
            rows.push_at_most([chosen], self.result, x);
        }
    }
}
