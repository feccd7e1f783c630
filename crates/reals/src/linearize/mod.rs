//! Making the linear relaxation of a model's reals.
//!
//! Its rows are the comparisons as they were posted, each under its guard, and the sums and clauses on integers that
//! are linked to them. So it sees through reification, disjunction and `element` without knowing of them.

mod lattices;
mod lifting;

use std::collections::HashMap;
use std::sync::Arc;

use conche_constraints::real::{Comparison, compare};
use conche_engine::{Atom, IntView, Poster, Store, Var};
use conche_lower::{PostedComparison, Views};
use conche_model::{Expr, Kind, Model, Relation};
use conche_presolve::Reduced;
use conche_relax::LpMode;
use conche_structure::{Decimals, Form};

use self::lifting::{Known, Lifter};
use crate::relaxation::{Accuracy, Program, RealRelaxation, Sense, whole};
use crate::{Relaxed, is_disequality};

/// A model whose comparisons of reals have more parts than this gets no relaxation.
const MOST_PARTS: usize = 4_000_000;

/// Adds the relaxation of a model that has just been lowered as `reduced`, if its reals have rows to combine.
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
    if posted.is_empty() || posted.iter().map(|comparison| comparison.sides.len()).sum::<usize>() > MOST_PARTS {
        return None;
    }
    let decimals = reduced.map_or_else(Decimals::default, |reduced| Decimals::new(&reduced.model));
    lattices::post(&decimals, views);
    if mode == LpMode::Off {
        return None;
    }
    let mut lifter = Lifter::new(known_reals(model, &decimals, objective, views));
    lifter.note_aliases(&posted, &views.poster);
    posted.iter().for_each(|comparison| add_comparison(&mut lifter, comparison, &mut views.poster));
    let mut program = lifter.program;
    if program.vars().next().is_none() && !program.is_worth_solving() {
        return None;
    }
    let mut sums = reduced.map_or_else(Vec::new, |reduced| integer_rows(&reduced.model, views));
    if let Some((own, view)) = model.objective().filter(|own| own.real_step().is_none()).zip(objective) {
        let definition = of_expr(&own.minimized(), views).map(|sum| sum.minus(of_view(view, &views.poster)));
        sums.extend(definition.map(|form| (form, Sense::Zero)));
    }
    add_linked(&mut program, &sums, &mut views.poster);
    objective.into_iter().for_each(|view| program.minimize(view));
    if !program.is_worth_solving() {
        return None;
    }
    let relaxation = RealRelaxation::new(program).unconditional(mode == LpMode::Always);
    Some(Relaxed(views.poster.add_on_demand(relaxation)))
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

/// The reals that need no column: those that were declared with one value, and those that only show an integer. Cuts
/// must see that integer.
fn known_reals(model: &Model, decimals: &Decimals, objective: Option<IntView>, views: &mut Views<'_>) -> Known {
    let mut known = Known::default();
    for real in model.declared_reals() {
        let var = views.bindings().real(real).codes().var();
        let [least, greatest] = model.real_range(real);
        if least.exact() == greatest.exact() && !least.is_rounded() {
            known.extend(Form::number(least).map(|form| (var, form)));
        } else if let Some(discrete) = decimals.get(real)
            && discrete.is_copy()
            && objective.is_none_or(|objective| objective.var() != var)
        {
            known.extend(of_expr(&discrete.lattice.scaled(), views).map(|form| (var, form)));
        }
    }
    known
}

fn add_comparison(lifter: &mut Lifter, posted: &PostedComparison, poster: &mut Poster<'_>) {
    if poster.holds(!posted.guard) {
        return;
    }
    let Some(excess) = lifter.difference(posted, poster) else { return };
    let mut cases = vec![(posted.comparison, posted.is_true, posted.guard)];
    if is_disequality(posted.comparison, posted.is_true) {
        if excess.terms.is_empty() {
            return;
        }
        cases = split_disequality(posted, poster).into();
    }
    for (comparison, is_true, guard) in cases {
        let (form, sense) = match (comparison, is_true) {
            (Comparison::Equal | Comparison::Differs, _) => (excess.clone().negated(), Sense::Zero),
            (Comparison::AtMost, true) => (excess.clone().negated(), Sense::NonNegative),
            (Comparison::AtMost, false) => (excess.clone(), Sense::Positive),
            (Comparison::Less, true) => (excess.clone().negated(), Sense::Positive),
            (Comparison::Less, false) => (excess.clone(), Sense::NonNegative),
        };
        lifter.program.add(poster, &form, sense, guard, Accuracy::of(posted));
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
fn add_linked(program: &mut Program, rows: &[(Form<Var>, Sense)], poster: &mut Poster<'_>) {
    let mut rows_of: HashMap<Var, Vec<usize>> = HashMap::new();
    for (place, (form, _)) in rows.iter().enumerate() {
        form.terms.iter().for_each(|term| rows_of.entry(term.0).or_default().push(place));
    }
    let (mut reached, mut is_added): (Vec<Var>, _) = (program.vars().collect(), vec![false; rows.len()]);
    while let Some(var) = reached.pop() {
        for place in rows_of.remove(&var).unwrap_or_default() {
            if !std::mem::replace(&mut is_added[place], true) {
                let (form, sense) = &rows[place];
                program.add(poster, form, *sense, Atom::TRUE, Accuracy::Exact);
                reached.extend(form.terms.iter().map(|term| term.0));
            }
        }
    }
}
