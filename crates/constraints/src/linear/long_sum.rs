//! `guard -> sum <= limit`, with its slack kept up to date. Bounds consistent.
//!
//! An event costs constant time. The propagator runs only when the slack falls below the widest term, and then reads
//! only the terms that were wide enough at the root. Over Booleans, this is the counter method for pseudo-Boolean
//! constraints (Chai and Kuehlmann).

use std::cmp::Reverse;

use conche_engine::{
    BoolView, Change, Conflict, Context, Inequalities, Level, Notice, Past, Point, Propagator, Reason, Setup, Status,
    Store, Trigger,
};
use conche_trail::{Rev, RevArray};

use super::normal::Normal;
use super::term::{Term, explain_at_most, state_at_most};

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Ranked {
    term: Term,
    /// The weight times the width at the root.
    span: i64,
    /// Its place in `counted`, unless it has two values and so rises only once.
    counted: u32,
}

/// The payload is the pruned term, or the number of terms for the guard.
pub(super) struct LongSum {
    /// By descending span.
    terms: Box<[Ranked]>,
    limit: i64,
    guard: BoolView,
    slack: Rev<i64>,
    /// No term is wider than this.
    widest: Rev<i64>,
    /// The terms before this one are fixed.
    first_open: Rev<usize>,
    /// The lower bounds that `slack` accounts for.
    counted: RevArray<i64>,
}

impl LongSum {
    pub(super) fn new(sum: &Normal, guard: BoolView) -> Self {
        let terms = sum.terms.iter().map(|&term| Ranked { term, span: 0, counted: 0 }).collect();
        let (slack, widest, first_open, counted) = Default::default();
        Self { terms, limit: sum.constant as i64, guard, slack, widest, first_open, counted }
    }
}

impl Propagator for LongSum {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        let (mut slack, mut counted) = (self.limit, Vec::new());
        for ranked in &mut self.terms {
            let Term { weight, x } = ranked.term;
            slack -= weight * cx.min(x);
            ranked.span = weight * (cx.max(x) - cx.min(x));
            if ranked.span > weight {
                ranked.counted = counted.len() as u32;
                counted.push(cx.min(x));
            }
        }
        self.terms.sort_by_key(|ranked| Reverse(ranked.span));
        cx.on(self.guard, Trigger::Min);
        self.terms.iter().enumerate().for_each(|(index, ranked)| cx.advise(ranked.term.x, Trigger::Min, index));
        let trail = cx.trail_mut();
        (self.slack, self.widest) = (trail.cell(slack), trail.cell(self.terms[0].span));
        (self.first_open, self.counted) = (trail.cell(0), trail.array(counted));
    }

    fn level(&self) -> Level {
        Level::Linear
    }

    fn notify(&mut self, cx: &mut Notice<'_>, index: usize) -> bool {
        let Ranked { term, span, counted } = self.terms[index];
        let mut rise = term.weight;
        if span > term.weight {
            let (cell, min) = (self.counted.at(counted as usize), cx.min(term.x));
            rise *= min - cx.get(cell);
            cx.set(cell, min);
        }
        let slack = cx.get(self.slack) - rise;
        cx.set(self.slack, slack);
        slack < cx.get(self.widest) && (slack < 0 || cx.is_true(self.guard))
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let slack = cx.get(self.slack);
        if slack < 0 {
            cx.set_true(!self.guard, self.terms.len())?;
        }
        if !cx.is_true(self.guard) {
            return Ok(Status::entailed_if(cx.is_false(self.guard)));
        }
        let (mut first_open, mut widest) = (cx.get(self.first_open), 0);
        for (index, &Ranked { term, span, .. }) in self.terms.iter().enumerate().skip(first_open) {
            if span <= slack {
                widest = widest.max(span);
                break;
            }
            let min = cx.min(term.x);
            let mut width = cx.max(term.x) - min;
            if term.weight * width > slack {
                width = if term.weight > slack { 0 } else { term.room(slack) };
                cx.set_max(term.x, min + width, index)?;
            }
            widest = widest.max(term.weight * width);
            first_open += usize::from(width == 0 && first_open == index);
        }
        cx.set(self.first_open, first_open);
        cx.set(self.widest, widest);
        Ok(Status::Fixpoint)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let pruned = (change.payload() < self.terms.len()).then_some((change.payload(), change));
        if pruned.is_some() {
            reason.push(self.guard);
        }
        explain_at_most(self.terms.iter().map(|ranked| ranked.term), self.limit, pruned, past, reason);
    }

    fn inequalities(&self, store: &Store, rows: &mut Inequalities) {
        if store.is_true(self.guard) {
            state_at_most(self.guard, self.terms.iter().map(|ranked| ranked.term), self.limit.into(), rows);
        }
    }

    fn cases(&self, _: &Store, point: Point<'_>, rows: &mut Inequalities) {
        if point.holds(self.guard) {
            state_at_most(self.guard, self.terms.iter().map(|ranked| ranked.term), self.limit.into(), rows);
        }
    }
}
