//! What no plan can beat.
//!
//! Each bound relaxes the instance, and ignores the side constraints. Floats only choose its multipliers: the bound
//! itself is added up in integers, over all the arcs.

mod cuts;
mod edges;
mod labels;
mod one_tree;
mod program;
mod q_routes;
mod walks;

use std::sync::Arc;

use conche_structure::Structure;

use self::edges::Edges;
use self::labels::Labels;
use self::one_tree::OneTree;
use self::program::Program;
use self::q_routes::QRoutes;
use crate::Values;
use crate::instance::Instance;
use crate::side::Side;

/// What is known of the least cost of the edges.
#[derive(Clone, Copy)]
struct Known {
    /// The best bound so far.
    bound: Option<i128>,
    /// What they cost at most in some solution. No bound need exceed it.
    target: Option<i128>,
}

/// A way to bound the cost of the routes, in steps that each give a bound of their own.
trait Method: Send + std::fmt::Debug {
    /// Does a step, which is meant to be short, and gives a bound on the cost of the edges if it has one.
    fn step(&mut self, edges: &Edges, known: Known) -> Option<i128>;

    /// Whether it ends with the best tour, however weak its bounds are until then.
    fn is_exact(&self) -> bool {
        false
    }

    /// The vertices of that tour, with the depot last, once it is done.
    fn take_tour(&mut self) -> Option<Vec<usize>> {
        None
    }

    fn is_done(&self) -> bool;

    fn work(&self) -> u64;
}

/// Lower bounds on an objective that has the costs of routes in it.
///
/// A single tour gets the one-tree bound, and a short one with windows or precedences a dynamic program, which is exact
/// for those. Several routes get q-routes if they have a capacity, and a linear program on few of the arcs.
#[derive(Debug)]
pub struct RouteBounds {
    edges: Edges,
    /// The least value of all that the edges leave out.
    floor: i128,
    /// They run in this order, each to its end.
    methods: Vec<Box<dyn Method>>,
    work: u64,
    bound: Option<i128>,
    tour: Option<Vec<usize>>,
}

impl RouteBounds {
    /// There are none unless the arcs of a circuit have costs, and the rest of the objective has a bound.
    pub fn new(structure: &Structure) -> Option<Self> {
        structure.model.objective()?;
        let instance = Arc::new(Instance::read(structure)?);
        let (edges, of_clocks) = Edges::new(Arc::clone(&instance))?;
        let mut floor = of_clocks + i128::from(instance.rest.constant);
        for &(weight, var) in &instance.rest.terms {
            let (min, max) = structure.model.variables()[var.index()].bounds;
            let least =
                Some(if weight > 0 { min } else { max }).filter(|&bound| bound != i64::MIN && bound != i64::MAX)?;
            floor = floor.checked_add(i128::from(weight) * i128::from(least))?;
        }
        let mut methods: Vec<Box<dyn Method>> = Vec::new();
        if edges.is_tour() {
            methods.push(Box::new(OneTree::new(&edges)));
            let lags = Side::new(structure, Arc::clone(&instance)).map(|side| side.lags).unwrap_or_default();
            if let Some(labels) = Labels::new(&edges, &lags) {
                methods.push(Box::new(labels));
            }
        } else {
            if let Some(q_routes) = QRoutes::new(&edges) {
                methods.push(Box::new(q_routes));
            }
            methods.push(Box::new(Program::new(&edges)));
        }
        methods.reverse();
        Some(Self { work: 8 * instance.nodes().pow(2) as u64, edges, floor, methods, bound: None, tour: None })
    }

    /// The work so far, in steps of a few nanoseconds.
    pub fn work(&self) -> u64 {
        self.work + self.methods.last().map_or(0, |method| method.work())
    }

    /// Whether more work would not raise the bound.
    pub fn is_done(&self) -> bool {
        self.methods.is_empty()
    }

    /// Whether it is at a method that ends with the best tour, though its bounds say little until then.
    pub fn is_solving(&self) -> bool {
        self.methods.last().is_some_and(|method| method.is_exact())
    }

    /// The successors of a tour that costs as little as the bound, if it has found one. It may break side constraints.
    pub fn take_tour(&mut self) -> Option<Values> {
        let (instance, mut values) = (&self.edges.instance, Values::new());
        let (mut tail, end) = (instance.vehicles[0].start, instance.vehicles[0].end);
        for vertex in self.tour.take()? {
            let head = if vertex == 0 { end } else { self.edges.stop(vertex) };
            let successor = instance.successors[tail as usize];
            values.extend(successor.var.zip(successor.value_for(head as usize)));
            tail = head;
        }
        Some(values)
    }

    /// Works for about so long, and gives its best bound on what is minimised. If `best` is given, some solution must
    /// have that value.
    pub fn run(&mut self, work: u64, best: Option<i64>) -> Option<i64> {
        let (end, target) = (self.work().saturating_add(work), best.map(|best| i128::from(best) - self.floor));
        while self.work() < end
            && let Some(method) = self.methods.last_mut()
        {
            self.bound = self.bound.max(method.step(&self.edges, Known { bound: self.bound, target }));
            if method.is_done() || target.is_some() && self.bound >= target {
                self.work += method.work();
                self.tour = method.take_tour();
                self.methods.pop();
            }
        }
        i64::try_from(self.bound? + self.floor).ok()
    }
}
