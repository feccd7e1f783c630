//! Mixed-integer rounding of a sum of rows, which MIR and Gomory cuts share.
//!
//! Give each inequality a slack, so that any sum of rows is an equation. Add the rows that put variable bounds in the
//! place of reals, and shift each variable to its nearer bound, so that it reads `Σ a·x = b` with every `x >= 0`.
//! Divide by any number. With `f` for the fraction of `b`, every solution has
//!
//! ```text
//! Σ(integers) (floor(a) + max(0, a - floor(a) - f) / (1 - f))·x + Σ(reals) min(0, a) / (1 - f)·x <= floor(b)
//! ```
//!
//! Since no `x` is negative, that stays true if each `a` is first rounded down and `b` up, and if each coefficient of
//! the cut is rounded down. The divisor is chosen in plain floats, as any would do.

use conche_domain::RealInterval;

use super::{Round, TOLERANCE, fraction};
use crate::relaxation::row::{Draft, Row, Sense, ZERO, magnitude, merge, middle};

const MOST_DIVISORS: usize = 6;
/// A right side that is nearer than this to an integer gives a cut that is weak or badly scaled.
const LEAST_FRACTION: f64 = 1e-4;
/// Beyond this, a right side has too few digits left for its fraction.
const LARGEST_LIMIT: f64 = 1e9;

#[derive(Clone, Copy, Debug)]
enum Variable {
    /// `sign * (column - bound)`
    Column { column: usize, sign: f64, bound: f64 },
    /// What the row at this place has to spare.
    Slack(usize),
}

/// A term of the equation, whose variable is at least 0.
#[derive(Clone, Copy, Debug)]
struct Shifted {
    variable: Variable,
    weight: RealInterval,
    is_integer: bool,
    /// The value of the variable at the point.
    value: f64,
}

/// `Σ terms = limit`, for some numbers within the intervals.
#[derive(Clone, Debug)]
struct Equation {
    terms: Vec<Shifted>,
    limit: RealInterval,
}

/// The terms of the sum of these rows.
pub(super) fn sum_of(round: &mut Round<'_>, multipliers: &[(usize, f64)]) -> Vec<(usize, RealInterval)> {
    let mut terms = Vec::new();
    for &(place, multiplier) in multipliers {
        let multiplier = RealInterval::point(multiplier);
        terms.extend(round.rows[place].terms.iter().map(|&(column, it)| (column, multiplier * it)));
    }
    round.work += 16 * terms.len() as u64;
    merge(&mut terms);
    terms
}

/// The best cut of the sum of these rows by either sign and any likely divisor, with about its distance from the point.
pub(super) fn best_cut(round: &mut Round<'_>, multipliers: &[(usize, f64)]) -> Option<(f64, Draft)> {
    let is_usable = |&(place, it): &(usize, f64)| round.slacks[place].is_some() && (1e-11..1e11).contains(&it.abs());
    let mut multipliers: Vec<_> = multipliers.iter().copied().filter(is_usable).collect();
    let terms = sum_of(round, &multipliers);
    let largest = terms.iter().map(|term| magnitude(term.1)).fold(0.0, f64::max);
    for &(column, it) in terms.iter().filter(|term| magnitude(term.1) > 1e-9 * largest) {
        if let Some((_, place)) = round.variable_bound(column) {
            let multiplier = -middle(it) / middle(round.rows[place].coefficient(column)?);
            multipliers.push((place, Some(multiplier).filter(|it| it.is_finite())?));
        }
    }
    multipliers.sort_by_key(|entry| entry.0);
    multipliers.dedup_by(|later, first| {
        if later.0 == first.0 {
            first.1 += later.1;
        }
        later.0 == first.0
    });
    let mut equation = Equation::of(round, &multipliers)?;
    let (promise, factor) = equation.best_factor(round)?;
    Some((promise, equation.cut(round, factor)?))
}

impl Equation {
    /// There is none if a column has no bound.
    fn of(round: &mut Round<'_>, multipliers: &[(usize, f64)]) -> Option<Self> {
        let mut equation = Self { terms: Vec::new(), limit: ZERO };
        for &(place, multiplier) in multipliers {
            let (row, multiplier) = (&round.rows[place], RealInterval::point(multiplier));
            equation.limit = equation.limit + multiplier * row.least;
            let (is_integer, value) = (is_integral(round, row), round.slacks[place]?);
            if row.sense != Sense::Zero {
                equation.terms.push(Shifted {
                    variable: Variable::Slack(place),
                    weight: -multiplier,
                    is_integer,
                    value,
                });
            }
        }
        for (column, weight) in sum_of(round, multipliers).into_iter().filter(|term| term.1 != ZERO) {
            let (range, value) = (round.ranges[column], round.point[column]);
            let is_upper = range.upper() - value < value - range.lower();
            let (sign, bound) = if is_upper { (-1.0, range.upper()) } else { (1.0, range.lower()) };
            if !bound.is_finite() {
                return None;
            }
            equation.limit = equation.limit - weight * RealInterval::point(bound);
            if range.lower() < range.upper() {
                equation.terms.push(Shifted {
                    variable: Variable::Column { column, sign, bound },
                    weight: if is_upper { -weight } else { weight },
                    is_integer: round.columns[column].is_integer(),
                    value: (sign * (value - bound)).max(0.0),
                });
            }
        }
        Some(equation)
    }

    /// Shifts the column of the term at `place` to its other bound, if it has one.
    fn complement(&mut self, round: &Round<'_>, place: usize) -> Option<()> {
        let term = &mut self.terms[place];
        let Variable::Column { column, sign, bound } = term.variable else { return None };
        let other = if sign > 0.0 { round.ranges[column].upper() } else { round.ranges[column].lower() };
        if !other.is_finite() {
            return None;
        }
        let width = (RealInterval::point(other) - RealInterval::point(bound)).abs();
        self.limit = self.limit - term.weight * width;
        term.variable = Variable::Column { column, sign: -sign, bound: other };
        term.weight = -term.weight;
        term.value = middle(width) - term.value;
        Some(())
    }

    /// The factor whose cut promises most, with that promise. It complements the integers for which that helps.
    fn best_factor(&mut self, round: &mut Round<'_>) -> Option<(f64, f64)> {
        let is_inside =
            |term: &Shifted| term.is_integer && term.value > TOLERANCE && magnitude(term.weight) > TOLERANCE;
        let mut inside: Vec<usize> = (0..self.terms.len()).filter(|&place| is_inside(&self.terms[place])).collect();
        inside.sort_by(|&a, &b| fraction(self.terms[b].value).total_cmp(&fraction(self.terms[a].value)));
        inside.truncate(MOST_DIVISORS);
        round.work += 4 * ((3 * inside.len() + 3) * self.terms.len()) as u64;

        let rated = |factor: f64| Some((self.promise(factor)?, factor));
        let by_promise = |a: &(f64, f64), b: &(f64, f64)| a.0.total_cmp(&b.0);
        let factors = inside.iter().flat_map(|&place| [1.0, -1.0].map(|sign| sign / middle(self.terms[place].weight)));
        let (_, factor) = factors.filter_map(rated).max_by(by_promise)?;
        let (mut best, factor) = [8.0, 4.0, 2.0, 1.0].iter().filter_map(|it| rated(it * factor)).max_by(by_promise)?;
        for place in inside {
            let (term, limit) = (self.terms[place], self.limit);
            match self.complement(round, place).and_then(|()| self.promise(factor)) {
                Some(promise) if promise > best => best = promise,
                _ => {
                    self.terms[place] = term;
                    self.limit = limit;
                }
            }
        }
        (best > TOLERANCE).then_some((best, factor))
    }

    /// About how far the point lies beyond the cut of this multiple, in the shifted variables.
    fn promise(&self, factor: f64) -> Option<f64> {
        let limit = factor * middle(self.limit);
        if limit.is_nan() || limit.abs() > LARGEST_LIMIT || fraction(limit) < LEAST_FRACTION {
            return None;
        }
        let part = limit - limit.floor();
        let (mut violation, mut square, stretch) = (-limit.floor(), 0.0, 1.0 / (1.0 - part));
        for term in &self.terms {
            let weight = factor * middle(term.weight);
            let rounded = match term.is_integer {
                true => weight.floor() + (weight - weight.floor() - part).max(0.0) * stretch,
                false => weight.min(0.0) * stretch,
            };
            violation += rounded * term.value;
            square += rounded * rounded;
        }
        Some(violation / f64::sqrt(square).max(TOLERANCE))
    }

    /// The cut of this multiple, in the columns.
    fn cut(&self, round: &Round<'_>, factor: f64) -> Option<Draft> {
        let finite = |value: f64| value.is_finite().then(|| RealInterval::point(value));
        let factor = finite(factor)?;
        let limit = (factor * self.limit).upper();
        let part = finite(limit)? - finite(limit.floor())?;
        let rest = RealInterval::point(1.0) - part;
        if rest.lower() <= 0.0 {
            return None;
        }
        // A row is a `>=`, so it is the negation of the cut.
        let mut draft = Draft::new([], finite(-limit.floor())?);
        for term in &self.terms {
            let weight = (factor * term.weight).lower();
            let (whole, weight) = (finite(weight.floor())?, finite(weight)?);
            let rounded = match term.is_integer {
                true => whole + (weight - whole - part).max(ZERO) / rest,
                false => weight.min(ZERO) / rest,
            };
            let negated = finite(-rounded.lower())?;
            match term.variable {
                _ if negated == ZERO => {}
                Variable::Column { column, sign, bound } => {
                    let coefficient = negated * RealInterval::point(sign);
                    draft.terms.push((column, coefficient));
                    draft.least = draft.least + coefficient * RealInterval::point(bound);
                }
                Variable::Slack(place) => {
                    let row = &round.rows[place];
                    draft.terms.extend(row.terms.iter().map(|&(column, it)| (column, negated * it)));
                    draft.least = draft.least + negated * row.least;
                }
            }
        }
        Some(draft)
    }
}

/// Whether the slack of `row` is an integer.
fn is_integral(round: &Round<'_>, row: &Row) -> bool {
    let is_whole = |number: RealInterval| number.lower() == number.upper() && number.lower().fract() == 0.0;
    is_whole(row.least) && row.terms.iter().all(|&(column, it)| round.columns[column].is_integer() && is_whole(it))
}
