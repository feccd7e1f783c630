//! The history of a goal: which technique did how much work, and which one found each solution and each bound.

use std::time::Duration;

use conche_engine::FAR;

use super::State;

/// The technique that is credited until another is named.
const TREE_SEARCH: &str = "tree search";
/// A milestone replaces the last one if its technique is the same, and the time has grown by less than this part.
const RESOLUTION: u32 = 1000;

/// What one technique has done for a goal.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Account {
    /// The name of the technique.
    pub technique: &'static str,
    /// Its [work](State::work).
    pub work: u64,
    /// The solutions that it found.
    pub solutions: u64,
}

/// A new best value, or a new bound.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Milestone {
    /// How long the goal had been searched.
    pub time: Duration,
    /// The technique that was at work.
    pub technique: &'static str,
    /// The value of the view that is minimised.
    pub value: i64,
}

/// What has happened since a goal began.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct History {
    /// An account for each technique that has worked.
    pub accounts: Vec<Account>,
    /// The search's own solutions, if there is an objective. Of those that come in quick succession, it has the last.
    pub solutions: Vec<Milestone>,
    /// The bounds on the objective, likewise.
    pub bounds: Vec<Milestone>,
    /// How long the goal has been searched.
    pub time: Duration,
}

/// The history so far, and the account that is open.
#[derive(Debug)]
pub(crate) struct Ledger {
    history: History,
    open: Account,
}

impl Ledger {
    /// A ledger that begins when so much work has been done, and so many solutions have been found.
    pub(crate) fn new(work: u64, solutions: u64) -> Self {
        Self { history: History::default(), open: Account { technique: TREE_SEARCH, work, solutions } }
    }
}

fn append(milestones: &mut Vec<Milestone>, new: Milestone) {
    if let [.., earlier, last] = &milestones[..]
        && last.technique == new.technique
        && new.time - earlier.time < new.time / RESOLUTION
    {
        milestones.pop();
    }
    milestones.push(new);
}

/// Adds to `accounts` what has been done between the totals `opened` and `now`.
fn settle(accounts: &mut Vec<Account>, opened: Account, now: Account) {
    let (work, solutions) = (now.work - opened.work, now.solutions - opened.solutions);
    match accounts.iter_mut().find(|account| account.technique == opened.technique) {
        Some(account) => (account.work, account.solutions) = (account.work + work, account.solutions + solutions),
        None if work + solutions > 0 => accounts.push(Account { work, solutions, ..opened }),
        None => {}
    }
}

impl State {
    /// Credits `technique` with the work, the solutions and the bounds from now on. Returns the one that it replaces.
    pub fn credit(&mut self, technique: &'static str) -> &'static str {
        let now = self.totals(technique);
        let opened = std::mem::replace(&mut self.ledger.open, now);
        settle(&mut self.ledger.history.accounts, opened, now);
        opened.technique
    }

    /// What has happened since the goal began.
    pub fn history(&self) -> History {
        let mut history = History { time: self.time_of_goal(), ..self.ledger.history.clone() };
        settle(&mut history.accounts, self.ledger.open, self.totals(TREE_SEARCH));
        history
    }

    /// The technique that is credited now.
    pub fn technique(&self) -> &'static str {
        self.ledger.open.technique
    }

    /// The best bound in the [history](Self::history).
    #[inline]
    pub fn last_bound(&self) -> Option<Milestone> {
        self.ledger.history.bounds.last().copied()
    }

    fn totals(&self, technique: &'static str) -> Account {
        Account { technique, work: self.work(), solutions: self.solutions() }
    }

    fn time_of_goal(&self) -> Duration {
        self.solve_time() - self.before_goal.solve_time
    }

    fn milestone(&self, value: i64) -> Milestone {
        Milestone { time: self.time_of_goal(), technique: self.ledger.open.technique, value }
    }

    pub(crate) fn note_solution(&mut self, value: i64) {
        let milestone = self.milestone(value);
        append(&mut self.ledger.history.solutions, milestone);
    }

    /// Notes the bound, if it is new and is no stand-in for an unbounded side.
    pub(super) fn note_bound(&mut self) {
        let last = self.ledger.history.bounds.last().map(|milestone| milestone.value);
        let is_ordinal = self.objective().is_some_and(|objective| self.is_ordinal(objective.var()));
        // The greatest integer is the bound of a goal that has no solution.
        let meaningful = if is_ordinal { i64::MIN..i64::MAX } else { -FAR + 1..FAR };
        let is_news = |bound: &i64| Some(*bound) > last && meaningful.contains(bound);
        if let Some(bound) = self.bound().filter(is_news).filter(|_| !self.met_invented_bound()) {
            let milestone = self.milestone(bound);
            append(&mut self.ledger.history.bounds, milestone);
        }
    }
}
