//! A resource as choices of linear inequalities, for when bounds creep.
//!
//! Tasks of which no two are in order all run at some moment (Helly). So of any set of tasks, one ends before another
//! starts, or their demands fit together. A sweep finds the sets that a given schedule breaks this for, in O(n²) at
//! worst.

use conche_engine::{Inequalities, IntView, Point, Store};

use super::Task;

/// A larger set is stated with a case for each task, in place of one for each pair.
const MOST_PAIRED: usize = 8;
/// A sweep ends once its sets have this many members for each task.
const MEMBERS_PER_TASK: usize = 8;

/// A task and its demand.
type User = (Task, IntView);

/// Adds a choice for each task that starts, in `point`, where the others leave it too little room.
pub(super) fn state_overloads(
    users: impl Iterator<Item = User>,
    capacity: IntView,
    store: &Store,
    point: Point<'_>,
    rows: &mut Inequalities,
) {
    let takes_room =
        |&(task, demand): &User| point.holds(task.present) && point.value(task.duration) > 0 && point.value(demand) > 0;
    let mut users: Vec<User> = users.filter(takes_room).collect();
    users.sort_by_key(|(task, _)| point.value(task.start));
    let height = |user: &User| i128::from(point.value(user.1));
    let mut members_left = MEMBERS_PER_TASK * users.len();
    // Those that must start soonest come first, since they leave the fewest cases open.
    let mut running: Vec<User> = Vec::new();
    for user in users {
        rows.charge(8 + 2 * running.len());
        let now = point.value(user.0.start);
        running.retain(|(task, _)| point.value(task.start).saturating_add(point.value(task.duration)) > now);
        let mut excess = height(&user) - i128::from(point.value(capacity));
        let mut set = vec![user];
        for other in &running {
            if excess <= 0 {
                excess += height(other);
                set.push(*other);
            }
        }
        if excess > 0 {
            for place in (1..set.len()).rev() {
                if height(&set[place]) < excess {
                    excess -= height(&set.remove(place));
                }
            }
            state_choice(&set, capacity, rows);
            let Some(left) = members_left.checked_sub(set.len()) else { return };
            members_left = left;
        }
        let place = running.partition_point(|(task, _)| store.max(task.start) <= store.max(user.0.start));
        running.insert(place, user);
    }
}

/// Adds that the tasks of `set` fit together or do not all run at once. The first is the last to start.
fn state_choice(set: &[User], capacity: IntView, rows: &mut Inequalities) {
    let before = |first: Task, second: Task| vec![first.start, first.duration, -second.start];
    let mut cases: Vec<Vec<IntView>> = vec![set.iter().map(|user| user.1).chain([-capacity]).collect()];
    for (place, &(task, _)) in set.iter().enumerate().skip(1) {
        if set.len() <= MOST_PAIRED {
            cases.extend(set[..place].iter().flat_map(|&(other, _)| [before(task, other), before(other, task)]));
        } else {
            let last = set[0].0;
            cases.extend([before(task, last), vec![last.start + 1, -task.start]]);
        }
    }
    rows.push_any(set.iter().flat_map(|(task, _)| [task.present.atom(), task.duration.ge(1)]), cases);
}
