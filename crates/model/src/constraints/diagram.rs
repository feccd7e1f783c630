//! Words that a nondeterministic automaton or a decision diagram accepts, and their costs.

use std::sync::Arc;

use super::{Diagram, exprs};
use crate::{Constraint, Expr, Global};

/// `diagram` accepts the word `xs`. It may be nondeterministic, and its costs are ignored.
pub fn diagram<X: Into<Expr>>(xs: impl IntoIterator<Item = X>, diagram: &Diagram) -> Constraint {
    checked("diagram", exprs(xs), diagram, None)
}

/// `diagram` accepts the word `xs`, by a run that costs `total`. No state may have two transitions for one value.
pub fn cost_diagram<X: Into<Expr>>(
    xs: impl IntoIterator<Item = X>,
    diagram: &Diagram,
    total: impl Into<Expr>,
) -> Constraint {
    checked("cost_diagram", exprs(xs), diagram, Some(total.into()))
}

fn checked(name: &str, xs: Vec<Expr>, diagram: &Diagram, total: Option<Expr>) -> Constraint {
    match missing_state(diagram).or_else(|| total.as_ref().and_then(|_| ambiguity(diagram))) {
        Some(cause) => Constraint::refused(format!("`{name}` {cause}")),
        None => Constraint::global(Global::Diagram { xs, diagram: Arc::new(diagram.clone()), total }),
    }
}

fn missing_state(diagram: &Diagram) -> Option<String> {
    let ends = diagram.transitions.iter().flat_map(|step| [("from", step.from), ("to", step.to)]);
    let ends = ends.map(|(way, state)| ("has a transition", way, state));
    let accepting = diagram.accepting.iter().map(|&state| ("accepts", "in", state));
    let mut named = [("starts", "in", diagram.start)].into_iter().chain(accepting).chain(ends);
    let (verb, way, state) = named.find(|&(_, _, state)| state >= diagram.states)?;
    Some(format!("{verb} {way} state {state}, but there are {} states", diagram.states))
}

fn ambiguity(diagram: &Diagram) -> Option<String> {
    let mut labels = Vec::new();
    for step in &diagram.transitions {
        labels.extend(step.values.ranges().iter().map(|&(low, high)| (step.from, low, high)));
    }
    labels.sort_unstable();
    labels.windows(2).find_map(|pair| {
        let ((earlier, _, high), (state, low, _)) = (pair[0], pair[1]);
        (earlier == state && low <= high).then(|| format!("has two transitions from state {state} for the value {low}"))
    })
}
