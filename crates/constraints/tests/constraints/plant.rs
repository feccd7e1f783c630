//! Setups, successors, batches and calendars, against definitions that go pair by pair and step by step.

use std::ops::Range;
use std::sync::Arc;

use conche_constraints::scheduling::{
    Between, Calendar, DisjunctiveRules, Setups, Task, avoid, batches, elapsed, machine_load, precedence_graph,
    sequence, successor_costs, successors, total_setup,
};
use conche_engine::{Engine, IntView, Poster};
use conche_testkit::{Consistency, Shape, boolean, bools, check, ints_in};

/// A field of a task is a constant, or the argument at a place.
#[derive(Clone, Copy)]
enum Field {
    Is(i64),
    At(usize),
}
use Field::{At, Is};

/// The start, the duration and the presence of each task, and the arguments that they are drawn from.
struct Layout(Shape, Vec<[Field; 3]>);

#[derive(Clone, Copy)]
struct Placed {
    start: i64,
    end: i64,
    place: usize,
}

impl Layout {
    fn tasks(&self, poster: &mut Poster<'_>, v: &[IntView]) -> Vec<Task> {
        let view = |field| match field {
            Is(value) => IntView::constant(value),
            At(place) => v[place],
        };
        let task = |it: &[Field; 3]| Task::optional(view(it[0]), view(it[1]), boolean(poster, view(it[2])));
        self.1.iter().map(task).collect()
    }

    fn values(&self, v: &[i64]) -> Vec<[i64; 3]> {
        let value = |field| match field {
            Is(value) => value,
            At(place) => v[place],
        };
        self.1.iter().map(|fields| fields.map(value)).collect()
    }

    /// The present tasks, in order.
    fn placed(&self, v: &[i64]) -> Vec<Placed> {
        let present = self.values(v).into_iter().enumerate().filter(|(_, task)| task[2] == 1);
        let mut all: Vec<_> = present.map(|(place, it)| Placed { start: it[0], end: it[0] + it[1], place }).collect();
        all.sort_by_key(|task| (task.start, task.end, task.place));
        all
    }

    fn leaves(&self, v: &[i64], setups: &Setups, between: Between) -> bool {
        let order = self.placed(v);
        let is_before = |a: Placed, b: Placed| a.end + setups.of_tasks(a.place, b.place) <= b.start;
        self.values(v).iter().all(|task| task[1] >= 0)
            && (1..order.len()).all(|b| match between {
                Between::Neighbors => is_before(order[b - 1], order[b]),
                Between::AllPairs => order[..b].iter().all(|&a| is_before(a, order[b]) || is_before(order[b], a)),
            })
    }

    fn total(&self, v: &[i64], setups: &Setups) -> i64 {
        self.placed(v).windows(2).map(|pair| setups.of_tasks(pair[0].place, pair[1].place)).sum()
    }

    fn are_successors(&self, v: &[i64], next: &[i64]) -> bool {
        let (order, none) = (self.placed(v), self.1.len());
        let at = |rank: usize| order.get(rank).map_or(none, |task| task.place);
        let after = |place| order.iter().position(|task| task.place == place).map_or(place, |rank| at(rank + 1));
        (0..none).map(after).chain([at(0)]).zip(next).all(|(expected, &next)| expected as i64 == next)
    }
}

/// Layouts whose starts go up to `last`, each with the number of its arguments.
fn layouts(last: i64) -> Vec<(Layout, usize)> {
    let starts = |count| ints_in(count, 0..=last);
    let plain = |lengths: &[i64]| (0..lengths.len()).map(|it| [At(it), Is(lengths[it]), Is(1)]).collect();
    let optional = |[a, b, c]: [i64; 3]| vec![[At(0), Is(a), At(3)], [At(1), Is(b), At(4)], [At(2), Is(c), At(5)]];
    let elastic = vec![[At(0), At(3), Is(1)], [At(1), At(4), At(5)], [At(2), Is(1), Is(1)]];
    let shared = vec![[At(0), Is(2), At(3)], [At(0), Is(0), At(4)], [At(1), Is(1), Is(0)], [At(2), Is(1), Is(1)]];
    vec![
        (Layout(starts(0), Vec::new()), 0),
        (Layout(starts(1).and(ints_in(1, -1..=3)).and(bools(1)), vec![[At(0), At(1), At(2)]]), 3),
        (Layout(starts(4), plain(&[1, 2, 1, 1])), 4),
        (Layout(starts(4), plain(&[0, 0, 2, 0])), 4),
        (Layout(starts(3).and(bools(3)), optional([2, 1, 2])), 6),
        (Layout(starts(3).and(bools(3)), optional([0, 1, 0])), 6),
        (Layout(starts(3).and(ints_in(2, -1..=2)).and(bools(1)), elastic), 6),
        (Layout(starts(3).and(bools(2)), shared), 5),
    ]
}

/// Setups with a quicker detour, with none, and with a time within a family.
fn setups_for(layout: &Layout) -> [Arc<Setups>; 3] {
    let matrices = [
        ([0, 1, 2, 0], [[0, 0, 4], [3, 0, 0], [1, 2, 0]]),
        ([0, 1, 0, 2], [[0, 1, 2], [2, 0, 1], [1, 1, 0]]),
        ([2, 2, 0, 2], [[0, 0, 2], [0, 0, 0], [3, 0, 1]]),
    ];
    matrices.map(|(families, rows)| Arc::new(Setups::new(families[..layout.1.len()].to_vec(), 3, |a, b| rows[a][b])))
}

#[test]
fn precedences_as_one_graph() {
    let graphs: [&[(usize, i64, usize)]; 3] = [
        &[],
        &[(0, 1, 1), (1, 0, 2), (2, 2, 3)],
        &[(0, 2, 1), (0, -1, 2), (1, -3, 3), (2, 1, 3), (0, 1, 3), (0, 0, 1)],
    ];
    for arcs in graphs {
        let definition = |v: &[i64]| arcs.iter().all(|&(from, gap, to)| v[from] + gap <= v[to]);
        check(ints_in(4, -2..=5).cases(60), |cx, v| precedence_graph(cx, v, arcs), definition, Consistency::Bounds);
    }
}

#[test]
fn sequences_leave_their_setups() {
    for (layout, _) in layouts(8) {
        for setups in setups_for(&layout) {
            for between in [Between::Neighbors, Between::AllPairs] {
                let post = |cx: &mut Poster<'_>, v: &[IntView]| {
                    let tasks = layout.tasks(cx, v);
                    sequence(cx, &tasks, &setups, between, DisjunctiveRules::default());
                };
                let definition = |v: &[i64]| layout.leaves(v, &setups, between);
                check(layout.0.clone().cases(20), post, definition, Consistency::Check);
            }
        }
    }
}

#[test]
fn totals_add_up_the_setups_of_neighbors() {
    for (layout, count) in layouts(5) {
        for setups in setups_for(&layout) {
            for is_machine in [false, true] {
                let post = |cx: &mut Poster<'_>, v: &[IntView]| {
                    let tasks = layout.tasks(cx, v);
                    total_setup(cx, &tasks, &setups, v[count]);
                    if is_machine {
                        sequence(cx, &tasks, &setups, Between::Neighbors, DisjunctiveRules::NONE);
                        machine_load(cx, &tasks, v[count]);
                    }
                };
                let definition = |v: &[i64]| {
                    layout.total(v, &setups) == v[count]
                        && (!is_machine || layout.leaves(v, &setups, Between::Neighbors))
                };
                check(layout.0.clone().and(ints_in(1, -1..=5)).cases(15), post, definition, Consistency::Check);
            }
        }
    }
}

#[test]
fn many_families_bound_the_total_too() {
    for count in [14, 130] {
        let fields =
            |it: usize| [if it < 3 { At(it) } else { Is(it as i64) }, Is(1), if it < 4 { At(3 + it) } else { Is(0) }];
        let layout = Layout(ints_in(3, 0..=3).and(bools(4)), (0..count).map(fields).collect());
        let entry = |a: usize, b: usize| 1 + ((a * 5 + b * 3) % 7 / 2) as i64;
        let setups = Arc::new(Setups::new((0..count as u32).collect(), count, entry));
        let post = |cx: &mut Poster<'_>, v: &[IntView]| {
            let tasks = layout.tasks(cx, v);
            total_setup(cx, &tasks, &setups, v[7]);
        };
        let shape = layout.0.clone().and(ints_in(1, 0..=7)).cases(10);
        check(shape, post, |v| layout.total(v, &setups) == v[7], Consistency::Check);
    }
}

/// Gives new variables one value where the guard is false, which spares the kit their combinations.
fn pin_unless_guarded(poster: &mut Poster<'_>, xs: &[IntView]) {
    let guard = poster.guard();
    xs.iter().for_each(|x| poster.unguarded().clause([guard, x.le(0)]));
}

#[test]
fn successors_follow_the_times() {
    for (layout, count) in layouts(3).into_iter().filter(|it| it.0.1.len() < 4) {
        let (nodes, [setups, ..]) = (layout.1.len() + 1, setups_for(&layout));
        for machine in [None, Some(&setups)] {
            // Two successors are drawn, since a whole permutation seldom is.
            let post = |cx: &mut Poster<'_>, v: &[IntView]| {
                let tasks = layout.tasks(cx, v);
                let mut next: Vec<IntView> = vec![v[count]];
                next.extend((2..nodes).map(|_| cx.new_int(0..=3)));
                next.truncate(nodes - 1);
                pin_unless_guarded(cx, next.get(1..).unwrap_or_default());
                next.push(v[count + 1]);
                successors(cx, &tasks, &next, machine);
                if let Some(setups) = machine {
                    sequence(cx, &tasks, setups, Between::Neighbors, DisjunctiveRules::NONE);
                }
            };
            let definition = |v: &[i64]| {
                let is_completed_by = |code: i64| {
                    let mut next = [v[count], code % 4, code / 4, 0];
                    next[nodes - 1] = v[count + 1];
                    layout.are_successors(v, &next[..nodes])
                };
                (0..16).any(is_completed_by) && machine.is_none_or(|it| layout.leaves(v, it, Between::Neighbors))
            };
            check(layout.0.clone().and(ints_in(2, 0..=3)).cases(8), post, definition, Consistency::Check);
        }
    }
}

#[test]
fn fixed_successors_bound_the_total() {
    for (layout, count) in layouts(3).into_iter().filter(|it| it.0.1.len() == 3) {
        for setups in setups_for(&layout) {
            let post = |cx: &mut Poster<'_>, v: &[IntView]| {
                let (tasks, next) = (layout.tasks(cx, v), [(); 4].map(|()| cx.unguarded().new_int(0..=3)));
                pin_unless_guarded(cx, &next);
                successors(cx, &tasks, &next, None);
                total_setup(cx, &tasks, &setups, v[count]);
                successor_costs(cx, &tasks, &next, &setups, v[count]);
            };
            let shape = layout.0.clone().and(ints_in(1, 0..=5)).cases(8);
            check(shape, post, |v| layout.total(v, &setups) == v[count], Consistency::Check);
        }
    }
}

#[test]
fn batches_start_and_end_together() {
    for (layout, _) in layouts(4) {
        for families in [[0, 0, 0, 0], [0, 0, 1, 0], [1, 0, 1, 1]] {
            let post = |cx: &mut Poster<'_>, v: &[IntView]| {
                let tasks = layout.tasks(cx, v);
                batches(cx, &tasks, &families[..tasks.len()]);
            };
            let agree = |a: &Placed, b: &Placed| {
                a.start.max(b.start) >= a.end.min(b.end)
                    || (a.start, a.end, families[a.place]) == (b.start, b.end, families[b.place])
            };
            let definition = |v: &[i64]| {
                let all = layout.placed(v);
                all.iter().all(|a| all.iter().all(|b| agree(a, b)))
            };
            check(layout.0.clone().cases(25), post, definition, Consistency::Check);
        }
    }
}

fn is_closed(periods: &[Range<i64>], time: i64) -> bool {
    periods.iter().any(|period| period.contains(&time))
}

#[test]
fn tasks_avoid_closures() {
    let calendars: [&[Range<i64>]; 4] =
        [&[], &[5..7, 1..2, 6..8, 3..3], &[i64::MIN..0, 2..3, 6..i64::MAX], &[i64::MIN..4, 4..i64::MAX]];
    for periods in calendars {
        let post = |cx: &mut Poster<'_>, v: &[IntView]| {
            let task = Task::optional(v[0], v[1], boolean(cx, v[2]));
            avoid(cx, &[task], &Calendar::new(periods.iter().cloned()));
        };
        let shape = ints_in(1, -3..=9).and(ints_in(1, -1..=4)).and(bools(1)).cases(200);
        check(shape, post, |v| v[2] == 0 || (v[0]..v[0] + v[1]).all(|it| !is_closed(periods, it)), Consistency::Check);
    }
}

#[test]
fn work_pauses_over_breaks() {
    let calendars: [&[Range<i64>]; 4] = [&[], &[5..7, 1..2, 6..8], &[-9..0, 3..4], &[-2..-1, 0..1, 2..3, 4..6, 7..8]];
    for periods in calendars {
        let definition = |v: &[i64]| {
            let mut open = (v[0]..).filter(|&time| !is_closed(periods, time));
            v[2] == if v[1] > 0 { open.nth(v[1] as usize - 1).unwrap() + 1 - v[0] } else { 0 }
        };
        check(
            ints_in(1, -3..=9).and(ints_in(1, -1..=5)).and(ints_in(1, -1..=9)).cases(200),
            |cx, v| elapsed(cx, v[0], v[1], &Calendar::new(periods.iter().cloned()), v[2]),
            definition,
            Consistency::Check,
        );
    }
}

/// The bounds at the root of the view that `post` returns, if there is no failure. No bound may be invented.
fn bounds(post: impl FnOnce(&mut Poster<'_>) -> IntView) -> Option<(i64, i64)> {
    let mut engine = Engine::new();
    let x = post(&mut engine.poster());
    let outcome = engine.propagate();
    assert!(!engine.met_invented_bound());
    outcome.ok().map(|()| (engine.min(x), engine.max(x)))
}

fn task(poster: &mut Poster<'_>, est: i64, lst: i64, duration: i64) -> Task {
    Task::new(poster.new_int(est..=lst), IntView::constant(duration))
}

#[test]
fn endless_closures_bound_unbounded_starts() {
    let calendar = Calendar::new([i64::MIN..0, 2..5, 20..i64::MAX]);
    let starts = |est, lst| {
        bounds(|cx| {
            let task = task(cx, est, lst, 3);
            avoid(cx, &[task], &calendar);
            task.start
        })
    };
    assert_eq!(starts(i64::MIN, i64::MAX), Some((5, 17)));
    assert_eq!([starts(i64::MIN, 4), starts(18, i64::MAX)], [None, None]);
}

#[test]
fn work_that_may_not_pause_waits_for_the_break() {
    let starts = bounds(|cx| {
        let (start, result) = (cx.new_int(7..=1 << 50), cx.new_int(0..=9));
        elapsed(cx, start, IntView::constant(5), &Calendar::new(std::iter::once(10..1 << 40)), result);
        start
    });
    assert_eq!(starts, Some(((1 << 40) - 4, 1 << 50)));
}

#[test]
fn sets_of_tasks_count_a_change_for_each_family() {
    let setups = Arc::new(Setups::new(vec![0, 1, 2, 3], 4, |a, b| if a == b { 0 } else { 10 }));
    let twice = Arc::new(Setups::new(vec![0, 1, 2, 0, 1, 2], 3, |a, b| if a == b { 0 } else { 10 }));
    let last_start = |setups: &Arc<Setups>, lst: i64, est: i64| {
        bounds(|cx| {
            let mut tasks: Vec<Task> = setups.families()[1..].iter().map(|_| task(cx, 0, lst, 2)).collect();
            tasks.push(task(cx, est, lst + est, 2));
            sequence(cx, &tasks, setups, Between::Neighbors, DisjunctiveRules::default());
            tasks[tasks.len() - 1].start
        })
    };
    assert_eq!(last_start(&setups, 30, 30), Some((36, 60)));
    assert_eq!(last_start(&twice, 28, 28), Some((30, 56)));
    assert_eq!([last_start(&twice, 29, 0), last_start(&twice, 30, 0)], [None, Some((0, 30))]);
}

#[test]
fn present_families_and_the_span_bound_the_total() {
    let rows = [[0, 9, 4], [2, 0, 9], [9, 8, 0]];
    let setups = Arc::new(Setups::new(vec![0, 1, 2, 1], 3, |a, b| rows[a][b]));
    let totals = bounds(|cx| {
        let (tasks, total) = ([(); 4].map(|()| task(cx, 0, 30, 5)), cx.new_int(0..=99));
        total_setup(cx, &tasks, &setups, total);
        machine_load(cx, &tasks, total);
        total
    });
    assert_eq!(totals, Some((6, 15)));
}
