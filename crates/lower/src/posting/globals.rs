//! The propagators of each global constraint on integers.

use conche_constraints::scheduling::{self, DisjunctiveRules};
use conche_constraints::{Strength, arithmetic, counting, distinct, matching, order, packing, routing, table};
use conche_engine::{Atom, IntView, Poster};
use conche_model::constraints::Task;
use conche_model::{Extreme, Fault, Function, Global, Placement};

use super::Views;
use super::definition::{ByDefinition, enlist};

impl Views<'_> {
    pub(super) fn post_global(&mut self, global: &Global, strength: Strength, is_true: bool) -> Result<(), Fault> {
        let global = self.on_views(global)?;
        if is_true {
            return post(&mut self.poster, &global, strength);
        }
        if let Some(converse) = converse(&global) {
            return post(&mut self.poster, &converse, strength);
        }
        match self.unguarded().truth_of(&global) {
            Some(truth) => self.poster.clause([!truth]),
            None => deny_by_definition(&mut self.poster, &global),
        }
        Ok(())
    }

    /// Posts that `holds` is true exactly when `global` is. While it is true, the propagators run as well.
    pub(super) fn tie_to_global(&mut self, holds: Atom, global: &Global, strength: Strength) -> Result<(), Fault> {
        let global = self.on_views(global)?;
        post(&mut self.poster.when(holds), &global, strength)?;
        if let Some(converse) = converse(&global) {
            post(&mut self.poster.when(!holds), &converse, strength)?;
        }
        match self.unguarded().truth_of(&global) {
            Some(truth) => self.tie_to_any(holds, &[truth]),
            None => deny_by_definition(&mut self.poster.when(!holds), &global),
        }
        Ok(())
    }

    pub(super) fn on_views(&mut self, global: &Global) -> Result<Global<IntView>, Fault> {
        let mut outcome = Ok(());
        let global = global.map(|x| self.int_or_fault(x, &mut outcome));
        outcome.map(|()| global)
    }
}

/// The negation of `global`, if that has propagators of its own.
fn converse(global: &Global<IntView>) -> Option<Global<IntView>> {
    if let Global::Table { xs, tuples, .. } = global {
        return Some(Global::Forbidden { xs: xs.clone(), tuples: tuples.clone() });
    }
    let Global::Forbidden { xs, tuples } = global else { return None };
    Some(Global::Table { xs: xs.clone(), tuples: tuples.clone(), algorithm: Default::default() })
}

fn post(poster: &mut Poster<'_>, global: &Global<IntView>, strength: Strength) -> Result<(), Fault> {
    use Extreme::{Max, Min};

    match global {
        &Global::Function { function: Function::Times, x, y, result } => arithmetic::times(poster, x, y, result),
        &Global::Function { function: Function::Div, x, y, result } => arithmetic::div(poster, x, y, result),
        &Global::Function { function: Function::Modulo, x, y, result } => arithmetic::modulo(poster, x, y, result),
        &Global::Function { function: Function::Pow, x, y, result } => arithmetic::pow(poster, x, y, result),
        Global::Abs { x, result } => arithmetic::abs(poster, *x, *result),
        Global::Extremum { extreme: Min, result, xs } => arithmetic::minimum(poster, xs, *result),
        Global::Extremum { extreme: Max, result, xs } => arithmetic::maximum(poster, xs, *result),
        Global::ArgExtremum { extreme: Min, index, xs } => arithmetic::arg_min(poster, xs, *index),
        Global::ArgExtremum { extreme: Max, index, xs } => arithmetic::arg_max(poster, xs, *index),
        Global::Lookup { index, result, table } => arithmetic::element(poster, *index, table, *result),
        Global::Element { index, result, xs } => arithmetic::element_var(poster, *index, xs, *result, strength),
        Global::Odd { xs } => {
            let positives: Vec<_> = xs.iter().map(|x| poster.bool_view(x.ge(1))).collect();
            arithmetic::parity(poster, &positives, true);
        }
        Global::Count { value, tally, n, xs } => counting::count(poster, xs, *value, *tally, *n),
        Global::Among { n, xs, values } => counting::among(poster, xs, values, *n),
        Global::Cardinality { values, counts, xs, cover } => {
            let counts: Vec<_> = values.iter().copied().zip(counts.iter().copied()).collect();
            counting::global_cardinality(poster, xs, &counts, *cover, strength);
        }
        Global::CardinalityBetween { xs, ranges, cover } => {
            counting::global_cardinality_between(poster, xs, ranges, *cover, strength);
        }
        Global::AllDifferent { xs } => distinct::all_different(poster, xs, strength),
        Global::AllDifferentExcept { xs, except } => distinct::all_different_except(poster, xs, except, strength),
        Global::Inverse { f, g } => distinct::inverse(poster, f, g, strength),
        Global::NValue { count, xs } => distinct::n_value(poster, xs, *count),
        Global::Assignment { total, xs, weights } => matching::assignment(poster, xs, weights, *total),
        Global::Increasing { xs, is_strict: false } => order::increasing(poster, xs),
        Global::Increasing { xs, is_strict: true } => order::strictly_increasing(poster, xs),
        Global::Lex { xs, ys, is_strict: false } => order::lex_less_eq(poster, xs, ys),
        Global::Lex { xs, ys, is_strict: true } => order::lex_less(poster, xs, ys),
        Global::ValuePrecedeChain { values, xs } => order::value_precede_chain(poster, values, xs),
        Global::SeqPrecedeChain { xs } => order::seq_precede_chain(poster, xs),
        Global::Diffn { rectangles, is_strict } => {
            let post = if *is_strict { packing::diffn_strict } else { packing::diffn };
            post(poster, &rectangles.iter().map(rectangle).collect::<Vec<_>>(), strength);
        }
        Global::BinPacking { bins, weights, loads } => {
            packing::bin_packing(poster, loads, bins, weights, strength).map_err(|_| Fault::TooLarge)?;
        }
        Global::Circuit { next } => routing::circuit(poster, next, strength),
        Global::Subcircuit { next } => routing::subcircuit(poster, next, strength),
        Global::Routed(routed) => super::routes::post(poster, routed)?,
        Global::Disjunctive { tasks, is_strict } => disjunctive(poster, tasks, *is_strict, strength),
        Global::Cumulative { capacity, tasks } => {
            let demands: Vec<IntView> = tasks.iter().map(|task| task.demand).collect();
            let tasks = scheduled(poster, tasks);
            scheduling::cumulative(poster, &tasks, &demands, *capacity, strength);
        }
        Global::Sequence { tasks, setups, between } => {
            let tasks = scheduled(poster, tasks);
            scheduling::sequence(poster, &tasks, setups, *between, disjunctive_rules(strength));
        }
        Global::TotalSetup { total, tasks, setups } => {
            let tasks = scheduled(poster, tasks);
            scheduling::total_setup(poster, &tasks, setups, *total);
        }
        Global::Successors { tasks, next } => {
            let tasks = scheduled(poster, tasks);
            scheduling::successors(poster, &tasks, next, None);
        }
        Global::Batches { tasks, families } => {
            let tasks = scheduled(poster, tasks);
            scheduling::batches(poster, &tasks, families);
        }
        Global::Avoid { tasks, calendar } => {
            let tasks = scheduled(poster, tasks);
            scheduling::avoid(poster, &tasks, calendar);
        }
        Global::Elapsed { start, work, result, breaks } => scheduling::elapsed(poster, *start, *work, breaks, *result),
        Global::Table { xs, tuples, algorithm } => table::allowed(poster, xs, tuples.iter(), *algorithm),
        Global::Forbidden { xs, tuples } => table::forbidden(poster, xs, tuples.iter()),
        Global::Diagram { xs, diagram, total: None } => table::diagram(poster, xs, diagram),
        Global::Diagram { xs, diagram, total: Some(total) } => {
            table::cost_diagram(poster, xs, diagram, *total).map_err(|_| Fault::TooLarge)?;
        }
        Global::Graph { graph, topology } => super::graphs::post(poster, graph, topology)?,
        Global::Custom { args, custom } => custom.post(poster, args, strength),
    }
    Ok(())
}

fn deny_by_definition(poster: &mut Poster<'_>, global: &Global<IntView>) {
    let mut views = Vec::new();
    let places = global.map(|&x| enlist(&mut views, x));
    poster.add(ByDefinition::new(views, move |values| places.map(|&place| values[place]).holds()));
}

fn rectangle(placement: &Placement<IntView>) -> packing::Rectangle {
    let Placement { origin: [x, y], size: [width, height], .. } = *placement;
    packing::Rectangle::new(x, y, width, height)
}

pub(super) fn scheduled(poster: &mut Poster<'_>, tasks: &[Task<IntView>]) -> Vec<scheduling::Task> {
    let lower = |task: &Task<IntView>| {
        scheduling::Task::optional(task.start, task.duration, poster.bool_view(task.present.ge(1)))
    };
    tasks.iter().map(lower).collect()
}

fn disjunctive_rules(strength: Strength) -> DisjunctiveRules {
    let mut rules = DisjunctiveRules::default();
    if strength == Strength::Value {
        rules.edge_finding = false;
        rules.not_first_not_last = false;
    }
    rules
}

fn disjunctive(poster: &mut Poster<'_>, tasks: &[Task<IntView>], is_strict: bool, strength: Strength) {
    let tasks = scheduled(poster, tasks);
    let post = if is_strict { scheduling::disjunctive_strict } else { scheduling::disjunctive };
    post(poster, &tasks, disjunctive_rules(strength));
}
