//! The setups of a round. Outside its window the neighbours on a machine stay, so their setups are precedences and a
//! constant. The machine and its totals are posted only on the window, and on the tasks that border it.

use std::sync::Arc;

use conche_model::constraints::Task;
use conche_model::{Between, Constraint, Expr, Global, Setups};

use super::submodel::Extractor;

/// A total of the setups on the tasks of a machine.
pub(super) type Total<'a> = (&'a Expr, &'a Setups);

/// The tasks of a machine by their places, each part in the order of time. All of them are sure to take time.
pub(super) struct Parts {
    pub(super) before: Vec<usize>,
    pub(super) window: Vec<usize>,
    pub(super) after: Vec<usize>,
}

pub(super) fn keep_setups(
    extractor: &mut Extractor<'_>,
    tasks: &[Task],
    (setups, between): (&Setups, Between),
    totals: &[Total<'_>],
    Parts { before, window, after }: Parts,
) {
    // A setup matters across tasks that take less than this in all.
    let reach = if between == Between::AllPairs { setups.range().1 } else { 0 };
    for part in [&before, &after] {
        for (rank, &a) in part.iter().enumerate() {
            let mut distance = 0_i64;
            for (index, pair) in part[rank..].windows(2).enumerate() {
                let setup = setups.of_tasks(a, pair[1]);
                if index == 0 || setup > distance.saturating_add(setups.of_tasks(pair[0], pair[1])) {
                    let end = tasks[a].start.clone() + &tasks[a].duration;
                    extractor.require_at_most_zero(&(end + setup - &tasks[pair[1]].start));
                }
                distance = distance.saturating_add(setups.of_tasks(pair[0], pair[1]));
                distance = distance.saturating_add(extractor.least(&tasks[pair[1]].duration));
                if distance >= reach {
                    break;
                }
            }
        }
    }

    let border = |part: &mut dyn Iterator<Item = &usize>| {
        let (mut count, mut length) = (0, 0_i64);
        while (count == 0 || length < reach)
            && let Some(&place) = part.next()
        {
            count += 1;
            length = length.saturating_add(extractor.least(&tasks[place].duration));
        }
        count
    };
    let (first, end) = (before.len() - border(&mut before.iter().rev()), border(&mut after.iter()));
    let members = [&before[first..], &window, &after[..end]].concat();
    let own: Vec<Task> = members.iter().map(|&place| tasks[place].map(|x| extractor.expr(x))).collect();
    if !window.is_empty() {
        let setups = Arc::new(setups.among(&members));
        extractor.post(Constraint::global(Global::Sequence { tasks: own.clone(), setups, between }));
    }
    let outside = [&before[..before.len().min(first + 1)], &after[end.saturating_sub(1)..]];
    for &(total, setups) in totals {
        let pairs = outside.iter().flat_map(|part| part.windows(2));
        let kept = pairs.fold(0_i64, |sum, pair| sum.saturating_add(setups.of_tasks(pair[0], pair[1])));
        let (total, setups) = (extractor.expr(total) - kept, Arc::new(setups.among(&members)));
        extractor.post(Constraint::global(Global::TotalSetup { total, tasks: own.clone(), setups }));
    }
}
