//! Refuting a few comparisons of reals in exact rationals.
//!
//! A maximum, a minimum or an absolute value is a new unknown that equals one of two forms, and a disequality is one of
//! two strict inequalities. Both cases are tried. A product or a quotient is read once the equations fix a factor, and
//! any other comparison is left out.

use std::collections::{BTreeMap, BTreeSet};

use conche_constraints::real::{Comparison, Operation, Token};
use conche_domain::Number;
use conche_relax::reals::{Inequality, Rational, Sense, refutation};
use num_traits::{Signed, ToPrimitive, Zero};

use super::linear::Form;
use crate::bindings::PostedComparison;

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
    inequality: Inequality,
    /// A declared bound or a definition has none.
    premise: Option<Premise>,
}

impl Row {
    fn new(form: Form<usize>, sense: Sense, premise: Option<Premise>) -> Self {
        Self { inequality: Inequality { terms: form.terms, constant: form.constant, sense }, premise }
    }
}

fn difference(larger: &Form<usize>, smaller: &Form<usize>) -> Form<usize> {
    larger.clone().plus(smaller.clone().negated())
}

/// Inequalities on unknowns, of which the first are the reals of a model.
#[derive(Clone)]
pub(super) struct System {
    reals: usize,
    unknowns: usize,
    rows: Vec<Row>,
    /// One row of each pair holds.
    choices: Vec<[Row; 2]>,
    has_rounded_ends: bool,
}

impl System {
    pub(super) fn new(reals: usize) -> Self {
        Self { reals, unknowns: reals, rows: Vec::new(), choices: Vec::new(), has_rounded_ends: false }
    }

    /// Says that `unknown` is at least `end`, or else at most.
    pub(super) fn add_end(&mut self, unknown: usize, end: Number, is_lower: bool) {
        let Some(constant) = Form::number(end) else { return };
        let above = difference(&Form::var(unknown), &constant);
        self.rows.push(Row::new(if is_lower { above } else { above.negated() }, Sense::NonNegative, None));
        self.has_rounded_ends |= end.is_rounded();
    }

    /// Some of `comparisons` that cannot hold together with the ends. `leaf` gives the form of a variable.
    pub(super) fn refute(
        &self,
        comparisons: Vec<&PostedComparison>,
        leaf: impl Fn(&Token) -> Option<Form<usize>>,
    ) -> Option<BTreeSet<Premise>> {
        let (mut values, mut fixing) = (BTreeMap::new(), BTreeSet::new());
        let mut system = self.clone();
        for round in 1..=MOST_ROUNDS {
            let mut is_all_read = true;
            for (place, posted) in comparisons.iter().enumerate() {
                let substituted = |token: &Token| leaf(token).map(|form| substitute(form, &values));
                is_all_read &= system.add(posted, Premise(place), substituted).is_some();
            }
            if is_all_read || round == MOST_ROUNDS || !system.fix_unknowns(&mut values, &mut fixing) {
                break;
            }
            system = self.clone();
            for row in &mut system.rows {
                let Inequality { terms, constant, sense } = row.inequality.clone();
                *row = Row::new(substitute(Form { terms, constant }, &values), sense, None);
            }
        }
        let proof = system.refute_by_cases(0, &mut MOST_WORK.clone())?;
        let premises: BTreeSet<Premise> = proof.premises.into_iter().chain(fixing).collect();
        // Rounded numbers may make weak comparisons miss a tie that they have.
        let is_rounded = self.has_rounded_ends || premises.iter().any(|premise| comparisons[premise.0].is_rounded());
        (proof.is_strict || !is_rounded).then_some(premises)
    }

    /// Notes the unknowns that one equation or their two ends give a value, and tells whether there were any.
    fn fix_unknowns(&self, values: &mut BTreeMap<usize, Rational>, fixing: &mut BTreeSet<Premise>) -> bool {
        let (count, mut ends) = (values.len(), BTreeMap::new());
        for Row { inequality: Inequality { terms, constant, sense }, premise } in &self.rows {
            let [(unknown, coefficient)] = &terms[..] else { continue };
            // The unknown of a maximum is made anew in each round.
            if coefficient.is_zero() || *unknown >= self.reals {
                continue;
            }
            let value = -constant / coefficient;
            let is_pinched = premise.is_none() && ends.insert(*unknown, value.clone()).as_ref() == Some(&value);
            if *sense == Sense::Zero || is_pinched {
                values.entry(*unknown).or_insert(value);
                fixing.extend(*premise);
            }
        }
        values.len() > count
    }

    /// Adds the rows of a comparison, unless it cannot be read.
    fn add(
        &mut self,
        posted: &PostedComparison,
        premise: Premise,
        leaf: impl Fn(&Token) -> Option<Form<usize>>,
    ) -> Option<()> {
        let (comparison, is_true) = (posted.comparison, posted.is_true);
        let right_begins = start_of_last(&posted.sides);
        let mut stack = Vec::new();
        for (place, token) in posted.sides.iter().enumerate() {
            let form = match (*token, comparison, is_true) {
                // A strict inequality holds only if it does for every value of a rounded number, so any may be taken.
                // The one that tends to break it makes a tie within the rounding count as one.
                (Token::Constant(number), Comparison::Less, true)
                | (Token::Constant(number), Comparison::AtMost, false)
                    if number.is_rounded() =>
                {
                    let is_on_lesser_side = (place < right_begins) == is_true;
                    Form::float(if is_on_lesser_side { number.interval().upper() } else { number.interval().lower() })?
                }
                (Token::Constant(number), ..) => Form::number(number)?,
                (Token::Apply(operation), ..) => {
                    let last = stack.pop()?;
                    let first = if operation.is_binary() { stack.pop()? } else { Form::integer(0) };
                    self.apply(operation, first, last, premise).filter(Form::is_short)?
                }
                _ => leaf(token)?,
            };
            stack.push(form);
        }
        let rise = difference(&stack[1], &stack[0]);
        let row = |form, sense| Row::new(form, sense, Some(premise));
        match (comparison, is_true) {
            (Comparison::Equal, true) | (Comparison::Differs, false) => self.rows.push(row(rise, Sense::Zero)),
            (Comparison::Equal, false) | (Comparison::Differs, true) => {
                self.choices.push([row(rise.clone(), Sense::Positive), row(rise.negated(), Sense::Positive)]);
            }
            (Comparison::AtMost, true) => self.rows.push(row(rise, Sense::NonNegative)),
            (Comparison::AtMost, false) => self.rows.push(row(rise.negated(), Sense::Positive)),
            (Comparison::Less, true) => self.rows.push(row(rise, Sense::Positive)),
            (Comparison::Less, false) => self.rows.push(row(rise.negated(), Sense::NonNegative)),
        }
        Some(())
    }

    /// The form of `x operation y`, or of an operation on `y` alone.
    fn apply(&mut self, operation: Operation, x: Form<usize>, y: Form<usize>, premise: Premise) -> Option<Form<usize>> {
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
            Operation::Max => self.greater(x, y, premise),
            Operation::Min => self.greater(x.negated(), y.negated(), premise).negated(),
            Operation::Abs => self.greater(y.clone(), y.negated(), premise),
            _ => return None,
        })
    }

    fn greater(&mut self, x: Form<usize>, y: Form<usize>, premise: Premise) -> Form<usize> {
        let lead = difference(&x, &y);
        if lead.terms.is_empty() {
            return if lead.constant.is_positive() { x } else { y };
        }
        let greater = Form::var(self.unknowns);
        self.unknowns += 1;
        let leads = [difference(&greater, &x), difference(&greater, &y)];
        self.rows.extend(leads.clone().map(|lead| Row::new(lead, Sense::NonNegative, Some(premise))));
        self.choices.push(leads.map(|lead| Row::new(lead.negated(), Sense::NonNegative, Some(premise))));
        greater
    }

    /// Refutes the rows, with either row of each choice from the `first` on.
    fn refute_by_cases(&mut self, first: usize, work: &mut u64) -> Option<Proof> {
        let inequalities: Vec<Inequality> = self.rows.iter().map(|row| row.inequality.clone()).collect();
        *work = work.checked_sub(inequalities.iter().map(|it| 200 * (1 + it.terms.len() as u64)).sum())?;
        if let Some(places) = refutation(&inequalities, work) {
            let premises = places.iter().filter_map(|&place| self.rows[place].premise).collect();
            let is_strict = places.iter().any(|&place| inequalities[place].sense == Sense::Positive);
            return Some(Proof { rows: places.into_iter().collect(), premises, is_strict });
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
            both.is_strict |= proof.is_strict;
        }
        Some(both)
    }
}

/// What a refutation rests on.
#[derive(Default)]
struct Proof {
    rows: BTreeSet<usize>,
    premises: BTreeSet<Premise>,
    is_strict: bool,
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
