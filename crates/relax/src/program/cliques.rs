//! Clique merging (Achterberg and others, "Presolve reductions in mixed integer programming").
//!
//! A lazy row that lets at most one of its literals be true grows, greedily, by the literals that exclude all of its
//! own. The rows that then lie within it go. So the thousands of exclusions between pairs in a flat model become a few
//! rows, which are far stronger.

use super::{Program, Tier};
use crate::column::Column;
use crate::row::{Draft, Row};

/// The steps that merging may take for each literal of the rows, and in any case.
const BUDGET_PER_LITERAL: usize = 200;
const LEAST_BUDGET: usize = 100_000;

/// Twice the number of a 0/1 column, and 1 more if it stands for the column's lower value.
type Literal = u32;

/// Literals of which at most one is true.
struct Group {
    literals: Vec<Literal>,
    /// The lazy row that says no more than this.
    row: Option<usize>,
    is_covered: bool,
}

struct Graph {
    groups: Vec<Group>,
    groups_of: Vec<Vec<u32>>,
    /// For each literal, the number of the last one that was seen to exclude it.
    stamps: Vec<u32>,
    stamp: u32,
    work: usize,
}

/// The literals of `row`, if its upper side says that at most one is true.
fn at_most_one(row: &Row, columns: &[Column]) -> Option<Vec<Literal>> {
    let mut room = i128::from(row.upper?);
    for &(column, weight) in &row.terms {
        let of = &columns[column as usize];
        if weight.abs() != 1 || !of.is_binary() {
            return None;
        }
        room -= i128::from(if weight > 0 { of.root.0 } else { -of.root.1 });
    }
    let literals = row.terms.iter().map(|&(column, weight)| 2 * column + u32::from(weight < 0));
    (room == 1 && row.terms.len() > 1).then(|| literals.collect())
}

fn row_of(literals: &[Literal], columns: &[Column]) -> Option<Row> {
    let mut draft = Draft::default();
    draft.add_constant(-1, 1);
    for &literal in literals {
        let (low, high) = columns[literal as usize / 2].root;
        let (sign, zero) = if literal % 2 == 0 { (1, low) } else { (-1, high) };
        draft.add_term(literal / 2, sign, 1);
        draft.add_constant(-sign, zero.into());
    }
    draft.at_most_zero(columns)
}

impl Graph {
    /// Keeps the candidates that `member` excludes.
    fn keep_excluded(&mut self, member: Literal, candidates: &mut Vec<Literal>) {
        self.stamp += 1;
        for &group in &self.groups_of[member as usize] {
            let literals = &self.groups[group as usize].literals;
            literals.iter().for_each(|&other| self.stamps[other as usize] = self.stamp);
            self.work += literals.len();
        }
        candidates.retain(|&other| other / 2 != member / 2 && self.stamps[other as usize] == self.stamp);
    }

    /// A clique around the group at `seed`, which is maximal unless the work reaches `budget`.
    fn grow(&mut self, seed: usize, budget: usize) -> Vec<Literal> {
        let mut clique = self.groups[seed].literals.clone();
        let &rarest = clique.iter().min_by_key(|&&it| self.groups_of[it as usize].len()).expect("a group has members");
        let groups = self.groups_of[rarest as usize].iter().map(|&group| &self.groups[group as usize]);
        let mut candidates: Vec<Literal> = groups.flat_map(|group| &group.literals).copied().collect();
        self.work += 4 * candidates.len();
        // The literal with the most exclusions is taken first, since it keeps the most candidates.
        candidates.sort_unstable_by_key(|&literal| (self.groups_of[literal as usize].len(), literal));
        candidates.dedup();
        for &member in &clique {
            if self.work > budget {
                candidates.clear();
            } else if !candidates.is_empty() {
                self.keep_excluded(member, &mut candidates);
            }
        }
        while self.work <= budget
            && let Some(member) = candidates.pop()
        {
            clique.push(member);
            self.keep_excluded(member, &mut candidates);
        }
        clique
    }

    /// Marks the groups that lie within `clique`.
    fn cover(&mut self, clique: &[Literal]) {
        self.stamp += 1;
        clique.iter().for_each(|&member| self.stamps[member as usize] = self.stamp);
        for &group in clique.iter().flat_map(|&member| &self.groups_of[member as usize]) {
            let Group { literals, is_covered, .. } = &mut self.groups[group as usize];
            *is_covered = *is_covered || literals.iter().all(|&literal| self.stamps[literal as usize] == self.stamp);
            self.work += 1;
        }
    }
}

impl Program<'_> {
    pub(super) fn merge_cliques(&mut self) {
        let columns = &self.columns.list;
        let mut graph = Graph {
            groups: Vec::new(),
            groups_of: vec![Vec::new(); 2 * columns.len()],
            stamps: vec![0; 2 * columns.len()],
            stamp: 0,
            work: 0,
        };
        let mut budget = LEAST_BUDGET;
        for (place, (row, tier)) in self.rows.iter().enumerate() {
            let Some(literals) = at_most_one(row, columns) else { continue };
            budget += BUDGET_PER_LITERAL * literals.len();
            literals.iter().for_each(|&literal| graph.groups_of[literal as usize].push(graph.groups.len() as u32));
            let row = (*tier == Tier::Lazy && row.lower.is_none()).then_some(place);
            graph.groups.push(Group { literals, row, is_covered: false });
        }
        let mut cliques = Vec::new();
        for seed in 0..graph.groups.len() {
            if graph.groups[seed].row.is_none() || graph.groups[seed].is_covered || graph.work > budget {
                continue;
            }
            let clique = graph.grow(seed, budget);
            if clique.len() > graph.groups[seed].literals.len()
                && let Some(row) = row_of(&clique, columns)
            {
                graph.cover(&clique);
                cliques.push((row, Tier::Lazy));
            }
        }
        let mut is_kept = vec![true; self.rows.len()];
        graph
            .groups
            .iter()
            .filter(|group| group.is_covered)
            .flat_map(|group| group.row)
            .for_each(|row| is_kept[row] = false);
        let mut is_kept = is_kept.into_iter();
        self.rows.retain(|_| is_kept.next() == Some(true));
        self.rows.extend(cliques);
    }
}
