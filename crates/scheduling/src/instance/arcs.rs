//! An inequality as a link between the starts or the ends of tasks, and the arc that it becomes.

use conche_model::{BoolVar, IntVar};
use conche_structure::is_small;
use smallvec::SmallVec;

use super::Time;
use super::inequalities::Inequality;

/// `from + gap <= to`, where each is the start or the end of a task.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub(crate) from: u32,
    pub(crate) to: u32,
    pub(crate) gap: Time,
    pub(crate) from_end: bool,
    pub(crate) to_end: bool,
    /// Whether it holds only if the first task is present, and only if the second is.
    pub(crate) needs_from: bool,
    pub(crate) needs_to: bool,
}

/// One side of an inequality: a task, and what is added to its start.
#[derive(Clone, Debug)]
pub(super) struct End {
    pub(super) task: u32,
    pub(super) extra: SmallVec<[(i64, IntVar); 1]>,
    /// What that comes to, once the modes of the task are known.
    pub(super) offset: Option<Offset>,
    /// Whether the inequality is excused when the task is absent.
    pub(super) is_excused: bool,
}

/// A constant distance from the start or the end of a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Offset {
    pub(super) time: Time,
    pub(super) is_from_end: bool,
}

/// An inequality whose earlier side or later side, or both, are tasks.
#[derive(Debug)]
pub(super) struct Link {
    pub(super) constraint: usize,
    pub(super) ends: [Option<End>; 2],
    pub(super) gap: Time,
    /// Those that no task has yet been found to account for.
    pub(super) excuses: SmallVec<[BoolVar; 2]>,
    pub(super) is_of_maximum: bool,
}

impl Link {
    /// There is none unless each side is constant, or has one task with the weight 1.
    pub(super) fn of(inequality: Inequality, task_of: impl Fn(IntVar) -> Option<u32>) -> Option<Self> {
        let Inequality { constraint, sum, excuses, is_of_maximum } = inequality;
        let end = |sign: i64| {
            let (mut task, mut extra) = (None, SmallVec::new());
            for &(weight, var) in sum.terms.iter().filter(|term| term.0.signum() == sign) {
                match task_of(var) {
                    Some(found) if weight == sign && task.is_none() => task = Some(found),
                    Some(_) => return None,
                    None => extra.push((weight.checked_mul(sign)?, var)),
                }
            }
            let offset = extra.is_empty().then_some(Offset { time: 0, is_from_end: false });
            match task {
                Some(task) => Some(Some(End { task, extra, offset, is_excused: false })),
                None => extra.is_empty().then_some(None),
            }
        };
        let ends = [end(1)?, end(-1)?];
        let has_task = ends.iter().any(Option::is_some);
        (has_task && is_small(sum.constant)).then_some(Self {
            constraint,
            ends,
            gap: sum.constant,
            excuses,
            is_of_maximum,
        })
    }

    /// Its gap between the starts or the ends that its sides are measured from, if all of it is read.
    pub(super) fn measured_gap(&self) -> Option<Time> {
        let offset = |end: &Option<End>| end.as_ref().map_or(Some(0), |end| Some(end.offset?.time));
        self.excuses.is_empty().then_some(self.gap + offset(&self.ends[0])? - offset(&self.ends[1])?)
    }
}

impl End {
    pub(super) fn is_from_end(&self) -> bool {
        self.offset.is_some_and(|offset| offset.is_from_end)
    }
}
