//! Scheduling and packing.

use conche_constraints::packing::{self, Rectangle};
use conche_constraints::scheduling::{self, DisjunctiveRules, Task};
use conche_domain::MAX_VALUE;
use conche_engine::{IntView, Poster};
use rand::Rng;

use super::case::{Case, for_seeds};
use super::each_pair;

/// Plants tasks, as their starts, durations, demands and presences, then the capacity.
fn plant_tasks(case: &mut Case, n: usize, tallest: i64, lanes: usize) {
    let longest = case.pick(&[3, 100, 1 << 40, MAX_VALUE / n as i64, MAX_VALUE]);
    let first = case.pick(&[0, -MAX_VALUE, (MAX_VALUE / n as i64 - longest).max(0) * n as i64]);
    let (mut ends, mut tasks) = (vec![first; lanes], Vec::new());
    for place in 0..n {
        let [duration, demand, present] = [longest, tallest, 5].map(|most| case.random.random_range(0..=most));
        let start = ends[place % lanes].min(MAX_VALUE);
        let present = i64::from(present > 0 && ends[place % lanes] <= MAX_VALUE);
        ends[place % lanes] += duration * present;
        tasks.push([start, duration, demand, present]);
    }
    let (last, rarity, is_plain) = (MAX_VALUE.min(*ends.iter().max().unwrap()), case.rarity, case.random.random());
    for task in &tasks {
        for (place, (min, max)) in [(first, last), (0, longest), (0, tallest), (0, 1)].into_iter().enumerate() {
            case.rarity = if place > 0 && is_plain { u32::MAX } else { rarity };
            case.plant(&[task[place]], min, max);
        }
    }
    let capacity = peak(&tasks).min(MAX_VALUE.into()) as i64;
    case.plant(&[capacity], 0, MAX_VALUE.min(capacity + tallest));
}

fn peak(tasks: &[[i64; 4]]) -> i128 {
    let load =
        |time| tasks.iter().filter(move |t| (t[0]..t[0] + t[1]).contains(&time)).map(|t| i128::from(t[2] * t[3]));
    tasks.iter().map(|task| load(task[0]).sum()).max().unwrap()
}

fn tasks(poster: &mut Poster<'_>, v: &[IntView]) -> (Vec<Task>, Vec<IntView>) {
    v.chunks_exact(4).map(|t| (Task::optional(t[0], t[1], poster.bool_view(t[3].ge(1))), t[2])).unzip()
}

#[test]
fn cumulative() {
    for_seeds(|case| {
        let (n, lanes) = (case.pick(&[5, 12, 70]), case.pick(&[1, 2, 4]));
        let tallest = case.pick(&[3, 1 << 17, MAX_VALUE / lanes as i64]);
        plant_tasks(case, n, tallest, lanes);
        let post = |poster: &mut Poster<'_>, v: &[IntView], strength| {
            let (tasks, demands) = tasks(poster, v);
            scheduling::cumulative(poster, &tasks, &demands, v[4 * n], strength);
        };
        case.check(post, |v| peak(v.as_chunks().0) <= v[4 * n].into());
    });
}

#[test]
fn disjunctive() {
    for_seeds(|case| {
        let n = case.pick(&[5, 12, 70]);
        plant_tasks(case, n, 0, 1);
        let post = |poster: &mut Poster<'_>, v: &[IntView], _| {
            let tasks = tasks(poster, v).0;
            scheduling::disjunctive(poster, &tasks, DisjunctiveRules::default());
        };
        let yields = |a: &[i64; 4], b: &[i64; 4]| a[1] * a[3] == 0 || a[0] + a[1] <= b[0];
        case.check(post, |v| each_pair(v.as_chunks().0, |a, b| yields(a, b) || yields(b, a)));
    });
}

#[test]
fn rectangles() {
    for_seeds(|case| {
        let side = case.pick(&[2, 3, 6]);
        let cell = case.pick(&[3, 200, MAX_VALUE / side / 2, MAX_VALUE / side]);
        let first = case.pick(&[0, -MAX_VALUE, MAX_VALUE - side * cell]);
        for place in 0..side * side {
            case.plant(&[place / side, place % side].map(|at| first + at * cell), first, first + side * cell);
            let size = case.draw(2, cell / 2, cell);
            case.plant(&size, 0, cell);
        }
        let post = |poster: &mut Poster<'_>, v: &[IntView], strength| {
            let rectangles: Vec<_> = v.chunks(4).map(|r| Rectangle::new(r[0], r[1], r[2], r[3])).collect();
            packing::diffn(poster, &rectangles, strength);
        };
        let yields = |a: &[i64; 4], b: &[i64; 4]| a[2..].contains(&0) || a[0] + a[2] <= b[0] || a[1] + a[3] <= b[1];
        case.check(post, |v| each_pair(v.as_chunks().0, |a, b| yields(a, b) || yields(b, a)));
    });
}

#[test]
fn bins() {
    for_seeds(|case| {
        let (n, bins) = case.pick(&[(12, 3), (70, 3), (70, 66)]);
        let heaviest = case.pick(&[9, 1000, MAX_VALUE / 2 / n as i64, MAX_VALUE / n as i64]);
        let (weights, places) = (case.draw(n, heaviest / 3, heaviest), case.draw(n, 0, bins - 1));
        let load = |v: &[i64], bin| v.iter().zip(&weights).filter(|item| *item.0 == bin).map(|item| item.1).sum();
        case.plant(&places, 0, bins - 1);
        let loads: Vec<i64> = (0..bins).map(|bin| load(&places, bin)).collect();
        case.plant(&loads, 0, *loads.iter().max().unwrap());
        case.check(
            |poster, v, strength| packing::bin_packing(poster, &v[n..], &v[..n], &weights, strength).unwrap(),
            |v| (0..bins).map(|bin| load(v, bin)).eq(v[n..].iter().copied()),
        );
    });
}
