//! Whatever the duals are, no solution is lost, and each reason implies its change.

use conche_engine::{Change, Conflict, Context, Engine, IntView, Moment, Past, Propagator, Reason, Setup, Status};
use rand::Rng;

use super::{Random, dot, holds, points, random};
use crate::column::{Column, Origin};
use crate::combination::Combination;
use crate::deduction::Deductions;
use crate::row::{Draft, Row};

#[derive(Default)]
struct Explainer(Deductions);

impl Propagator for Explainer {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.0 = Deductions::new(cx.trail_mut());
    }

    fn propagate(&mut self, _: &mut Context<'_>) -> Result<Status, Conflict> {
        Ok(Status::Fixpoint)
    }

    fn explain(&self, change: Change, _: &Past<'_>, reason: &mut Reason) {
        self.0.explain(change, reason);
    }
}

fn any_dual(random: &mut Random) -> f64 {
    const CORRUPT: [f64; 9] =
        [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e300, -1e300, 1e-300, 1e17, -3e18, f64::MAX];

    match random.random_range(0..12) {
        0 => CORRUPT[random.random_range(0..CORRUPT.len())],
        1..4 => 0.0,
        _ => random.random_range(-1.5..1.5),
    }
}

#[test]
fn random_and_corrupt_duals_cost_no_solution() {
    let (mut changes, mut failures) = (0, 0);
    for seed in 0..6000 {
        let random = &mut random(seed);
        let mut ranges: Vec<_> = (0..4).map(|_| (random.random_range(-2..=0), random.random_range(1..=2))).collect();
        ranges.push((-20, 20));
        let mut engine = Engine::new();
        let vars: Vec<IntView> = ranges.iter().map(|range| engine.poster().new_int(range.0..=range.1)).collect();
        let handle = engine.poster().add_on_demand(Explainer::default());
        engine.set_logging(true);
        engine.propagate().unwrap();

        // The columns are three variables and an atom of the fourth. The fifth is the objective.
        let mut columns: Vec<_> = (0..3).map(|place| Column::new(Origin::Int(vars[place]), ranges[place])).collect();
        columns.push(Column::new(Origin::Atom(vars[3].eq(0)), (0, 1)));
        let of_columns = |point: &[i64]| [point[0], point[1], point[2], (point[3] == 0).into()];
        let mut draw = |_| [(); 4].map(|()| random.random_range(-4..=4));
        let (costs, weights): (_, Vec<[i64; 4]>) = (draw(0), (0..3).map(draw).collect());
        let (limits, offset) = ([(); 3].map(|()| random.random_range(-2..=4)), random.random_range(-3..=3));
        columns.iter_mut().zip(costs).for_each(|(column, cost)| column.cost = cost);
        let row = |(weights, limit): (&[i64; 4], i64)| {
            let mut draft = Draft::default();
            (0..).zip(weights).for_each(|(column, &weight)| draft.add_term(column, weight.into(), 1));
            draft.between(Some((limit - 6).into()), Some(limit.into()), &columns)
        };
        let rows: Vec<Row> = weights.iter().zip(limits).filter_map(row).collect();
        let mut solutions = points(&ranges[..4]);
        solutions.retain(|point| {
            weights.iter().zip(limits).all(|(row, limit)| (limit - 6..=limit).contains(&dot(row, &of_columns(point))))
        });
        solutions.iter_mut().for_each(|point| point.push(dot(&costs, &of_columns(point)) + offset));

        engine.decide(vars[4].le(random.random_range(-8..8)));
        for x in &vars[..4] {
            let value = random.random_range(-1..=1);
            let atom = [x.ge(value), x.le(value), x.ne(0), x.eq(0)][random.random_range(0..4)];
            if random.random_bool(0.6) && engine.truth(atom).is_none() {
                engine.decide(atom);
            }
        }
        columns.iter_mut().for_each(|column| column.bounds = column.origin.range(&engine));
        let duals: Vec<f64> = rows.iter().map(|_| any_dual(random)).collect();
        let (mut combination, offset) = (Combination::default(), random.random_bool(0.7).then_some(offset));
        if combination.combine(&columns, rows.iter().zip(duals), offset).is_none() {
            continue;
        }
        let first = engine.now();
        let outcome =
            engine.run_on_demand(handle, |it, cx| it.0.propagate(cx, &combination, &columns, Some(vars[4]), false));

        for moment in engine.moments().filter(|&moment| moment >= first).collect::<Vec<Moment>>() {
            let (fact, mut reason) = (engine.fact_at(moment), Vec::new());
            engine.explain(fact, &mut reason);
            let is_implied =
                |point: &Vec<i64>| holds(fact.atom(), point) || !reason.iter().all(|it| holds(it.atom(), point));
            assert!(solutions.iter().all(is_implied), "seed {seed}: {reason:?} do not imply {fact:?}");
            changes += 1;
        }
        if outcome.is_err() {
            let mut reason = Vec::new();
            engine.explain_conflict(&mut reason);
            assert!(!solutions.iter().any(|point| reason.iter().all(|it| holds(it.atom(), point))), "seed {seed}");
            failures += 1;
        }
    }
    assert!(changes > 1000 && failures > 200, "only {changes} changes and {failures} failures were checked");
}
