//! The ready-made moves and black-box strategies, by name.

use conche_engine::IntView;

use crate::moves::{BestFirst, DepthFirst, Discrepancy, Move};
use crate::strategy::{
    Brancher, ConflictDriven, ConflictOrdering, LastConflict, Measured, NoCreeping, Sequence, ValueOrder, VarOrder,
};

/// The order in which the tree of a branching is visited. Each is complete unless it is given a last pass.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Exploration {
    /// Depth-first search.
    #[default]
    DepthFirst,
    /// Passes that allow 0, 1, 2 and more second branches on a path, up to this many if it is given.
    LimitedDiscrepancy(Option<usize>),
    /// Passes that allow second branches in the first 0, 1, 2 and more decisions, up to this many if it is given.
    DepthBoundedDiscrepancy(Option<usize>),
    /// Hybrid best-first search, which raises the bound of the objective as it goes.
    BestFirst,
}

impl Exploration {
    /// The move that visits the tree of `strategy` in this order.
    pub fn mover(self, strategy: Sequence) -> Box<dyn Move> {
        match self {
            Self::DepthFirst => Box::new(DepthFirst::new(strategy)),
            Self::LimitedDiscrepancy(last) => {
                Box::new(Discrepancy::limited(strategy).up_to(last.unwrap_or(usize::MAX)))
            }
            Self::DepthBoundedDiscrepancy(last) => {
                Box::new(Discrepancy::depth_bounded(strategy).up_to(last.unwrap_or(usize::MAX)))
            }
            Self::BestFirst => Box::new(BestFirst::new(strategy)),
        }
    }
}

/// A strategy that needs to know nothing of the problem. All but the classic one do best with restarts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Heuristic {
    /// The usual default of constraint solvers: dom/wdeg with last conflict, the least value first.
    Classic,
    /// The variables in the order of their latest failures, and then by dom/wdeg.
    ConflictOrdering,
    /// The variable that propagation narrows most often.
    Activity,
    /// The variable whose values cut the search space most.
    Impact,
    /// The atom that recent conflicts used most (VSIDS), on any variable. Without clause learning it is dom/wdeg.
    ConflictDriven,
}

impl Heuristic {
    /// The strategy that branches on `views` by this heuristic.
    pub fn strategy(self, views: Vec<IntView>) -> Sequence {
        let weighted = |views, values| Brancher::new(views, VarOrder::DomWDeg, values);
        let empty = Sequence::new();
        let strategy = match self {
            Self::Classic => empty.then(LastConflict::new(weighted(views, ValueOrder::Min))),
            Self::ConflictOrdering => empty.then(ConflictOrdering::new(weighted(views, ValueOrder::Best))),
            Self::Activity => empty.then(Measured::by_activity(views)),
            Self::Impact => empty.then(Measured::by_impact(views)),
            Self::ConflictDriven => empty.then(ConflictDriven::new()).then(weighted(views, ValueOrder::Best)),
        };
        Sequence::new().then(NoCreeping(strategy))
    }
}
