//! A comparison of two formulas, by forward-backward narrowing (HC4, of Benhamou, Goualard, Granvilliers and Puget).
//!
//! The forward pass encloses the value of each subformula. The backward pass narrows the two sides by the comparison,
//! and each argument by its result. A run takes linear time, and reaches hull consistency at best.

use conche_domain::{Number, RealInterval};
use conche_engine::{Conflict, Context, IntView, Poster, Propagator, Setup, Status, Store, Trigger};
use smallvec::SmallVec;

use super::narrowing::{least, narrow};
use super::sum::Sum;
use super::{Operation, RealView};

/// One step of a formula in postfix order.
#[derive(Clone, Copy, Debug)]
pub enum Token {
    /// A real variable.
    Real(RealView),
    /// An integer variable.
    Int(IntView),
    /// A number.
    Constant(Number),
    /// An operation on the last one or two values.
    Apply(Operation),
}

/// How the left side relates to the right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// `=`
    Equal,
    /// `!=`
    Differs,
    /// `<=`
    AtMost,
    /// `<`
    Less,
}

/// Posts that a comparison is true, or that it is not. It is true if both sides are defined and relate as it says.
///
/// # Panics
/// If `sides` is not two formulas, the left and then the right.
pub fn compare(poster: &mut Poster<'_>, sides: Vec<Token>, comparison: Comparison, is_true: bool) {
    let mut stack = Vec::new();
    let mut arguments = Vec::with_capacity(sides.len());
    for (place, token) in sides.iter().enumerate() {
        let mut pop = || stack.pop().expect("an operation follows its arguments");
        arguments.push(match token {
            Token::Apply(operation) => {
                let last = pop();
                (if operation.is_binary() { pop() } else { last }, last)
            }
            _ => (place, place),
        });
        stack.push(place);
    }
    let [left, right] = stack[..] else { panic!("a comparison has two sides") };
    let is_weak = matches!(comparison, Comparison::Equal | Comparison::AtMost) == is_true;
    if is_weak && let Some(sum) = Sum::read(&sides, &arguments, [left, right]) {
        if comparison != Comparison::AtMost {
            poster.add(sum.reversed());
        }
        if comparison != Comparison::Less {
            poster.add(sum);
        }
        return;
    }
    let values = vec![RealInterval::ENTIRE; sides.len()];
    let is_narrowed = vec![false; sides.len()];
    let formula = Formula { tokens: sides, arguments };
    poster.add(Compare { formula, left, right, comparison, is_true, values, is_narrowed });
}

struct Formula {
    tokens: Vec<Token>,
    /// The places of each operation's arguments. A single argument is there twice.
    arguments: Vec<(usize, usize)>,
}

impl Formula {
    /// Encloses the value at each place, and tells whether all are sure to be defined. Gives nothing if one never is.
    fn forward(&self, store: &Store, values: &mut [RealInterval]) -> Option<bool> {
        let mut is_total = true;
        for (place, (&token, &(x, y))) in self.tokens.iter().zip(&self.arguments).enumerate() {
            values[place] = match token {
                Token::Real(real) => real.interval(store),
                Token::Int(int) => RealInterval::new(least(store, int), -least(store, -int)),
                Token::Constant(number) => number.interval(),
                Token::Apply(operation) => {
                    let image = operation.image(values[x], values[y]);
                    is_total &= operation.is_total(values[x], values[y], image);
                    image
                }
            };
            if values[place].is_empty() {
                return None;
            }
        }
        Some(is_total)
    }

    /// Narrows each argument by its result, down to the variables, and tells whether one of those changed. It
    /// passes over a place that is not marked as narrowed.
    fn backward(
        &self,
        cx: &mut Context<'_>,
        values: &mut [RealInterval],
        is_narrowed: &mut [bool],
    ) -> Result<bool, Conflict> {
        let mut has_changed = false;
        for (place, (&token, &(x, y))) in self.tokens.iter().zip(&self.arguments).enumerate().rev() {
            let value = values[place];
            match token {
                _ if !is_narrowed[place] => {}
                _ if value.is_empty() => return Err(cx.fail(0)),
                Token::Real(real) => has_changed |= narrow(cx, real, value, 0)?,
                Token::Int(int) => {
                    has_changed |= cx.set_min(int, value.lower().ceil() as i64, 0)?;
                    has_changed |= cx.set_max(int, value.upper().floor() as i64, 0)?;
                }
                Token::Constant(_) => {}
                Token::Apply(operation) => {
                    let (first, second) = operation.preimage(values[x], values[y], value);
                    for (argument, allowed) in [(x, first), (y, second)] {
                        let narrowed = values[argument].intersection(allowed);
                        is_narrowed[argument] |= narrowed != values[argument];
                        values[argument] = narrowed;
                    }
                }
            }
        }
        Ok(has_changed)
    }
}

struct Compare {
    formula: Formula,
    left: usize,
    right: usize,
    comparison: Comparison,
    is_true: bool,
    values: Vec<RealInterval>,
    is_narrowed: Vec<bool>,
}

impl Compare {
    /// Whether the constraint is sure to hold or to be broken, after a forward pass that gave `is_total`.
    fn verdict(&self, values: &[RealInterval], is_total: Option<bool>) -> Option<bool> {
        let Some(is_total) = is_total else { return Some(!self.is_true) };
        let (left, right) = (values[self.left], values[self.right]);
        let is_same_point = left == right && left.lower() == left.upper();
        let (is_always, is_never) = match self.comparison {
            Comparison::Equal => (is_same_point, left.intersection(right).is_empty()),
            Comparison::Differs => (left.intersection(right).is_empty(), is_same_point),
            Comparison::AtMost => (left.upper() <= right.lower(), left.lower() > right.upper()),
            Comparison::Less => (left.upper() < right.lower(), left.lower() >= right.upper()),
        };
        if is_never { Some(!self.is_true) } else { (is_always && is_total).then_some(self.is_true) }
    }

    fn require_at_most(&mut self, small: usize, large: usize) {
        let (floor, ceiling) = (self.values[small].lower(), self.values[large].upper());
        for side in [small, large] {
            self.values[side] = self.values[side].intersection(RealInterval::new(floor, ceiling));
        }
    }
}

impl Propagator for Compare {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        for token in &self.formula.tokens {
            match *token {
                Token::Real(real) => cx.on(real.codes(), Trigger::Bounds),
                Token::Int(int) => cx.on(int, Trigger::Bounds),
                _ => {}
            }
        }
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(16 * self.values.len());
        let is_total = self.formula.forward(cx, &mut self.values);
        match self.verdict(&self.values, is_total) {
            Some(true) => return Ok(Status::Entailed),
            Some(false) => return Err(cx.fail(0)),
            // A point where a side is undefined satisfies the negation, and narrowing would lose it.
            None if !self.is_true && is_total == Some(false) => return Ok(Status::Fixpoint),
            None => {}
        }
        let (left, right) = (self.left, self.right);
        let images = [left, right].map(|side| (side, self.values[side]));
        match (self.comparison, self.is_true) {
            (Comparison::Equal, true) | (Comparison::Differs, false) => {
                self.require_at_most(left, right);
                self.require_at_most(right, left);
            }
            (Comparison::Equal, false) | (Comparison::Differs, true) => {}
            (_, true) => self.require_at_most(left, right),
            (_, false) => self.require_at_most(right, left),
        }
        // A partial function narrows its argument whatever its result is.
        self.is_narrowed.fill(is_total != Some(true));
        for (side, image) in images {
            self.is_narrowed[side] |= self.values[side] != image;
        }
        self.formula.backward(cx, &mut self.values, &mut self.is_narrowed).map(Status::again_if)
    }

    fn satisfied(&self, store: &Store) -> Option<bool> {
        let mut values: SmallVec<[RealInterval; 32]> = SmallVec::from_slice(&self.values);
        let is_total = self.formula.forward(store, &mut values);
        self.verdict(&values, is_total)
    }
}
