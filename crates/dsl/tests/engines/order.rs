//! The order that each word asks for, and what is reported about a model.

use conche_dsl::{DescribedScheduler, Diagnostic, Names, Severity};
use conche_engine::{Engine, Source};

use crate::extended_language;
use crate::models::{Trace, at_most};

/// Four idle constraints `c0` to `c3`, each on a variable of its own: `x[10]`, `x[9]`, `y` (also `z`) and `w`,
/// which have 5, 3, 6 and 4 values. Returns the order of their first runs.
fn run(
    text: &str,
    adjust: fn(DescribedScheduler) -> DescribedScheduler,
) -> Result<(Vec<usize>, Vec<Diagnostic>), Diagnostic> {
    let (mut engine, mut names, trace) = (Engine::new(), Names::new(), Trace::default());
    for (number, (name, size)) in [("x[10]", 5), ("x[9]", 3), ("y", 6), ("w", 4)].into_iter().enumerate() {
        let x = engine.poster().new_int(1..=size);
        at_most(&mut engine, &[x], 9, number, &trace);
        names.name_var(x.var(), name);
        names.name_source(Source::new(number), &format!("c{number}"));
        names.set_arity(Source::new(number), 9 - number);
        match number {
            0 | 1 => names.name_array([x.var()], "x"),
            2 => names.name_var(x.var(), "z"),
            _ => {}
        }
    }
    let scheduler = adjust(extended_language().parse(text)?.scheduler(names)?);
    let report = scheduler.report();
    engine.set_scheduler(Box::new(scheduler));
    engine.propagate().unwrap();
    let order = trace.lock().unwrap().clone();
    Ok((order, report.diagnostics()))
}

fn order(text: &str) -> Vec<usize> {
    run(text, |scheduler| scheduler).unwrap().0
}

#[test]
fn predicates_pick_their_arcs() {
    let cases: [(&str, [usize; 4]); 9] = [
        ("in(x)", [2, 3, 0, 1]),
        ("in(z, c0)", [1, 3, 0, 2]),
        ("!in(\"x[9]\")", [1, 0, 2, 3]),
        ("var.name == \"z\"", [0, 1, 3, 2]),
        ("var != \"z\"", [2, 0, 1, 3]),
        ("var.name < \"x[10]\"", [0, 2, 1, 3]),
        ("cstr.name <= \"c1\" && var.card >= 4", [1, 2, 3, 0]),
        ("cstr.arity > 8 || var.card == 6", [1, 3, 0, 2]),
        ("prop.priority == 1 && var.degree == 1 && in(c1)", [0, 2, 3, 1]),
    ];
    for (predicate, expected) in cases {
        assert_eq!(order(&format!("Last: {predicate}; A: true; list(wone) of {{A, Last}}")), expected, "{predicate}");
    }
}

#[test]
fn collections_and_keys_give_their_order() {
    let cases: [(&str, [usize; 4]); 12] = [
        ("rev list(wfor) of {A, B}", [3, 2, 1, 0]),
        ("stack(wone) of {A, B}", [3, 2, 1, 0]),
        ("list(wone) of {A key var.name, B key var.name}", [3, 1, 0, 2]),
        ("heap(wone) of {A key var.card, B key var.card}", [1, 3, 0, 2]),
        ("max heap(wone) of {A key var.card, B key var.card}", [2, 0, 3, 1]),
        ("queue(wone) of {queue(one) of {A}, B}", [0, 3, 1, 2]),
        ("queue(wone) of {queue(two) of {A}, B}", [0, 1, 3, 2]),
        ("heap(wone) of {list(for) of {A} key min.var.card, B key var.card}", [0, 1, 2, 3]),
        ("max heap(wone) of {list(for) of {A} key sum.prop.arity, B key var.card}", [3, 0, 1, 2]),
        ("heap(wone) of {list(for) of {A} key size, list(for) of {B} key size}", [3, 0, 1, 2]),
        ("list(wone) of {A as list(wone) of {each var.card as queue(one)}, B}", [1, 0, 2, 3]),
        ("list(wone) of {A as list(wone) of {each prop as list(for) key any.cstr.arity}, B}", [2, 1, 0, 3]),
    ];
    for (structure, expected) in cases {
        assert_eq!(order(&format!("B: in(w); A: true; {structure}")), expected, "{structure}");
    }
}

#[test]
fn the_model_is_reported_on() {
    let text =
        "One: in(w); None: var.card > 9; list(wone) of { queue(wone) of {One}, heap(one) of {None key var.card} }";
    let (order, warnings) = run(text, |scheduler| scheduler).unwrap();
    assert_eq!(order, [3, 0, 1, 2]);
    assert_eq!(
        warnings.iter().map(Diagnostic::message).collect::<Vec<_>>(),
        [
            "group `None` has no arc in this model",
            "this `list` has only one arc in this model",
            "this `queue` has only one arc in this model",
            "this `heap` has no arc in this model",
            "the structure leaves out 3 of 4 arcs",
        ]
    );
    let (_, denied) = run(text, DescribedScheduler::deny_uncovered).unwrap();
    assert_eq!([warnings[4].severity(), denied[4].severity()], [Severity::Warning, Severity::Error]);

    let error = run("A: in(\"x[1O]\"); queue(wone) of {A}", |scheduler| scheduler).unwrap_err();
    assert_eq!((error.column(), error.help()), (7, Some("did you mean `x[10]`?")));
}
