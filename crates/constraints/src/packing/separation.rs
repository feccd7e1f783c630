//! Of two rectangles, one is left of, right of, below or above the other. When one way is left, it is enforced.
//!
//! This is the bounds reasoning of the four-way disjunction, without its Booleans. It takes O(n) for each rectangle
//! that changed, and its reasons are lazy.

use conche_engine::{
    Change, Conflict, Context, FAR, Inequalities, IntView, Level, Notice, Past, Point, Propagator, Reason, Setup,
    Status, Store, Trigger,
};

use super::Rectangle;
use crate::journal::Journal;
use crate::stand_ins::StandIns;

/// A way to be apart: its three terms add up to at most 0.
type Way = [IntView; 3];

/// A pair, and the term of its last way that was pruned. Without a way, the pair failed.
#[derive(Clone, Copy)]
struct Note {
    pair: (usize, usize),
    pruned: Option<(usize, usize)>,
}

pub(super) struct Separation {
    rectangles: Vec<Rectangle>,
    strict: bool,
    changed: Vec<usize>,
    is_changed: Vec<bool>,
    journal: Journal<Note>,
    stand_ins: StandIns,
}

impl Separation {
    pub(super) fn new(rectangles: &[Rectangle], strict: bool) -> Self {
        let (changed, is_changed) = (Vec::with_capacity(rectangles.len()), vec![false; rectangles.len()]);
        let (journal, stand_ins) = (Journal::new(), StandIns::default());
        Self { rectangles: rectangles.to_vec(), strict, changed, is_changed, journal, stand_ins }
    }

    fn mark(&mut self, rectangle: usize) {
        if !std::mem::replace(&mut self.is_changed[rectangle], true) {
            self.changed.push(rectangle);
        }
    }

    #[inline(always)]
    fn ways(&self, pair: (usize, usize)) -> [Way; 4] {
        let (a, b) = (&self.rectangles[pair.0], &self.rectangles[pair.1]);
        let before = |a: &Rectangle, b: &Rectangle, axis: usize| [a.origin[axis], a.size[axis], -b.origin[axis]];
        [before(a, b, 0), before(b, a, 0), before(a, b, 1), before(b, a, 1)]
    }

    fn may_be_exempt(&self, rectangle: usize, store: &Store) -> bool {
        !self.strict && self.rectangles[rectangle].size.iter().any(|&side| store.contains(side, 0))
    }

    #[inline]
    fn separate(&mut self, pair: (usize, usize), cx: &mut Context<'_>) -> Result<bool, Conflict> {
        let ways = self.ways(pair);
        let mut open = (0..4).filter(|&way| cx.min(ways[way][0]) + cx.min(ways[way][1]) <= -cx.min(ways[way][2]));
        let only = open.next();
        if open.next().is_some() || self.may_be_exempt(pair.1, cx) {
            return Ok(false);
        }
        let Some(way) = only else {
            let why = self.journal.note(cx, Note { pair, pruned: None });
            return Err(cx.fail(why));
        };
        let mut changed = false;
        for term in 0..3 {
            let [x, y, z] = [0, 1, 2].map(|offset| ways[way][(term + offset) % 3]);
            let most = -(cx.min(y) + cx.min(z));
            if most < cx.max(x) && [y, z].iter().all(|&other| cx.min(other) > -FAR || cx.max(other) <= -FAR) {
                let why = self.journal.note(cx, Note { pair, pruned: Some((way, term)) });
                changed |= cx.set_max(x, most, why)?;
            }
        }
        Ok(changed)
    }
}

/// Adds the weakest lower bounds by which `terms` add up to at least `least`.
fn push_sum(terms: impl Iterator<Item = IntView> + Clone, least: i64, past: &Past<'_>, reason: &mut Reason) {
    let mut surplus = terms.clone().map(|x| i128::from(past.min(x))).sum::<i128>() - i128::from(least);
    for x in terms {
        let waived = surplus.min((past.min(x) - past.root_min(x)).into());
        surplus -= waived;
        reason.push(x.ge(past.min(x) - waived as i64));
    }
}

impl Propagator for Separation {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        for (index, Rectangle { origin, size }) in self.rectangles.iter().enumerate() {
            origin.iter().for_each(|&x| cx.advise(x, Trigger::Bounds, index));
            for &side in size {
                let may_lose_zero = !self.strict && cx.min(side) < 0;
                cx.advise(side, if may_lose_zero { Trigger::Domain } else { Trigger::Min }, index);
            }
        }
        self.journal.setup(cx);
        self.stand_ins =
            StandIns::among(cx, self.rectangles.iter().flat_map(|each| [each.origin, each.size]).flatten());
    }

    fn level(&self) -> Level {
        Level::Linear
    }

    fn notify(&mut self, _: &mut Notice<'_>, index: usize) -> bool {
        self.mark(index);
        true
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        self.stand_ins.check(cx);
        if cx.is_fresh() {
            (0..self.rectangles.len()).for_each(|rectangle| self.mark(rectangle));
        }
        let mut changed = false;
        while let Some(first) = self.changed.pop() {
            self.is_changed[first] = false;
            cx.charge(self.rectangles.len());
            if self.may_be_exempt(first, cx) {
                continue;
            }
            for second in 0..self.rectangles.len() {
                // A rectangle that is still marked will meet this one in its own turn.
                if second != first && !self.is_changed[second] {
                    changed |= self.separate((first, second), cx)?;
                }
            }
        }
        Ok(Status::again_if(changed))
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let Note { pair, pruned } = self.journal.read(change);
        for (number, way) in self.ways(pair).into_iter().enumerate() {
            match pruned {
                Some((last_way, term)) if last_way == number => {
                    let others = [1, 2].map(|offset| way[(term + offset) % 3]);
                    push_sum(others.into_iter(), -change.value(way[term]), past, reason);
                }
                _ => push_sum(way.into_iter(), 1, past, reason),
            }
        }
        if !self.strict {
            reason.extend(
                [pair.0, pair.1].into_iter().flat_map(|each| self.rectangles[each].size).map(|side| side.ne(0)),
            );
        }
    }

    fn cases(&self, store: &Store, point: Point<'_>, rows: &mut Inequalities) {
        let holds =
            |value: &dyn Fn(IntView) -> i64, way: &Way| way.iter().map(|&x| i128::from(value(x))).sum::<i128>() <= 0;
        let conditions = |pair: (usize, usize)| {
            let sides = [pair.0, pair.1].into_iter().flat_map(|each| self.rectangles[each].size);
            sides.filter(|_| !self.strict).map(|side| side.ne(0))
        };
        let overlaps = |&pair: &(usize, usize)| {
            !self.ways(pair).iter().any(|way| holds(&|x| point.value(x), way))
                && conditions(pair).all(|atom| point.holds(atom))
        };
        let ways_left =
            |&pair: &(usize, usize)| self.ways(pair).iter().filter(|way| holds(&|x| store.min(x), way)).count();
        rows.charge(self.rectangles.len().pow(2));
        for second in 0..self.rectangles.len() {
            if let Some(pair) = (0..second).map(|first| (first, second)).filter(overlaps).min_by_key(ways_left) {
                rows.push_any(conditions(pair), self.ways(pair));
            }
        }
    }
}
