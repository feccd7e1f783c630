//! Making the linear relaxation of a model's reals.
//!
//! Its rows are the comparisons as they were posted, each under its guard, and the sums and clauses on integers that
//! are linked to them. So it sees through reification, disjunction and `element` without knowing of them.

use std::collections::HashMap;
use std::sync::Arc;

use crate::relaxation::{Accuracy, Margin, Point, Program, RealRelaxation, Sense};
use conche_constraints::real::{Comparison, Token, compare};
use conche_domain::{Number, RealInterval};
use conche_engine::{Atom, BoolView, IntView, OnDemand, Poster, Store, Var};
use conche_model::{Expr, Kind, Model, Relation};
use conche_presolve::Reduced;
use conche_search::State;
use conche_search::strategy::Strategy;

use crate::linear::{Form, Sides, Step, is_disequality, whole};
use conche_lower::PostedComparison;
use conche_lower::Views;
use conche_relax::LpMode;

/// A model whose comparisons of reals have more parts than this gets no relaxation.
const MOST_PARTS: usize = 4_000_000;

/// The linear relaxation of the reals in one engine.
#[derive(Clone, Copy, Debug)]
pub struct Relaxed(OnDemand<RealRelaxation>);

/// Adds the relaxation of a model that has just been lowered as `reduced`, if its reals have linear rows to combine.
///
/// `objective` is the view that is minimised. If constraints were lowered under guards, there must be no `reduced`.
pub fn relax(
    model: &Model,
    reduced: Option<&Reduced>,
    objective: Option<IntView>,
    mode: LpMode,
    views: &mut Views<'_>,
) -> Option<Relaxed> {
    let posted = Arc::clone(views.bindings().comparisons());
    if posted.is_empty()
        || mode == LpMode::Off
        || posted.iter().map(|comparison| comparison.sides.len()).sum::<usize>() > MOST_PARTS
    {
        return None;
    }
    let mut program = Program::default();
    let constant = |var| {
        let [least, greatest] = model.real_range(var);
        (least.exact() == greatest.exact() && !least.is_rounded())
            .then(|| (views.bindings().real(var).codes().var(), least))
    };
    let constants = model.declared_reals().filter_map(constant).collect();
    posted.iter().for_each(|comparison| add_comparison(&mut program, comparison, &constants, &mut views.poster));
    if program.vars().next().is_none() && !program.is_worth_solving() {
        return None;
    }
    let mut sums = reduced.map_or_else(Vec::new, |reduced| integer_rows(&reduced.model, views));
    if let Some((own, view)) = model.objective().filter(|own| own.real_step().is_none()).zip(objective) {
        let definition = of_expr(&own.minimized(), views).map(|sum| sum.plus(of_view(view, &views.poster).negated()));
        sums.extend(definition.map(|form| (form, Sense::Zero)));
    }
    add_linked(&mut program, &sums, &views.poster);
    objective.into_iter().for_each(|view| program.minimize(view));
    let relaxation =
        program.is_worth_solving().then(|| RealRelaxation::new(program).unconditional(mode == LpMode::Always))?;
    Some(Relaxed(views.poster.add_on_demand(relaxation)))
}

impl Relaxed {
    /// The strategy that branches on integers towards the point of the relaxation.
    pub fn guide(self) -> impl Strategy {
        move |state: &mut State| {
            let branch = state.engine_mut().run_on_demand(self.0, |relaxation, cx| Ok(relaxation.branch(cx)));
            branch.ok().flatten().map(Into::into)
        }
    }

    pub(super) fn point(self, engine: &mut conche_engine::Engine, margin: Margin) -> Option<Point> {
        engine.run_on_demand(self.0, |relaxation, cx| Ok(relaxation.point(cx, margin))).ok()?
    }
}

fn of_view(x: IntView, store: &Store) -> Form<Var> {
    if let Some(value) = store.value(x) {
        return Form::integer(value);
    }
    let form = Form::var(x.var());
    if x.is_negated() { form.negated() } else { form }.plus(Form::integer(x.offset()))
}

fn of_expr(expr: &Expr, views: &mut Views<'_>) -> Option<Form<Var>> {
    let add = |sum: Form<Var>, &(weight, var)| {
        let x = views.var(var);
        sum.plus(of_view(x, &views.poster).times(&whole(weight)))
    };
    Some(expr.terms().iter().fold(Form::integer(expr.constant()?), add))
}

/// `constants` has the reals that were declared with one value.
fn add_comparison(
    program: &mut Program,
    posted: &PostedComparison,
    constants: &HashMap<Var, Number>,
    poster: &mut Poster<'_>,
) {
    if poster.holds(!posted.guard) {
        return;
    }
    let as_point = |range: RealInterval| if range.lower() == range.upper() { Form::float(range.lower()) } else { None };
    let step = |token: &Token| match *token {
        Token::Real(real) if let Some(&number) = constants.get(&real.codes().var()) => {
            Step::Leaf(Form::number(number), number.interval())
        }
        Token::Real(real) => {
            let range = real.interval(poster);
            Step::Leaf(as_point(range).or_else(|| Some(Form::var(real.codes().var()))), range)
        }
        Token::Int(x) => {
            let is_switch = (poster.min(x), poster.max(x)) == (0, 1);
            Step::Leaf(
                Some(of_view(x, poster)),
                if is_switch { RealInterval::new(0.0, 1.0) } else { RealInterval::ENTIRE },
            )
        }
        Token::Constant(number) => Step::Leaf(Form::number(number), number.interval()),
        Token::Apply(operation) => Step::Apply(operation),
    };
    let Some(sides) = Sides::read(posted.sides.iter().map(step)) else {
        return;
    };
    let mut cases = vec![(posted.comparison, posted.is_true, posted.guard)];
    if is_disequality(posted.comparison, posted.is_true) && sides.difference().is_some_and(|it| !it.terms.is_empty()) {
        cases = split_disequality(posted, poster).into();
    }
    let accuracy = if posted.is_rounded() { Accuracy::Rounded } else { Accuracy::Exact };
    for (comparison, is_true, guard) in cases {
        let guard = poster.bool_view(guard);
        for (form, sense) in sides.rows(comparison, is_true) {
            program.add(poster, &form.terms, &form.constant, sense, guard, accuracy);
        }
    }
}

/// A disequality is no row, but each of its two cases is. They get a Boolean each, for search to decide.
fn split_disequality(posted: &PostedComparison, poster: &mut Poster<'_>) -> [(Comparison, bool, Atom); 2] {
    let [is_less, is_greater] = [(); 2].map(|()| poster.new_bool().atom());
    poster.clause([!posted.guard, is_less, is_greater]);
    poster.clause([!is_less, !is_greater]);
    [(Comparison::Less, true, is_less), (Comparison::AtMost, false, is_greater)].map(|(comparison, is_true, case)| {
        poster.clause([!case, posted.guard]);
        compare(&mut poster.when(case), posted.sides.clone(), comparison, is_true);
        (comparison, is_true, case)
    })
}

/// The sums and clauses that always hold.
fn integer_rows(model: &Model, views: &mut Views<'_>) -> Vec<(Form<Var>, Sense)> {
    let row = |kind: &Kind| match kind {
        Kind::Linear { sum, relation: Relation::Equal, .. } => Some((of_expr(sum, views)?, Sense::Zero)),
        Kind::Linear { sum, relation: Relation::AtMost, .. } => {
            Some((of_expr(sum, views)?.negated(), Sense::NonNegative))
        }
        Kind::Clause(literals) => {
            let count: Expr = literals.iter().map(|&literal| Expr::from(literal)).sum();
            Some((of_expr(&(count - 1), views)?, Sense::NonNegative))
        }
        _ => None,
    };
    model.constraints().iter().filter_map(row).collect()
}

/// Adds those of `rows` that share a variable with the program, directly or through one another.
fn add_linked(program: &mut Program, rows: &[(Form<Var>, Sense)], store: &Store) {
    let mut rows_of: HashMap<Var, Vec<usize>> = HashMap::new();
    for (place, (form, _)) in rows.iter().enumerate() {
        form.terms.iter().for_each(|term| rows_of.entry(term.0).or_default().push(place));
    }
    let (mut reached, mut is_added): (Vec<Var>, _) = (program.vars().collect(), vec![false; rows.len()]);
    while let Some(var) = reached.pop() {
        for place in rows_of.remove(&var).unwrap_or_default() {
            if !std::mem::replace(&mut is_added[place], true) {
                let (form, sense) = &rows[place];
                program.add(store, &form.terms, &form.constant, *sense, BoolView::TRUE, Accuracy::Exact);
                reached.extend(form.terms.iter().map(|term| term.0));
            }
        }
    }
}
