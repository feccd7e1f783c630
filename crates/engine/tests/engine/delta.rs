//! The removed values that a propagator is told of, against the domains.

use std::collections::BTreeSet;
use std::sync::mpsc::{self, Sender};

use conche_engine::{Conflict, Context, Delta, Engine, IntView, Notice, Propagator, Setup, Status, Trigger};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Sends each removed value, as it is notified or when it runs.
struct Reporter {
    x: IntView,
    delta: Option<Delta>,
    is_eager: bool,
    out: Sender<i64>,
}

impl Propagator for Reporter {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.advise(self.x, Trigger::Domain, 0);
        self.delta = Some(cx.delta(self.x));
    }

    fn notify(&mut self, cx: &mut Notice<'_>, _: usize) -> bool {
        if self.is_eager {
            cx.removed(self.delta.as_mut().unwrap()).iter().for_each(|value| self.out.send(value).unwrap());
        }
        !self.is_eager
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.removed(self.delta.as_mut().unwrap()).iter().for_each(|value| self.out.send(value).unwrap());
        Ok(Status::Fixpoint)
    }
}

#[test]
fn each_removed_value_is_told_once_on_each_branch() {
    for seed in 0..40 {
        let (mut random, mut engine) = (Xoshiro256PlusPlus::seed_from_u64(seed), Engine::new());
        let (x, (out, told)) = (-engine.poster().new_int(0..=30) + 7, mpsc::channel());
        engine.poster().add(Reporter { x, delta: None, is_eager: seed % 2 == 0, out });
        engine.propagate().unwrap();
        for _ in 0..100 {
            if engine.is_fixed(x) || random.random_bool(0.2) {
                engine.backtrack_to(random.random_range(0..=engine.level()));
                continue;
            }
            let before: BTreeSet<i64> = engine.values(x).collect();
            let value = *before.iter().nth(random.random_range(0..before.len())).unwrap();
            engine.decide([x.ne(value), x.ne(value), x.le(value), x.ge(value), x.eq(value)][random.random_range(0..5)]);
            engine.propagate().unwrap();
            let gone: Vec<i64> = before.into_iter().filter(|&value| !engine.contains(x, value)).collect();
            assert_eq!(told.try_iter().collect::<Vec<_>>(), gone, "seed {seed}");
        }
    }
}
