//! A long linear inequality on reals and integers, by bounds, in linear time.
//!
//! Each term is at most what the least values of the others leave to it. The sum is first taken in plain floats, with
//! a bound on all their rounding errors (Higham), which is several times faster than intervals. If that leaves a
//! narrowing or a tie possible, it is taken again in intervals, which lose nothing where the arithmetic is exact. A
//! reason needs only one bound of each variable.

use conche_domain::RealInterval;
use conche_engine::{Change, Conflict, Context, IntView, Past, Propagator, Reason, Setup, Status, Store, Trigger};

use super::compare::Token;
use super::narrowing::{least, narrow};
use super::{Operation, RealView};

const SHORTEST: usize = 12;
const FAILURE: usize = 0;

#[derive(Clone, Copy, Debug)]
struct Term {
    /// It is positive.
    weight: RealInterval,
    view: IntView,
    is_real: bool,
}

impl Term {
    fn negated(self) -> Self {
        Self { view: -self.view, ..self }
    }

    #[inline]
    fn least_value(self, store: &Store) -> f64 {
        if self.is_real { RealView::least(store.min(self.view)) } else { least(store, self.view) }
    }

    #[inline]
    fn least(self, store: &Store) -> f64 {
        let value = self.least_value(store);
        value * if value >= 0.0 { self.weight.lower() } else { self.weight.upper() }
    }

    /// All from its least value up.
    fn half_line(self, store: &Store) -> RealInterval {
        self.weight * RealInterval::new(self.least_value(store), f64::INFINITY)
    }
}

/// `Σ terms + constant <= 0`
#[derive(Clone, Debug)]
pub(super) struct Sum {
    terms: Vec<Term>,
    constant: RealInterval,
    /// For each term, its half line and the sum of those before it with the constant, when the current run began.
    parts: Vec<(RealInterval, RealInterval)>,
}

impl Sum {
    /// That the formula at the place `left` is at most the one at `right`, if both are linear and one is long.
    /// `arguments` has the places of each operation's arguments.
    pub(super) fn read(tokens: &[Token], arguments: &[(usize, usize)], [left, right]: [usize; 2]) -> Option<Self> {
        if tokens.len() < SHORTEST {
            return None;
        }
        let constant_at =
            |place: usize| if let Token::Constant(it) = tokens[place] { Some(it.interval()) } else { None };
        let one = RealInterval::point(1.0);
        let mut sum = Self { terms: Vec::new(), constant: RealInterval::point(0.0), parts: Vec::new() };
        let mut open = vec![(right, -one), (left, one)];
        while let Some((place, weight)) = open.pop() {
            let (x, y) = arguments[place];
            match tokens[place] {
                Token::Real(real) => sum.push(weight, real.codes(), true)?,
                Token::Int(int) => sum.push(weight, int, false)?,
                Token::Constant(number) => sum.constant = sum.constant + weight * number.interval(),
                Token::Apply(Operation::Add) => open.extend([(y, weight), (x, weight)]),
                Token::Apply(Operation::Sub) => open.extend([(y, -weight), (x, weight)]),
                Token::Apply(Operation::Neg) => open.push((x, -weight)),
                Token::Apply(Operation::Mul) if let Some(factor) = constant_at(x) => open.push((y, weight * factor)),
                Token::Apply(Operation::Mul) => open.push((x, weight * constant_at(y)?)),
                Token::Apply(Operation::Div) => open.push((x, weight / constant_at(y).filter(|it| !it.contains(0.0))?)),
                Token::Apply(_) => return None,
            }
        }
        (sum.terms.len() >= SHORTEST && sum.constant.abs().upper().is_finite()).then_some(sum)
    }

    /// Gives nothing if the sign or the size of `weight` is unknown.
    fn push(&mut self, weight: RealInterval, view: IntView, is_real: bool) -> Option<()> {
        if weight == RealInterval::point(0.0) {
            return Some(());
        }
        if weight.contains(0.0) || !weight.abs().upper().is_finite() {
            return None;
        }
        self.terms.push(Term { weight: weight.abs(), view: if weight.lower() > 0.0 { view } else { -view }, is_real });
        Some(())
    }

    /// That the sum is at least 0.
    pub(super) fn reversed(&self) -> Self {
        let terms = self.terms.iter().map(|term| term.negated()).collect();
        Self { terms, constant: -self.constant, parts: Vec::new() }
    }

    /// Whether intervals might find a conflict or a tighter bound.
    fn may_narrow(&self, slack: &Slack, store: &Store) -> bool {
        if slack.open == 0 && slack.least < 0.0 {
            return true;
        }
        self.terms.iter().any(|term| {
            let least = term.least(store);
            let room = match (slack.open, least == f64::NEG_INFINITY) {
                (0, _) => slack.least + least,
                (_, true) => slack.least,
                (_, false) => return false,
            };
            let most = (room / if room >= 0.0 { term.weight.upper() } else { term.weight.lower() }).next_down();
            most < -term.negated().least_value(store)
        })
    }

    fn narrow_by_intervals(&mut self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.charge(16 * self.terms.len());
        // A variable may be there twice, so that a change raises another term. Its room must not count that.
        self.parts.clear();
        let mut total = self.constant;
        for term in &self.terms {
            let own = term.half_line(cx);
            self.parts.push((own, total));
            total = total + own;
        }
        if total.lower() > 0.0 {
            return Err(cx.fail(FAILURE));
        }
        let mut after = RealInterval::point(0.0);
        for (place, (term, &(own, before))) in self.terms.iter().zip(&self.parts).enumerate().rev() {
            let most = (-(before + after) / term.weight).upper();
            after = after + own;
            if most >= -term.negated().least_value(cx) {
                continue;
            }
            if term.is_real {
                narrow(cx, RealView::from_codes(term.view), RealInterval::new(f64::NEG_INFINITY, most), place + 1)?;
            } else {
                cx.set_max(term.view, most.floor() as i64, place + 1)?;
            }
        }
        Ok(())
    }
}

/// A lower bound of `Σ terms + constant`, which is as tight as intervals make it wherever its sign is in doubt.
fn least_sum(terms: impl ExactSizeIterator<Item = Term> + Clone, constant: RealInterval, store: &Store) -> f64 {
    let slack = Slack::of(terms.clone(), constant.lower(), store);
    if slack.open > 0 || !slack.most.is_finite() {
        return f64::NEG_INFINITY;
    }
    if slack.most < 0.0 || slack.least > 0.0 {
        return -slack.most;
    }
    terms.fold(constant, |total, term| total + term.half_line(store)).lower()
}

/// What the least values of some terms leave to the rest.
struct Slack {
    /// Its bounds, with room for the error of one more addition. They are not finite if the sum overflows.
    least: f64,
    most: f64,
    /// The count of the terms without a least value, which are left out.
    open: usize,
}

impl Slack {
    #[inline]
    fn of(terms: impl ExactSizeIterator<Item = Term>, constant: f64, store: &Store) -> Self {
        let steps = (terms.len() + 8) as f64;
        let (mut total, mut size, mut open) = (constant, constant.abs(), 0);
        for term in terms {
            let least = term.least(store);
            if least == f64::NEG_INFINITY {
                open += 1;
            } else {
                total += least;
                size += least.abs();
            }
        }
        let error = steps * (f64::EPSILON * size + f64::MIN_POSITIVE);
        Self { least: -error - total, most: error - total, open }
    }
}

impl Propagator for Sum {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.terms.iter().for_each(|term| cx.on(term.view, Trigger::Min));
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(6 * self.terms.len());
        let slack = Slack::of(self.terms.iter().copied(), self.constant.lower(), cx);
        if slack.open == 0 && slack.most < 0.0 {
            return Err(cx.fail(FAILURE));
        }
        if slack.open <= 1 && slack.most.is_finite() && self.may_narrow(&slack, cx) {
            self.narrow_by_intervals(cx)?;
        }
        Ok(Status::Fixpoint)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        for (place, term) in self.terms.iter().enumerate() {
            if place + 1 != change.payload() && past.min(term.view) > past.root_min(term.view) {
                reason.push(term.view.ge(past.min(term.view)));
            }
        }
    }

    fn satisfied(&self, store: &Store) -> Option<bool> {
        if least_sum(self.terms.iter().copied(), self.constant, store) > 0.0 {
            return Some(false);
        }
        (least_sum(self.terms.iter().map(|term| term.negated()), -self.constant, store) >= 0.0).then_some(true)
    }
}
