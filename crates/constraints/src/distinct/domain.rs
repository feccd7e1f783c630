//! All-different by Hall sets: domain consistent (Régin, "A filtering algorithm for constraints of difference").
//!
//! Under a matching, a variable points to those whose value it could take. The strongly connected components that
//! cannot reach a free value are the Hall sets. Domains are words, so with `w` words to a domain the components cost
//! O(n w), and so does each repair of the matching. Fixed variables are left to the value propagator.

use conche_domain::IntSet;
use conche_engine::{Conflict, Context, IntView, Level, Propagator, Setup, Status, Trigger, Why};

use super::matching::Matching;
use crate::bits::{self, Matrix};

pub(super) struct HallSets {
    xs: Box<[IntView]>,
    /// The value that has number 0.
    base: i64,
    except: Vec<u64>,
    matching: Matching,
    /// The open variables that may be in a Hall set, and those that cannot.
    tight: Vec<usize>,
    loose: Vec<usize>,
    search: Components,
    /// The members of the Hall sets found so far, end to end, and their values.
    members: Vec<usize>,
    closed: Vec<u64>,
    sets: Vec<HallSet>,
    set_of: Vec<usize>,
    scratch: Vec<u64>,
}

struct HallSet {
    members: std::ops::Range<usize>,
    why: Option<Why>,
}

/// The state of a depth-first search for components. A variable stands for its matched value.
struct Components {
    unvisited: Vec<u64>,
    /// The visited values that are in no component yet.
    pending: Vec<u64>,
    path: Vec<usize>,
    /// For each depth: what was pending on entry, and what the subtree points to.
    pending_before: Matrix,
    reach: Matrix,
}

impl HallSets {
    /// The most values that it spans.
    pub(super) const WIDEST: i64 = 4096;

    pub(super) fn new(xs: &[IntView], min: i64, max: i64, exceptions: &IntSet) -> Self {
        let (vars, values) = (xs.len(), (max - min + 1) as usize);
        let (empty, list) = (vec![0; values.div_ceil(64)], || Vec::with_capacity(vars));
        let mut except = empty.clone();
        exceptions.iter().for_each(|value| bits::insert(&mut except, (value - min) as usize));
        let (pending_before, reach) = (Matrix::new(vars, values), Matrix::new(vars, values));
        Self {
            xs: xs.into(),
            base: min,
            except,
            matching: Matching::new(vars, values),
            tight: list(),
            loose: list(),
            search: Components {
                unvisited: empty.clone(),
                pending: empty.clone(),
                path: list(),
                pending_before,
                reach,
            },
            members: list(),
            closed: empty.clone(),
            sets: Vec::with_capacity(vars),
            set_of: vec![0; values],
            scratch: empty,
        }
    }

    fn read_domains(&mut self, cx: &Context<'_>) {
        self.tight.clear();
        self.loose.clear();
        for (var, &x) in self.xs.iter().enumerate().filter(|&(_, &x)| !cx.is_fixed(x)) {
            let domain = &mut self.matching.domains[var];
            bits::read_domain(domain, cx, x, self.base);
            if bits::intersects(domain, &self.except) { self.loose.push(var) } else { self.tight.push(var) }
        }
    }

    /// Moves the variables that can reach a free value to `loose`.
    fn release_loose(&mut self) {
        let Matching { domains, free, value_of, .. } = &mut self.matching;
        let mut before = usize::MAX;
        while std::mem::replace(&mut before, self.tight.len()) > self.tight.len() {
            self.tight.retain(|&var| {
                let escapes = bits::intersects(&domains[var], free);
                if escapes {
                    bits::insert(free, value_of[var]);
                    self.loose.push(var);
                }
                !escapes
            });
        }
    }

    /// Finds the components, each after all that it points to.
    fn close_components(&mut self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.search.unvisited.iter_mut().zip(&self.matching.free).for_each(|(word, free)| *word = !free);
        self.search.pending.fill(0);
        self.search.path.clear();
        loop {
            let (Components { unvisited, pending, path, pending_before, reach }, matching) =
                (&mut self.search, &self.matching);
            let ahead = path.last().map_or(&unvisited[..], |&var| &matching.domains[var]);
            if let Some(value) = bits::first_common(ahead, unvisited) {
                pending_before[path.len()].copy_from_slice(pending);
                reach[path.len()].copy_from_slice(&matching.domains[matching.var_of[value]]);
                bits::remove(unvisited, value);
                bits::insert(pending, value);
                path.push(matching.var_of[value]);
                continue;
            }
            if path.pop().is_none() {
                return Ok(());
            }
            let depth = path.len();
            if bits::intersects(&reach[depth], &pending_before[depth]) {
                reach.unite_into_previous(depth);
            } else {
                self.close(cx, depth)?;
            }
        }
    }

    /// Takes the values pending since `depth` as a component. Once pruned, it is a Hall set on its own.
    fn close(&mut self, cx: &mut Context<'_>, depth: usize) -> Result<(), Conflict> {
        let (Components { pending, pending_before, .. }, start) = (&mut self.search, self.members.len());
        bits::subtract(pending, &pending_before[depth]);
        for value in bits::members(pending) {
            self.members.push(self.matching.var_of[value]);
            self.set_of[value] = self.sets.len();
        }
        pending.copy_from_slice(&pending_before[depth]);
        let members = start..self.members.len();
        members.clone().try_for_each(|place| self.remove_closed(cx, self.members[place]))?;
        self.members[start..].iter().for_each(|&var| bits::insert(&mut self.closed, self.matching.value_of[var]));
        self.sets.push(HallSet { members, why: None });
        Ok(())
    }

    fn remove_closed(&mut self, cx: &mut Context<'_>, var: usize) -> Result<(), Conflict> {
        let Self { xs, base, matching, members, closed, sets, set_of, scratch, .. } = self;
        for value in bits::common(&matching.domains[var], closed) {
            let set = &mut sets[set_of[value]];
            let members = &members[set.members.clone()];
            let values = members.iter().map(|&var| matching.value_of[var]);
            let why = *set.why.get_or_insert_with(|| confined(cx, xs, members, values, *base, scratch));
            cx.remove(xs[var], *base + value as i64, why)?;
        }
        Ok(())
    }
}

/// The reason that `members` of `xs` have only `values`, of which there is one at least.
fn confined(
    cx: &mut Context<'_>,
    xs: &[IntView],
    members: &[usize],
    values: impl Iterator<Item = usize>,
    base: i64,
    scratch: &mut [u64],
) -> Why {
    cx.because(|store, reason| {
        scratch.fill(0);
        let (mut min, mut max) = (i64::MAX, i64::MIN);
        for value in values {
            bits::insert(scratch, value);
            (min, max) = (min.min(base + value as i64), max.max(base + value as i64));
        }
        for x in members.iter().map(|&var| xs[var]) {
            reason.extend([x.ge(min), x.le(max)]);
            let between = min.max(store.root_min(x))..=max.min(store.root_max(x));
            let gaps = between.filter(|&value| !bits::contains(scratch, (value - base) as usize));
            reason.extend(gaps.map(|value| x.ne(value)));
        }
    })
}

impl Propagator for HallSets {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.xs, Trigger::Domain);
        cx.reads_back();
    }

    fn level(&self) -> Level {
        Level::Quadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(4 * self.xs.len());
        self.read_domains(cx);
        if !self.matching.repair(&self.tight) {
            // The search started from an unmatched variable, and saw the values of all the others.
            let Matching { reached, value_of, .. } = &self.matching;
            let values = reached[1..].iter().map(|&var| value_of[var]);
            let why = confined(cx, &self.xs, reached, values, self.base, &mut self.scratch);
            return Err(cx.fail(why));
        }
        self.release_loose();
        if !self.tight.is_empty() {
            self.members.clear();
            self.sets.clear();
            self.closed.fill(0);
            self.close_components(cx)?;
            (0..self.loose.len()).try_for_each(|place| self.remove_closed(cx, self.loose[place]))?;
        }
        Ok(Status::Fixpoint)
    }
}
