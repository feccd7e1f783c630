//! Checking reasons against the list of all solutions.

use conche_engine::{Atom, Comparison, Engine, Fact, Moment};

/// Whether `atom` holds in an assignment of the first variables.
pub(crate) fn satisfies(assignment: &[i64], atom: Atom) -> bool {
    atom.accepts(assignment[atom.var().index()])
}

/// Checks the reason of every change in the log, and that of the failure if there is one.
///
/// It runs at the end of a dive, when a propagator's state is furthest from what it was at the change.
pub(crate) fn verify(engine: &mut Engine, solutions: &[Vec<i64>], assumed: &[Moment]) {
    verify_among(engine, solutions, |moment| !assumed.contains(moment));
}

/// [`verify`] for the changes that `is_chosen` accepts.
pub(crate) fn verify_among(engine: &mut Engine, solutions: &[Vec<i64>], is_chosen: impl Fn(&Moment) -> bool) {
    let mut reason = Vec::new();
    if engine.has_failed() && engine.is_logging() {
        engine.explain_conflict(&mut reason);
        verify_reason(engine, &reason, Atom::FALSE, engine.now(), solutions);
    }
    for moment in engine.moments().filter(is_chosen) {
        let logged = engine.fact_at(moment);
        let weaker = weakenings(logged.atom()).into_iter().map(|atom| engine.fact(atom));
        let facts: Vec<Fact> = weaker.filter(|fact| fact.moment() == moment).chain([logged]).collect();
        for fact in facts {
            reason.clear();
            engine.explain(fact, &mut reason);
            verify_reason(engine, &reason, fact.atom(), moment, solutions);
        }
    }
}

fn weakenings(atom: Atom) -> Vec<Atom> {
    let (x, value) = (atom.var().view(), atom.value());
    match atom.comparison() {
        Comparison::AtLeast => vec![x.ge(value - 1), x.ge(value - 2), x.ge(value - 4), x.ne(value - 1)],
        Comparison::AtMost => vec![x.le(value + 1), x.le(value + 2), x.le(value + 4), x.ne(value + 1)],
        _ => Vec::new(),
    }
}

fn verify_reason(engine: &Engine, reason: &[Fact], change: Atom, moment: Moment, solutions: &[Vec<i64>]) {
    let atoms: Vec<Atom> = reason.iter().map(|fact| fact.atom()).collect();
    for fact in reason {
        let earlier = engine.holds(fact.atom()) && fact.moment() < moment;
        assert!(earlier, "bad reason: {:?} did not hold before {change:?}", fact.atom());
    }
    for solution in solutions {
        let refutes = !satisfies(solution, change) && atoms.iter().all(|&atom| satisfies(solution, atom));
        assert!(!refutes, "bad reason: {atoms:?} do not imply {change:?}, as x0.. = {solution:?} shows");
    }
}
