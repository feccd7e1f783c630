//! Reading how to search: a `Search`, and a stage of a branching.

use conche::engine::Framework;
use conche::saved::{HEURISTICS, Names, OPERATORS, VALUE_ORDERS, VAR_ORDERS};
use conche::{
    Branching, BuiltIn, Counter, CutKinds, Exploration, Expr, Learner, LpMode, ModelData, Neighborhood, Options,
    Pattern, Restarts, Schedule,
};
use pyo3::prelude::*;

use crate::errors::{mistake, refused};
use crate::handles::Set;
use crate::objects::{Any, RealVar, each, sum};
use crate::routes::number;
use crate::solving::Settings;

#[rustfmt::skip]
const LEARNERS: Names<Learner> = Names("learner", &[
    ("auto", Learner::Auto), ("none", Learner::None), ("backjumping", Learner::Backjumping),
    ("dynamic_backtracking", Learner::DynamicBacktracking), ("clauses", Learner::Clauses),
]);

#[rustfmt::skip]
const COUNTERS: Names<Counter> = Names("counter", &[
    ("failures", Counter::Failures), ("nodes", Counter::Nodes), ("backtracks", Counter::Backtracks),
    ("solutions", Counter::Solutions), ("work", Counter::Work), ("milliseconds", Counter::Milliseconds),
]);

#[rustfmt::skip]
const EXPLORATIONS: Names<Exploration> = Names("exploration", &[
    ("depth_first", Exploration::DepthFirst), ("limited_discrepancy", Exploration::LimitedDiscrepancy(None)),
    ("depth_bounded_discrepancy", Exploration::DepthBoundedDiscrepancy(None)), ("best_first", Exploration::BestFirst),
]);

const RELAXATIONS: Names<LpMode> =
    Names("relaxation", &[("auto", LpMode::Auto), ("off", LpMode::Off), ("always", LpMode::Always)]);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Lns {
    Random,
    Propagation,
    ReversePropagation,
    Explanation,
    Structural(Pattern),
}

#[rustfmt::skip]
const NEIGHBORHOODS: Names<Lns> = {
    use {Lns::*, Pattern::*};
    Names("neighbourhood", &[
        ("random", Random), ("propagation", Propagation), ("reverse_propagation", ReversePropagation),
        ("explanation", Explanation), ("scattered", Structural(Scattered)), ("consecutive", Structural(Consecutive)),
        ("constraint_graph", Structural(ConstraintGraph)), ("time_window", Structural(TimeWindow)),
        ("resource", Structural(Resource)), ("tasks", Structural(Tasks)), ("arcs", Structural(Arcs)),
        ("runs", Structural(Runs)), ("routes", Structural(Routes)), ("bins", Structural(Bins)),
        ("values", Structural(Values)),
    ])
};

/// A field of `source`, unless it is `None`.
fn given<'py>(source: &Any<'py>, field: &str) -> PyResult<Option<Any<'py>>> {
    Ok(Some(source.getattr(field)?).filter(|value| !value.is_none()))
}

fn case<T: Copy + std::fmt::Debug + PartialEq>(names: Names<T>, word: &Any<'_>) -> PyResult<T> {
    names.case(word.extract()?).map_err(refused)
}

fn exprs(xs: &Any<'_>) -> PyResult<Vec<Expr>> {
    each(xs, |x| Ok(sum(x)?.expr()))
}

/// What the fields `exploration` and `discrepancies` say.
fn exploration(source: &Any<'_>) -> PyResult<Option<Exploration>> {
    let exploration = given(source, "exploration")?.map(|word| case(EXPLORATIONS, &word)).transpose()?;
    let Some(last) = given(source, "discrepancies")? else { return Ok(exploration) };
    let last = Some(number(&last, "the number of discrepancies")?);
    match exploration {
        Some(Exploration::LimitedDiscrepancy(_)) => Ok(Some(Exploration::LimitedDiscrepancy(last))),
        Some(Exploration::DepthBoundedDiscrepancy(_)) => Ok(Some(Exploration::DepthBoundedDiscrepancy(last))),
        _ => Err(mistake("`discrepancies` needs an exploration by discrepancies")),
    }
}

/// The lengths of the runs of a `Restarts`, and what they count.
fn runs(restarts: &Any<'_>) -> PyResult<(Schedule, Counter)> {
    let scale = number(&restarts.getattr("scale")?, "the scale of restarts")? as u64;
    let growth: Option<f64> = restarts.getattr("growth")?.extract()?;
    let schedule = match (restarts.getattr("schedule")?.extract()?, growth) {
        ("constant", None) => Schedule::constant(scale),
        ("linear", None) => Schedule::linear(scale),
        ("geometric", None | Some(1.0..)) => Schedule::geometric(scale, growth.unwrap_or(1.5)),
        ("luby", None) => Schedule::luby(scale, 2),
        ("luby", Some(growth @ 2.0..)) if growth.fract() == 0.0 => Schedule::luby(scale, growth as u64),
        _ => {
            return Err(mistake(
                "restarts are constant or linear; geometric, with a growth from 1; or luby, with a whole one from 2",
            ));
        }
    };
    Ok((schedule, case(COUNTERS, &restarts.getattr("counter")?)?))
}

fn neighborhood(search: &Any<'_>, words: &Any<'_>) -> PyResult<Neighborhood> {
    let (mut members, mut patterns) = (Vec::new(), Vec::new());
    for kind in each(words, |word| case(NEIGHBORHOODS, word))? {
        match kind {
            Lns::Random => members.push(Neighborhood::random()),
            Lns::Propagation => members.push(Neighborhood::propagation_guided()),
            Lns::ReversePropagation => members.push(Neighborhood::reverse_propagation_guided()),
            Lns::Explanation => members.push(Neighborhood::explanation_guided()),
            Lns::Structural(pattern) => patterns.push(pattern),
        }
    }
    if !patterns.is_empty() {
        members.push(Neighborhood::structural(patterns));
    }
    let whole = match members.len() {
        0 => return Err(mistake("`lns` needs a neighbourhood")),
        1 => members.remove(0),
        _ if search.getattr("lns_in_turn")?.is_truthy()? => Neighborhood::sequential(members),
        _ => Neighborhood::adaptive(members),
    };
    Ok(match given(search, "lns_over")? {
        Some(xs) => whole.over(exprs(&xs)?),
        None => whole,
    })
}

fn framework(switches: &Any<'_>) -> PyResult<Framework> {
    let mut it = Framework::default();
    let fields = [
        ("event_directed", &mut it.event_directed),
        ("removal_events", &mut it.removal_events),
        ("depth_first", &mut it.depth_first),
        ("skip_cause", &mut it.skip_cause),
        ("subscribe_by_kind", &mut it.subscribe_by_kind),
        ("disconnect_entailed", &mut it.disconnect_entailed),
        ("merge_events", &mut it.merge_events),
        ("strengthen_events", &mut it.strengthen_events),
        ("abstract_events", &mut it.abstract_events),
        ("skip_cycles", &mut it.skip_cycles),
    ];
    for (name, is_on) in each(&switches.call_method0("items")?, |pair| pair.extract::<(String, bool)>())? {
        let Some(place) = fields.iter().position(|field| field.0 == name) else {
            let names: Vec<&str> = fields.iter().map(|field| field.0).collect();
            return Err(mistake(format!("there is no switch `{name}`; the names are {}", names.join(", "))));
        };
        *fields[place].1 = is_on;
    }
    Ok(it)
}

fn technique(word: &Any<'_>) -> PyResult<BuiltIn> {
    let word: &str = word.extract()?;
    BuiltIn::ALL.into_iter().find(|technique| technique.name() == word).ok_or_else(|| {
        mistake(format!("there is no technique `{word}`; the names are {}", BuiltIn::ALL.map(BuiltIn::name).join(", ")))
    })
}

pub(crate) fn settings(search: &Any<'_>) -> PyResult<Settings> {
    let flag = |field: &str| search.getattr(field)?.is_truthy();
    let mut options = Options::new()
        .learner(case(LEARNERS, &search.getattr("learner")?)?)
        .backjump_nogoods(flag("nogoods")?)
        .relaxation(case(RELAXATIONS, &search.getattr("relaxation")?)?)
        .presolve(flag("presolve")?)
        .local_search(flag("local_search")?)
        .structural_lns(flag("structural_lns")?)
        .engine(search.getattr("engine")?.extract()?)
        .deny_uncovered(flag("deny_uncovered")?)
        .framework(framework(&search.getattr("switches")?)?);
    if let Some(is_free) = given(search, "free")? {
        options = options.free_search(is_free.is_truthy()?);
    }
    if let Some(word) = given(search, "heuristic")? {
        options = options.heuristic(case(HEURISTICS, &word)?);
    }
    if let Some(exploration) = exploration(search)? {
        options = options.exploration(exploration);
    }
    if let Some(restarts) = given(search, "restarts")? {
        let (schedule, counter) = runs(&restarts)?;
        let most = given(&restarts, "at_most")?.map(|most| number(&most, "the number of restarts")).transpose()?;
        options =
            options.restarts(Restarts::new(schedule).counting(counter).at_most(most.map_or(u64::MAX, |it| it as u64)));
    }
    if let Some(words) = given(search, "lns")? {
        options = options.lns(neighborhood(search, &words)?);
    }
    if let Some(rounds) = given(search, "lns_rounds")? {
        let (schedule, counter) = runs(&rounds)?;
        options = options.lns_failures(schedule).lns_counter(counter);
    }
    if let Some(words) = given(search, "cuts")? {
        let kinds = each(&words, |word| case(Names("kind of cut", CutKinds::NAMED), word))?;
        options = options.cutting_planes(kinds.into_iter().fold(CutKinds::NONE, |all, kind| all | kind));
    }
    if let Some(word) = given(search, "favor")? {
        options = options.favor(technique(&word)?);
    }
    let count = |field: &str| given(search, field)?.map(|count| number(&count, &format!("`{field}`"))).transpose();
    Ok(Settings { options, step: count("step")?.map(|step| step as i64), tree_nodes: count("tree")? })
}

pub(crate) fn branching(model: &ModelData, stage: &Any<'_>) -> PyResult<Branching> {
    let xs: Vec<Any<'_>> = stage.getattr("xs")?.extract()?;
    let variables = case(VAR_ORDERS, &stage.getattr("variables")?)?;
    let (values, operator) =
        (case(VALUE_ORDERS, &stage.getattr("values")?)?, case(OPERATORS, &stage.getattr("operator")?)?);
    let sets: Option<Vec<_>> = xs.iter().map(|x| Some(x.cast::<Set>().ok()?.get().var)).collect();
    let reals: Option<Vec<_>> = xs.iter().map(|x| Some(x.cast::<RealVar>().ok()?.get().var)).collect();
    let mut branching = match (given(stage, "heuristic")?, sets, reals) {
        (Some(word), ..) => Branching::heuristic(exprs(&stage.getattr("xs")?)?, case(HEURISTICS, &word)?),
        (None, Some(sets), None) => Branching::sets(model, sets, variables, values, operator),
        (None, None, Some(reals)) => Branching::reals(model, reals, variables, operator),
        _ => Branching::with_operator(exprs(&stage.getattr("xs")?)?, variables, values, operator),
    };
    let wrappers = [
        ("last_conflict", Branching::last_conflict as fn(_) -> _),
        ("conflict_ordering", Branching::conflict_ordering),
        ("greedy", Branching::greedy),
    ];
    for (field, wrap) in wrappers {
        if stage.getattr(field)?.is_truthy()? {
            branching = wrap(branching);
        }
    }
    Ok(match exploration(stage)? {
        Some(exploration) => branching.exploration(exploration),
        None => branching,
    })
}
