//! Each layer's inner loop, and whole solves.
#![allow(missing_docs, reason = "criterion's macros make public items")]

use std::hint::black_box;

use conche::constraints::TableAlgorithm;
use conche::domain::{Bitset, Bucket, Domain, Interval};
use conche::engine::Framework;
use conche::trail::{RevSparseSet, Trail};
use conche::{IntSet, Learner, Model, Options};
use conche_benches::swap::{PAIRS, Part};
use conche_benches::{golomb, job_shop, queens, random_tables};
use criterion::{Criterion, criterion_group, criterion_main};

fn trail(criterion: &mut Criterion) {
    let mut trail = Trail::new();
    let (cells, mut set) = (trail.array([0_i64; 1000]), RevSparseSet::full(&mut trail, 1000));
    criterion.bench_function("trail/cells", |bencher| {
        bencher.iter(|| {
            trail.push_level();
            (0..3000).for_each(|step| trail.set(cells.at(step * 7 % 1000), black_box(step as i64)));
            trail.backtrack_to(0);
        });
    });
    criterion.bench_function("trail/sparse-set", |bencher| {
        bencher.iter(|| {
            trail.push_level();
            (0..1000).for_each(|step| _ = set.remove(&mut trail, black_box(step * 7 % 1000)));
            trail.backtrack_to(0);
        });
    });
}

fn punch_and_scan<D: Domain>(criterion: &mut Criterion, name: &str, make: fn(&mut Trail, &IntSet) -> D) {
    let mut trail = Trail::new();
    let mut domain = make(&mut trail, &(0..500).into());
    criterion.bench_function(name, |bencher| {
        bencher.iter(|| {
            trail.push_level();
            (0..250).for_each(|step| domain.remove(&mut trail, black_box(step * 7 % 500)));
            domain.remove_below(&mut trail, 100);
            black_box((domain.values(&trail).sum::<i64>(), domain.size(&trail)));
            trail.backtrack_to(0);
        });
    });
}

fn domains(criterion: &mut Criterion) {
    punch_and_scan(criterion, "domain/interval", Interval::new);
    punch_and_scan(criterion, "domain/bitset", Bitset::new);
    punch_and_scan(criterion, "domain/bucket", Bucket::new);
}

fn solve(criterion: &mut Criterion, name: &str, model: &Model, options: Options) {
    let run = || model.solver_with(options.clone()).expect("the model is sound").into_solutions().count();
    criterion.bench_function(name, |bencher| bencher.iter(run));
}

/// What each mechanism of the engine is worth: the same search with one switched off.
fn engine(criterion: &mut Criterion) {
    type Switch = fn(&mut Framework);
    let switches: [(&str, Switch); 6] = [
        ("default", |_| {}),
        ("constraint-directed", |it| it.event_directed = false),
        ("wake-the-cause", |it| it.skip_cause = false),
        ("wake-on-any-event", |it| it.subscribe_by_kind = false),
        ("keep-entailed", |it| it.disconnect_entailed = false),
        ("unmerged", |it| it.merge_events = false),
    ];
    for (name, switch) in switches {
        let mut framework = Framework::default();
        switch(&mut framework);
        solve(
            criterion,
            &format!("engine/{name}"),
            &golomb(8),
            Options::new().learner(Learner::None).framework(framework),
        );
    }
}

fn solves(criterion: &mut Criterion) {
    let plain = || Options::new().learner(Learner::None);
    solve(criterion, "solve/queens-9", &queens(9), plain());
    solve(criterion, "solve/golomb-8-clauses", &golomb(8), Options::new().learner(Learner::Clauses));
    solve(criterion, "solve/job-shop-8-free", &job_shop(8, 1), Options::new().free_search(true));
    solve(criterion, "solve/tables-compact", &random_tables(TableAlgorithm::CompactTable, 1), plain());
    solve(criterion, "solve/tables-ac4", &random_tables(TableAlgorithm::Ac4, 1), plain());
}

/// What it costs to bring one's own part. `cargo xtask bench swap` compares the two sides of each pair.
fn swaps(criterion: &mut Criterion) {
    for (name, list) in PAIRS {
        assert_eq!(list(Part::Outside), list(Part::BuiltIn), "the two {name}s search different trees");
        for (side, part) in [("built-in", Part::BuiltIn), ("outside", Part::Outside)] {
            criterion.bench_function(&format!("swap-{name}-{side}"), |bencher| bencher.iter(|| list(part)));
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(20).warm_up_time(std::time::Duration::from_millis(300)).measurement_time(std::time::Duration::from_secs(1));
    targets = trail, domains, engine, solves, swaps
}
criterion_main!(benches);
