//! From a violated row to a decision that could mend it: a random walk down the network, which follows the direction
//! in which each cell would have to move.

use conche_model::{Extreme, Relation};
use rand::Rng;

use super::Jump;
use crate::network::{Affine, Cell, Linear, Network, Rule};

/// A cell, and by how much it should change. 0 asks for any change.
type Shift = (Cell, i64);

/// The shift that changes `x` by at least `change`.
fn through(x: Affine, change: i64) -> Option<Shift> {
    let steps = (!x.is_constant()).then(|| change.unsigned_abs().div_ceil(x.weight.unsigned_abs()) as i64)?;
    Some((x.cell, steps.wrapping_mul(change.signum() * x.weight.signum())))
}

impl Jump {
    /// A decision behind `row`, and the value that would mend the row if that is known.
    pub(super) fn blame(&mut self, network: &Network, row: u32) -> Option<(Cell, Option<i64>)> {
        let definition = &network.rows[row as usize];
        let change = if definition.relation == Relation::Differs { 0 } else { self.state.sum(row).saturating_neg() };
        self.state.work += 10;
        let (mut cell, mut change) = self.term_of(&definition.sum, change)?;
        while network.var_of(cell).is_none() {
            self.state.work += 5;
            (cell, change) = self.input_of(&network.rules[cell as usize], cell, change)?;
        }
        Some((cell, (change != 0).then(|| self.state.values[cell as usize].saturating_add(change))))
    }

    /// One of `count` candidates, drawn among those for which `shift_of` gives a shift that their ranges allow.
    fn draw(&mut self, count: usize, shift_of: impl Fn(&Self, usize) -> Option<Shift>) -> Option<Shift> {
        for attempt in 0..2 * count {
            let place = if attempt < count { self.random.random_range(0..count) } else { attempt - count };
            self.state.work += 2;
            let Some((cell, change)) = shift_of(self, place) else { continue };
            let (value, (min, max)) = (self.state.values[cell as usize], self.ranges[cell as usize]);
            if (change >= 0 && value < max) || (change <= 0 && value > min) {
                return Some((cell, change));
            }
        }
        None
    }

    fn term_of(&mut self, sum: &Linear, change: i64) -> Option<Shift> {
        self.draw(sum.terms.len(), |_, place| {
            let (weight, cell) = sum.terms[place];
            through(Affine { cell, weight, offset: 0 }, change)
        })
    }

    fn input_of(&mut self, rule: &Rule, cell: Cell, change: i64) -> Option<Shift> {
        let values = &self.state.values;
        let own = values[cell as usize];
        match rule {
            Rule::Sum(sum) => self.term_of(sum, change),
            Rule::Is { of, value } => Some((*of, value.wrapping_sub(values[*of as usize]))),
            Rule::Holds(excess) => through(*excess, own.wrapping_sub(excess.get(values))),
            Rule::Abs(x) => through(*x, if x.get(values) < 0 { change.wrapping_neg() } else { change }),
            Rule::Gate { guard, excess } => {
                self.draw(
                    2,
                    |_, place| if place == 0 { through(*guard, change.signum()) } else { through(*excess, change) },
                )
            }
            Rule::Element { index, xs } => {
                let chosen = usize::try_from(index.get(values)).ok().and_then(|place| xs.get(place));
                self.draw(2, |_, place| if place == 0 { through(*index, 0) } else { through(*chosen?, change) })
            }
            Rule::Extremum(extreme, xs) => {
                let needs_all = change != 0 && (change < 0) == (*extreme == Extreme::Max);
                self.draw(xs.len(), |jump, place| {
                    let value = xs[place].get(&jump.state.values);
                    if needs_all && value != own {
                        return None;
                    }
                    through(xs[place], own.wrapping_add(change).wrapping_sub(value))
                })
            }
            Rule::Repeats(xs) => self.draw(xs.len(), |jump, place| {
                let is_repeated = jump.state.is_repeated(cell, xs[place].get(&jump.state.values));
                if is_repeated || change >= 0 { through(xs[place], 0) } else { None }
            }),
            _ => {
                let inputs = rule.inputs();
                self.state.work += inputs.len() as u64;
                self.draw(inputs.len(), |_, place| through(inputs[place], 0))
            }
        }
    }
}
