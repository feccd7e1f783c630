//! Mixed-integer rounding of a combination of rows, which MIR, Gomory and zero-half cuts share.
//!
//! Give each row an integer slack that equals its terms. Any integer combination of `terms - slack` is then 0. Shift
//! each variable to its nearer bound, so that it reads `Σ a·x <= b` with every `x >= 0`. For a divisor `d`, let
//! `r = b mod d` and `f(a) = (d - r)·floor(a / d) + max(0, a mod d - r)`. As `f` is superadditive and rising,
//! `Σ f(a)·x <= f(b)` holds of all integer points (Nemhauser and Wolsey).

use super::{Round, TOLERANCE};
use crate::column::is_finite;
use crate::row::{Draft, activity};

/// The cut is divided, and rounded down, until a step of `f` is at most this.
const LARGEST_STEP: i128 = 600;
/// A right side that is nearer than this part of the divisor to a multiple of it gives a weak cut.
const LEAST_FRACTION: f64 = 0.02;

#[derive(Clone, Copy, Debug)]
enum Variable {
    Column(u32),
    Slack(usize),
}

/// `weight * x`, where `x = sign * (variable - bound)` is at least 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shifted {
    variable: Variable,
    sign: i128,
    bound: i128,
    pub(super) weight: i128,
    /// The value of `x` at the point.
    pub(super) value: f64,
    /// Its greatest value.
    width: Option<i128>,
}

/// `Σ terms <= limit`, and in fact with equality.
#[derive(Clone, Debug, Default)]
pub(super) struct Equation {
    pub(super) terms: Vec<Shifted>,
    pub(super) limit: i128,
}

impl Equation {
    /// The sum of the rows at these places by these multipliers, unless its numbers are too large or a variable has
    /// no bound.
    pub(super) fn of(round: &mut Round<'_>, multipliers: &[(usize, i128)]) -> Option<Self> {
        let (mut sum, mut equation) = (Draft::default(), Self::default());
        for &(place, multiplier) in multipliers {
            let row = round.rows[place];
            sum.add_row(multiplier, row);
            let mut ends = [row.lower, row.upper].map(|side| side.map(i128::from));
            if ends[0].is_none() {
                ends[0] = activity(row.terms.iter().map(|&(column, weight)| (column, weight.into())), round.columns)[0];
            }
            equation.push(Variable::Slack(place), -multiplier, ends, row.value(round.point))?;
        }
        round.work += 12 * sum.terms.len() as u64;
        sum.merge().then_some(())?;
        for &(column, weight) in &sum.terms {
            let (min, max) = round.columns[column as usize].root;
            let ends = [min, max].map(|bound| is_finite(bound).then_some(bound.into()));
            equation.push(Variable::Column(column), weight, ends, round.point[column as usize])?;
        }
        Some(equation)
    }

    fn push(&mut self, variable: Variable, weight: i128, [min, max]: [Option<i128>; 2], value: f64) -> Option<()> {
        let above_min = min.map(|min| (1, min, value - min as f64));
        let below_max = max.map(|max| (-1, max, max as f64 - value));
        let (sign, bound, value) = above_min.into_iter().chain(below_max).min_by(|a, b| a.2.total_cmp(&b.2))?;
        self.limit = self.limit.checked_sub(weight.checked_mul(bound)?).filter(|limit| limit.abs() < 1 << 110)?;
        let width = min.zip(max).map(|(min, max)| max - min);
        if width != Some(0) {
            self.terms.push(Shifted { variable, sign, bound, weight: sign * weight, value: value.max(0.0), width });
        }
        (weight.abs() < 1 << 100).then_some(())
    }

    pub(super) fn negate(&mut self) {
        self.terms.iter_mut().for_each(|term| term.weight = -term.weight);
        self.limit = -self.limit;
    }

    /// Rounds the weights that miss a multiple of `divisor` only by the error of a float, and widens the limit to
    /// make up for it. It is then no longer an equation.
    pub(super) fn round_off_noise(&mut self, divisor: i128) {
        for term in &mut self.terms {
            let missing = (-term.weight).rem_euclid(divisor);
            let loss = term.width.and_then(|width| width.checked_mul(missing)).filter(|&loss| loss < divisor >> 14);
            if let Some(loss) = loss {
                (term.weight, self.limit) = (term.weight + missing, self.limit + loss);
            }
        }
    }

    /// About how far from the point the cut by `divisor` would lie, in the shifted variables. None if it is weak.
    pub(super) fn promise(&self, divisor: i128) -> Option<f64> {
        let scaled = |value: i128| value as f64 / divisor as f64;
        let fraction = scaled(self.limit.rem_euclid(divisor));
        if !(LEAST_FRACTION..1.0 - LEAST_FRACTION / 20.0).contains(&fraction) {
            return None;
        }
        let (mut violation, mut square) = (-(self.limit.div_euclid(divisor) as f64), 0.0);
        for term in &self.terms {
            let weight = scaled(term.weight);
            let rounded = weight.floor() + (weight - weight.floor() - fraction).max(0.0) / (1.0 - fraction);
            violation += rounded * term.value;
            square += rounded * rounded;
        }
        (violation > 1000.0 * TOLERANCE).then(|| violation / f64::sqrt(square).max(1e-3))
    }

    /// The cut by `divisor`, in the columns.
    pub(super) fn cut(&self, round: &Round<'_>, divisor: i128) -> Option<Draft> {
        let remainder = self.limit.rem_euclid(divisor);
        let (gap, mut cut) = (divisor - remainder, Draft::default());
        // Dividing `f` by `gap / step` and rounding down is a Chvátal-Gomory step, so the cut stays true.
        let step = gap.min(LARGEST_STEP);
        let rounded = |weight: i128| {
            let part = (weight.rem_euclid(divisor) - remainder).max(0).checked_mul(step)? / gap;
            weight.div_euclid(divisor).checked_mul(step)?.checked_add(part)
        };
        cut.add_constant(-1, rounded(self.limit)?);
        for term in &self.terms {
            let weight = rounded(term.weight)? * term.sign;
            match term.variable {
                _ if weight == 0 => continue,
                Variable::Column(column) => cut.add_term(column, weight, 1),
                Variable::Slack(place) => cut.add_row(weight, round.rows[place]),
            }
            cut.add_constant(-weight, term.bound);
        }
        Some(cut)
    }
}

impl Round<'_> {
    /// Offers a cut by rounding, unless it is so dense that it would slow every pivot.
    pub(super) fn offer_rounded(&mut self, equation: &Equation, divisor: i128) -> bool {
        let most_terms = 100 + self.columns.len() / 20;
        let Some(mut cut) = equation.cut(self, divisor) else { return false };
        self.work += 10 * cut.terms.len() as u64;
        cut.merge() && cut.terms.len() <= most_terms && self.offer(cut)
    }
}
