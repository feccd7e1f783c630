//! Checking a constraint against its definition.

use std::collections::BTreeSet;

use conche_engine::{Atom, Engine, IntView, Poster, Store};
use rand::Rng;

use crate::case::{Arguments, all_views, any_tuple, snapshot};
use crate::explanation::{self, satisfies};
use crate::random::{Random, open_atom, run_case};
use crate::{Consistency, Shape};

const DIVES: usize = 8;
/// A node of a dive with at most this many assignments left is searched to the end.
const SEARCHED_SIZE: u64 = 24;
/// How many values of the auxiliary variables are kept for each solution.
const COMPLETIONS: usize = 32;

/// Checks that what `post` adds is the constraint that `definition` states on the values of the arguments.
///
/// Arguments have holes, signs, offsets and every representation; some are constants, repeats, or slots of atoms.
/// A third of the cases post under a guard. Along random dives, it checks that:
/// - no solution is lost and none is invented, even below a claim of entailment (auxiliary variables are searched);
/// - `consistency` holds, and a fresh run of every propagator changes nothing;
/// - each [inequality](conche_engine::Propagator::inequalities) and [case](conche_engine::Propagator::cases) that a
///   propagator states is true of every solution, and so is what the engine concludes from them;
/// - backtracking restores the domains;
/// - the reason of each change, weakened bound and conflict held earlier, and implies it.
///
/// # Panics
/// On the first case that fails, with its seed, its domains and its decisions.
pub fn check(
    shape: Shape,
    post: impl Fn(&mut Poster<'_>, &[IntView]),
    definition: impl Fn(&[i64]) -> bool,
    consistency: Consistency,
) {
    for seed in shape.first_seed..shape.first_seed + shape.cases {
        run_case(seed, |random, story| {
            let mut engine = Engine::new();
            engine.set_logging(random.random_ratio(3, 4));
            let mut poster = engine.poster();
            let arguments = Arguments::draw(&shape, random, &mut poster);
            let guard = if random.random_ratio(1, 3) { poster.new_bool().atom() } else { Atom::TRUE };
            story.push(format!("arguments {:?}, guard {guard:?}, domains {:?}", arguments.views, &*poster as &Store));
            let given = all_views(&poster);
            let expected = brute_force(&poster, &arguments.views, guard, &definition);
            post(&mut poster.when(guard), &arguments.views);
            let consistency = if arguments.aliased { Consistency::Check } else { consistency };
            let (xs, definition) = (arguments.views, &definition);
            Case { engine, random, story, xs, given, guard, expected, definition, consistency }.run();
        });
    }
}

/// The assignments of all the variables of `store` in which the guard is false or the definition holds.
fn brute_force(store: &Store, xs: &[IntView], guard: Atom, definition: &dyn Fn(&[i64]) -> bool) -> Vec<Vec<i64>> {
    let choices = |var| if store.atom_behind(var).is_some() { vec![0] } else { store.values(var.view()).collect() };
    let mut solutions = Vec::new();
    any_tuple(&store.vars().map(choices).collect::<Vec<_>>(), |tuple| {
        let mut assignment = tuple.to_vec();
        for (var, atom) in store.vars().filter_map(|var| Some((var, store.atom_behind(var)?))) {
            assignment[var.index()] = i64::from(satisfies(tuple, atom));
        }
        let values: Vec<i64> = xs.iter().map(|x| x.apply(assignment[x.var().index()])).collect();
        if !satisfies(&assignment, guard) || definition(&values) {
            solutions.push(assignment);
        }
        false
    });
    solutions
}

struct Case<'a> {
    engine: Engine,
    random: &'a mut Random,
    story: &'a mut Vec<String>,
    xs: Vec<IntView>,
    /// The variables that were made before posting.
    given: Vec<IntView>,
    guard: Atom,
    expected: Vec<Vec<i64>>,
    definition: &'a dyn Fn(&[i64]) -> bool,
    consistency: Consistency,
}

impl Case<'_> {
    fn run(mut self) {
        if self.engine.propagate().is_err() {
            return assert!(self.expected.is_empty(), "a solution is lost at the root: {:?}", self.expected[0]);
        }
        self.verify_fixpoint();
        let solutions = self.verify_subtree(&[]);
        let views = all_views(&self.engine);
        // For each level: the domains before it, its atoms, and their moments.
        let (mut snapshots, mut path, mut moments) = (Vec::new(), Vec::<Vec<Atom>>::new(), Vec::<Vec<_>>::new());
        for _ in 0..DIVES {
            while let Some(first) = self.next_decision(&views) {
                snapshots.push(snapshot(&self.engine));
                let (mut atoms, mut when) = (vec![first], vec![self.engine.now()]);
                self.engine.decide(first);
                // Several changes at once reach what single ones do not.
                while self.random.random_ratio(1, 3)
                    && let Some(atom) = open_atom(self.random, &self.engine, &views)
                {
                    atoms.push(atom);
                    when.push(self.engine.now());
                    self.engine.deduce(atom).expect("the atom is open");
                }
                self.story.push(format!("level {}: {atoms:?}", self.engine.level()));
                path.push(atoms);
                moments.push(when);
                if !self.verify_node(&path.concat(), &solutions) {
                    break;
                }
            }
            explanation::verify(&mut self.engine, &solutions, &moments.concat());
            if path.is_empty() {
                return;
            }
            let level = self.random.random_range(0..path.len()) * usize::from(self.random.random::<bool>());
            self.engine.backtrack_to(level);
            assert_eq!(snapshot(&self.engine), snapshots[level], "backtracking did not restore the domains");
            snapshots.truncate(level);
            path.truncate(level);
            moments.truncate(level);
        }
    }

    fn next_decision(&mut self, views: &[IntView]) -> Option<Atom> {
        if self.engine.truth(self.guard).is_none() && self.random.random_ratio(1, 3) {
            return Some(self.guard);
        }
        open_atom(self.random, &self.engine, views)
    }

    /// Propagates, and tells whether the dive can go on.
    fn verify_node(&mut self, path: &[Atom], solutions: &[Vec<i64>]) -> bool {
        let alive = self.engine.propagate().is_ok();
        self.verify_kept(path, solutions);
        if alive {
            self.verify_inequalities(solutions);
            if self.random.random_ratio(1, 8) {
                self.verify_reasoning_by_cases(path, solutions);
            }
            self.verify_fixpoint();
            if self.given.iter().map(|&x| self.engine.size(x)).product::<u64>() <= SEARCHED_SIZE {
                self.verify_subtree(path);
            }
        }
        alive
    }

    fn verify_kept(&self, path: &[Atom], solutions: &[Vec<i64>]) {
        for solution in solutions.iter().filter(|solution| path.iter().all(|&atom| satisfies(solution, atom))) {
            let kept = self.engine.vars().all(|var| self.engine.contains(var.view(), solution[var.index()]));
            assert!(!self.engine.has_failed() && kept, "a solution is lost: x0.. = {solution:?}");
        }
    }

    fn verify_inequalities(&mut self, solutions: &[Vec<i64>]) {
        let Self { engine, random, .. } = self;
        let point: Vec<i64> =
            engine.vars().map(|var| random.random_range(engine.min(var.view())..=engine.max(var.view()))).collect();
        for rows in [engine.network().inequalities(), engine.network().cases(&point)] {
            if let Some(solution) = solutions.iter().find(|solution| !rows.admit(solution)) {
                panic!("bad inequality: x0.. = {solution:?} breaks one of {rows:?}");
            }
        }
    }

    /// Raises a random bound, on a level of its own, with a budget that may well run out.
    fn verify_reasoning_by_cases(&mut self, path: &[Atom], solutions: &[Vec<i64>]) {
        let (level, start) = (self.engine.level(), self.engine.now());
        let views = all_views(&self.engine);
        let x = views[self.random.random_range(0..views.len())];
        let x = if self.random.random() { x } else { -x };
        self.engine.decide(Atom::TRUE);
        let _ = self.engine.raise_by_cases(x, 1 << self.random.random_range(8..14));
        self.verify_kept(path, solutions);
        explanation::verify_among(&mut self.engine, solutions, |&moment| moment >= start);
        self.engine.backtrack_to(level);
    }

    fn verify_fixpoint(&mut self) {
        if self.engine.holds(self.guard) {
            self.consistency.verify(&self.engine, &self.xs, self.definition);
        }
        // On a level of its own, so that it cannot repair the state of an incremental propagator.
        let (level, before) = (self.engine.level(), snapshot(&self.engine));
        self.engine.decide(Atom::TRUE);
        let unchanged = self.engine.propagate_afresh().is_ok() && snapshot(&self.engine) == before;
        self.engine.backtrack_to(level);
        assert!(unchanged, "not a fixpoint: a fresh run changes {:?}", &*self.engine as &Store);
    }

    /// Searches below this node, compares with the definition, and returns the solutions over all variables.
    fn verify_subtree(&mut self, path: &[Atom]) -> Vec<Vec<i64>> {
        let (mut solutions, known) = (Vec::new(), self.given.len() + 1);
        self.search(&mut solutions, usize::MAX);
        let found: BTreeSet<&[i64]> = solutions.iter().map(|solution| &solution[..known]).collect();
        let decides_auxiliary = path.iter().any(|atom| atom.var().index() >= known);
        let below = |solution: &&[i64]| decides_auxiliary || path.iter().all(|&atom| satisfies(solution, atom));
        let expected: BTreeSet<&[i64]> = self.expected.iter().map(Vec::as_slice).filter(below).collect();
        if let Some(invented) = found.difference(&expected).next() {
            panic!("a solution is invented: x0.. = {invented:?}");
        }
        if let Some(lost) = expected.difference(&found).next().filter(|_| !decides_auxiliary) {
            panic!("a solution is lost: x0.. = {lost:?}");
        }
        solutions
    }

    /// Appends solutions until there are `limit`.
    fn search(&mut self, solutions: &mut Vec<Vec<i64>>, mut limit: usize) {
        let atom = open_atom(self.random, &self.engine, &self.given).or_else(|| {
            limit = limit.min(solutions.len() + COMPLETIONS);
            open_atom(self.random, &self.engine, &all_views(&self.engine))
        });
        let Some(atom) = atom else {
            return solutions.push(self.engine.vars().map(|var| self.engine.min(var.view())).collect());
        };
        let level = self.engine.level();
        for branch in [atom, !atom] {
            self.engine.decide(branch);
            if solutions.len() < limit && self.engine.propagate().is_ok() {
                self.search(solutions, limit);
            }
            self.engine.backtrack_to(level);
        }
    }
}
