//! The place of the first greatest element: domain consistent on the index, in linear time (Gange and Stuckey,
//! "The argmax constraint").

use conche_engine::{Change, Conflict, Context, IntView, Past, Poster, Propagator, Reason, Setup, Status, Trigger};

use crate::payload::rules;

/// Posts that `index`, counted from 0, is the first place of the greatest of `xs`.
pub fn arg_max(poster: &mut Poster<'_>, xs: &[IntView], index: IntView) {
    poster.restrict(index, &(0..xs.len() as i64).into());
    if xs.len() > 1 {
        poster.add(ArgMax { xs: xs.into(), index });
    }
}

/// Posts that `index`, counted from 0, is the first place of the least of `xs`.
pub fn arg_min(poster: &mut Poster<'_>, xs: &[IntView], index: IntView) {
    arg_max(poster, &xs.iter().map(|&x| -x).collect::<Vec<_>>(), index);
}

rules! {
    /// The place is that of the rival or, for `CapLoser`, of the loser.
    enum Rule { Beaten, CapLoser, RaiseWinner }
}

struct ArgMax {
    xs: Box<[IntView]>,
    index: IntView,
}

/// How far the element at `winner` must be above the one at `loser`: a tie goes to the first.
fn margin(winner: usize, loser: usize) -> i64 {
    i64::from(loser < winner)
}

impl Propagator for ArgMax {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.xs, Trigger::Bounds);
        cx.on(self.index, Trigger::Domain);
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(self.xs.len());
        let (xs, index) = (&self.xs, self.index);
        // Of equal keys, `max_by_key` takes the last.
        let places = (0..xs.len()).rev();
        let rival = places.clone().max_by_key(|&place| cx.min(xs[place])).unwrap_or(0);
        let mut changed = false;
        for (place, &x) in xs.iter().enumerate() {
            if cx.max(x) < cx.min(xs[rival]) + margin(place, rival) {
                cx.remove(index, place as i64, Rule::Beaten.at(rival))?;
            }
        }
        let candidates = places.filter(|&place| cx.contains(index, place as i64));
        let best = candidates.max_by_key(|&place| cx.max(xs[place])).unwrap_or(0);
        let (highest, decided) = (cx.max(xs[best]), cx.is_fixed(index));
        for (place, &x) in xs.iter().enumerate() {
            if !cx.contains(index, place as i64) {
                changed |= cx.set_max(x, highest - margin(best, place), Rule::CapLoser.at(place))?;
            }
        }
        if decided {
            changed |= cx.set_min(xs[best], cx.min(xs[rival]) + margin(best, rival), Rule::RaiseWinner.at(rival))?;
        }
        Ok(Status::again_if(changed))
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (xs, index, (rule, other)) = (&self.xs, self.index, Rule::of(change));
        match rule {
            Rule::Beaten => {
                let place = change.value(index) as usize;
                let most = past.max(xs[place]);
                reason.extend([xs[place].le(most), xs[other].ge(most + 1 - margin(place, other))]);
            }
            Rule::CapLoser => reason.extend(xs.iter().enumerate().map(|(place, &x)| {
                let may_win = past.contains(index, place as i64);
                if may_win { x.le(change.value(xs[other]) + margin(place, other)) } else { index.ne(place as i64) }
            })),
            Rule::RaiseWinner => {
                let winner = past.min(index) as usize;
                reason
                    .extend([index.eq(winner as i64), xs[other].ge(change.value(xs[winner]) - margin(winner, other))]);
            }
        }
    }
}
