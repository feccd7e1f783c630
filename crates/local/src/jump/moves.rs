//! The moves of one decision: a jump to another value, a swap within a permutation, and or-opt and 2-opt in a circuit.

use rand::Rng;
use smallvec::SmallVec;

use super::{Best, Changes, Jump, allows, nearest};
use crate::SearchSpace;
use crate::network::{Affine, Cell, Permutation};

/// A domain of up to this many values is tried whole, and so many values are drawn from a larger one.
const WHOLE: u64 = 32;
const DRAWN: usize = 12;
/// Of a decision that has more disequalities than values, only so many values are tried: those with the least clashes.
const LEAST_CLASHING: usize = 2;
/// The most arcs that a 2-opt move reverses.
const LONGEST_REVERSAL: usize = 50;

type Values = SmallVec<[i64; WHOLE as usize]>;

/// A value of a decision. The least is tried first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    /// The weight of the disequalities that it would break.
    clashes: u64,
    tie_break: u32,
    value: i64,
}

impl Jump {
    /// Tries moves of the decision in `cell`, the `wanted` values among them, and leaves it as it was.
    pub(super) fn try_moves(&mut self, space: &SearchSpace, cell: Cell, wanted: [Option<i64>; 2], best: &mut Best) {
        let (network, current) = (&space.network, self.state.values[cell as usize]);
        let values = self.candidates(space, cell, wanted);
        let Some((permutation, place)) = self.places[cell as usize] else {
            for value in values {
                self.state.assign(network, &[(cell, value)]);
                self.consider(&[(cell, value)], best);
            }
            return self.state.assign(network, &[(cell, current)]);
        };
        let (permutation, place) = (&network.permutations[permutation as usize], place as usize);
        let members = &permutation.members;
        for value in values.into_iter().map(|value| members[place].apply(value)) {
            self.state.work += members.len() as u64 / 4;
            let own = members[place].apply(current);
            let Some(holder) = members.iter().position(|x| x.get(&self.state.values) == value) else {
                self.try_together(space, permutation, &[(place, value)], best);
                continue;
            };
            let after = usize::try_from(value).ok().and_then(|node| members.get(node));
            let Some(after) = after.filter(|_| permutation.is_circuit).map(|x| x.get(&self.state.values)) else {
                self.try_together(space, permutation, &[(place, value), (holder, own)], best);
                continue;
            };
            self.try_together(space, permutation, &[(place, value), (value as usize, own), (holder, after)], best);
            if let Some(arcs) = self.reversal(members, place, value) {
                self.try_together(space, permutation, &arcs, best);
            }
        }
    }

    fn candidates(&mut self, space: &SearchSpace, cell: Cell, wanted: [Option<i64>; 2]) -> Values {
        let (current, range @ (min, max)) = (self.state.values[cell as usize], self.ranges[cell as usize]);
        let Some(var) = space.network.var_of(cell) else { return Values::new() };
        let mut values: Values = if let Some(values) = self.least_clashing(space, cell) {
            values
        } else if max.abs_diff(min) < WHOLE {
            (min..=max).filter(|&value| allows(space, cell, range, value)).collect()
        } else {
            // Half are drawn from anywhere, and half from nearby at any scale.
            let bits = max.abs_diff(min).ilog2().min(61);
            let drawn = (0..DRAWN).map(|draw| {
                let reach = 1_i64 << self.random.random_range(0..=bits);
                let near = current.saturating_add(self.random.random_range(-reach..=reach));
                if draw % 2 == 0 { self.random.random_range(min..=max) } else { near }
            });
            let all = drawn.chain(wanted.into_iter().flatten()).chain([min]);
            all.map(|value| nearest(space, var, range, value)).collect()
        };
        values.sort_unstable();
        values.dedup();
        values.retain(|value| *value != current);
        self.state.work += 3 * values.len() as u64;
        values
    }

    /// One pass over the disequalities ranks all the values, where trying them would take a pass for each.
    fn least_clashing(&mut self, space: &SearchSpace, cell: Cell) -> Option<Values> {
        let (current, range @ (min, max)) = (self.state.values[cell as usize], self.ranges[cell as usize]);
        let count = self.state.clashes(&space.network, cell).count();
        if count as u64 <= max.abs_diff(min).max(WHOLE / 4) {
            return None;
        }
        let mut ranks: Vec<_> =
            (min..=max).map(|value| Ranked { clashes: 0, tie_break: self.random.random(), value }).collect();
        for (value, weight) in self.state.clashes(&space.network, cell).filter(|it| (min..=max).contains(&it.0)) {
            ranks[(value - min) as usize].clashes += u64::from(weight);
        }
        self.state.work += (count + 4 * ranks.len()) as u64;
        ranks.sort_unstable();
        let values = ranks.into_iter().map(|rank| rank.value).filter(|&value| value != current);
        Some(values.filter(|&value| allows(space, cell, range, value)).take(LEAST_CLASHING).collect())
    }

    /// The new arcs when `node` gets `next` as its successor, and the path between them is reversed.
    fn reversal(&self, members: &[Affine], node: usize, next: i64) -> Option<Vec<(usize, i64)>> {
        let successor = |node: usize| usize::try_from(members.get(node)?.get(&self.state.values)).ok();
        let first = successor(node)?;
        let (mut arcs, mut last) = (vec![(node, next)], first);
        while last as i64 != next {
            let following = successor(last).filter(|&node| node < members.len() && arcs.len() < LONGEST_REVERSAL)?;
            arcs.push((following, last as i64));
            last = following;
        }
        arcs.push((first, successor(last)? as i64));
        Some(arcs)
    }

    /// Tries new values for members of a permutation, if they can all take them.
    fn try_together(&mut self, space: &SearchSpace, group: &Permutation, values: &[(usize, i64)], best: &mut Best) {
        let change = |&(place, value): &(usize, i64)| {
            let (cell, value) = (group.members[place].cell, group.members[place].solve(value)?);
            allows(space, cell, self.ranges[cell as usize], value).then_some((cell, value))
        };
        let Some(changes) = values.iter().map(change).collect::<Option<Changes>>() else { return };
        let undo: Changes = changes.iter().map(|&(cell, _)| (cell, self.state.values[cell as usize])).collect();
        self.state.assign(&space.network, &changes);
        self.consider(&changes, best);
        self.state.assign(&space.network, &undo);
    }

    /// Keeps the move that has just been made if it is the best so far. Ties are broken at random.
    fn consider(&mut self, changes: &[(Cell, i64)], best: &mut Best) {
        let score = self.state.score;
        if best.score.is_some_and(|least| least < score) {
            return;
        }
        best.ties = if best.score == Some(score) { best.ties + 1 } else { 1 };
        if self.random.random_range(0..best.ties) == 0 {
            best.score = Some(score);
            best.changes = changes.into();
        }
    }
}
