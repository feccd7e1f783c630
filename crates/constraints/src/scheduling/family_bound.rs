//! The setups of a machine are at least the shortest path through the families that are present.
//!
//! For few families that path is looked up in a table over their subsets, which Held and Karp's recurrence fills. For
//! more, each family but one is entered, and each but one is left. It raises the total, and rules out a family that
//! would cost too much, in O(f). Each family has a Boolean for its presence, so a reason names no task.

use conche_engine::{BoolView, Conflict, Context, IntView, Poster, Propagator, Reason, Setup, Status, Trigger};

use super::Task;
use super::gaps::Gaps;
use super::timeline::narrow;

/// The table has an entry for each subset of at most this many families.
const MOST_TABULATED: usize = 12;

pub(super) fn post_family_bound(poster: &mut Poster<'_>, tasks: &[Task], ways: &Gaps, total: IntView) {
    if ways.family_count() < 2 {
        return;
    }
    let mut members = vec![Vec::new(); ways.family_count()];
    tasks.iter().enumerate().for_each(|(number, task)| members[ways.family(number)].push(task.present));
    let present = members.iter().map(|members| any(&mut poster.unguarded(), members)).collect();
    let bound = if ways.family_count() <= MOST_TABULATED {
        Bound::Paths(shortest_paths(ways))
    } else {
        let exits = ways.least_changes(|from, to| ways.of_families(from, to));
        Bound::Changes([exits, ways.least_changes(|to, from| ways.of_families(from, to))])
    };
    poster.add(FamilyBound { present, bound, total });
}

fn any(poster: &mut Poster<'_>, members: &[BoolView]) -> BoolView {
    if let [only] = members {
        return *only;
    }
    if members.iter().any(|&member| poster.is_true(member)) {
        return BoolView::TRUE;
    }
    let any = poster.new_bool();
    members.iter().for_each(|member| poster.clause([!member.atom(), any.atom()]));
    poster.clause(members.iter().map(|member| member.atom()).chain([!any.atom()]));
    any
}

/// The length of the shortest path through each subset of the families.
fn shortest_paths(ways: &Gaps) -> Vec<i64> {
    let count = ways.family_count();
    let members = |set: usize| (0..count).filter(move |family| set >> family & 1 == 1);
    let (mut ending_at, mut shortest) = (vec![0_i64; count << count], vec![0; 1 << count]);
    for set in 1..1 << count {
        for last in members(set) {
            let rest = set ^ 1 << last;
            let via = |before: usize| ending_at[rest * count + before].saturating_add(ways.of_families(before, last));
            ending_at[set * count + last] = members(rest).map(via).min().unwrap_or(0);
        }
        shortest[set] = members(set).map(|last| ending_at[set * count + last]).min().unwrap_or(0);
    }
    shortest
}

enum Bound {
    Paths(Vec<i64>),
    /// The least change out of each family, and into each.
    Changes([Vec<i64>; 2]),
}

/// What a [`Bound`] needs to know of a set of families.
#[derive(Clone, Copy, Default)]
struct Tally {
    set: usize,
    sums: [i128; 2],
    greatest: [i64; 2],
}

impl Bound {
    fn with(&self, mut tally: Tally, family: usize) -> Tally {
        match self {
            Self::Paths(_) => tally.set |= 1 << family,
            Self::Changes(changes) => {
                for (way, changes) in changes.iter().enumerate() {
                    tally.sums[way] += i128::from(changes[family]);
                    tally.greatest[way] = tally.greatest[way].max(changes[family]);
                }
            }
        }
        tally
    }

    fn of(&self, Tally { set, sums, greatest }: Tally) -> i64 {
        match self {
            Self::Paths(shortest) => shortest[set],
            Self::Changes(_) => narrow((sums[0] - i128::from(greatest[0])).max(sums[1] - i128::from(greatest[1]))),
        }
    }
}

struct FamilyBound {
    present: Vec<BoolView>,
    bound: Bound,
    total: IntView,
}

impl FamilyBound {
    /// Adds those of the `known` families that are needed, with any that `tally` has besides, to reach `needed`.
    fn push_families(&self, known: &[usize], mut tally: Tally, needed: i64, reason: &mut Reason) {
        for &family in known {
            let fewer = Tally { set: tally.set & !(1 << (family % MOST_TABULATED)), ..tally };
            if matches!(self.bound, Bound::Paths(_)) && self.bound.of(fewer) >= needed {
                tally = fewer;
            } else {
                reason.push(self.present[family]);
            }
        }
    }
}

impl Propagator for FamilyBound {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.present, Trigger::Min);
        cx.on(self.total, Trigger::Max);
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(2 * self.present.len());
        let known: Vec<usize> = (0..self.present.len()).filter(|&family| cx.is_true(self.present[family])).collect();
        let tally = known.iter().fold(Tally::default(), |tally, &family| self.bound.with(tally, family));
        let least = self.bound.of(tally).min(cx.max(self.total) + 1);
        if least > cx.min(self.total) {
            let why = cx.because(|_, reason| self.push_families(&known, tally, least, reason));
            cx.set_min(self.total, least, why)?;
        }
        for (family, &present) in self.present.iter().enumerate() {
            if cx.is_fixed(present.int()) {
                continue;
            }
            let (more, most) = (self.bound.with(tally, family), cx.max(self.total));
            if self.bound.of(more) > most {
                let why = cx.because(|_, reason| {
                    self.push_families(&known, more, most + 1, reason);
                    reason.push(self.total.le(most));
                });
                cx.set_true(!present, why)?;
            }
        }
        Ok(Status::Fixpoint)
    }
}
