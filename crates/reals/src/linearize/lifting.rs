//! Lifting a formula to a linear form: each nonlinear term, and each sum within one, gets a hidden real of its own.
//!
//! This is the reformulation of Smith and Pantelides. A hidden real is a variable of the engine, with a propagator for
//! its definition, so the relaxation can bound it, branch on it and explain by it like any other. A maximum is
//! `(x + y + |x - y|) / 2`, so that the one choice in a piecewise linear term is the sign of a column.

use conche_constraints::real::{Comparison, Operation, RealView, Token, compare};
use conche_domain::{Number, RealInterval};
use conche_engine::{Atom, Poster, Store, Var};
use conche_lower::PostedComparison;
use conche_structure::{Allowance, Form, FormStep, Rational};
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use super::of_view;
use crate::relaxation::{Accuracy, Curve, Function, Program, Sense, range_of, whole};

/// Reals, each with a form that it equals.
pub(super) type Known = FxHashMap<Var, Form<Var>>;

/// A part of a formula, which is defined everywhere.
#[derive(Clone)]
struct Operand {
    form: Form<Var>,
    /// A formula with the same value, and an enclosure of that value.
    tokens: Vec<Token>,
    range: RealInterval,
}

impl Operand {
    fn of_var(var: Var, store: &Store) -> Self {
        let view = var.view();
        let token = if store.is_ordinal(var) { Token::Real(RealView::from_codes(view)) } else { Token::Int(view) };
        Self { form: Form::var(var), tokens: vec![token], range: range_of(var, store) }
    }

    fn of_number(number: Number) -> Option<Self> {
        Some(Self { form: Form::number(number)?, tokens: vec![Token::Constant(number)], range: number.interval() })
    }

    fn as_var(&self) -> Option<Var> {
        let [(var, coefficient)] = &self.form.terms[..] else { return None };
        (coefficient.is_one() && self.form.constant.is_zero()).then_some(*var)
    }

    /// `self operation other`, whose form is `form`.
    fn joined(mut self, operation: Operation, mut other: Self, form: Form<Var>) -> Self {
        let range = operation.image(self.range, other.range);
        if operation == Operation::Add && self.tokens.len() < other.tokens.len() {
            std::mem::swap(&mut self, &mut other);
        }
        self.tokens.append(&mut other.tokens);
        self.tokens.push(Token::Apply(operation));
        Self { form, tokens: self.tokens, range }
    }

    /// The second operand of an operation that has none.
    fn absent() -> Self {
        Self { form: Form::integer(0), tokens: Vec::new(), range: RealInterval::ENTIRE }
    }
}

/// Reads the comparisons of one model into a program.
pub(super) struct Lifter {
    pub(super) program: Program,
    known: Known,
    /// The reals that an equation makes a multiple of an earlier one, plus a constant.
    aliases: Known,
    /// The hidden reals so far, so that equal terms share theirs.
    sums: FxHashMap<(Form<Var>, Accuracy), Var>,
    results: FxHashMap<[Var; 2], Vec<(Function, Var)>>,
}

/// The comparison that is being read.
struct Site<'a, 'b> {
    poster: &'a mut Poster<'b>,
    accuracy: Accuracy,
    /// The atom under which its sides are defined, if there is one. A false comparison may have an undefined side.
    defined_if: Option<Atom>,
}

impl Lifter {
    pub(super) fn new(known: Known) -> Self {
        let (program, aliases, sums, results) = Default::default();
        Self { program, known, aliases, sums, results }
    }

    /// A flattener writes `2 * x * x` as `t * x` with `t = 2 * x`, which hides that it is convex.
    pub(super) fn note_aliases(&mut self, comparisons: &[PostedComparison], store: &Store) {
        const LONGEST: usize = 12;

        for posted in comparisons.iter().filter(|posted| posted.sides.len() <= LONGEST && !posted.is_rounded()) {
            if posted.comparison != Comparison::Equal || !posted.is_true || !store.holds(posted.guard) {
                continue;
            }
            let step = |token: &Token| match *token {
                Token::Apply(operation) => FormStep::Apply(operation),
                _ => FormStep::Leaf(self.leaf(token, store).map(|leaf| leaf.form)),
            };
            let Some(form) = Form::difference(posted.sides.iter().map(step)) else { continue };
            let mut form = self.resolved(&form);
            if form.terms.len() == 2
                && let Some((later, coefficient)) = form.terms.pop()
            {
                self.aliases.entry(later).or_insert(form.times(&-coefficient.recip()));
            }
        }
    }

    fn resolved(&self, form: &Form<Var>) -> Form<Var> {
        let term = |(var, it): &(Var, Rational)| self.aliases.get(var).cloned().unwrap_or(Form::var(*var)).times(it);
        merged(form.terms.iter().map(term).fold(Form::constant(form.constant.clone()), Form::plus))
    }

    /// The left side of `posted` less the right, unless it has a term that the relaxation does not know.
    pub(super) fn difference(&mut self, posted: &PostedComparison, poster: &mut Poster<'_>) -> Option<Form<Var>> {
        let defined_if = posted.is_true.then_some(posted.guard);
        let mut site = Site { poster, accuracy: Accuracy::of(posted), defined_if };
        let mut allowance = Allowance::for_parts(posted.sides.len());
        let mut stack = Vec::<Operand>::new();
        for token in &posted.sides {
            let Token::Apply(operation) = *token else {
                stack.push(self.leaf(token, site.poster)?);
                continue;
            };
            let y = if operation.is_binary() { stack.pop()? } else { Operand::absent() };
            let x = stack.pop()?;
            allowance.spend(operation, &x.form, &y.form)?;
            let result = self.apply(operation, x, y, &mut site)?;
            if !result.form.is_short() || result.range.is_empty() {
                return None;
            }
            stack.push(result);
        }
        let right = stack.pop()?;
        Some(stack.pop()?.form.minus(right.form))
    }

    fn leaf(&self, token: &Token, store: &Store) -> Option<Operand> {
        let (form, range) = match *token {
            Token::Real(real) => {
                let (var, range) = (real.codes().var(), real.interval(store));
                let form = match self.known.get(&var) {
                    Some(form) => form.clone(),
                    None if range.lower() == range.upper() => Form::float(range.lower())?,
                    None => Form::var(var),
                };
                (form, range)
            }
            Token::Int(x) if store.is_fixed(x) => (of_view(x, store), store.min(x).into()),
            Token::Int(x) => {
                let range = range_of(x.var(), store);
                (of_view(x, store), if x.is_negated() { -range } else { range } + x.offset().into())
            }
            Token::Constant(number) => return Operand::of_number(number),
            Token::Apply(_) => return None,
        };
        Some(Operand { form, tokens: vec![*token], range })
    }

    fn apply(&mut self, operation: Operation, mut x: Operand, mut y: Operand, site: &mut Site) -> Option<Operand> {
        let [first, second] = [&mut x, &mut y].map(|it| std::mem::replace(&mut it.form, Form::integer(0)));
        match first.apply(operation, second) {
            Ok(form) => return Some(x.joined(operation, y, form)),
            Err(forms) => [x.form, y.form] = forms.map(merged),
        }
        match operation {
            Operation::Mul => self.product(x, y, site),
            Operation::Div => self.quotient(x, y, site),
            Operation::Max | Operation::Min => self.extreme(operation, x, y, site),
            Operation::Pow if y.form.terms.is_empty() => self.power(x, y, site),
            Operation::Pow if x.form.terms.is_empty() && x.range.lower() > 0.0 => {
                let (curve, exponent) = (Curve::Exponential(x.range), self.named(y, site));
                self.term(Function::Curve(curve), operation, [x, exponent.clone()], [&exponent; 2], site)
            }
            Operation::Pow => None,
            _ => self.curve(operation, x, site),
        }
    }

    fn curve(&mut self, operation: Operation, x: Operand, site: &mut Site) -> Option<Operand> {
        let x = self.named(x, site);
        self.term(Function::Curve(Curve::Named(operation)), operation, [x.clone(), Operand::absent()], [&x; 2], site)
    }

    fn power(&mut self, x: Operand, exponent: Operand, site: &mut Site) -> Option<Operand> {
        let x = self.named(x, site);
        self.term(Function::Curve(Curve::Power(exponent.range)), Operation::Pow, [x.clone(), exponent], [&x; 2], site)
    }

    fn product(&mut self, mut x: Operand, mut y: Operand, site: &mut Site) -> Option<Operand> {
        if y.as_var().is_some() {
            std::mem::swap(&mut x, &mut y);
        }
        let Some((factor, shift)) = proportion(&self.resolved(&y.form), &self.resolved(&x.form)) else {
            let (x, y) = (self.named(x, site), self.named(y, site));
            return self.term(Function::Product, Operation::Mul, [x.clone(), y.clone()], [&x, &y], site);
        };
        let x = self.named(x, site);
        let square = self.power(x.clone(), Operand::of_number(Number::new(2.0))?, site)?;
        if factor.is_one() && shift.is_zero() {
            return Some(square);
        }
        let form = square.form.times(&factor).plus(x.form.clone().times(&shift));
        Some(x.joined(Operation::Mul, y, form))
    }

    fn quotient(&mut self, x: Operand, y: Operand, site: &mut Site) -> Option<Operand> {
        if x.form.terms.is_empty() {
            let reciprocal = self.power(y, Operand::of_number(Number::new(-1.0))?, site)?;
            return self.apply(Operation::Mul, x, reciprocal, site);
        }
        let (x, y) = (self.named(x, site), self.named(y, site));
        let vars = [x.as_var()?, y.as_var()?];
        let (quotient, guard) = define(Operation::Div, [x, y], site)?;
        self.program.add_nonlinear(site.poster, Function::Product, [quotient, vars[1]], vars[0], guard);
        Some(Operand::of_var(quotient, site.poster))
    }

    fn extreme(&mut self, operation: Operation, x: Operand, y: Operand, site: &mut Site) -> Option<Operand> {
        let lead = self.apply(Operation::Sub, x.clone(), y.clone(), site)?;
        let distance = self.curve(Operation::Abs, lead, site)?.form;
        let distance = if operation == Operation::Max { distance } else { distance.negated() };
        let form = x.form.clone().plus(y.form.clone()).plus(distance).times(&whole(2).recip());
        Some(self.named(x.joined(operation, y, form), site))
    }

    /// The same value as one variable.
    fn named(&mut self, operand: Operand, site: &mut Site) -> Operand {
        let operand = Operand { form: merged(operand.form), ..operand };
        let key = (operand.form.clone(), site.accuracy);
        let var = operand.as_var().or_else(|| self.sums.get(&key).copied()).unwrap_or_else(|| {
            let var = new_real(operand.tokens, operand.range, site.poster);
            let definition = operand.form.minus(Form::var(var));
            self.program.add(site.poster, &definition, Sense::Zero, Atom::TRUE, site.accuracy);
            self.sums.insert(key, var);
            var
        });
        Operand::of_var(var, site.poster)
    }

    /// The result of `operation` on `operands`, which is `function` of the variables in `arguments`.
    fn term(
        &mut self,
        function: Function,
        operation: Operation,
        operands: [Operand; 2],
        arguments: [&Operand; 2],
        site: &mut Site,
    ) -> Option<Operand> {
        let mut vars = [arguments[0].as_var()?, arguments[1].as_var()?];
        vars.sort_by_key(|var| var.index());
        if let Some(&(_, result)) = self.results.get(&vars).and_then(|all| all.iter().find(|it| it.0 == function)) {
            return Some(Operand::of_var(result, site.poster));
        }
        let (result, guard) = define(operation, operands, site)?;
        self.program.add_nonlinear(site.poster, function, vars, result, guard);
        if guard == Atom::TRUE && function.is_exact() {
            self.results.entry(vars).or_default().push((function, result));
        }
        Some(Operand::of_var(result, site.poster))
    }
}

fn merged(form: Form<Var>) -> Form<Var> {
    form.merged_by(|var| var.index())
}

/// The factor and the shift that make `form` of `base`, if there are such. Both are merged.
fn proportion(form: &Form<Var>, base: &Form<Var>) -> Option<(Rational, Rational)> {
    let factor = &form.terms.first()?.1 / &base.terms.first()?.1;
    let rest = merged(form.clone().minus(base.clone().times(&factor)));
    rest.terms.is_empty().then_some((factor, rest.constant))
}

/// A new real for the result of `operation`, and the atom under which it is that. If the operation may be undefined,
/// the real must not force its operands into its domain where the model does not.
fn define(operation: Operation, [x, y]: [Operand; 2], site: &mut Site) -> Option<(Var, Atom)> {
    let image = operation.image(x.range, y.range);
    if image.is_empty() {
        return None;
    }
    let guard = if operation.is_total(x.range, y.range, image) { Atom::TRUE } else { site.defined_if? };
    let tokens = x.joined(operation, y, Form::integer(0)).tokens;
    Some((new_real(tokens, image, &mut site.poster.when(guard)), guard))
}

fn new_real(mut tokens: Vec<Token>, range: RealInterval, poster: &mut Poster<'_>) -> Var {
    let codes = poster.new_ordinal(RealView::code(range.lower()), RealView::code(range.upper()));
    tokens.push(Token::Real(RealView::from_codes(codes)));
    compare(poster, tokens, Comparison::Equal, true);
    codes.var()
}
