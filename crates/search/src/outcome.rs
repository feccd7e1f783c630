//! How a run of a search ends.

/// Why [`Search::advance`](crate::Search::advance) returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// The variables hold a new solution.
    Solution,
    /// It is proved that there is no further solution: none at all, or none that the cut accepts.
    Exhausted,
    /// The search is over but has proved nothing, since it skipped a branch or met the range of the integers.
    Inconclusive,
    /// A limit was reached. With new limits, the search can go on.
    LimitReached,
    /// The engine's interrupt is due. Once its flag is lowered, the search can go on.
    Interrupted,
    /// The judge of a leaf has [aborted](crate::Verdict::Abort) the goal.
    Aborted,
    /// The best solution is within the limits' [gap](crate::Limits::absolute_gap). With new limits, the search can go on.
    WithinGap,
    /// The process is at the limit on [memory](crate::Limits::memory), or at that of its system. With new limits, the
    /// search can go on.
    OutOfMemory,
    /// The search needs the constraints that were [postponed](crate::Search::postpone). With those, it can go on.
    Unposted,
}
