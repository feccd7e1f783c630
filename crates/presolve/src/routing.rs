//! Routes that presolve has found, as the relaxation reads them.

use conche_model::IntVar;

/// A graph in which each node but 0, the depot, has one used arc out and one in, and each used cycle passes the depot.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Routing {
    /// The number of nodes.
    pub nodes: usize,
    /// The arcs.
    pub legs: Vec<Leg>,
}

/// An arc of a [`Routing`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Leg {
    /// Where it starts.
    pub tail: usize,
    /// Where it ends.
    pub head: usize,
    /// It is 1 if the arc is used, and else 0.
    pub is_used: IntVar,
    /// What holds if it is used. Each arc between two customers has one.
    pub precedence: Option<Precedence>,
}

/// `to >= from + gap`, where the gap is positive.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Precedence {
    /// The potential of the tail.
    pub from: IntVar,
    /// The least rise.
    pub gap: i64,
    /// The potential of the head.
    pub to: IntVar,
    /// The index of the constraint that says so.
    pub source: usize,
}
