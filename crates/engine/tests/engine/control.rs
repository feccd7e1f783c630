//! When propagators run, and when they do not.

use std::sync::mpsc;

use conche_engine::{
    BoolView, Conflict, Context, Engine, FAR, Halt, Inequalities, IntView, Level, Propagator, Setup, Status, Store,
    Trigger, schedulers,
};

use crate::rules::Precedes;

/// Calls a closure whenever `x` changes as the trigger says.
struct Watch<F>(IntView, Trigger, Level, F);

impl<F: FnMut(&Context<'_>) -> Status + Send + 'static> Propagator for Watch<F> {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on(self.0, self.1);
    }

    fn level(&self) -> Level {
        self.2
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        Ok(self.3(cx))
    }
}

/// An engine at its fixpoint with one variable in `0..=9`, and a channel on which each watcher sends its place.
fn watched(watchers: &[(Trigger, Level)]) -> (Engine, IntView, mpsc::Receiver<usize>) {
    let (mut engine, (sender, runs)) = (Engine::new(), mpsc::channel());
    let x = engine.poster().new_int(0..=9);
    for (place, &(trigger, level)) in watchers.iter().enumerate() {
        let sender = sender.clone();
        engine.poster().add(Watch(x, trigger, level, move |cx: &Context<'_>| {
            sender.send(place).unwrap();
            Status::entailed_if(cx.min(x) == 5)
        }));
    }
    engine.propagate().unwrap();
    assert_eq!(runs.try_iter().count(), watchers.len(), "each has a first run");
    (engine, x, runs)
}

#[test]
fn an_event_wakes_its_subscribers_by_priority() {
    let (mut engine, x, runs) = watched(&[
        (Trigger::Fixed, Level::Heavy),
        (Trigger::Min, Level::Quadratic),
        (Trigger::Max, Level::Linear),
        (Trigger::Bounds, Level::Tuples),
        (Trigger::Domain, Level::Immediate),
    ]);
    for (atom, woken) in
        [(x.ne(4), &[4][..]), (x.ge(2), &[4, 3, 1]), (x.le(7), &[4, 3, 2]), (x.eq(3), &[4, 3, 2, 1, 0])]
    {
        engine.decide(atom);
        engine.propagate().unwrap();
        assert_eq!(runs.try_iter().collect::<Vec<_>>(), woken, "{atom:?}");
    }
}

#[test]
fn an_entailed_propagator_sleeps_until_backtracking() {
    let (mut engine, x, runs) = watched(&[(Trigger::Min, Level::Linear)]);
    for (level, least, count) in [(0, 5, 1), (1, 6, 0), (1, 7, 0), (0, 6, 1)] {
        engine.backtrack_to(level);
        engine.decide(x.ge(least));
        engine.propagate().unwrap();
        assert_eq!(runs.try_iter().count(), count, "from level {level} to {least}");
    }
}

#[test]
fn a_guarded_propagator_prunes_only_under_its_guard() {
    let mut engine = Engine::new();
    let mut poster = engine.poster();
    let (x, y, z) = (poster.new_int(3..=9), poster.new_int(0..=6), poster.new_int(0..=9));
    poster.when(z.ge(5)).add(Precedes { x, y, level: Level::Linear });
    engine.propagate().unwrap();
    for (atom, bounds) in [(z.le(4), (9, 0)), (z.ne(5), (9, 0)), (z.ge(7), (6, 3))] {
        engine.decide(atom);
        engine.propagate().unwrap();
        assert_eq!((engine.max(x), engine.min(y)), bounds, "{atom:?}");
        engine.backtrack_to(0);
    }
}

/// In `x < y < x` the bounds creep towards each other, a step at a time.
#[test]
fn an_interrupted_propagation_goes_on_where_it_stopped() {
    for name in schedulers::NAMES {
        let mut engine = Engine::with_scheduler(schedulers::by_name(name).unwrap());
        let mut flag = Some(engine.stop_flag().clone());
        let mut poster = engine.poster();
        let (x, y) = (poster.new_int(0..=10_000), poster.new_int(0..=10_000));
        poster.add(Precedes { x: x + 1, y, level: Level::Linear });
        poster.add(Precedes { x: y + 1, y: x, level: Level::Linear });
        poster.add(Watch(x, Trigger::Min, Level::Immediate, move |cx: &Context<'_>| {
            flag.take_if(|_| cx.min(x) >= 100).iter().for_each(|flag| flag.raise());
            Status::Fixpoint
        }));
        assert_eq!(engine.propagate(), Err(Halt::Interrupted), "{name}");
        assert!((100..1000).contains(&engine.min(x)) && !engine.has_failed(), "{name}");
        engine.stop_flag().lower();
        assert_eq!(engine.propagate(), Err(Halt::Conflict), "{name}");
    }
}

#[test]
fn the_clauses_hear_of_a_cycle_that_is_found_at_the_last_event() {
    /// `x >= least`, reached a step at a time, and `b -> x < x`.
    struct Climb {
        x: IntView,
        least: i64,
        b: BoolView,
    }
    impl Propagator for Climb {
        fn setup(&mut self, cx: &mut Setup<'_>) {
            cx.on_each(&[self.x, self.b.int()], Trigger::Min);
        }

        fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
            if cx.is_true(self.b) {
                return Err(cx.fail(0));
            }
            cx.set_min(self.x, (cx.min(self.x) + 1).min(self.least), 0)?;
            Ok(if cx.min(self.x) < self.least { Status::Again } else { Status::Fixpoint })
        }

        fn inequalities(&self, _: &Store, rows: &mut Inequalities) {
            rows.push_at_most([self.b.atom()], self.x + 1, self.x);
        }
    }
    for name in schedulers::NAMES {
        let finds_cycle = |least: &i64| {
            let mut engine = Engine::with_scheduler(schedulers::by_name(name).unwrap());
            let mut poster = engine.poster();
            let (x, b, other) = (poster.new_int(0..=10_000), poster.new_bool(), poster.new_bool());
            poster.add(Climb { x, least: *least, b });
            poster.clause([b.atom(), other.atom()]);
            engine.propagate().unwrap();
            assert_eq!(engine.is_false(b), engine.is_true(other), "{name}, {least}");
            engine.is_false(b)
        };
        assert!((1..1000).contains(&(0..1000).filter(finds_cycle).count()), "{name}");
    }
}

#[test]
fn only_far_values_meet_the_stand_in_for_infinity() {
    for (least, is_met) in [(1 << 40, false), (FAR, true), (i64::MAX, true)] {
        let mut engine = Engine::new();
        let mut poster = engine.poster();
        let (x, y) = (poster.new_int(0..), poster.new_int(..));
        poster.add(Precedes { x, y, level: Level::Linear });
        poster.clause([x.ge(least)]);
        assert_eq!((engine.propagate().is_ok(), engine.met_invented_bound()), (least < i64::MAX, is_met), "{least}");
    }
}
