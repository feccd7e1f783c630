//! The time that work takes if it pauses over breaks.
//!
//! That time grows with the work. As the start rises it is piecewise linear: level while the start is in open time and
//! the end passes no break, and falling while the start is in a break. The bounds of the start skip the pieces whose
//! time is out of range, and the pieces between them bound the result. Each piece takes a few binary searches.

use conche_engine::{Conflict, Context, IntView, Level, Poster, Propagator, Setup, Status, Trigger};

use super::Calendar;
use super::timeline::narrow;
use crate::linear::at_most;
use crate::stand_ins::StandIns;

/// A window of more pieces bounds the result only by its two ends.
const MOST_PIECES: usize = 6;

/// Posts that `result` is [the time](Calendar::elapsed) from `start` until `work` is done, which pauses in `breaks`.
pub fn elapsed(poster: &mut Poster<'_>, start: IntView, work: IntView, breaks: &Calendar, result: IntView) {
    poster.clause([result.ge(0)]);
    at_most(poster, work, result);
    poster.add(Elapsed { start, work, result, breaks: breaks.clone(), stand_ins: StandIns::default() });
}

struct Elapsed {
    start: IntView,
    work: IntView,
    result: IntView,
    breaks: Calendar,
    stand_ins: StandIns,
}

/// The starts `first..=last` around a given one, from which the work takes `time`.
struct Piece {
    first: i64,
    last: i64,
    time: i128,
    is_falling: bool,
}

/// What stands for the end of a piece that has none.
const ENDLESS: i64 = i64::MAX - 1;

impl Elapsed {
    fn piece(&self, start: i64, work: i64) -> Piece {
        let (periods, time) = (self.breaks.periods(), self.breaks.elapsed(start, work));
        let (mut first, mut last, mut is_falling) = (i128::from(-ENDLESS), i128::from(ENDLESS), false);
        let mut keep_open = |moment: i128| {
            let ahead = periods.partition_point(|period| i128::from(period.end) <= moment);
            let shift = i128::from(start) - moment;
            if let Some(before) = periods[..ahead].last() {
                first = first.max(i128::from(before.end) + shift);
            }
            if let Some(after) = periods.get(ahead) {
                last = last.min(i128::from(after.start) - 1 + shift);
            }
        };
        if work > 0 {
            if let Some(pause) = self.breaks.periods_from(start).first().filter(|period| period.start <= start) {
                first = first.max(pause.start.into());
                last = last.min(i128::from(pause.end) - 1);
                is_falling = true;
            } else {
                keep_open(start.into());
                keep_open(i128::from(start) + time - 1);
            }
        }
        Piece { first: first as i64, last: last as i64, time, is_falling }
    }

    /// Moves each bound of the start off its piece, if the time from there is too long or too short.
    fn prune_start(&self, cx: &mut Context<'_>) -> Result<bool, Conflict> {
        let mut changed = false;
        // With the sign -1, all is said of the negated work and result.
        for (sign, work, result) in [(1, self.work, self.result), (-1, -self.work, -self.result)] {
            for (way, start) in [(1, self.start), (-1, -self.start)] {
                let (least, most, bound) = (cx.min(work), cx.max(result), cx.min(start));
                let piece = self.piece(way * bound, sign * least);
                let excess = i128::from(sign) * piece.time - i128::from(most);
                if excess <= 0 {
                    continue;
                }
                let mut last = if way == 1 { piece.last } else { -piece.first };
                if piece.is_falling && way == sign {
                    last = last.min(narrow(i128::from(bound) + excess - 1));
                }
                let why = cx.because(|_, reason| reason.extend([start.ge(bound), work.ge(least), result.le(most)]));
                if last == ENDLESS {
                    return Err(cx.fail(why));
                }
                changed |= cx.set_min(start, last + 1, why)?;
            }
        }
        Ok(changed)
    }

    /// The least and the greatest time that `work` can take from a start in `est..=lst`, or wider bounds.
    fn times(&self, (est, lst): (i64, i64), work: i64) -> (i128, i128) {
        let (mut start, mut least, mut most) = (est, i128::MAX, 0);
        for _ in 0..MOST_PIECES {
            let Piece { last, time, is_falling, .. } = self.piece(start, work);
            let fall = if is_falling { i128::from(last.min(lst)) - i128::from(start) } else { 0 };
            least = least.min(time - fall);
            most = most.max(time);
            if last >= lst {
                return (least, most);
            }
            start = last + 1;
        }
        let width = i128::from(lst) - i128::from(est);
        (self.breaks.elapsed(est, work) - width, self.breaks.elapsed(lst, work) + width)
    }

    fn prune_result_and_work(&self, cx: &mut Context<'_>) -> Result<bool, Conflict> {
        let Self { start, work, result, .. } = *self;
        let window @ (est, lst) = (cx.min(start), cx.max(start));
        let mut changed = false;
        // Makes `x >= bound`, by the window and by the least value of `given`.
        let mut raise = |cx: &mut Context<'_>, x: IntView, bound: i128, given: IntView| {
            if bound > cx.min(x).into() {
                let least = cx.min(given);
                let why = cx.because(|_, reason| reason.extend([start.ge(est), start.le(lst), given.ge(least)]));
                changed |= cx.set_min(x, narrow(bound), why)?;
            }
            Ok(())
        };
        let (least, mut most) = self.times(window, cx.min(work));
        raise(cx, result, least, work)?;
        if !cx.is_fixed(work) {
            most = self.times(window, cx.max(work)).1;
        }
        raise(cx, -result, -most, -work)?;
        if !cx.is_fixed(work) {
            raise(cx, -work, -self.breaks.open_time(est, lst.saturating_add(cx.max(result))), -result)?;
            if cx.min(result) > 0 {
                raise(cx, work, self.breaks.open_time(lst, est + cx.min(result) - 1) + 1, result)?;
            }
        }
        Ok(changed)
    }
}

impl Propagator for Elapsed {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        let views = [self.start, self.work, self.result];
        cx.on_each(&views, Trigger::Bounds);
        self.stand_ins = StandIns::among(cx, views.into_iter().chain([IntView::constant(self.breaks.extent()); 2]));
    }

    fn level(&self) -> Level {
        Level::Tuples
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(30);
        self.stand_ins.check(cx);
        let changed = self.prune_result_and_work(cx)?;
        if cx.is_fixed(self.start) && cx.is_fixed(self.work) && !changed {
            return Ok(Status::Entailed);
        }
        Ok(Status::again_if(self.prune_start(cx)? || changed))
    }
}
