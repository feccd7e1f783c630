//! A word of a regular language: domain consistent, on the layered graph of Pesant ("A regular language membership
//! constraint for finite sequences of variables").
//!
//! A layer is revised, in time linear in its edges that are left, only when its variable or a neighbouring set of
//! states has changed. A reason is a minimal cut of the graph, found in one pass each way (Gange, Stuckey and
//! Szymanek, "MDD propagators with explanation").

use std::cell::RefCell;

use conche_engine::{
    Change, Conflict, Context, IntView, Notice, Past, Poster, Propagator, Reason, Setup, Status, Store, Trigger,
};
use conche_trail::{Rev, RevArray, Trail};

use super::Automaton;
use crate::bits::{self, Matrix};

/// Posts that `automaton` accepts the word `xs`. Symbols count from 0: shift the views of an alphabet that does not.
pub fn regular(poster: &mut Poster<'_>, xs: &[IntView], automaton: &Automaton) {
    let Some(edges) = unroll(poster, xs, automaton) else { return poster.clause([]) };
    let mut layers = Vec::with_capacity(xs.len());
    for (&x, edges) in xs.iter().zip(edges) {
        poster.restrict(x, &(0..automaton.symbols as i64).into());
        layers.push(Layer { x, edges: edges.into(), alive: Rev::default(), size: Rev::default(), is_stale: false });
    }
    if layers.is_empty() {
        return;
    }
    let [states, symbols] = [automaton.states, automaton.symbols].map(|count| vec![0; count.div_ceil(64)]);
    let scratch = Scratch { sources: states.clone(), targets: states, domain: symbols.clone(), symbols };
    let explaining = RefCell::new((Matrix::new(xs.len() + 1, automaton.states), scratch.clone()));
    poster.add(Regular { layers, states: Vec::new(), stale: (usize::MAX, 0), scratch, explaining });
}

/// The edges of each layer that lie on an accepting path, unless there is no such path.
fn unroll(store: &Store, xs: &[IntView], automaton: &Automaton) -> Option<Vec<Vec<Edge>>> {
    let mut reached = vec![false; automaton.states];
    reached[automaton.start] = true;
    let mut layers: Vec<Vec<Edge>> = Vec::with_capacity(xs.len());
    for &x in xs {
        let leaving =
            |from| automaton.transitions(from).map(move |(symbol, to)| Edge { from: from as u32, symbol, to });
        let edges = (0..automaton.states).filter(|&state| reached[state]).flat_map(leaving);
        let edges: Vec<Edge> = edges.filter(|edge| store.contains(x, edge.symbol.into())).collect();
        reached.fill(false);
        edges.iter().for_each(|edge| reached[edge.to as usize] = true);
        layers.push(edges);
    }
    let mut leads_on = automaton.accepting.clone();
    for edges in layers.iter_mut().rev() {
        edges.retain(|edge| leads_on[edge.to as usize]);
        leads_on.fill(false);
        edges.iter().for_each(|edge| leads_on[edge.from as usize] = true);
    }
    leads_on[automaton.start].then_some(layers)
}

#[derive(Clone, Copy)]
struct Edge {
    from: u32,
    symbol: u32,
    to: u32,
}

struct Layer {
    x: IntView,
    /// The first `alive` are left.
    edges: Box<[Edge]>,
    alive: Rev<usize>,
    /// The size of `x` after the last revision, which tells the propagator's own changes from news.
    size: Rev<u64>,
    is_stale: bool,
}

#[derive(Clone)]
struct Scratch {
    sources: Vec<u64>,
    targets: Vec<u64>,
    domain: Vec<u64>,
    symbols: Vec<u64>,
}

struct Regular {
    layers: Vec<Layer>,
    /// The states that are left before each layer, and after the last.
    states: Vec<RevArray<u64>>,
    /// The first and the last layer that may be stale.
    stale: (usize, usize),
    scratch: Scratch,
    /// While explaining: the states before each layer from which a word could be finished, and more scratch.
    explaining: RefCell<(Matrix, Scratch)>,
}

/// Writes `words` over `cells`, and tells whether they differed.
#[inline]
fn overwrite(trail: &mut Trail, cells: RevArray<u64>, words: &[u64]) -> bool {
    let mut changed = false;
    for (index, &word) in words.iter().enumerate() {
        if trail.get(cells.at(index)) != word {
            trail.set(cells.at(index), word);
            changed = true;
        }
    }
    changed
}

impl Regular {
    #[inline]
    fn mark(&mut self, layer: usize) {
        self.layers[layer].is_stale = true;
        self.stale = (self.stale.0.min(layer), self.stale.1.max(layer));
    }

    /// Drops the edges that have lost an end or their symbol, then the states and symbols that have no edge.
    fn revise(&mut self, cx: &mut Context<'_>, place: usize) -> Result<(), Conflict> {
        let (layer, Scratch { sources, targets, domain, symbols }) = (&mut self.layers[place], &mut self.scratch);
        if !std::mem::take(&mut layer.is_stale) {
            return Ok(());
        }
        bits::read_domain(domain, cx, layer.x, 0);
        sources.fill(0);
        targets.fill(0);
        symbols.fill(0);
        let (before, after) = (cx.trail().words(self.states[place]), cx.trail().words(self.states[place + 1]));
        let mut alive = cx.get(layer.alive);
        for slot in (0..alive).rev() {
            let Edge { from, symbol, to } = layer.edges[slot];
            let (from, symbol, to) = (from as usize, symbol as usize, to as usize);
            if bits::contains(domain, symbol) & bits::contains(before, from) & bits::contains(after, to) {
                bits::insert(sources, from);
                bits::insert(symbols, symbol);
                bits::insert(targets, to);
            } else {
                alive -= 1;
                layer.edges.swap(slot, alive);
            }
        }
        if alive == 0 {
            return Err(cx.fail(0));
        }
        cx.set(layer.alive, alive);
        cx.set(layer.size, symbols.iter().map(|word| u64::from(word.count_ones())).sum());
        bits::subtract(domain, symbols);
        for symbol in bits::members(domain) {
            cx.remove(layer.x, symbol as i64, place)?;
        }
        if overwrite(cx.trail_mut(), self.states[place], &self.scratch.sources) && place > 0 {
            self.mark(place - 1);
        }
        if overwrite(cx.trail_mut(), self.states[place + 1], &self.scratch.targets) && place + 1 < self.layers.len() {
            self.mark(place + 1);
        }
        Ok(())
    }
}

impl Propagator for Regular {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        for (place, layer) in self.layers.iter_mut().enumerate() {
            (layer.alive, layer.size) = (cx.trail_mut().cell(layer.edges.len()), cx.trail_mut().cell(0));
            cx.advise(layer.x, Trigger::Domain, place);
        }
        let all = self.scratch.sources.iter().map(|_| u64::MAX);
        self.states = (0..=self.layers.len()).map(|_| cx.trail_mut().array(all.clone())).collect();
        cx.reads_back();
    }

    fn notify(&mut self, cx: &mut Notice<'_>, place: usize) -> bool {
        let is_news = cx.size(self.layers[place].x) != cx.get(self.layers[place].size);
        if is_news {
            self.mark(place);
        }
        is_news
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        if cx.is_fresh() {
            (0..self.layers.len()).for_each(|place| self.mark(place));
        }
        // Lost predecessors travel forwards, then lost successors backwards, which costs no state a predecessor.
        let mut place = self.stale.0;
        while place <= self.stale.1 {
            self.revise(cx, place)?;
            place += 1;
        }
        while place > self.stale.0 {
            place -= 1;
            self.revise(cx, place)?;
        }
        // Unless a repeated variable has changed on the way.
        if (self.stale.0..=self.stale.1).any(|place| self.layers[place].is_stale) {
            return Ok(Status::Again);
        }
        self.stale = (usize::MAX, 0);
        Ok(Status::Fixpoint)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (leads_on, Scratch { sources, targets, domain, symbols: cut }) = &mut *self.explaining.borrow_mut();
        // The cut must stop every word that has the removed symbol at its place.
        let removed = change.atom().map(|_| (change.payload(), change.value(self.layers[change.payload()].x)));
        let forced = |place| removed.filter(|&(at, _)| at == place).map(|(_, symbol)| symbol);
        let usable = |place: usize| {
            let (edges, only) = (self.layers[place].edges.iter(), forced(place));
            let edges = edges.filter(move |edge| only.is_none_or(|symbol| symbol == i64::from(edge.symbol)));
            edges.map(|edge| (edge.from as usize, edge.symbol as usize, edge.to as usize))
        };

        leads_on[self.layers.len()].fill(u64::MAX);
        for (place, layer) in self.layers.iter().enumerate().rev() {
            domain.fill(0);
            let range = past.min(layer.x).max(0)..=past.max(layer.x).min(64 * domain.len() as i64 - 1);
            let present = range.filter(|&symbol| past.contains(layer.x, symbol)).chain(forced(place));
            present.for_each(|symbol| bits::insert(domain, symbol as usize));
            sources.fill(0);
            for (from, symbol, to) in usable(place) {
                if bits::contains(domain, symbol) && bits::contains(&leads_on[place + 1], to) {
                    bits::insert(sources, from);
                }
            }
            leads_on[place].copy_from_slice(sources);
        }

        // No state of `sources` leads on. A symbol is cut only if it would reach one that does.
        sources.fill(0);
        bits::insert(sources, self.layers[0].edges[0].from as usize);
        for (place, layer) in self.layers.iter().enumerate() {
            let leaving = usable(place).filter(|&(from, ..)| bits::contains(sources, from));
            cut.fill(0);
            targets.fill(0);
            for (_, symbol, _) in leaving.clone().filter(|&(.., to)| bits::contains(&leads_on[place + 1], to)) {
                bits::insert(cut, symbol);
            }
            for (.., to) in leaving.filter(|&(_, symbol, _)| !bits::contains(cut, symbol)) {
                bits::insert(targets, to);
            }
            reason.extend(bits::members(cut).map(|symbol| layer.x.ne(symbol as i64)));
            if targets.iter().all(|&word| word == 0) {
                return;
            }
            std::mem::swap(sources, targets);
        }
    }
}
