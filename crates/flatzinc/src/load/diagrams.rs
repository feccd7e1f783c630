//! The predicates on automata and decision diagrams that `mznlib/conche_diagrams.mzn` declares.

use conche::Constraint;
use conche::constraints::{self as c, Diagram, Transition};

use super::{Args, Cause, int_set};
use crate::syntax::Value;

pub(super) fn plain(args: Args<'_>) -> Result<Constraint, Cause> {
    Ok(c::diagram(args.ints(0)?, &diagram(args)?))
}

pub(super) fn costed(args: Args<'_>) -> Result<Constraint, Cause> {
    let (mut diagram, costs) = (diagram(args)?, args.constants(7)?);
    if costs.len() != diagram.transitions.len() {
        return Err(format!("it has {} transitions but {} costs", diagram.transitions.len(), costs.len()));
    }
    diagram.transitions.iter_mut().zip(costs).for_each(|(transition, cost)| transition.cost = cost);
    Ok(c::cost_diagram(args.ints(0)?, &diagram, args.int(8)?))
}

/// States count from 1 in the file, and from 0 in the model.
pub(super) fn state_index(number: i64, states: i64) -> Result<usize, Cause> {
    match (1..=states).contains(&number) {
        true => Ok(number as usize - 1),
        false => Err(format!("{number} is not one of its {states} states")),
    }
}

fn diagram(args: Args<'_>) -> Result<Diagram, Cause> {
    let states = args.constant(1)?;
    let state = |number| state_index(number, states);
    let label = |value| if let Value::IntSet(ranges) = value { Some(int_set(ranges)) } else { None };
    let (sources, labels) = (args.constants(4)?, args.array(5, "a constant set of integers", label)?);
    let targets = args.constants(6)?;
    if sources.len() != labels.len() || sources.len() != targets.len() {
        return Err("arguments 5, 6 and 7 differ in length".into());
    }
    let transition = |((from, values), to)| Ok(Transition::new(state(from)?, values, state(to)?));
    let transitions: Vec<_> = sources.zip(labels).zip(targets).map(transition).collect::<Result<_, Cause>>()?;
    let accepting: Vec<_> = args.int_set(3)?.iter().map(state).collect::<Result<_, _>>()?;
    Ok(Diagram::new(states as usize, state(args.constant(2)?)?, accepting, transitions))
}
