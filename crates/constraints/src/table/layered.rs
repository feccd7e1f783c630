//! A word is a path through a layered graph, which a diagram unrolls into. It is domain consistent (Pesant,
//! "A regular language membership constraint for finite sequences of variables").
//!
//! A layer is revised, in time linear in its edges that are left, only when its variable or a neighbouring set of
//! states has changed. A reason is a minimal cut of the graph, found in one pass each way (Gange, Stuckey and
//! Szymanek, "MDD propagators with explanation").

use std::cell::{OnceCell, RefCell};
use std::ops::Range;

use conche_engine::{
    Change, Conflict, Context, IntView, Notice, Past, Poster, Propagator, Reason, Setup, Status, Trigger,
};
use conche_trail::{Rev, RevArray, Trail};

use crate::bits::{self, Matrix};

/// Posts that each variable is the symbol of its layer's edge, on one path through all the layers.
///
/// Each edge must lie on such a path, with states below `states`, and each variable must be kept below `symbols`.
pub(super) fn post(
    poster: &mut Poster<'_>,
    layers: impl Iterator<Item = (IntView, Vec<Edge>)>,
    states: usize,
    symbols: usize,
) {
    let layer = |(x, edges): (_, Vec<_>)| Layer {
        x,
        edges: edges.into(),
        alive: Rev::default(),
        size: Rev::default(),
        is_stale: false,
        by_symbol: OnceCell::new(),
        by_source: OnceCell::new(),
    };
    let layers: Vec<Layer> = layers.map(layer).collect();
    if layers.is_empty() {
        return;
    }
    let leads_on = Matrix::new(layers.len() + 1, states);
    let [states, symbols] = [states, symbols].map(|count| vec![0; count.div_ceil(64)]);
    let scratch = Scratch { sources: states.clone(), targets: states, domain: symbols.clone(), symbols };
    let explaining = RefCell::new((leads_on, scratch.clone()));
    poster.add(LayeredGraph {
        layers,
        states: Vec::new(),
        first_stale: usize::MAX,
        last_stale: 0,
        scratch,
        explaining,
    });
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) from: u32,
    pub(super) symbol: u32,
    pub(super) to: u32,
}

struct Layer {
    x: IntView,
    /// The first `alive` are left.
    edges: Box<[Edge]>,
    alive: Rev<usize>,
    /// The size of `x` after the last revision, which tells the propagator's own changes from news.
    size: Rev<u64>,
    is_stale: bool,
    /// These are made for the first reason that needs them. Few symbols are left, and few states are reached, so a
    /// reason reads only a small part of the edges.
    by_symbol: OnceCell<Box<Grouped>>,
    by_source: OnceCell<Box<Grouped>>,
}

/// Edges, by a key.
struct Grouped {
    edges: Box<[Edge]>,
    /// Each key, with the end of its edges.
    ends: Box<[(u32, u32)]>,
}

impl Grouped {
    fn new(edges: &[Edge], key: impl Fn(&Edge) -> u32) -> Box<Self> {
        let mut edges: Box<[Edge]> = edges.into();
        edges.sort_unstable_by_key(&key);
        let mut end = 0;
        let ends = edges.chunk_by(|a, b| key(a) == key(b)).map(|group| {
            end += group.len() as u32;
            (key(&group[0]), end)
        });
        Box::new(Self { ends: ends.collect(), edges })
    }

    /// Visits the source, the symbol and the target of each edge whose key is in `keys`, and returns its steps.
    #[inline(always)]
    fn for_each(&self, keys: &[u64], mut visit: impl FnMut(usize, usize, usize)) -> usize {
        let (mut start, mut steps) = (0, self.ends.len());
        for &(key, end) in &self.ends {
            if bits::contains(keys, key as usize) {
                let group = &self.edges[start..end as usize];
                group.iter().for_each(|edge| visit(edge.from as usize, edge.symbol as usize, edge.to as usize));
                steps += group.len();
            }
            start = end as usize;
        }
        steps
    }
}

#[derive(Clone)]
struct Scratch {
    sources: Vec<u64>,
    targets: Vec<u64>,
    domain: Vec<u64>,
    symbols: Vec<u64>,
}

struct LayeredGraph {
    layers: Vec<Layer>,
    /// The states that are left before each layer, and after the last.
    states: Vec<RevArray<u64>>,
    /// The first and the last layer that may be stale.
    first_stale: usize,
    last_stale: usize,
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

impl LayeredGraph {
    #[inline]
    fn mark(&mut self, layer: usize) {
        self.layers[layer].is_stale = true;
        (self.first_stale, self.last_stale) = (self.first_stale.min(layer), self.last_stale.max(layer));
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
        let steps = 10 + alive;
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
        cx.charge(steps);
        if alive == 0 {
            return Err(cx.fail(place));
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

impl Propagator for LayeredGraph {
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
        let mut place = self.first_stale;
        while place <= self.last_stale {
            self.revise(cx, place)?;
            place += 1;
        }
        while place > self.first_stale {
            place -= 1;
            self.revise(cx, place)?;
        }
        // Unless a repeated variable has changed on the way.
        if (self.first_stale..=self.last_stale).any(|place| self.layers[place].is_stale) {
            return Ok(Status::Again);
        }
        (self.first_stale, self.last_stale) = (usize::MAX, 0);
        Ok(Status::Fixpoint)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        // The cut must stop every word that has the removed symbol at its place.
        let place = change.payload();
        let forced = change.atom().map(|_| (place, change.value(self.layers[place].x) as usize));
        // The reason is usually near, and a short stretch of layers gives a shorter one.
        let stretch = |radius: usize| place.saturating_sub(radius)..(place + radius + 1).min(self.layers.len());
        let mut stretches = (1..usize::BITS).step_by(2).map(|power| stretch(1 << power));
        let blocked =
            stretches.find_map(|layers| Some(self.find_blocked(layers.clone(), forced, past, reason)?..layers.end));
        self.push_cut(blocked.expect("no word passes through all the layers"), forced, reason);
    }
}

impl LayeredGraph {
    /// The last of `layers` from which no state led to their end. It notes the states that did after it.
    fn find_blocked(
        &self,
        layers: Range<usize>,
        forced: Option<(usize, usize)>,
        past: &Past<'_>,
        reason: &mut Reason,
    ) -> Option<usize> {
        let (leads_on, Scratch { sources, domain, .. }) = &mut *self.explaining.borrow_mut();
        // As slices, their addresses and lengths stay in registers.
        let (sources, domain) = (&mut sources[..], &mut domain[..]);
        leads_on[layers.end].fill(u64::MAX);
        layers.rev().find(|&place| {
            let layer = &self.layers[place];
            if let Some((_, symbol)) = forced.filter(|&(at, _)| at == place) {
                domain.fill(0);
                bits::insert(domain, symbol);
            } else {
                domain.iter_mut().zip((0..).step_by(64)).for_each(|(word, first)| *word = past.window(layer.x, first));
            }
            sources.fill(0);
            let after = &leads_on[place + 1];
            let edges = layer.by_symbol.get_or_init(|| Grouped::new(&layer.edges, |edge| edge.symbol));
            let steps = edges.for_each(domain, |from, _, to| {
                sources[from / 64] |= u64::from(bits::contains(after, to)) << (from % 64);
            });
            reason.charge(10 + steps);
            leads_on[place].copy_from_slice(sources);
            sources.iter().all(|&word| word == 0)
        })
    }

    /// No state before `layers` leads on. A symbol is cut only if it would reach one that does.
    fn push_cut(&self, layers: Range<usize>, forced: Option<(usize, usize)>, reason: &mut Reason) {
        let (leads_on, Scratch { sources, targets, symbols: cut, .. }) = &mut *self.explaining.borrow_mut();
        let (mut sources, mut targets, cut) = (&mut sources[..], &mut targets[..], &mut cut[..]);
        sources.fill(u64::MAX);
        for place in layers {
            cut.fill(0);
            targets.fill(0);
            let (layer, after) = (&self.layers[place], &leads_on[place + 1]);
            let edges = layer.by_source.get_or_init(|| Grouped::new(&layer.edges, |edge| edge.from));
            let is_usable = |symbol: usize| forced.is_none_or(|(at, only)| at != place || symbol == only);
            let steps = edges.for_each(sources, |_, symbol, to| {
                cut[symbol / 64] |= u64::from(is_usable(symbol) & bits::contains(after, to)) << (symbol % 64);
            });
            edges.for_each(sources, |_, symbol, to| {
                targets[to / 64] |= u64::from(is_usable(symbol) & !bits::contains(cut, symbol)) << (to % 64);
            });
            reason.charge(2 * steps);
            reason.extend(bits::members(cut).map(|symbol| layer.x.ne(symbol as i64)));
            if targets.iter().all(|&word| word == 0) {
                return;
            }
            std::mem::swap(&mut sources, &mut targets);
        }
    }
}
