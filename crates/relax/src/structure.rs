//! What a relaxation knows of its model beyond the rows, for the cuts that need it.

use conche_engine::{Atom, IntView};

use crate::column::Affine;

/// An arc that a circuit may use, with its 0/1 value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub(crate) tail: usize,
    pub(crate) head: usize,
    pub(crate) is_used: Affine,
}

/// The loads along a circuit: a path of nodes that all have a demand carries at most the capacity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loads {
    pub(crate) demands: Vec<Option<i64>>,
    pub(crate) capacity: i64,
}

impl Loads {
    /// One demand for each node, at least 0, or none for a depot. The capacity is positive.
    pub fn new(demands: Vec<Option<i64>>, capacity: i64) -> Self {
        assert!(capacity > 0 && demands.iter().flatten().all(|&demand| demand >= 0), "loads are not negative");
        Self { demands, capacity }
    }
}

/// One cycle through the nodes that are not their own successors. Each node has one arc out and one in.
#[derive(Clone, Debug)]
pub(crate) struct Circuit {
    pub(crate) nodes: usize,
    pub(crate) arcs: Vec<Arc>,
    pub(crate) loads: Option<Loads>,
    /// Whether node 0 is a depot, which may have any number of arcs. Every cycle then passes through it.
    pub(crate) has_depot: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub(crate) start: Affine,
    /// The least that it can be.
    pub(crate) duration: i64,
    pub(crate) demand: i64,
    pub(crate) is_present: Affine,
    pub(crate) presence: Atom,
    pub(crate) start_view: IntView,
    /// The least and the greatest start if it is present, as far as probing has found.
    pub(crate) window: (i64, i64),
    /// If it is present, the makespan is at least its start plus this.
    pub(crate) tail: Option<i64>,
}

/// Tasks whose demands add up to at most the capacity at all times.
#[derive(Clone, Debug)]
pub(crate) struct Resource {
    pub(crate) tasks: Vec<Task>,
    pub(crate) capacity: i64,
}

/// `result = base ^ exponent`, where that is convex.
#[derive(Clone, Debug)]
pub(crate) struct Power {
    /// A weighted sum, whose weights fit 32 bits.
    pub(crate) base: Vec<(i64, Affine)>,
    pub(crate) exponent: u32,
    pub(crate) result: Affine,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Structures {
    pub(crate) powers: Vec<Power>,
    pub(crate) circuits: Vec<Circuit>,
    pub(crate) resources: Vec<Resource>,
    /// What the tails of the tasks lead to.
    pub(crate) makespan: Option<Affine>,
}

impl Structures {
    pub(crate) fn for_each_value(&mut self, mut visit: impl FnMut(&mut Affine)) {
        self.circuits.iter_mut().flat_map(|circuit| &mut circuit.arcs).for_each(|arc| visit(&mut arc.is_used));
        self.makespan.iter_mut().for_each(&mut visit);
        for power in &mut self.powers {
            power.base.iter_mut().for_each(|term| visit(&mut term.1));
            visit(&mut power.result);
        }
        for task in self.resources.iter_mut().flat_map(|resource| &mut resource.tasks) {
            visit(&mut task.start);
            visit(&mut task.is_present);
        }
    }

    pub(crate) fn renumber(&mut self, places: &[Affine]) {
        self.for_each_value(|value| *value = value.renumbered(places));
        for circuit in &mut self.circuits {
            circuit.arcs.retain(|arc| arc.is_used != Affine::constant(0));
        }
    }
}
