//! Splitting a problem into disjoint subproblems that survive propagation, by halving domains breadth first.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use conche_engine::{Atom, Engine, FAR, Halt, IntView};

use conche_search::{Goal, Limits, Search, Verdict};

/// The halvings that may be spent for each subproblem that is asked for, since most halves may fail.
const EFFORT: usize = 8;

/// A subproblem: for some of the views, by their places, the range that each must lie in.
pub type Ranges = Vec<(usize, RangeInclusive<i64>)>;

/// Ends the goal of `search`, and splits on the bounded ones of `views` into at most `count` subproblems, so that each
/// solution lies in exactly one. The time of `limits` and the stop flag cut it short.
///
/// The first range of every subproblem is of the same view.
pub fn split(search: &mut Search, views: &[IntView], count: usize, limits: Limits) -> Vec<Ranges> {
    // A search of no nodes propagates the root, and starts the clock of the time limit.
    search.set_limits(limits.nodes(0));
    search.begin(Goal::satisfy());
    search.advance(Verdict::accept);
    // This ends its goal.
    search.engine_mut();
    search.look_below(|engine| halve_breadth_first(engine, views, count))
}

fn narrowed(parent: &Ranges, place: usize, range: RangeInclusive<i64>) -> Ranges {
    let mut child = parent.clone();
    match child.iter_mut().find(|entry| entry.0 == place) {
        Some(entry) => entry.1 = range,
        None => child.push((place, range)),
    }
    child
}

fn halve_breadth_first(engine: &mut Engine, views: &[IntView], count: usize) -> Vec<Ranges> {
    let ends = |(place, range): &(usize, RangeInclusive<i64>)| {
        [views[*place].ge(*range.start()), views[*place].le(*range.end())]
    };
    let (mut open, mut leaves) = (VecDeque::from([Ranges::new()]), Vec::new());
    let mut effort = count.saturating_mul(EFFORT);
    while effort > 0
        && !engine.interrupt().is_due()
        && open.len() + leaves.len() < count
        && let Some(parent) = open.pop_front()
    {
        effort -= 1;
        match descend(engine, &parent.iter().flat_map(ends).collect::<Vec<_>>()) {
            Ok(()) => match views.iter().position(|&x| is_splittable(engine, x)) {
                Some(place) => open.extend(halves(engine, views[place]).map(|range| narrowed(&parent, place, range))),
                None => leaves.push(parent),
            },
            Err(halt) if is_refutation(engine, halt) => {}
            Err(_) => leaves.push(parent),
        }
        engine.backtrack_to(0);
    }
    leaves.extend(open);
    leaves
}

/// The halves of the domain of `x` that propagation does not refute.
fn halves(engine: &mut Engine, x: IntView) -> impl Iterator<Item = RangeInclusive<i64>> {
    let (min, max, level) = (engine.min(x), engine.max(x), engine.level());
    let middle = min + (max - min) / 2;
    [(x.le(middle), min..=middle), (x.ge(middle + 1), middle + 1..=max)].into_iter().filter_map(move |(atom, range)| {
        let is_kept = !descend(engine, &[atom]).is_err_and(|halt| is_refutation(engine, halt));
        engine.backtrack_to(level);
        is_kept.then_some(range)
    })
}

fn descend(engine: &mut Engine, atoms: &[Atom]) -> Result<(), Halt> {
    engine.propagate()?;
    for &atom in atoms {
        if engine.holds(!atom) {
            return Err(Halt::Conflict);
        }
        engine.decide(atom);
        engine.propagate()?;
    }
    Ok(())
}

fn is_refutation(engine: &Engine, halt: Halt) -> bool {
    halt == Halt::Conflict && !engine.met_invented_bound()
}

/// Once propagation has met the range of the integers, bounds may rest on it, and halves would not cover the whole.
fn is_splittable(engine: &Engine, x: IntView) -> bool {
    let is_bounded = -FAR < engine.min(x) && engine.max(x) < FAR && !engine.met_invented_bound();
    is_bounded && !engine.is_fixed(x) && !engine.is_ordinal(x.var())
}
