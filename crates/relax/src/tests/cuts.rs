//! Each kind of cut is made, and no solution breaks one.

use conche_engine::{Engine, IntView};
use rand::Rng;

use super::{Random, dot, holds, points, random};
use crate::column::{Origin, Range};
use crate::lp::Role;
use crate::{CutKinds, Effort, Loads, Program, Relaxation, Sum, Tier, Usage};

/// Writes a program on variables with these ranges, and gives the points that are its solutions.
type Write = fn(&mut Random, &mut Program<'_>, &[IntView], &[Range]) -> Vec<Vec<i64>>;

fn sum(weights: &[i64], vars: &[IntView]) -> Sum {
    weights.iter().zip(vars).map(|(&weight, &x)| Sum::from(x) * weight).sum()
}

/// Returns the number of cuts.
fn check(seed: u64, kinds: CutKinds, ranges: &[Range], write: Write) -> u64 {
    let (random, mut engine) = (&mut random(seed), Engine::new());
    let vars: Vec<IntView> = ranges.iter().map(|range| engine.poster().new_int(range.0..=range.1)).collect();
    let handle = engine.poster().add_on_demand(Relaxation::default());
    engine.propagate().unwrap();
    let mut program = Program::new(&engine, &[]);
    let solutions = write(random, &mut program, &vars, ranges);
    let program = program.finish();
    let outcome = engine.run_on_demand(handle, |relaxation, cx| {
        relaxation.load(program);
        (0..6).try_for_each(|_| relaxation.solve(cx, Effort { work: 1 << 24, cuts: kinds }).map(drop))
    });
    assert!(outcome.is_ok() || solutions.is_empty(), "seed {seed}");
    let relaxation = engine.on_demand(handle);
    let lp = relaxation.lp();
    for point in &solutions {
        let value = |column: u32| match lp.columns[column as usize].origin {
            Origin::Int(x) => point[x.var().index() - 1],
            Origin::Atom(atom) => holds(atom, point).into(),
            Origin::Auxiliary => unreachable!("no program here has one"),
        };
        for row in lp.entries.iter().map(|entry| &entry.row) {
            let activity: i64 = row.terms.iter().map(|&(column, weight)| weight * value(column)).sum();
            let is_kept = row.inequalities().all(|(sign, limit)| sign * activity <= limit);
            assert!(is_kept, "seed {seed}: {point:?} breaks {row:?}");
        }
    }
    relaxation.statistics().cuts
}

/// The last variable is the objective. Its range is so wide that reduced costs fix nothing.
const OBJECTIVE: Range = (-1_000_000, 1_000_000);

fn rows(random: &mut Random, program: &mut Program<'_>, vars: &[IntView], ranges: &[Range]) -> Vec<Vec<i64>> {
    let count = vars.len() - 1;
    let mut solutions = points(&ranges[..count]);
    let (min, max) = [(1, 1), (1, 30), (-12, 12)][random.random_range(0..3)];
    for _ in 0..if max == 1 { 12 } else { random.random_range(1..5) } {
        let pair = [(); 2].map(|()| random.random_range(0..count));
        let weights: Vec<i64> = (0..count)
            .map(|place| random.random_range(min..=max) * i64::from(pair.contains(&place) || max > 1))
            .collect();
        let mut values: Vec<i64> = solutions.iter().map(|point| dot(&weights, point)).collect();
        values.sort_unstable();
        let limit = (values[values.len() * 2 / 3] + random.random_range(0..=max / 4)).max(max.min(1));
        program.at_most_zero(
            &(sum(&weights, vars) - limit),
            if random.random_bool(0.8) { Tier::Core } else { Tier::Lazy },
        );
        solutions.retain(|point| dot(&weights, point) <= limit);
    }
    let costs: Vec<i64> = (0..count).map(|_| random.random_range(-14..-7)).collect();
    program.minimize(vars[count], &(sum(&costs, vars) + Sum::from(vars[0].ge(1)) * 15 + Sum::from(vars[1].eq(0)) * -9));
    solutions
}

#[test]
fn general_cuts_keep_every_solution() {
    for kinds in
        [CutKinds::MIR, CutKinds::GOMORY, CutKinds::COVER, CutKinds::CLIQUE, CutKinds::ZERO_HALF, CutKinds::ALL]
    {
        let ranges = |seed: u64| {
            let wide = if seed.is_multiple_of(2) { [(0, 1); 2] } else { [(0, 5), (-2, 2)] };
            [&wide[..], &[(0, 1), (0, 1), (0, 1), (0, 1), (4, 5), OBJECTIVE]].concat()
        };
        let cuts: u64 = (0..400).map(|seed| check(seed, kinds, &ranges(seed), rows)).sum();
        assert!(cuts >= 10, "{kinds:?} made only {cuts} cuts");
    }
}

#[test]
fn shedding_frees_cuts_and_keeps_the_value() {
    let ranges = [&[(0, 1); 7][..], &[OBJECTIVE]].concat();
    let mut freed = 0;
    for seed in 0..200 {
        let (random, mut engine) = (&mut random(seed), Engine::new());
        let vars: Vec<IntView> = ranges.iter().map(|range| engine.poster().new_int(range.0..=range.1)).collect();
        let handle = engine.poster().add_on_demand(Relaxation::default());
        engine.propagate().unwrap();
        let mut program = Program::new(&engine, &[]);
        rows(random, &mut program, &vars, &ranges);
        let program = program.finish();
        let outcome = engine.run_on_demand(handle, |relaxation, cx| {
            relaxation.load(program);
            for cuts in [CutKinds::ALL, CutKinds::ALL, CutKinds::ALL, CutKinds::NONE] {
                relaxation.solve(cx, Effort { work: 1 << 24, cuts })?;
            }
            let cuts_of = |relaxation: &Relaxation| {
                relaxation.lp().entries.iter().filter(|entry| entry.role == Role::Cut).count()
            };
            let (value, cuts) = (relaxation.value(), cuts_of(relaxation));
            relaxation.shed_cuts();
            freed += cuts - cuts_of(relaxation);
            relaxation.solve(cx, Effort { work: 1 << 24, cuts: CutKinds::NONE })?;
            Ok(relaxation.value() - value)
        });
        assert!(outcome.is_ok_and(|change| change > -1e-6), "seed {seed}");
    }
    assert!(freed > 0);
}

/// Six nodes. Either they may be left out, or two are depots and the others have demands.
fn tours(random: &mut Random, program: &mut Program<'_>, vars: &[IntView], ranges: &[Range]) -> Vec<Vec<i64>> {
    const NODES: usize = 6;

    let has_loops = random.random_bool(0.4);
    let arcs: Vec<_> =
        (0..NODES * NODES).map(|pair| (pair / NODES, pair % NODES)).filter(|arc| has_loops || arc.0 != arc.1).collect();
    let arcs: Vec<_> = arcs.into_iter().map(|(tail, head)| (tail, head, vars[tail].eq(head as i64))).collect();
    for node in 0..NODES {
        for end in [|arc: &(usize, usize, _)| arc.0, |arc: &(usize, usize, _)| arc.1] {
            program.zero(&(arcs.iter().filter(|arc| end(arc) == node).map(|arc| arc.2).sum::<Sum>() - 1), Tier::Core);
        }
    }
    let demands: Vec<Option<i64>> = (0..NODES).map(|node| (node >= 2).then(|| random.random_range(1..5))).collect();
    let capacity = if has_loops { 100 } else { random.random_range(5..10) };
    program.circuit(NODES, &arcs, Some(Loads::new(demands.clone(), capacity)));
    program.minimize(vars[NODES], &arcs.iter().map(|arc| Sum::from(arc.2) * random.random_range(1..50)).sum());

    let mut solutions = points(&ranges[..NODES]);
    solutions.retain(|next| {
        let visited: Vec<usize> = (0..NODES).filter(|&node| next[node] != node as i64).collect();
        let Some(&first) = visited.first() else { return has_loops };
        let (mut at, mut load) = (first, 0);
        let is_cycle = (1..=visited.len()).all(|step| {
            at = next[at] as usize;
            load = demands[at].map_or(0, |demand| load + demand);
            load <= capacity && (at == first) == (step == visited.len())
        });
        is_cycle && (has_loops || visited.len() == NODES)
    });
    solutions
}

#[test]
fn routing_cuts_keep_every_tour() {
    let ranges = [&[(0, 5); 6][..], &[OBJECTIVE]].concat();
    let cuts: u64 = (0..60).map(|seed| check(seed, CutKinds::ROUTING, &ranges, tours)).sum();
    assert!(cuts >= 40, "only {cuts} cuts");
}

/// Four starts, and then whether each task is present.
fn schedules(random: &mut Random, program: &mut Program<'_>, vars: &[IntView], ranges: &[Range]) -> Vec<Vec<i64>> {
    let capacity = random.random_range(1..4);
    let usage = |task: usize| {
        let (duration, demand) = (random.random_range(0..5), random.random_range(1..=capacity));
        Usage { start: vars[task], duration, demand, presence: vars[4 + task].ge(1) }
    };
    let tasks: Vec<Usage> = (0..4).map(usage).collect();
    program.resource(&tasks, capacity);
    program.minimize(vars[8], &sum(&[3, 2, 1, 2, -9, -9, -9, -9], vars));
    let mut solutions = points(&ranges[..8]);
    solutions.retain(|point| {
        let is_running = |task: usize, time| {
            point[4 + task] == 1 && (point[task]..point[task] + tasks[task].duration).contains(&time)
        };
        (-2..12).all(|time| {
            (0..4).filter(|&task| is_running(task, time)).map(|task| tasks[task].demand).sum::<i64>() <= capacity
        })
    });
    solutions
}

#[test]
fn scheduling_cuts_keep_every_schedule() {
    let ranges = [(0, 6), (-1, 4), (1, 3), (0, 2), (1, 1), (1, 1), (0, 1), (0, 1), OBJECTIVE];
    let cuts: u64 = (0..150).map(|seed| check(seed, CutKinds::SCHEDULING, &ranges, schedules)).sum();
    assert!(cuts >= 50, "only {cuts} cuts");
}
