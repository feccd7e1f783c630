//! The harness: it plants a solution, dives around it, and checks the leaves and the reasons.

use std::collections::BTreeSet;

use conche_constraints::Strength;
use conche_domain::IntSet;
use conche_engine::Representation::{Auto, BoundsOnly, Interval};
use conche_engine::{Atom, Engine, Fact, IntView, Poster};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const SEEDS: u64 = 16;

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

/// The arguments of one constraint, with a solution planted in their domains.
pub(super) struct Case {
    pub(super) random: Xoshiro256PlusPlus,
    engine: Engine,
    pub(super) xs: Vec<IntView>,
    /// The value of each variable of the engine.
    planted: Vec<i64>,
    /// One argument in this many is open.
    pub(super) rarity: u32,
}

impl Case {
    pub(super) fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        *options.choose(&mut self.random).unwrap()
    }

    pub(super) fn draw(&mut self, count: usize, min: i64, max: i64) -> Vec<i64> {
        (0..count).map(|_| self.random.random_range(min..=max)).collect()
    }

    pub(super) fn shuffled(&mut self, count: usize) -> Vec<i64> {
        let mut values: Vec<_> = (0..count as i64).collect();
        values.shuffle(&mut self.random);
        values
    }

    /// Adds arguments that can take `values`, and others in `min..=max`.
    pub(super) fn plant(&mut self, values: &[i64], min: i64, max: i64) {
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
    pub(super) fn check(
        &mut self,
        post: impl Fn(&mut Poster<'_>, &[IntView], Strength),
        holds: impl Fn(&[i64]) -> bool,
    ) {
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

pub(super) fn for_seeds(test: impl Fn(&mut Case)) {
    for seed in 0..SEEDS {
        println!("seed {seed}");
        let (random, rarity) = (Xoshiro256PlusPlus::seed_from_u64(seed), [1, 1, 2, 5][seed as usize % 4]);
        test(&mut Case { random, engine: Engine::new(), xs: Vec::new(), planted: Vec::new(), rarity });
    }
}

/// Runs `test` on each of `rules` with a few seeds.
pub(super) fn for_rules<T: Copy>(rules: &[T], test: impl Fn(&mut Case, T)) {
    let turn = std::cell::Cell::new(0);
    for_seeds(|case| test(case, rules[turn.replace(turn.get() + 1) * rules.len() / SEEDS as usize]));
}
