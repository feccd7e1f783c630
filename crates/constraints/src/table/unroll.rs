//! From a diagram and a word to a layered graph, whose states and symbols are numbered afresh in each layer.

use std::collections::{BTreeMap, BTreeSet};

use conche_domain::IntSet;
use conche_engine::{IntView, Poster, Store};

use super::cheapest::{self, Cheapest, CostedLayer};
use super::diagram::Diagram;
use super::layered::{self, Edge};
use crate::linear::Overflow;

/// Values are their own symbols if they span at most this many.
const WIDEST_ALPHABET: u64 = 256;
/// A class of more values is tied to its variable by bounds alone.
const WIDEST_CLASS: i64 = 64;

/// Posts that `diagram` accepts the word `xs`. It is domain consistent, but for labels that are wide ranges.
pub fn diagram(poster: &mut Poster<'_>, xs: &[IntView], diagram: &Diagram) {
    post_layers(poster, xs, diagram);
}

/// Posts that `diagram` accepts the word `xs`, and that `total` lies between the costs of its cheapest and its dearest
/// run. If the diagram is deterministic, there is only one run. The costs of a run must stay within 2^56.
pub fn cost_diagram(
    poster: &mut Poster<'_>,
    xs: &[IntView],
    diagram: &Diagram,
    total: IntView,
) -> Result<(), Overflow> {
    let Some(layers) = post_layers(poster, xs, diagram) else { return Ok(()) };
    let dearest = |layer: &CostedLayer| layer.edges.iter().map(|(_, cost)| cost.unsigned_abs()).max().unwrap_or(0);
    if layers.iter().map(dearest).fold(0, u64::saturating_add) > cheapest::DEAREST {
        return Err(Overflow);
    }
    let mut negated = layers.clone();
    negated.iter_mut().flat_map(|layer| &mut layer.edges).for_each(|(_, cost)| *cost = -*cost);
    poster.add(Cheapest::new(layers, total));
    poster.add(Cheapest::new(negated, -total));
    Ok(())
}

/// Posts the layered graph, and returns it unless no run is accepted.
fn post_layers(poster: &mut Poster<'_>, xs: &[IntView], diagram: &Diagram) -> Option<Vec<CostedLayer>> {
    let graph = Graph::new(diagram);
    let Some(useful) = graph.useful_steps(poster, xs) else {
        poster.clause([]);
        return None;
    };
    // The number of each state among the sources of this layer, and among its targets.
    let (mut sources, mut targets) = (vec![0; graph.leaving.len()], vec![None; graph.leaving.len()]);
    let mut layers = Vec::with_capacity(xs.len());
    for (&x, steps) in xs.iter().zip(useful) {
        let alphabet = Alphabet::new(poster, x, &steps);
        let (mut reached, mut edges) = (Vec::new(), Vec::with_capacity(steps.len()));
        for step in steps {
            let to = *targets[step.to].get_or_insert_with(|| {
                reached.push(step.to);
                reached.len() as u32 - 1
            });
            for symbol in alphabet.symbols(step.values) {
                edges.push((Edge { from: sources[step.from], symbol, to }, step.cost));
            }
        }
        layers.push(CostedLayer { x: alphabet.symbol, symbols: alphabet.firsts.len(), targets: reached.len(), edges });
        for (number, state) in (0..).zip(reached) {
            sources[state] = number;
            targets[state] = None;
        }
    }
    let states = layers.iter().map(|layer| layer.targets).max().unwrap_or(1);
    let symbols = layers.iter().map(|layer| layer.symbols).max().unwrap_or(0);
    let bare = layers.iter().map(|layer| (layer.x, layer.edges.iter().map(|&(edge, _)| edge).collect()));
    layered::post(poster, bare, states, symbols);
    Some(layers)
}

/// A diagram whose states are numbered without gaps, so that they can index arrays. The start is state 0.
struct Graph<'d> {
    leaving: Vec<Vec<Step<'d>>>,
    accepting: Vec<usize>,
}

struct Step<'d> {
    from: usize,
    values: &'d IntSet,
    to: usize,
    cost: i64,
}

impl<'d> Graph<'d> {
    fn new(diagram: &'d Diagram) -> Self {
        let (mut numbers, mut leaving) = (BTreeMap::from([(diagram.start, 0)]), vec![Vec::new()]);
        for transition in diagram.transitions() {
            let [from, to] = [transition.from, transition.to].map(|state| {
                let fresh = numbers.len();
                *numbers.entry(state).or_insert(fresh)
            });
            leaving.resize_with(numbers.len(), Vec::new);
            leaving[from].push(Step { from, values: &transition.values, to, cost: transition.cost });
        }
        Self { leaving, accepting: diagram.accepting.iter().filter_map(|state| numbers.get(state).copied()).collect() }
    }

    /// For each place of a word, the steps that some accepted run takes there, unless there is no such run.
    fn useful_steps(&self, store: &Store, xs: &[IntView]) -> Option<Vec<Vec<&Step<'d>>>> {
        let (mut states, mut layers) = (vec![0], Vec::with_capacity(xs.len()));
        let mut last_reached = vec![None; self.leaving.len()];
        for (place, &x) in xs.iter().enumerate() {
            let (domain, mut layer) = (store.domain(x), Vec::new());
            // The bounds of an unbounded variable are invented, so they must rule out no step unnoticed.
            let can_read = |&(low, high): &(i64, i64)| {
                store.has_unbounded() || domain.at_or_after(low).is_some_and(|value| value <= high)
            };
            for state in std::mem::take(&mut states) {
                for step in self.leaving[state].iter().filter(|step| step.values.ranges().iter().any(can_read)) {
                    layer.push(step);
                    if last_reached[step.to].replace(place) != Some(place) {
                        states.push(step.to);
                    }
                }
            }
            layers.push(layer);
        }
        // The earliest place so far from which each state leads to an accepting one.
        let mut leads_on_from = vec![None; self.leaving.len()];
        self.accepting.iter().for_each(|&state| leads_on_from[state] = Some(xs.len()));
        for (place, layer) in layers.iter_mut().enumerate().rev() {
            layer.retain(|step| leads_on_from[step.to] == Some(place + 1));
            layer.iter().for_each(|step| leads_on_from[step.from] = Some(place));
        }
        (leads_on_from[0] == Some(0)).then_some(layers)
    }
}

/// The symbols of one layer. Each is a range of values that no label tells apart.
struct Alphabet {
    symbol: IntView,
    /// The least value of each symbol.
    firsts: Vec<i64>,
}

impl Alphabet {
    fn new(poster: &mut Poster<'_>, x: IntView, steps: &[&Step<'_>]) -> Self {
        let ranges = || steps.iter().flat_map(|step| step.values.ranges()).copied();
        let values = IntSet::from_ranges(ranges());
        let (min, max) = values.bounds().expect("a useful step has a value");
        poster.restrict(x, &values);
        if max.abs_diff(min) < WIDEST_ALPHABET && i32::try_from(min).is_ok() {
            return Self { symbol: x + -min, firsts: (min..=max).collect() };
        }
        let firsts = ranges().flat_map(|(low, high)| [Some(low), (high < max).then(|| high + 1)]).flatten();
        let firsts = Vec::from_iter(firsts.collect::<BTreeSet<_>>());
        // Without the guard, and with the outer classes open-ended, every value of `x` fixes the symbol.
        let mut poster = poster.unguarded();
        let symbol = poster.new_int(0..=firsts.len() as i64 - 1);
        for (class, &first) in (0..).zip(&firsts) {
            if class > 0 {
                poster.clause([x.le(first - 1), symbol.ge(class)]);
                poster.clause([x.ge(first), symbol.le(class - 1)]);
            }
            let last = firsts.get(class as usize + 1).map_or(max, |next| next - 1);
            if last.saturating_sub(first) < WIDEST_CLASS && values.contains(first) {
                (first..=last).for_each(|value| poster.clause([x.ne(value), symbol.eq(class)]));
                let outside = [(first == min).then(|| !x.ge(min)), (last == max).then(|| !x.le(max))];
                let members = (first..=last).map(|value| x.eq(value)).chain(outside.into_iter().flatten());
                poster.clause(members.chain([symbol.ne(class)]));
            }
        }
        Self { symbol, firsts }
    }

    fn symbols(&self, values: &IntSet) -> impl Iterator<Item = u32> {
        values.ranges().iter().flat_map(|&(low, high)| {
            let from = self.firsts.partition_point(|&first| first < low);
            from as u32..self.firsts.partition_point(|&first| first <= high) as u32
        })
    }
}
