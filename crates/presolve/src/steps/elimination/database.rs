//! Clauses with the occurrences of each literal: subsumption, strengthening and resolution.

use std::collections::VecDeque;

use crate::clauses::{Clause, Literal};

/// A variable stays if a resolvent would be longer than this, or if it has more pairs of clauses to resolve.
const LONGEST_RESOLVENT: usize = 16;
const MOST_PAIRS: usize = 400;
/// A clause subsumes nothing if each of its variables has more occurrences than this.
const MOST_OCCURRENCES: usize = 200;

/// How a clause is tied to the gate that it is a part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tie {
    /// It stands alone.
    None,
    /// The gate is that this literal implies its clauses. Other variables may be resolved away within it.
    Half(Literal),
    /// The gate is an equivalence. It stays whole unless the variable of this literal goes.
    Whole(Literal),
}

impl Tie {
    /// Whether it belongs to a gate whose result is not `var`.
    fn is_foreign(self, var: u32) -> bool {
        matches!(self, Self::Half(head) | Self::Whole(head) if head / 2 != var)
    }
}

pub(super) struct Entry {
    /// Ascending, and on distinct variables.
    pub(super) literals: Clause,
    /// The index of the constraint that it comes from.
    pub(super) source: u32,
    pub(super) tie: Tie,
    pub(super) is_removed: bool,
    /// A bit for each variable, modulo 64.
    signature: u64,
}

pub(super) struct Database {
    pub(super) entries: Vec<Entry>,
    /// The constraints that had a clause which is always true. Such a one may name a variable that has no clauses.
    pub(super) trimmed: Vec<u32>,
    /// A list may still have clauses that were removed.
    occurrences: Vec<Vec<u32>>,
    /// The clauses that have not yet been tried on the others.
    queue: VecDeque<u32>,
    /// Whether the clauses of each variable have changed since it was last tried.
    pub(super) is_touched: Vec<bool>,
    pub(super) work: usize,
}

/// What one clause does to another.
enum Effect {
    None,
    Subsumes,
    /// Their resolvent is the other one without this literal.
    Removes(Literal),
}

fn effect(small: &[Literal], large: &[Literal]) -> Effect {
    let (mut effect, mut rest) = (Effect::Subsumes, large.iter());
    for &literal in small {
        match rest.find(|&&other| other / 2 >= literal / 2) {
            Some(&other) if other == literal => {}
            Some(&other) if other == literal ^ 1 && matches!(effect, Effect::Subsumes) => {
                effect = Effect::Removes(other)
            }
            _ => return Effect::None,
        }
    }
    effect
}

/// Sorts `literals` and drops repeats. There is no clause if they have both literals of a variable.
fn normalized(mut literals: Clause) -> Option<Clause> {
    literals.sort_unstable();
    literals.dedup();
    literals.windows(2).all(|pair| pair[0] ^ 1 != pair[1]).then_some(literals)
}

impl Database {
    pub(super) fn new(vars: usize) -> Self {
        Self {
            entries: Vec::new(),
            trimmed: Vec::new(),
            occurrences: vec![Vec::new(); 2 * vars],
            queue: VecDeque::new(),
            is_touched: vec![true; vars],
            work: 0,
        }
    }

    /// Adds a clause, and tells whether it did. It does not if the clause is always true.
    pub(super) fn add(&mut self, literals: Clause, source: u32, tie: Tie) -> bool {
        let Some(literals) = normalized(literals) else { return false };
        let number = self.entries.len() as u32;
        literals.iter().for_each(|&literal| self.occurrences[literal as usize].push(number));
        let signature = literals.iter().fold(0, |bits, literal| bits | 1 << (literal / 2 % 64));
        self.entries.push(Entry { literals, source, tie, is_removed: false, signature });
        self.queue.push_back(number);
        true
    }

    fn remove(&mut self, number: u32) {
        let entry = &mut self.entries[number as usize];
        entry.is_removed = true;
        entry.literals.iter().for_each(|&literal| self.is_touched[literal as usize / 2] = true);
    }

    fn clauses_with(&mut self, literal: Literal) -> Clause {
        let list = &mut self.occurrences[literal as usize];
        self.work += list.len();
        list.retain(|&number| !self.entries[number as usize].is_removed);
        list[..].into()
    }

    /// The pairs of clauses that resolve on `var`, or more.
    pub(super) fn pairs(&self, var: usize) -> usize {
        self.occurrences[2 * var].len() * self.occurrences[2 * var + 1].len()
    }

    /// Lets each new clause subsume and strengthen the clauses that stand alone, which includes unit propagation.
    pub(super) fn simplify(&mut self, budget: usize) {
        while self.work < budget
            && let Some(number) = self.queue.pop_front()
        {
            let Entry { ref literals, signature, is_removed, .. } = self.entries[number as usize];
            let count = |&&it: &&Literal| self.occurrences[it as usize].len() + self.occurrences[it as usize ^ 1].len();
            let Some(rarest) = literals.iter().min_by_key(count) else { continue };
            if is_removed || (literals.len() > 1 && count(&rarest) > MOST_OCCURRENCES) {
                continue;
            }
            for literal in [*rarest, rarest ^ 1] {
                // The list only grows meanwhile, by clauses that are strengthened already.
                for place in 0..self.occurrences[literal as usize].len() {
                    let other = self.occurrences[literal as usize][place];
                    let entry = &self.entries[other as usize];
                    self.work += 1;
                    if other == number
                        || entry.is_removed
                        || entry.tie != Tie::None
                        || signature & !entry.signature != 0
                    {
                        continue;
                    }
                    self.work += entry.literals.len();
                    if self.work >= budget {
                        return;
                    }
                    match effect(&self.entries[number as usize].literals, &entry.literals) {
                        Effect::None => continue,
                        Effect::Subsumes => {}
                        Effect::Removes(dropped) => {
                            let rest = entry.literals.iter().copied().filter(|&literal| literal != dropped);
                            self.add(rest.collect(), entry.source, Tie::None);
                        }
                    }
                    self.remove(other);
                }
            }
        }
    }

    /// Replaces the clauses of `var` by their resolvents, if those are no more. Returns those that needed it true.
    pub(super) fn eliminate(&mut self, var: u32) -> Option<Vec<Clause>> {
        let (positive, negative) = (self.clauses_with(2 * var), self.clauses_with(2 * var + 1));
        let entry = |number: &u32| &self.entries[*number as usize];
        let all = || positive.iter().chain(&negative);
        let is_needed = |entry: &Entry| matches!(entry.tie, Tie::Whole(_)) && entry.tie.is_foreign(var);
        if positive.len() * negative.len() > MOST_PAIRS || all().map(entry).any(is_needed) {
            return None;
        }
        let mut resolvents = Vec::new();
        for (first, second) in positive.iter().flat_map(|a| negative.iter().map(move |b| (entry(a), entry(b)))) {
            self.work += first.literals.len() + second.literals.len();
            let both = first.literals.iter().chain(&second.literals).copied().filter(|literal| literal / 2 != var);
            let Some(resolvent) = normalized(both.collect()) else { continue };
            if resolvent.len() > LONGEST_RESOLVENT || resolvents.len() == positive.len() + negative.len() {
                return None;
            }
            let parent = [first, second].into_iter().find(|parent| parent.tie.is_foreign(var));
            resolvents
                .push(parent.map_or((resolvent.clone(), first.source, Tie::None), |it| (resolvent, it.source, it.tie)));
        }
        let needs = positive.iter().map(|number| entry(number).literals.clone()).collect();
        all().for_each(|&number| self.remove(number));
        resolvents.into_iter().for_each(|(literals, source, tie)| _ = self.add(literals, source, tie));
        Some(needs)
    }
}
