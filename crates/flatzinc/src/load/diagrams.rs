//! The predicates on automata and decision diagrams.

use conche::constraints::{self as c, Diagram, Transition};
use conche::{Constraint, IntSet};

use super::{Args, Cause, int_set};
use crate::syntax::Value;

/// The table has a row of targets for each state, in which 0 rejects.
pub(super) fn regular(args: Args<'_>) -> Result<Constraint, Cause> {
    let (first, states) = (args.constant(1)?, args.constant(2)?);
    let (targets, state) = (Vec::from_iter(args.constants(3)?), |number| state_index(number, states));
    let start = state(args.constant(4)?)?;
    let symbols = targets.len() / states as usize;
    if symbols == 0 || symbols * states as usize != targets.len() {
        return Err(format!("{} transitions do not make a row for each of {states} states", targets.len()));
    }
    let mut transitions = Vec::new();
    for (from, row) in targets.chunks(symbols).enumerate() {
        let mut cells: Vec<(i64, i64)> = row.iter().copied().zip(0..).filter(|cell| cell.0 != 0).collect();
        cells.sort_unstable();
        for cells in cells.chunk_by(|a, b| a.0 == b.0) {
            let values: IntSet = cells.iter().map(|cell| cell.1).collect();
            transitions.push(Transition::new(from, values, state(cells[0].0)?));
        }
    }
    let accepting: Vec<_> = args.int_set(5)?.iter().map(state).collect::<Result<_, _>>()?;
    Ok(c::regular(args.ints(0)?.map(|x| x - first), &Diagram::new(states as usize, start, accepting, transitions)))
}

pub(super) fn plain(args: Args<'_>) -> Result<Constraint, Cause> {
    Ok(c::diagram(args.ints(0)?, &diagram(args, None)?))
}

pub(super) fn costed(args: Args<'_>) -> Result<Constraint, Cause> {
    Ok(c::cost_diagram(args.ints(0)?, &diagram(args, Some(args.constants(7)?.collect()))?, args.int(8)?))
}

/// States count from 1 in the file, and from 0 in the model.
fn state_index(number: i64, states: i64) -> Result<usize, Cause> {
    match (1..=states).contains(&number) {
        true => Ok(number as usize - 1),
        false => Err(format!("{number} is not one of its {states} states")),
    }
}

fn diagram(args: Args<'_>, costs: Option<Vec<i64>>) -> Result<Diagram, Cause> {
    let states = args.constant(1)?;
    let state = |number| state_index(number, states);
    let label = |value| if let Value::IntSet(ranges) = value { Some(int_set(ranges)) } else { None };
    let (sources, labels) = (args.constants(4)?, args.array(5, "a constant set of integers", label)?);
    let targets = args.constants(6)?;
    if sources.len() != labels.len() || sources.len() != targets.len() {
        return Err("arguments 5, 6 and 7 differ in length".into());
    }
    let costs = costs.unwrap_or_else(|| vec![0; sources.len()]);
    if costs.len() != sources.len() {
        return Err(format!("it has {} transitions but {} costs", sources.len(), costs.len()));
    }
    let transition = |(((from, values), to), cost)| Ok(Transition::new(state(from)?, values, state(to)?).costing(cost));
    let transitions: Vec<_> =
        sources.zip(labels).zip(targets).zip(costs).map(transition).collect::<Result<_, Cause>>()?;
    let accepting: Vec<_> = args.int_set(3)?.iter().map(state).collect::<Result<_, _>>()?;
    Ok(Diagram::new(states as usize, state(args.constant(2)?)?, accepting, transitions))
}
