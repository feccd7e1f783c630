//! Words that a nondeterministic automaton or a decision diagram accepts, and their costs.

use std::sync::Arc;

use super::{Diagram, exprs};
use crate::{BadArgument, Constraint, Expr, Global};

/// `diagram` accepts the word `xs`. It may be nondeterministic, and its costs are ignored.
pub fn diagram<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, diagram: &Diagram) -> Constraint {
    checked("diagram", exprs(xs), diagram, None)
}

/// `automaton` accepts the word `xs`. It is [`diagram`] by the name that it has for an automaton.
pub fn regular<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, automaton: &Diagram) -> Constraint {
    checked("regular", exprs(xs), automaton, None)
}

/// `diagram` accepts the word `xs`, by a run that costs `total`. No state may have two transitions for one value.
pub fn cost_diagram<X: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    diagram: &Diagram,
    total: impl Into<Expr>,
) -> Constraint {
    checked("cost_diagram", exprs(xs), diagram, Some(total.into()))
}

fn checked(name: &'static str, xs: Vec<Expr>, diagram: &Diagram, total: Option<Expr>) -> Constraint {
    match missing_state(name, diagram).or_else(|| total.as_ref().and_then(|_| ambiguity(name, diagram))) {
        Some(cause) => Constraint::refused(cause),
        None => Constraint::global(Global::Diagram { xs, diagram: Arc::new(diagram.clone()), total }),
    }
}

fn missing_state(name: &'static str, diagram: &Diagram) -> Option<BadArgument> {
    let steps = diagram.transitions().iter();
    let ends = steps.flat_map(|step| [("has a transition from", step.from), ("has a transition to", step.to)]);
    let accepting = diagram.accepting.iter().map(|&state| ("accepts in", state));
    let mut named = [("starts in", diagram.start)].into_iter().chain(accepting).chain(ends);
    let (usage, state) = named.find(|&(_, state)| state >= diagram.states)?;
    Some(BadArgument::MissingState { name, usage, state, states: diagram.states })
}

fn ambiguity(name: &'static str, diagram: &Diagram) -> Option<BadArgument> {
    let mut labels = Vec::new();
    for step in diagram.transitions() {
        labels.extend(step.values.ranges().iter().map(|&(low, high)| (step.from, low, high)));
    }
    labels.sort_unstable();
    labels.windows(2).find_map(|pair| {
        let ((earlier, _, high), (state, low, _)) = (pair[0], pair[1]);
        (earlier == state && low <= high).then_some(BadArgument::TwoTransitions { name, state, value: low })
    })
}
