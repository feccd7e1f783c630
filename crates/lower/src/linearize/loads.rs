//! Recognising the loads of a vehicle along a circuit, for capacity cuts.
//!
//! A model says `next[u] = v -> load[v] >= load[u] + demand[v]` for each arc between two customers. Along any path of
//! customers the load then grows by their demands, and it cannot pass its upper bound.

use conche_engine::{Atom, IntView};
use conche_presolve::{Precedence, Routing};
use conche_relax::{Loads, Program};
use rustc_hash::FxHashMap;

use super::{Arg, Rows};

/// Larger loads and demands are left alone, so that no sum of them can overflow.
const LARGEST: i64 = 1 << 40;

/// A tail, a head, and the atom that says that the arc is used.
type Arc = (usize, usize, Atom);

/// `to >= from + gap`, on views without an offset.
#[derive(Clone, Copy)]
struct Difference {
    from: IntView,
    gap: i64,
    to: IntView,
}

struct Circuit {
    nodes: usize,
    arcs: Vec<Arc>,
    /// Whether node 0 may be visited any number of times.
    has_depot: bool,
}

impl Rows<'_> {
    /// Notes the routes that presolve has found, with what their arcs say of the potentials.
    pub(super) fn note_routing(&mut self, routing: &Routing) -> Option<()> {
        let mut arcs = Vec::new();
        for leg in &routing.legs {
            let is_used = self.arg(&leg.is_used.into()).is_positive()?;
            arcs.push((leg.tail, leg.head, is_used));
            if let Some(Precedence { from, gap, to, .. }) = leg.precedence
                && let [Arg::View(from), Arg::View(to)] = [from, to].map(|var| self.arg(&var.into()))
            {
                self.routes.note_difference(is_used, from, gap, to);
            }
        }
        self.routes.note_circuit(routing.nodes, arcs, true);
        Some(())
    }
}

/// The circuits of a model, and what its atoms imply.
#[derive(Default)]
pub(super) struct Routes {
    circuits: Vec<Circuit>,
    implied: FxHashMap<Atom, Vec<Atom>>,
    differences: FxHashMap<Atom, Vec<Difference>>,
}

impl Routes {
    pub(super) fn note_circuit(&mut self, nodes: usize, arcs: Vec<Arc>, has_depot: bool) {
        self.circuits.push(Circuit { nodes, arcs, has_depot });
    }

    pub(super) fn note_clause(&mut self, first: Atom, second: Atom) {
        for (premise, conclusion) in [(!first, second), (!second, first)] {
            if !premise.is_bound() {
                self.implied.entry(premise).or_default().push(conclusion);
            }
        }
    }

    /// Notes that `guard` implies `y >= x + gap`.
    pub(super) fn note_difference(&mut self, guard: Atom, x: IntView, gap: i64, y: IntView) {
        if [x.offset(), gap, y.offset()].iter().all(|value| value.unsigned_abs() < LARGEST as u64) {
            let difference =
                Difference { from: x - x.offset(), gap: gap + x.offset() - y.offset(), to: y - y.offset() };
            self.differences.entry(guard).or_default().push(difference);
        }
    }

    pub(super) fn declare(&self, program: &mut Program<'_>) {
        for Circuit { nodes, arcs, has_depot } in &self.circuits {
            let loads = self.loads(program, *nodes, arcs);
            if *has_depot { program.routes(*nodes, arcs, loads) } else { program.circuit(*nodes, arcs, loads) }
        }
    }

    fn implied_by(&self, atom: Atom) -> impl Iterator<Item = Atom> {
        self.implied.get(&atom).into_iter().flatten().copied()
    }

    fn differences_of(&self, arc: Atom) -> impl Iterator<Item = Difference> {
        [arc]
            .into_iter()
            .chain(self.implied_by(arc))
            .filter_map(|guard| self.differences.get(&guard))
            .flatten()
            .copied()
    }

    fn loads(&self, program: &mut Program<'_>, nodes: usize, arcs: &[Arc]) -> Option<Loads> {
        // A customer is a node whose load some arc into it raises.
        let mut load_of: Vec<Option<IntView>> = vec![None; nodes];
        for &(_, head, atom) in arcs {
            load_of[head] = load_of[head].or_else(|| self.differences_of(atom).next().map(|difference| difference.to));
        }
        let mut bounds = |x: IntView| {
            let [min, max] = program.range(&x.into());
            min.zip(max).filter(|&(min, max)| -LARGEST < min && max < LARGEST)
        };
        let (mut demands, mut arrivals, mut ceiling) = (vec![None; nodes], vec![LARGEST; nodes], -LARGEST);
        for &(tail, head, atom) in arcs.iter().filter(|arc| arc.0 != arc.1) {
            let Some(load) = load_of[head] else { continue };
            let raising = || self.differences_of(atom).filter(|difference| difference.to == load);
            if let Some(before) = load_of[tail] {
                let gap =
                    raising().filter(|difference| difference.from == before).map(|difference| difference.gap).max()?;
                demands[head] = Some(demands[head].map_or(gap, |least: i64| least.min(gap)));
            }
            // The least load with which this arc can arrive.
            let (min, max) = bounds(load)?;
            let by_differences =
                raising().filter_map(|difference| Some(bounds(difference.from)?.0 + difference.gap)).max();
            let by_atoms = self.implied_by(atom).filter(|bound| bound.is_bound() && bound.var() == load.var());
            let by_atoms = by_atoms
                .map(|bound| (bound, load.apply(bound.value())))
                .filter(|&(bound, value)| load.ge(value) == bound);
            let least = by_atoms.map(|(_, value)| value).chain(by_differences).fold(min, i64::max);
            (arrivals[head], ceiling) = (arrivals[head].min(least), ceiling.max(max));
        }
        // Before its first customer, a path has at least this load.
        let floor = demands.iter().zip(&arrivals).filter_map(|(demand, arrival)| Some(arrival - (*demand)?)).min()?;
        (ceiling > floor && demands.iter().flatten().all(|&demand| demand >= 0))
            .then(|| Loads::new(demands, ceiling - floor))
    }
}
