//! Refuting a few comparisons of reals in exact rationals.
//!
//! A maximum, a minimum or an absolute value is a new unknown that equals one of two forms, and a disequality is one of
//! two strict inequalities. Both cases are tried. A product or a quotient is read once the equations fix a factor, and
//! so is a term with a rounded coefficient. Any other comparison is left out.

use std::collections::{BTreeMap, BTreeSet};

use crate::relaxation::{Inequality, Rational, Sense, refutation};
use conche_constraints::real::{Comparison, Operation, Token};
use conche_domain::Number;
use num_traits::{Signed, ToPrimitive, Zero};

use conche_lower::PostedComparison;
use conche_structure::Form;

/// The steps that one refutation may take, which are some tens of milliseconds.
const MOST_WORK: u64 = 1 << 25;
/// The most rounds in which equations fix unknowns, and the largest exponent that is worked out.
const MOST_ROUNDS: usize = 16;
const LARGEST_EXPONENT: i32 = 16;

/// The place of a comparison among those that were given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Premise(pub(super) usize);

#[derive(Clone)]
struct Row {
    form: Form<usize>,
    sense: Sense,
    origin: Origin,
}

#[derive(Clone, Copy)]
struct Origin {
    /// A declared bound has none.
    premise: Option<Premise>,
    /// Whether its numbers are sure to be what was meant. If not, it may miss a tie by their rounding.
    is_exact: bool,
}

/// The value of a part of a formula.
struct Operand {
    form: Form<usize>,
    /// Whether a rounded number went into it.
    is_rounded: bool,
}

/// The unknowns that equations have fixed.
#[derive(Default)]
struct Fixed {
    values: BTreeMap<usize, Rational>,
    premises: BTreeSet<Premise>,
    is_rounded: bool,
}

/// What a refutation rests on.
#[derive(Default)]
struct Proof {
    rows: BTreeSet<usize>,
    premises: BTreeSet<Premise>,
}

fn difference(larger: &Form<usize>, smaller: &Form<usize>) -> Form<usize> {
    larger.clone().plus(smaller.clone().negated())
}

/// Inequalities on unknowns, of which the first are the reals of a model.
#[derive(Clone)]
pub(super) struct System {
    reals: usize,
    /// A value for each unknown, at which the rows nearly hold.
    point: Vec<f64>,
    rows: Vec<Row>,
    /// One row of each pair holds. The point favours the first.
    choices: Vec<[Row; 2]>,
}

impl System {
    pub(super) fn around(point: &[f64]) -> Self {
        Self { reals: point.len(), point: point.to_vec(), rows: Vec::new(), choices: Vec::new() }
    }

    /// Says that `unknown` is at least `end`, or else at most.
    pub(super) fn add_end(&mut self, unknown: usize, end: Number, is_lower: bool) {
        let Some(constant) = Form::number(end) else { return };
        let above = difference(&Form::var(unknown), &constant);
        let origin = Origin { premise: None, is_exact: end.is_as_written() };
        self.rows.push(Row { form: if is_lower { above } else { above.negated() }, sense: Sense::NonNegative, origin });
    }

    /// Some of `comparisons` that cannot hold together with the ends. `leaf` gives the form of a variable.
    pub(super) fn refute(
        &self,
        comparisons: Vec<&PostedComparison>,
        leaf: impl Fn(&Token) -> Option<Form<usize>>,
    ) -> Option<BTreeSet<Premise>> {
        let (mut system, mut fixed) = (self.clone(), Fixed::default());
        for round in 1..=MOST_ROUNDS {
            let mut is_all_read = true;
            for (place, posted) in comparisons.iter().enumerate() {
                is_all_read &= system.add(posted, Premise(place), &fixed, &leaf).is_some();
            }
            if is_all_read || round == MOST_ROUNDS || !system.fix_unknowns(&mut fixed) {
                break;
            }
            system = self.clone();
            for row in &mut system.rows {
                row.form = substitute(row.form.clone(), &fixed.values);
                row.origin.is_exact &= !fixed.is_rounded;
            }
        }
        let mut work = MOST_WORK;
        // Most often there is no tie, and the cases of the point show that at once.
        let mut likeliest = system.clone();
        likeliest.rows.extend(likeliest.choices.drain(..).map(|[first, _]| first));
        likeliest.refute_rows(&mut work)?;
        let proof = system.refute_by_cases(0, &mut work)?;
        Some(proof.premises.into_iter().chain(fixed.premises).collect())
    }

    /// Notes the reals that one equation or their two ends give a value, and tells whether there were any.
    fn fix_unknowns(&self, fixed: &mut Fixed) -> bool {
        let (count, mut ends) = (fixed.values.len(), BTreeMap::new());
        for Row { form, sense, origin } in &self.rows {
            let [(unknown, coefficient)] = &form.terms[..] else { continue };
            // The unknown of a maximum is made anew in each round.
            if coefficient.is_zero() || *unknown >= self.reals {
                continue;
            }
            let value = -&form.constant / coefficient;
            let is_pinched = origin.premise.is_none() && ends.insert(*unknown, value.clone()).as_ref() == Some(&value);
            if *sense == Sense::Zero || is_pinched {
                fixed.values.entry(*unknown).or_insert(value);
                fixed.premises.extend(origin.premise);
                fixed.is_rounded |= !origin.is_exact;
            }
        }
        fixed.values.len() > count
    }

    /// Adds the rows of a comparison, unless it cannot be read.
    fn add(
        &mut self,
        posted: &PostedComparison,
        premise: Premise,
        fixed: &Fixed,
        leaf: impl Fn(&Token) -> Option<Form<usize>>,
    ) -> Option<()> {
        let is_inexact = |token: &Token| matches!(token, Token::Constant(number) if !number.is_as_written());
        let origin =
            Origin { premise: Some(premise), is_exact: !fixed.is_rounded && !posted.sides.iter().any(is_inexact) };
        let right_begins = start_of_last(&posted.sides);
        let mut stack = Vec::<Operand>::new();
        for (place, token) in posted.sides.iter().enumerate() {
            let operand = match *token {
                Token::Constant(number) => {
                    Operand { form: constant(number, posted, place < right_begins)?, is_rounded: number.is_rounded() }
                }
                Token::Apply(operation) => {
                    let y = stack.pop()?;
                    let none = || Operand { form: Form::integer(0), is_rounded: false };
                    let x = if operation.is_binary() { stack.pop()? } else { none() };
                    // At their middles, rounded coefficients would make independent equations of dependent ones.
                    let scales = |factor: &Operand, other: &Operand| factor.is_rounded && !other.form.terms.is_empty();
                    let is_product = matches!(operation, Operation::Mul | Operation::Div);
                    if is_product && !posted.is_strict() && (scales(&x, &y) || scales(&y, &x)) {
                        return None;
                    }
                    let is_rounded = x.is_rounded || y.is_rounded;
                    Operand { form: self.apply(operation, x.form, y.form, origin).filter(Form::is_short)?, is_rounded }
                }
                Token::Real(_) | Token::Int(_) => {
                    let form = leaf(token)?;
                    let is_fixed = form.terms.iter().any(|term| fixed.values.contains_key(&term.0));
                    Operand { form: substitute(form, &fixed.values), is_rounded: is_fixed && fixed.is_rounded }
                }
            };
            stack.push(operand);
        }
        let rise = difference(&stack[1].form, &stack[0].form);
        let (form, sense) = match (posted.comparison, posted.is_true) {
            (Comparison::Equal, true) | (Comparison::Differs, false) => (rise, Sense::Zero),
            (Comparison::Equal, false) | (Comparison::Differs, true) => {
                self.add_choice([rise.clone(), rise.negated()], Sense::Positive, origin);
                return Some(());
            }
            (Comparison::AtMost, true) => (rise, Sense::NonNegative),
            (Comparison::AtMost, false) => (rise.negated(), Sense::Positive),
            (Comparison::Less, true) => (rise, Sense::Positive),
            (Comparison::Less, false) => (rise.negated(), Sense::NonNegative),
        };
        self.rows.push(Row { form, sense, origin });
        Some(())
    }

    fn add_choice(&mut self, mut forms: [Form<usize>; 2], sense: Sense, origin: Origin) {
        if self.value_of(&forms[0]) < self.value_of(&forms[1]) {
            forms.reverse();
        }
        self.choices.push(forms.map(|form| Row { form, sense, origin }));
    }

    fn value_of(&self, form: &Form<usize>) -> f64 {
        let float = |number: &Rational| number.to_f64().unwrap_or(0.0);
        form.terms.iter().map(|(unknown, it)| float(it) * self.point[*unknown]).sum::<f64>() + float(&form.constant)
    }

    /// The form of `x operation y`, or of an operation on `y` alone.
    fn apply(&mut self, operation: Operation, x: Form<usize>, y: Form<usize>, origin: Origin) -> Option<Form<usize>> {
        let is_constant = |form: &Form<usize>| form.terms.is_empty();
        Some(match operation {
            Operation::Add => x.plus(y),
            Operation::Sub => x.plus(y.negated()),
            Operation::Neg => y.negated(),
            Operation::Mul if is_constant(&x) => y.times(&x.constant),
            Operation::Mul if is_constant(&y) => x.times(&y.constant),
            Operation::Div if is_constant(&y) && !y.constant.is_zero() => x.times(&y.constant.recip()),
            Operation::Pow if is_constant(&x) && is_constant(&y) && y.constant.is_integer() => {
                let exponent = y.constant.to_i32().filter(|exponent| (0..=LARGEST_EXPONENT).contains(exponent))?;
                Form::constant(x.constant.pow(exponent))
            }
            Operation::Max => self.greater(x, y, origin),
            Operation::Min => self.greater(x.negated(), y.negated(), origin).negated(),
            Operation::Abs => self.greater(y.clone(), y.negated(), origin),
            _ => return None,
        })
    }

    fn greater(&mut self, x: Form<usize>, y: Form<usize>, origin: Origin) -> Form<usize> {
        let lead = difference(&x, &y);
        if lead.terms.is_empty() {
            return if lead.constant.is_positive() { x } else { y };
        }
        let greater = Form::var(self.point.len());
        self.point.push(self.value_of(&x).max(self.value_of(&y)));
        let leads = [difference(&greater, &x), difference(&greater, &y)];
        self.rows.extend(leads.clone().map(|form| Row { form, sense: Sense::NonNegative, origin }));
        self.add_choice(leads.map(Form::negated), Sense::NonNegative, origin);
        greater
    }

    /// The places of rows that cannot all hold.
    fn refute_rows(&self, work: &mut u64) -> Option<Vec<usize>> {
        let inequality = |row: &Row| Inequality {
            terms: row.form.terms.clone(),
            constant: row.form.constant.clone(),
            sense: row.sense,
        };
        *work = work.checked_sub(self.rows.iter().map(|row| 200 * (1 + row.form.terms.len() as u64)).sum())?;
        refutation(&Vec::from_iter(self.rows.iter().map(inequality)), work)
    }

    /// Refutes the rows, with either row of each choice from the `first` on.
    fn refute_by_cases(&mut self, first: usize, work: &mut u64) -> Option<Proof> {
        if let Some(places) = self.refute_rows(work) {
            let rows = || places.iter().map(|&place| &self.rows[place]);
            // A tie within rounding breaks a strict inequality, and satisfies a weak one.
            let is_proof = rows().any(|row| row.sense == Sense::Positive) || rows().all(|row| row.origin.is_exact);
            let premises = rows().filter_map(|row| row.origin.premise).collect();
            return is_proof.then(|| Proof { rows: places.iter().copied().collect(), premises });
        }
        let (case, mut both) = (self.rows.len(), Proof::default());
        for row in self.choices.get(first)?.clone() {
            self.rows.push(row);
            let proof = self.refute_by_cases(first + 1, work);
            self.rows.pop();
            let mut proof = proof?;
            if !proof.rows.remove(&case) {
                return Some(proof);
            }
            both.rows.append(&mut proof.rows);
            both.premises.append(&mut proof.premises);
        }
        Some(both)
    }
}

/// The form of a number on the left or the right side of `posted`.
///
/// A strict inequality holds only if it does for every value of a rounded number, so any may be taken. The one that
/// tends to break it makes a tie within the rounding count as one.
fn constant(number: Number, posted: &PostedComparison, is_on_left: bool) -> Option<Form<usize>> {
    let is_order = matches!(posted.comparison, Comparison::AtMost | Comparison::Less);
    if !(number.is_rounded() && is_order && posted.is_strict()) {
        return Form::number(number);
    }
    let is_on_lesser_side = is_on_left == posted.is_true;
    Form::float(if is_on_lesser_side { number.interval().upper() } else { number.interval().lower() })
}

fn substitute(mut form: Form<usize>, values: &BTreeMap<usize, Rational>) -> Form<usize> {
    for (unknown, coefficient) in form.terms.extract_if(.., |term| values.contains_key(&term.0)) {
        form.constant += coefficient * &values[&unknown];
    }
    form
}

/// The place at which the last formula of `tokens` begins.
fn start_of_last(tokens: &[Token]) -> usize {
    let mut missing = 1;
    let completes = |token: &Token| {
        missing += if let Token::Apply(operation) = token { i32::from(operation.is_binary()) } else { -1 };
        missing == 0
    };
    tokens.iter().rposition(completes).unwrap_or(0)
}
