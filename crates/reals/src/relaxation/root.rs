//! The rounds of cuts at the root, which end once they gain little.

use conche_engine::{Conflict, Context};
use conche_relax::CutKinds;
use conche_simplex::Status;

use super::lp::Margin;
use super::propagator::RealRelaxation;

const MOST_ROUNDS: u32 = 100;
/// Cutting ends after so many rounds in a row that each add less than this part to what all have gained.
const IDLE_ROUNDS: u32 = 3;
const LEAST_GAIN: f64 = 0.002;
/// A cut goes once it has had no dual for so many solves.
const AGE: u64 = 3;

#[derive(Debug, Default)]
pub(super) struct Rounds {
    pub(super) count: u32,
    pub(super) idle: u32,
    pub(super) gained: f64,
    /// The cuts that have entered the simplex.
    pub(super) cuts: u64,
}

impl RealRelaxation {
    /// Makes one round of cuts and prunes by them. Tells whether another round is worth making.
    pub(crate) fn cut(&mut self, cx: &mut Context<'_>, kinds: CutKinds) -> Result<bool, Conflict> {
        let goes_on = match self.solve(cx, Margin::NONE) {
            Status::Optimal => self.add_cuts(cx, kinds),
            status => status == Status::Limit,
        };
        let outcome = self.run(cx);
        self.charge(cx);
        if outcome?.0 == Status::Optimal {
            let columns = self.lp.program.columns.iter().zip(self.lp.simplex.values());
            self.root_point = columns.filter(|it| it.0.is_integer()).map(|(of, &value)| (of.view, value)).collect();
        }
        Ok(goes_on)
    }

    fn add_cuts(&mut self, cx: &mut Context<'_>, kinds: CutKinds) -> bool {
        let (before, cuts) = (self.lp.value(), self.lp.cuts(cx, kinds));
        self.rounds.cuts += cuts.len() as u64;
        self.rounds.count += 1;
        let has_cuts = !cuts.is_empty();
        cuts.into_iter().for_each(|cut| self.lp.add(cut));
        self.solve(cx, Margin::NONE);

        let (rounds, gain) = (&mut self.rounds, (self.lp.value() - before).max(0.0));
        rounds.gained += gain;
        rounds.idle = if gain > LEAST_GAIN * rounds.gained { 0 } else { rounds.idle + 1 };
        let goes_on = has_cuts && rounds.idle < IDLE_ROUNDS && rounds.count < MOST_ROUNDS;
        self.lp.purge(if goes_on { AGE } else { 0 });
        goes_on
    }
}
