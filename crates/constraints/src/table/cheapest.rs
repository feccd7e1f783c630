//! A total is at least the cost of the cheapest path through a layered graph (Demassey, Pesant and Rousseau's
//! cost-regular). A symbol is removed if every path through it costs more than the total's maximum.
//!
//! That is domain consistent for the inequality, in one pass each way over the edges. A reason is found as a cut is
//! without costs: going forwards, a lost symbol is named only if it would open a path that is too cheap.

use conche_engine::{Change, Conflict, Context, IntView, Level, Past, Propagator, Reason, Setup, Status, Trigger};

use super::layered::Edge;
use crate::payload::rules;

/// No path may cost more than this, either way.
pub(super) const DEAREST: u64 = 1 << 56;
/// The distance of a state that has no path. Costs cannot bring it down to `ANY_PATH`, nor make two of it overflow.
const NO_PATH: i64 = 1 << 60;
/// A budget that every path meets.
const ANY_PATH: i64 = 1 << 58;

rules! {
    enum Rule {
        /// The total rises to the cheapest path, or there is none.
        Bound,
        /// A symbol of the layer is too dear.
        Symbol,
    }
}

#[derive(Clone)]
pub(super) struct CostedLayer {
    pub(super) x: IntView,
    pub(super) symbols: usize,
    /// The number of states after it.
    pub(super) targets: usize,
    pub(super) edges: Vec<(Edge, i64)>,
}

pub(super) struct Cheapest {
    /// The states and the symbols of their edges are numbered through all the layers, from the start, which is 0.
    layers: Vec<CostedLayer>,
    /// The number of the first symbol of each layer.
    first_symbols: Vec<usize>,
    first_accepting: usize,
    total: IntView,
    work: usize,
    /// For each symbol, 0 if it is left and `NO_PATH` if not.
    penalties: Vec<i64>,
    /// For each symbol, the cheapest path through it.
    through: Vec<i64>,
    from_start: Vec<i64>,
    to_end: Vec<i64>,
}

impl Cheapest {
    pub(super) fn new(mut layers: Vec<CostedLayer>, total: IntView) -> Self {
        let (mut sources, mut targets, mut symbols, mut first_symbols) = (0, 1, 0, Vec::new());
        for layer in &mut layers {
            for (edge, _) in &mut layer.edges {
                *edge = Edge { from: edge.from + sources, symbol: edge.symbol + symbols as u32, to: edge.to + targets };
            }
            first_symbols.push(symbols);
            (sources, targets, symbols) = (targets, targets + layer.targets as u32, symbols + layer.symbols);
        }
        Self {
            work: layers.iter().map(|layer| 2 * (layer.edges.len() + layer.symbols)).sum(),
            layers,
            first_symbols,
            first_accepting: sources as usize,
            total,
            penalties: vec![0; symbols],
            through: vec![0; symbols],
            from_start: vec![0; targets as usize],
            to_end: vec![0; targets as usize],
        }
    }
}

fn read_penalties(layers: &[CostedLayer], penalties: &mut [i64], is_left: impl Fn(usize, i64) -> bool) {
    let mut penalties = penalties.iter_mut();
    for (place, layer) in layers.iter().enumerate() {
        for (symbol, penalty) in (0..layer.symbols as i64).zip(&mut penalties) {
            *penalty = if is_left(place, symbol) { 0 } else { NO_PATH };
        }
    }
}

fn measure_to_end(layers: &[CostedLayer], first_accepting: usize, penalties: &[i64], to_end: &mut [i64]) {
    to_end[..first_accepting].fill(NO_PATH);
    for &(Edge { from, symbol, to }, cost) in layers.iter().rev().flat_map(|layer| &layer.edges) {
        to_end[from as usize] = to_end[from as usize].min(cost + penalties[symbol as usize] + to_end[to as usize]);
    }
}

impl Propagator for Cheapest {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.layers.iter().for_each(|layer| cx.on(layer.x, Trigger::Domain));
        cx.on(self.total, Trigger::Max);
    }

    fn level(&self) -> Level {
        Level::Subquadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let Self { layers, penalties, through, from_start, to_end, .. } = self;
        cx.charge(self.work);
        read_penalties(layers, penalties, |place, symbol| cx.contains(layers[place].x, symbol));
        measure_to_end(layers, self.first_accepting, penalties, to_end);
        if to_end[0] > ANY_PATH {
            return Err(cx.fail(Rule::Bound));
        }
        cx.set_min(self.total, to_end[0], Rule::Bound)?;

        from_start[1..].fill(NO_PATH);
        through.fill(NO_PATH);
        for &(Edge { from, symbol, to }, cost) in layers.iter().flat_map(|layer| &layer.edges) {
            let (symbol, to) = (symbol as usize, to as usize);
            let arrival = from_start[from as usize] + cost + penalties[symbol];
            from_start[to] = from_start[to].min(arrival);
            through[symbol] = through[symbol].min(arrival + to_end[to]);
        }
        let budget = cx.max(self.total).min(ANY_PATH);
        for (place, (layer, &first)) in layers.iter().zip(&self.first_symbols).enumerate() {
            for symbol in (0..layer.symbols).filter(|symbol| through[first + symbol] > budget) {
                cx.remove(layer.x, symbol as i64, Rule::Symbol.at(place))?;
            }
        }
        Ok(Status::Fixpoint)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        reason.charge(2 * self.work);
        // Every path must cost at least `needed`; for a removal, every path through the `forced` place and symbol.
        let (needed, forced) = match Rule::of(change) {
            (Rule::Bound, _) => (change.atom().map_or(ANY_PATH, |_| change.value(self.total)), None),
            (Rule::Symbol, place) => {
                let budget = past.max(self.total);
                reason.push(self.total.le(budget));
                (budget.min(ANY_PATH) + 1, Some((place, change.value(self.layers[place].x))))
            }
        };
        let (mut penalties, mut to_end) = (vec![0; self.penalties.len()], vec![0; self.to_end.len()]);
        read_penalties(&self.layers, &mut penalties, |place, symbol| match forced {
            Some((at, only)) if at == place => symbol == only,
            _ => past.contains(self.layers[place].x, symbol),
        });
        measure_to_end(&self.layers, self.first_accepting, &penalties, &mut to_end);

        let (mut from_start, mut is_cut) = (vec![NO_PATH; to_end.len()], vec![false; penalties.len()]);
        from_start[0] = 0;
        for (place, (layer, &first)) in self.layers.iter().zip(&self.first_symbols).enumerate() {
            let is_forced = forced.is_some_and(|(at, _)| at == place);
            for &(Edge { from, symbol, to }, cost) in
                layer.edges.iter().filter(|(edge, _)| penalties[edge.symbol as usize] > 0)
            {
                is_cut[symbol as usize] |= is_forced || from_start[from as usize] + cost + to_end[to as usize] < needed;
            }
            for &(Edge { from, to, .. }, cost) in layer.edges.iter().filter(|(edge, _)| !is_cut[edge.symbol as usize]) {
                from_start[to as usize] = from_start[to as usize].min(from_start[from as usize] + cost);
            }
            let cut = (0..layer.symbols).filter(|symbol| !is_forced && is_cut[first + symbol]);
            reason.extend(cut.map(|symbol| layer.x.ne(symbol as i64)));
        }
    }
}
