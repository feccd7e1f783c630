//! Clique cuts: of literals that exclude one another in pairs, at most one is true.
//!
//! Each row gives a group of literals of which no two fit. A clique grows greedily from each fractional literal, by
//! the values at the point, and then by literals at 0, which make it stronger at other points.

use super::knapsack::{Knapsack, Literal};
use super::{Round, TOLERANCE};
use crate::pool::Pool;
use crate::row::Draft;

const MOST_SEEDS: usize = 200;

struct Exclusions {
    groups: Vec<Vec<Literal>>,
    /// For each literal, the groups that it is in.
    groups_of: Vec<Vec<u32>>,
    /// For each literal, the number of the last member that it is excluded by.
    stamps: Vec<u64>,
    stamp: u64,
}

impl Exclusions {
    fn new(round: &Round<'_>, pool: &Pool) -> Self {
        let mut groups = Vec::new();
        let rows = round.rows.iter().copied().chain(pool.entries.iter().map(|entry| &entry.row));
        for Knapsack { mut items, capacity } in rows.flat_map(|row| Knapsack::of(round, row)) {
            items.sort_by_key(|item| std::cmp::Reverse(item.1));
            let size = 1 + items.windows(2).take_while(|pair| pair[0].1 + pair[1].1 > capacity).count();
            groups.extend((size > 1).then(|| items[..size].iter().map(|item| item.0).collect::<Vec<_>>()));
        }
        let mut groups_of = vec![Vec::new(); 2 * round.columns.len()];
        for (group, number) in groups.iter().zip(0..) {
            group.iter().for_each(|literal| groups_of[literal.index()].push(number));
        }
        Self { stamps: vec![0; groups_of.len()], groups, groups_of, stamp: 0 }
    }

    fn excluded_by(&self, member: Literal) -> impl Iterator<Item = Literal> {
        let groups = self.groups_of[member.index()].iter().map(|&group| &self.groups[group as usize]);
        groups.flatten().copied().filter(move |&other| other != member)
    }

    /// Keeps the candidates that `member` excludes, and returns the work.
    fn keep_excluded(&mut self, member: Literal, candidates: &mut Vec<Literal>) -> u64 {
        self.stamp += 1;
        let mut work = 0;
        for &group in &self.groups_of[member.index()] {
            self.groups[group as usize].iter().for_each(|other| self.stamps[other.index()] = self.stamp);
            work += self.groups[group as usize].len() as u64;
        }
        candidates.retain(|&other| other != member && self.stamps[other.index()] == self.stamp);
        work
    }
}

pub(super) fn separate(round: &mut Round<'_>, pool: &Pool) {
    let start = round.work;
    let mut exclusions = Exclusions::new(round, pool);
    round.work += 8 * (pool.size() + round.rows.iter().map(|row| row.terms.len()).sum::<usize>()) as u64;
    let is_seed = |literal: &Literal| {
        exclusions.groups_of[literal.index()].len() > 1 && (0.01..0.99).contains(&literal.value(round))
    };
    let mut seeds: Vec<Literal> = exclusions.groups.iter().flatten().copied().filter(is_seed).collect();
    seeds.sort_unstable();
    seeds.dedup();
    let first = (round.seed as usize).wrapping_mul(MOST_SEEDS) % seeds.len().max(1);
    round.end += round.work - start;
    seeds.rotate_left(first);
    for &seed in seeds.iter().take(MOST_SEEDS) {
        if round.has_time() {
            grow(round, &mut exclusions, seed);
        }
    }
}

fn grow(round: &mut Round<'_>, exclusions: &mut Exclusions, seed: Literal) {
    let mut candidates: Vec<Literal> = exclusions.excluded_by(seed).collect();
    round.work += 20 * candidates.len() as u64;
    candidates.sort_unstable_by(|a, b| a.value(round).total_cmp(&b.value(round)).then(a.cmp(b)));
    candidates.dedup();
    let (mut clique, mut total) = (vec![seed], seed.value(round));
    while let Some(member) = candidates.pop() {
        if member.value(round) < TOLERANCE && total < 1.01 {
            return;
        }
        total += member.value(round);
        clique.push(member);
        round.work += exclusions.keep_excluded(member, &mut candidates);
    }
    let mut cut = Draft::default();
    cut.add_constant(-1, 1);
    clique.iter().for_each(|literal| cut.add(1, literal.affine(round)));
    round.offer(cut);
}
