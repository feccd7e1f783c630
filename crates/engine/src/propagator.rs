//! The interface of a propagator.

use crate::{Change, Conflict, Context, Inequalities, Notice, Past, Point, Reason, Setup, Store};

/// The filtering algorithm of a constraint.
///
/// It must never remove a value that is part of a solution, and it must fail once all its variables are fixed to
/// values that break the constraint. Only [`setup`](Self::setup) and [`propagate`](Self::propagate) are needed:
/// such a propagator works under learning too.
pub trait Propagator: std::any::Any + Send + 'static {
    /// Subscribes to every variable that it reads or changes, and makes its reversible state.
    ///
    /// It is called once, at the root, before the first run and when no event is pending.
    fn setup(&mut self, cx: &mut Setup<'_>);

    /// When it runs.
    fn level(&self) -> Level {
        Level::Linear
    }

    /// Prunes. A long loop should return [`Status::Again`] now and then, since only then can a solve be stopped.
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict>;

    /// Hears that the variable given to [`Setup::advise`] with `index` has changed, and tells whether it must run.
    ///
    /// It hears of its own changes too, after its run. Unless its level is [`Level::Immediate`], it has heard of
    /// every change before it runs. A failure may come between the two, so a list of changed variables that is not
    /// reversible may hold some that have since been restored.
    fn notify(&mut self, cx: &mut Notice<'_>, index: usize) -> bool {
        let _ = (cx, index);
        true
    }

    /// Pushes atoms that held before `change` and that, with the constraint, imply it.
    ///
    /// It is called long after the change, and only if a conflict needs it, so it must read domains from `past`
    /// and cannot rely on state that later runs overwrite. The default is the whole domain of every variable.
    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let _ = change;
        reason.push_scope(past);
    }

    /// Whether the constraint is sure to hold, sure to be broken, or neither. With this test, a guard is made
    /// false as soon as the constraint behind it is broken.
    fn satisfied(&self, store: &Store) -> Option<bool> {
        let _ = store;
        None
    }

    /// Adds the linear inequalities by which it now moves bounds. They are only asked for when bounds creep round a
    /// cycle, which the engine then follows to its end at once.
    ///
    /// Each must follow from the constraint and its own conditions. A condition may still be open: a cycle that is
    /// impossible under just one such makes it false.
    fn inequalities(&self, store: &Store, rows: &mut Inequalities) {
        let _ = (store, rows);
    }

    /// If `point` breaks the constraint, adds an inequality that it breaks, or a
    /// [choice](Inequalities::push_any) of inequalities that it all breaks. The engine asks when bounds creep in a way
    /// that no single cycle explains, and then reasons by cases.
    ///
    /// Each must follow from the constraint and its own conditions. It does no harm to add more or less. The default
    /// adds the [`inequalities`](Self::inequalities). A guarded propagator may be asked before it has ever run.
    fn cases(&self, store: &Store, point: Point<'_>, rows: &mut Inequalities) {
        let _ = point;
        self.inequalities(store, rows);
    }
}

/// The layer at which a propagator runs. A layer runs only when those before it are at their fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Levels 0 to 2: at once, on each instantiation, removal and bound event, in that order. For constant time.
    Immediate,
    /// Level 3: tuples of values.
    Tuples,
    /// Level 4: linear time.
    Linear,
    /// Level 5: less than quadratic time.
    Subquadratic,
    /// Level 6: quadratic time.
    Quadratic,
    /// Level 7: anything dearer.
    Heavy,
}

impl Level {
    pub(crate) const COUNT: usize = 6;

    /// Its number among the eight levels. [`Immediate`](Self::Immediate) counts as 2.
    pub fn number(self) -> usize {
        self as usize + 2
    }
}

/// How a run of a propagator ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// A second run would change nothing, so the changes that it asked for do not wake it.
    ///
    /// It is still woken by a change that turned out stronger than asked: a bound that jumped over holes or fixed
    /// the variable, or a removal that moved a bound. One that has a variable twice is run again after any change.
    /// Any change fixes a 0/1 variable, so there that does not count as stronger.
    Fixpoint,
    /// It must run again.
    Again,
    /// The constraint holds whatever values are chosen, so it sleeps until backtracking.
    Entailed,
}

impl Status {
    /// [`Entailed`](Self::Entailed) if `entailed`, else [`Fixpoint`](Self::Fixpoint).
    #[inline]
    pub fn entailed_if(entailed: bool) -> Self {
        if entailed { Self::Entailed } else { Self::Fixpoint }
    }

    /// [`Again`](Self::Again) if `changed`, else [`Fixpoint`](Self::Fixpoint).
    #[inline]
    pub fn again_if(changed: bool) -> Self {
        if changed { Self::Again } else { Self::Fixpoint }
    }
}
