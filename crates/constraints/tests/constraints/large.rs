//! Instances beyond the reach of brute force: many variables, wide domains and huge values around a planted solution.

use std::collections::BTreeSet;

use conche_constraints::counting::{self, Cover};
use conche_constraints::linear::{Relation, linear};
use conche_constraints::packing::{self, Rectangle};
use conche_constraints::scheduling::{self, DisjunctiveRules, Task};
use conche_constraints::set::{self, SetView};
use conche_constraints::table::{self, Algorithm, Automaton};
use conche_constraints::{Strength, arithmetic, distinct, matching, order, routing};
use conche_domain::{IntSet, MAX_VALUE};
use conche_engine::Representation::{Auto, BoundsOnly, Interval};
use conche_engine::{Atom, Engine, Fact, IntView, Poster};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// An undecided atom, often close to a value of `near`. Auxiliary variables, which have none, come last.
fn open_atom(random: &mut Xoshiro256PlusPlus, engine: &Engine, near: &[i64]) -> Option<Atom> {
    let open: Vec<_> = engine.vars().filter(|var| !engine.is_fixed(var.view())).collect();
    let given = open.partition_point(|var| var.index() < near.len());
    let var = *open[..if given > 0 { given } else { open.len() }].choose(random)?;
    let (x, centre) = (var.view(), near.get(var.index()).copied().unwrap_or(0));
    let (min, max) = (engine.min(x), engine.max(x));
    let value = *[min, max, centre - 1, centre, random.random_range(min..max)].choose(random)?;
    let value = engine.previous(x, value.clamp(min, max - 1) + 1)?;
    let atom = if engine.is_bounds_only(x) || random.random() { x.le(value) } else { x.eq(value) };
    Some(if random.random() { atom } else { !atom })
}

struct Case {
    random: Xoshiro256PlusPlus,
    engine: Engine,
    xs: Vec<IntView>,
    /// The value of each variable of the engine.
    planted: Vec<i64>,
    /// One argument in this many is open.
    rarity: u32,
}

impl Case {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        *options.choose(&mut self.random).unwrap()
    }

    fn draw(&mut self, count: usize, min: i64, max: i64) -> Vec<i64> {
        (0..count).map(|_| self.random.random_range(min..=max)).collect()
    }

    fn shuffled(&mut self, count: usize) -> Vec<i64> {
        let mut values: Vec<_> = (0..count as i64).collect();
        values.shuffle(&mut self.random);
        values
    }

    /// Adds arguments that can take `values`, and others in `min..=max`.
    fn plant(&mut self, values: &[i64], min: i64, max: i64) {
        for &value in values {
            let (low, high) = (self.random.random_range(min..=value), self.random.random_range(value..=max));
            let sign = self.pick(&[1, -1]);
            let range = |low: i64, high: i64| IntSet::from(if sign > 0 { low..=high } else { -high..=-low });
            let domain = match self.random.random_range(0..4) {
                _ if !self.random.random_ratio(1, self.rarity) => range(value, value),
                0 => range(min, max),
                1 => range(low, high),
                2 => range(min.max(value - 2), max.min(value + 2)),
                _ => [value, low, high, self.pick(values), self.pick(values)].iter().map(|v| sign * v).collect(),
            };
            let mut representation = self.pick(&[Auto, Interval, BoundsOnly]);
            if domain.ranges().len() > 1 {
                representation = Auto;
            }
            let x = self.engine.poster().new_int_as(domain, representation);
            self.planted.resize(self.engine.var_count(), 0);
            if !self.engine.is_fixed(x) {
                self.planted[x.var().index()] = sign * value;
            }
            self.xs.push(if sign > 0 { x } else { -x });
        }
    }

    /// Dives at random. The planted solution stays, each leaf is a solution, and no solution breaks a reason.
    fn check(&mut self, post: impl Fn(&mut Poster<'_>, &[IntView], Strength), holds: impl Fn(&[i64]) -> bool) {
        let strength = self.pick(&[Strength::Auto, Strength::Value, Strength::Bounds, Strength::Domain]);
        let Self { random, engine, xs, planted, .. } = self;
        engine.set_logging(true);
        let guard = if random.random_ratio(1, 3) { engine.poster().new_bool().atom() } else { Atom::TRUE };
        planted.resize(engine.var_count(), 1);
        post(&mut engine.poster().when(guard), xs, strength);
        engine.propagate().expect("a solution is lost at the root");
        let agrees = |atom: Atom| planted.get(atom.var().index()).is_some_and(|&value| atom.accepts(value));
        let (mut solutions, mut nogoods) = (Vec::<Vec<i64>>::new(), Vec::<Vec<Atom>>::new());
        // How many levels agree with the planted solution, and the moments of the changes that were chosen.
        let (mut faithful, mut chosen) = (0, BTreeSet::new());
        for dive in 0..12 {
            let (start, strays) = (engine.now(), [0, 2, 10, 50][dive % 4]);
            let mut is_alive = true;
            while is_alive && let Some(mut atom) = open_atom(random, engine, planted) {
                if !agrees(atom) && !random.random_ratio(strays, 100) {
                    atom = !atom;
                }
                faithful += usize::from(faithful == engine.level() && agrees(atom));
                chosen.insert(engine.now());
                engine.decide(atom);
                // Several changes at once reach what single ones do not.
                while dive % 3 == 2
                    && random.random_ratio(9, 10)
                    && let Some(atom) = open_atom(random, engine, planted)
                {
                    let atom = if agrees(atom) || random.random_ratio(strays, 100) { atom } else { !atom };
                    faithful = faithful.min(engine.level() - usize::from(!agrees(atom)));
                    chosen.insert(engine.now());
                    engine.deduce(atom).expect("the atom is open");
                }
                is_alive = engine.propagate().is_ok();
                assert!(is_alive || faithful < engine.level(), "the planted solution is lost");
            }
            if is_alive {
                let values: Vec<_> = xs.iter().map(|&x| engine.min(x)).collect();
                assert!(!engine.holds(guard) || holds(&values), "a solution is invented: {values:?}");
                solutions.push(engine.vars().map(|var| engine.min(var.view())).collect());
            }
            let (mut facts, atoms) = (Vec::new(), |facts: &[Fact]| facts.iter().map(|fact| fact.atom()).collect());
            if !is_alive {
                engine.explain_conflict(&mut facts);
                nogoods.push(atoms(&facts));
            }
            // The reasons of the conflict and of some changes, and then theirs, which are often weakened.
            let moments: Vec<_> = engine.moments().filter(|&moment| moment >= start).collect();
            facts.extend((0..30).filter_map(|_| moments.choose(random)).map(|&moment| engine.fact_at(moment)));
            for _ in 0..100 {
                let Some(&fact) = facts.choose(random).filter(|fact| !chosen.contains(&fact.moment())) else {
                    continue;
                };
                let mut reason = Vec::new();
                engine.explain(fact, &mut reason);
                nogoods.push([atoms(&reason), vec![!fact.atom()]].concat());
                facts.extend((0..3).filter_map(|_| reason.choose(random)));
            }
            let level = random.random_range(0..engine.level().max(1)) * usize::from(random.random_ratio(2, 3));
            engine.backtrack_to(level);
            faithful = faithful.min(level);
            chosen.retain(|&moment| moment < engine.now());
        }
        // Looks for a solution under some of the reasons.
        for _ in 0..60 {
            engine.backtrack_to(0);
            let Some(nogood) = nogoods.choose(random) else { break };
            engine.decide(Atom::TRUE);
            let mut is_alive = nogood.iter().all(|&atom| engine.deduce(atom).is_ok()) && engine.propagate().is_ok();
            while is_alive && let Some(atom) = open_atom(random, engine, planted) {
                engine.decide(if agrees(atom) { atom } else { !atom });
                is_alive = engine.propagate().is_ok();
            }
            assert!(!is_alive, "a solution breaks the reason {nogood:?}");
        }
        for nogood in &nogoods {
            let breaks = |solution: &Vec<i64>| nogood.iter().all(|atom| atom.accepts(solution[atom.var().index()]));
            assert!(!solutions.iter().any(breaks), "a solution breaks the reason {nogood:?}");
        }
    }
}

fn for_seeds(test: impl Fn(&mut Case)) {
    for seed in 0..16 {
        println!("seed {seed}");
        let (random, rarity) = (Xoshiro256PlusPlus::seed_from_u64(seed), [1, 1, 2, 5][seed as usize % 4]);
        test(&mut Case { random, engine: Engine::new(), xs: Vec::new(), planted: Vec::new(), rarity });
    }
}

fn count_distinct(values: &[i64]) -> usize {
    values.iter().collect::<BTreeSet<_>>().len()
}

fn occurrences(values: &[i64], value: i64) -> i64 {
    values.iter().filter(|&&each| each == value).count() as i64
}

fn each_pair<T>(items: &[T], test: impl Fn(&T, &T) -> bool) -> bool {
    (0..items.len()).all(|place| items[..place].iter().all(|other| test(other, &items[place])))
}

#[test]
fn all_different() {
    for_seeds(|case| {
        let (n, step) = (case.pick(&[20, 66, 130]), case.pick(&[1, 1, 1, 2, 30, 1 << 50]));
        let first = case.pick(&[-70, -MAX_VALUE, MAX_VALUE - step * n as i64]);
        let values: Vec<_> = case.shuffled(n).iter().map(|value| first + step * value).collect();
        case.plant(&values, first, first + step * n as i64);
        case.check(distinct::all_different, |v| count_distinct(v) == n);
    });
}

#[test]
fn n_value() {
    for_seeds(|case| {
        let (n, reach) = (case.pick(&[5, 70]), case.pick(&[3, 40, 600, MAX_VALUE]));
        let pool = case.draw(n, -reach, reach);
        let values: Vec<_> = (0..n).map(|_| case.pick(&pool)).collect();
        case.plant(&values, -reach, reach);
        case.plant(&[count_distinct(&values) as i64], 0, n as i64);
        case.check(|poster, v, _| distinct::n_value(poster, &v[..n], v[n]), |v| count_distinct(&v[..n]) as i64 == v[n]);
    });
}

#[test]
fn cardinality() {
    for_seeds(|case| {
        let (n, covered) = (case.pick(&[10, 70]), case.pick(&[3, 62, 63, 70]));
        let values = case.draw(n, 0, covered + 1);
        case.plant(&values, -300, 300);
        (0..covered).map(|value| occurrences(&values, value)).for_each(|count| case.plant(&[count], 0, count + 1));
        let post = |poster: &mut Poster<'_>, v: &[IntView], _| {
            let counts: Vec<_> = (0..).zip(v[n..].iter().copied()).collect();
            counting::global_cardinality(poster, &v[..n], &counts, Cover::Open, Strength::Domain);
        };
        case.check(post, |v| (0..).zip(&v[n..]).all(|(value, &count)| occurrences(&v[..n], value) == count));
    });
}

#[test]
fn tables() {
    for_seeds(|case| {
        let (arity, reach) = (case.pick(&[2, 3, 6]), case.pick(&[3, 40, 150, 5000, MAX_VALUE]));
        let rows: Vec<_> = (0..case.pick(&[64, 129, 700])).map(|_| case.draw(arity, -reach, reach)).collect();
        let algorithm = case.pick(&[Algorithm::CompactTable, Algorithm::Ac4]);
        case.rarity = 1;
        case.plant(&rows[0], -reach, reach);
        if case.random.random_ratio(1, 4) {
            let rows: Vec<_> = rows.iter().filter(|&row| *row != rows[0]).collect();
            return case.check(|poster, v, _| table::forbidden(poster, v, &rows), |v| rows.iter().all(|row| *row != v));
        }
        case.check(|poster, v, _| table::allowed(poster, v, &rows, algorithm), |v| rows.iter().any(|row| row == v));
    });
}

#[test]
fn regular() {
    for_seeds(|case| {
        let (states, symbols) = case.pick(&[(3, 130), (64, 64), (130, 3), (70, 66)]);
        let (mut automaton, mut state) = (Automaton::new(states, symbols, 0), 0);
        let (word, targets) = (case.draw(20, 0, symbols as i64 - 1), case.draw(states * symbols, 0, states as i64 - 1));
        for cell in case.draw(states + symbols, 0, targets.len() as i64 - 1).into_iter().map(|cell| cell as usize) {
            automaton.set_transition(cell / symbols, cell % symbols, targets[cell] as usize);
        }
        for symbol in word.iter().map(|&symbol| symbol as usize) {
            let target = targets[state * symbols + symbol] as usize;
            automaton.set_transition(state, symbol, target);
            state = target;
        }
        automaton.set_accepting(state);
        case.plant(&word, -1, symbols as i64);
        case.check(|poster, v, _| table::regular(poster, v, &automaton), |v| automaton.accepts(v));
    });
}

#[test]
fn elements() {
    for_seeds(|case| {
        let (n, reach) = (case.pick(&[3, 70, 140]), case.pick(&[40, 127, 300, 3000, MAX_VALUE]));
        let (values, index) = (case.draw(n, -reach, reach), case.random.random_range(0..n));
        case.plant(&values, -reach, reach);
        case.rarity = 1;
        case.plant(&[index as i64], 0, n as i64 - 1);
        case.plant(&[values[index]], -reach, reach);
        let post = |poster: &mut Poster<'_>, v: &[IntView], strength| {
            arithmetic::element_var(poster, v[n], &v[..n], v[n + 1], strength);
        };
        case.check(post, |v| v[v[n] as usize] == v[n + 1]);
    });
}

#[test]
fn sums() {
    for_seeds(|case| {
        let (n, reach) = (case.pick(&[2, 3, 3, 4, 70]), case.pick(&[1, 100, 3000, 1 << 52, 1 << 58, MAX_VALUE]));
        let (values, heaviest) = (case.draw(n, -reach, reach), case.pick(&[1, 1, 9, 1 << 40]));
        let (mut weights, relation) =
            (case.draw(n, -heaviest, heaviest), case.pick(&[Relation::AtMost, Relation::Equal]));
        if relation == Relation::Equal {
            // Bounds creep where no weight is 1.
            weights[1..].iter_mut().for_each(|weight| *weight = if *weight < 0 { -1 } else { 1 });
        }
        let sum = |v: &[i64]| weights.iter().zip(v).map(|(&a, &x)| i128::from(a) * i128::from(x)).sum::<i128>();
        case.plant(&values, -reach, reach);
        let post = |poster: &mut Poster<'_>, v: &[IntView], strength| {
            let terms: Vec<_> = weights.iter().copied().zip(v.iter().copied()).collect();
            linear(poster, &terms, relation, sum(&values), strength).unwrap();
        };
        case.check(post, |v| sum(v) == sum(&values) || relation == Relation::AtMost && sum(v) < sum(&values));
    });
}

#[test]
fn domain_consistent_sums() {
    for_seeds(|case| {
        let (weight, reach) = (case.pick(&[1, -1, 7]), case.pick(&[40, 100]));
        let v = case.draw(2, -reach, reach);
        case.rarity = 1;
        case.plant(&v, -reach, reach);
        case.plant(&[weight * v[0] + v[1]], -(weight.abs() + 1) * reach, (weight.abs() + 1) * reach);
        let post = |poster: &mut Poster<'_>, v: &[IntView], _| {
            linear(poster, &[(weight, v[0]), (1, v[1]), (-1, v[2])], Relation::Equal, 0, Strength::Domain).unwrap();
        };
        case.check(post, |v| weight * v[0] + v[1] == v[2]);
    });
}

#[test]
fn arithmetic() {
    type Post = fn(&mut Poster<'_>, IntView, IntView, IntView);
    type Function = fn(i64, i64) -> Option<i64>;
    let functions: [(Post, Function); 4] = [
        (arithmetic::times, i64::checked_mul),
        (arithmetic::div, i64::checked_div),
        (arithmetic::modulo, i64::checked_rem),
        (arithmetic::pow, |x, y| {
            if x.abs() < 2 && y > 0 { Some(x.pow(2 - (y % 2) as u32)) } else { x.checked_pow(y.try_into().ok()?) }
        }),
    ];
    for_seeds(|case| {
        let (which, signed) = (case.random.random_range(0..4), case.random.random());
        let (post, function) = functions[which];
        let values = loop {
            let [x, y] =
                [(); 2].map(|()| case.draw(1, -MAX_VALUE, MAX_VALUE)[0] >> case.pick(&[0, 1, 20, 31, 45, 57, 60]));
            // Two wide factors of a fixed product are found by trial division.
            let y = if which == 0 { y % 1000 } else { y };
            let (x, y) = if signed { (x, if which == 3 { y.abs() } else { y }) } else { (x.abs(), y.abs()) };
            if let Some(z) = function(x, y).filter(|z| (-MAX_VALUE..=MAX_VALUE).contains(z)) {
                break [x, y, z];
            }
        };
        case.rarity = 1;
        for (place, value) in values.into_iter().enumerate() {
            let reach = case.pick(&[value.abs(), value.abs() * 2, MAX_VALUE]);
            let reach = reach.min(if (which, place) == (0, 1) { 1000 } else { MAX_VALUE });
            case.plant(&[value], if signed && (which, place) != (3, 1) { -reach } else { 0 }, reach);
        }
        case.check(|poster, v, _| post(poster, v[0], v[1], v[2]), |v| function(v[0], v[1]) == Some(v[2]));
    });
}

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

#[test]
fn subcircuit() {
    for_seeds(|case| {
        let n = case.pick(&[15, 66, 130]);
        let (order, length) = (case.shuffled(n), case.pick(&[n, n - 1, n / 2]));
        let mut next: Vec<_> = (0..n as i64).collect();
        (0..length).for_each(|place| next[order[place] as usize] = order[(place + 1) % length]);
        case.plant(&next, 0, n as i64 - 1);
        case.check(routing::subcircuit, |v| {
            let visited: Vec<_> = (0..n as i64).filter(|&node| v[node as usize] != node).collect();
            let walk = std::iter::successors(visited.first().copied(), |&node| Some(v[node as usize]));
            count_distinct(v) == n && walk.take(n).collect::<BTreeSet<_>>().len() == visited.len()
        });
    });
}

#[test]
fn assignment() {
    for_seeds(|case| {
        let (n, columns) = case.pick(&[(8, 8), (12, 12), (5, 66)]);
        let heaviest = case.pick(&[9, 5000, (1 << 58) / (columns * columns) as i64, MAX_VALUE / n as i64]);
        let weights: Vec<_> = (0..n).map(|_| case.draw(columns, -heaviest, heaviest)).collect();
        let total = |v: &[i64]| weights.iter().zip(v).map(|(row, &column)| row[column as usize]).sum();
        let values = case.shuffled(columns);
        case.plant(&values[..n], 0, columns as i64 - 1);
        case.plant(&[total(&values)], -MAX_VALUE, MAX_VALUE);
        case.check(
            |poster, v, _| matching::assignment(poster, &v[..n], &weights, v[n]),
            |v| count_distinct(&v[..n]) == n && total(v) == v[n],
        );
    });
}

#[test]
fn inverse() {
    for_seeds(|case| {
        let n = case.pick(&[15, 40, 70]);
        let f = case.shuffled(n);
        let g: Vec<_> = (0..n as i64).map(|j| f.iter().position(|&each| each == j).unwrap() as i64).collect();
        case.plant(&[f, g].concat(), -1, n as i64);
        case.check(
            |cx, v, strength| distinct::inverse(cx, &v[..n], &v[n..], strength),
            |v| (0..n).all(|i| (0..n as i64).contains(&v[i]) && v[n + v[i] as usize] == i as i64),
        );
    });
}

#[test]
fn arg_max() {
    for_seeds(|case| {
        // Few values make ties, which go to the first place.
        let (n, top, sign) = (case.pick(&[20, 70, 140]), case.pick(&[3, 50, MAX_VALUE - 2]), case.pick(&[1, -1]));
        let first_best = |v: &[i64]| (0..n).find(|&i| v[..n].iter().all(|&x| sign * x <= sign * v[i])).unwrap() as i64;
        let values = case.draw(n, -top, top);
        case.plant(&values, -top, top);
        case.plant(&[first_best(&values)], -1, n as i64);
        let post = if sign > 0 { arithmetic::arg_max } else { arithmetic::arg_min };
        case.check(|cx, v, _| post(cx, &v[..n], v[n]), |v| v[n] == first_best(v));
    });
}

#[test]
fn increasing() {
    for_seeds(|case| {
        let (top, is_strict) = (case.pick(&[30, 200, MAX_VALUE - 2]), case.pick(&[false, true]));
        let mut values = case.draw(60, -top, top);
        values.sort_unstable();
        values.dedup_by(|a, b| is_strict && a == b);
        case.plant(&values, -top, top);
        let post = if is_strict { order::strictly_increasing } else { order::increasing };
        case.check(|cx, v, _| post(cx, v), |v| each_pair(v, |a, b| a < b || (a == b && !is_strict)));
    });
}

#[test]
fn lexicographic_order() {
    for_seeds(|case| {
        let (n, top, is_strict) = (case.pick(&[20, 70]), case.pick(&[1, 4, 1 << 60]), case.pick(&[false, true]));
        // A long common prefix puts the decisive place deep in the sequences.
        let (first, common) = (case.draw(n, 0, top), case.pick(&[n / 2, n - 1, n]));
        let rest = case.pick(&[1, 5]);
        let mut pair = [[&first[..common], &case.draw(rest, 0, top)].concat(), first];
        pair.sort();
        let (split, is_strict) = (pair[0].len(), is_strict && pair[0] != pair[1]);
        case.plant(&pair.concat(), 0, top);
        let post = if is_strict { order::lex_less } else { order::lex_less_eq };
        case.check(
            |cx, v, _| post(cx, &v[..split], &v[split..]),
            |v| if is_strict { v[..split] < v[split..] } else { v[..split] <= v[split..] },
        );
    });
}

#[test]
fn value_precedence() {
    for_seeds(|case| {
        let (n, is_sequence, mut values) = (case.pick(&[25, 70]), case.pick(&[false, true]), vec![0]);
        while values.len() < n {
            let next = (values.iter().max().unwrap() + 1).min(12);
            values.push(case.random.random_range(0..=next + 2).min(next));
        }
        let step = if is_sequence { 1 } else { case.pick(&[-1, 7, 1 << 50]) };
        let chain: Vec<_> = (1..=12).map(|value| step * value).collect();
        case.plant(&values.iter().map(|value| step * value).collect::<Vec<_>>(), chain[11].min(0), chain[11].max(0));
        case.check(
            |cx, v, _| {
                if is_sequence { order::seq_precede_chain(cx, v) } else { order::value_precede_chain(cx, &chain, v) }
            },
            |v| (0..n).all(|at| chain.windows(2).all(|pair| v[at] != pair[1] || v[..at].contains(&pair[0]))),
        );
    });
}

type Set = BTreeSet<i64>;

/// The elements of the sets below, which are more than a word holds.
const ELEMENTS: usize = 70;

impl Case {
    fn draw_set(&mut self) -> Set {
        let density = self.pick(&[0.1, 0.5, 0.9]);
        (0..ELEMENTS as i64).filter(|_| self.random.random_bool(density)).collect()
    }

    /// [`check`](Self::check) on `sets`, and on the integers that were planted before.
    fn check_sets(
        &mut self,
        sets: &[Set],
        post: impl Fn(&mut Poster<'_>, &[SetView], &[IntView]),
        holds: impl Fn(&[Set], &[i64]) -> bool,
    ) {
        let ints = self.xs.len();
        for set in sets {
            self.plant(&(0..ELEMENTS as i64).map(|element| set.contains(&element).into()).collect::<Vec<_>>(), 0, 1);
        }
        let make = |cx: &mut Poster<'_>, bits: &[IntView]| {
            let members: Vec<_> = (0..).zip(bits).map(|(element, bit)| (element, cx.bool_view(bit.ge(1)))).collect();
            let set = SetView::from_parts(members, cx.new_int(0..=ELEMENTS as i64));
            set.post_size(&mut cx.unguarded());
            set
        };
        let read = |bits: &[i64]| (0..).zip(bits).filter(|it| *it.1 == 1).map(|it| it.0).collect();
        self.check(
            |cx, v, _| {
                let views: Vec<_> = v[ints..].chunks(ELEMENTS).map(|bits| make(cx, bits)).collect();
                post(cx, &views, &v[..ints]);
            },
            |v| holds(&v[ints..].chunks(ELEMENTS).map(read).collect::<Vec<Set>>(), &v[..ints]),
        );
    }
}

/// Runs `test` on each of `rules` with a few seeds.
fn for_rules<T: Copy>(rules: &[T], test: impl Fn(&mut Case, T)) {
    let turn = std::cell::Cell::new(0);
    for_seeds(|case| test(case, rules[turn.replace(turn.get() + 1) * rules.len() / 16]));
}

#[test]
fn set_operations() {
    type Operation = (fn(&mut Poster<'_>, &SetView, &SetView, &SetView), fn(&Set, &Set) -> Set);
    let operations: [Operation; 4] = [
        (set::union, |a, b| a | b),
        (set::intersection, |a, b| a & b),
        (set::difference, |a, b| a - b),
        (set::symmetric_difference, |a, b| a ^ b),
    ];
    for_rules(&operations, |case, (post, apply)| {
        let (a, b) = (case.draw_set(), case.draw_set());
        let result = apply(&a, &b);
        case.check_sets(&[a, b, result], |cx, s, _| post(cx, &s[0], &s[1], &s[2]), |s, _| apply(&s[0], &s[1]) == s[2]);
    });
}

#[test]
fn set_relations() {
    type Relation = (fn(&mut Poster<'_>, &SetView, &SetView), fn(&Set, &Set) -> bool);
    let relations: [Relation; 5] = [
        (set::subset, Set::is_subset),
        (set::not_subset, |a, b| !a.is_subset(b)),
        (set::differs, Set::ne),
        (set::less, Set::lt),
        (set::less_eq, Set::le),
    ];
    for_rules(&relations, |case, (post, holds)| {
        // They differ in one late element, so that the relation hangs on it.
        let (a, element) = (case.draw_set(), case.random.random_range(40..ELEMENTS as i64));
        let b = &a ^ &Set::from([element]);
        let sets = if holds(&a, &b) { [a, b] } else { [b, a] };
        case.check_sets(&sets, |cx, s, _| post(cx, &s[0], &s[1]), |s, _| holds(&s[0], &s[1]));
    });
}

#[test]
fn shared_elements() {
    for_seeds(|case| {
        let sets = [case.draw_set(), case.draw_set()];
        let limit = (&sets[0] & &sets[1]).len();
        let post = |cx: &mut Poster<'_>, s: &[SetView], _: &[IntView]| set::share_at_most(cx, &s[0], &s[1], limit);
        case.check_sets(&sets, post, |s, _| (&s[0] & &s[1]).len() <= limit);
    });
}

#[test]
fn sets_with_integers() {
    for_seeds(|case| {
        let homes = case.draw(ELEMENTS, 0, 2);
        let items = |homes: &[i64], home| (0..).zip(homes).filter(|it| *it.1 == home).map(|it| it.0).collect::<Set>();
        let sets = [0, 1, 2].map(|home| items(&homes, home));
        let weights: Vec<_> = (0..ELEMENTS as i64).map(|element| (element, 30 - element)).collect();
        let measures = |s: &[Set]| Some([*s[0].first()?, *s[1].last()?, s[2].iter().map(|it| 30 - it).sum()]);
        case.plant(&measures(&sets).unwrap(), -1000, 1000);
        case.plant(&homes, 0, 2);
        let post = |cx: &mut Poster<'_>, s: &[SetView], x: &[IntView]| {
            set::min(cx, &s[0], x[0]);
            set::max(cx, &s[1], x[1]);
            set::weighted_sum(cx, &s[2], &weights, x[2]).unwrap();
            set::channel(cx, &x[3..], s);
            set::partition(cx, s, &SetView::constant(&(0..ELEMENTS as i64).into()));
        };
        case.check_sets(&sets, post, |s, x| {
            measures(s).is_some_and(|it| it == x[..3]) && s == [0, 1, 2].map(|home| items(&x[3..], home))
        });
    });
}
