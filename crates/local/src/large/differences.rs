//! Eliminating the variables that occur only in differences `x + gap <= y` (Fourier and Motzkin).
//!
//! Such a variable is replaced by an arc from each of its predecessors to each of its successors, where that adds no
//! arcs. In a schedule this removes the tasks before a window, which become release dates, and those after it, which
//! become distances to the makespan. So a round's solver sees only the window.

use conche_model::{Assignment, IntVar, Model};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Larger gaps, and variables with no bound or larger ones, are left alone, so that no path can overflow.
const LARGEST_GAP: u64 = 1 << 36;
const LARGEST_BOUND: u64 = 1 << 60;

/// `from + gap <= to` on variables of the model. A missing one stands for 0.
pub(super) type Difference = (Option<usize>, i64, Option<usize>);

#[derive(Debug)]
struct Node {
    var: usize,
    value: i64,
    bounds: (i64, i64),
    successors: SmallVec<[(u32, i64); 4]>,
    /// Some of these may have been eliminated.
    predecessors: SmallVec<[u32; 4]>,
    is_gone: bool,
}

#[derive(Debug, Default)]
pub(super) struct Differences {
    places: FxHashMap<usize, u32>,
    nodes: Vec<Node>,
}

#[derive(Debug)]
struct Eliminated {
    var: usize,
    min: i64,
    /// With the gap from each.
    predecessors: SmallVec<[(usize, i64); 2]>,
}

/// Gives each eliminated variable its least value. They come in the order of their elimination.
#[derive(Debug, Default)]
pub(super) struct Restoration {
    steps: Vec<Eliminated>,
    pub(super) work: usize,
}

impl Restoration {
    pub(super) fn apply(&self, vars: &[IntVar], solution: &mut Assignment) {
        for Eliminated { var, min, predecessors } in self.steps.iter().rev() {
            let ends = predecessors.iter().map(|&(other, gap)| solution.get(vars[other]).saturating_add(gap));
            solution.set(vars[*var], ends.fold(*min, i64::max));
        }
    }
}

impl Differences {
    /// Takes the difference `from + gap <= to` if it can, given the `value` that each variable has now.
    pub(super) fn add(
        &mut self,
        model: &Model,
        value: impl Fn(usize) -> i64,
        from: Option<usize>,
        gap: i64,
        to: Option<usize>,
    ) -> bool {
        if gap.unsigned_abs() > LARGEST_GAP || from == to {
            return false;
        }
        let [from, to] = [from, to].map(|end| {
            end.map(|var| {
                *self.places.entry(var).or_insert_with(|| {
                    let (successors, predecessors) = Default::default();
                    let bounds = model.variables()[var].bounds;
                    self.nodes.push(Node { var, value: value(var), bounds, successors, predecessors, is_gone: false });
                    self.nodes.len() as u32 - 1
                })
            })
        });
        match (from, to) {
            (Some(from), Some(to)) => self.connect(from, gap, to),
            (Some(from), None) => self.lower(from, -gap),
            (None, Some(to)) => self.raise(to, gap),
            (None, None) => {}
        }
        true
    }

    fn raise(&mut self, node: u32, min: i64) {
        let bounds = &mut self.nodes[node as usize].bounds;
        bounds.0 = bounds.0.max(min);
    }

    fn lower(&mut self, node: u32, max: i64) {
        let bounds = &mut self.nodes[node as usize].bounds;
        bounds.1 = bounds.1.min(max);
    }

    fn connect(&mut self, from: u32, gap: i64, to: u32) {
        if let Some(arc) = self.nodes[from as usize].successors.iter_mut().find(|arc| arc.0 == to) {
            arc.1 = arc.1.max(gap);
        } else if from != to {
            self.nodes[from as usize].successors.push((to, gap));
            self.nodes[to as usize].predecessors.push(from);
        }
    }

    /// Eliminates the variables that `can_go` where that pays, and returns the differences that are left.
    pub(super) fn eliminate(mut self, model: &Model, can_go: impl Fn(usize) -> bool) -> (Vec<Difference>, Restoration) {
        let is_candidate = |node: &Node| {
            can_go(node.var)
                && model.variables()[node.var].values.is_none()
                && node.bounds.0.unsigned_abs() < LARGEST_BOUND
        };
        let mut order: Vec<u32> =
            (0..self.nodes.len() as u32).filter(|&it| is_candidate(&self.nodes[it as usize])).collect();
        order.sort_by_key(|&node| self.nodes[node as usize].value);
        let mut restoration = Restoration { steps: Vec::new(), work: 60 * self.nodes.len() };
        order.iter().for_each(|&node| self.try_eliminate(node, true, &mut restoration));
        order.iter().rev().for_each(|&node| self.try_eliminate(node, false, &mut restoration));

        let mut rest = Vec::new();
        for node in self.nodes.iter().filter(|node| !node.is_gone) {
            let ((min, max), declared, var) = (node.bounds, model.variables()[node.var].bounds, Some(node.var));
            if min > declared.0 {
                rest.push((None, min, var));
            }
            if max < declared.1 {
                rest.push((var, -max, None));
            }
            rest.extend(node.successors.iter().map(|&(to, gap)| (var, gap, Some(self.nodes[to as usize].var))));
        }
        (rest, restoration)
    }

    fn try_eliminate(&mut self, node: u32, needs_source: bool, restoration: &mut Restoration) {
        let own = &self.nodes[node as usize];
        let live = own.predecessors.iter().copied().filter(|&other| !self.nodes[other as usize].is_gone);
        let predecessors: SmallVec<[u32; 4]> = live.collect();
        let (ins, outs) = (predecessors.len(), own.successors.len());
        restoration.work += 2 * own.predecessors.len();
        if own.is_gone || (needs_source && ins > 0) || ins * outs > ins + outs {
            return;
        }
        let own = &mut self.nodes[node as usize];
        own.is_gone = true;
        let (var, (min, max), successors) = (own.var, own.bounds, std::mem::take(&mut own.successors));
        successors.iter().for_each(|&(to, gap)| self.raise(to, min + gap));
        let mut incoming = SmallVec::new();
        for from in predecessors {
            let arcs = &mut self.nodes[from as usize].successors;
            restoration.work += 10 + arcs.len();
            let place = arcs.iter().position(|arc| arc.0 == node).expect("an arc is listed at both ends");
            let (_, gap) = arcs.swap_remove(place);
            incoming.push((self.nodes[from as usize].var, gap));
            if max < i64::MAX {
                self.lower(from, max - gap);
            }
            successors.iter().for_each(|&(to, onward)| self.connect(from, gap + onward, to));
        }
        restoration.steps.push(Eliminated { var, min, predecessors: incoming });
    }
}
