//! The number of distinct values, in O(n log n) and a pass over the domains when it is tight.
//!
//! Disjoint intervals bound the count from below, and repeats and the span from above (Bessiere, Hebrard, Hnich,
//! Kiziltan and Walsh, "Filtering algorithms for the NValue constraint"). At either limit the open variables must
//! repeat, or avoid, the fixed values. Domain consistency is NP-hard.

use conche_engine::{Conflict, Context, IntView, Level, Poster, Propagator, Reason, Setup, Status, Store, Trigger};

use super::hull;

/// Posts that `xs` take exactly `count` distinct values.
pub fn n_value(poster: &mut Poster<'_>, xs: &[IntView], count: IntView) {
    let mut xs = xs.to_vec();
    xs.sort_unstable();
    xs.dedup();
    poster.restrict(count, &(xs.len().min(1) as i64..=xs.len() as i64).into());
    if xs.len() > 1 {
        let (disjoint, fixed) = (Vec::with_capacity(xs.len()), Vec::with_capacity(xs.len()));
        poster.add(NValue { xs: xs.into(), count, disjoint, fixed });
    }
}

/// A variable with more values than this only has its bounds moved.
const MOST_PUNCHED: u64 = 1024;

struct NValue {
    /// By ascending greatest value, as of the last run.
    xs: Box<[IntView]>,
    count: IntView,
    /// Variables whose intervals are disjoint, each with its greatest value, ascending.
    disjoint: Vec<(i64, IntView)>,
    /// The fixed variables with their values, ascending.
    fixed: Vec<(i64, IntView)>,
}

impl NValue {
    fn survey(&mut self, store: &Store) {
        self.xs.sort_unstable_by_key(|&x| store.max(x));
        self.disjoint.clear();
        self.fixed.clear();
        for &x in &self.xs {
            if self.disjoint.last().is_none_or(|&(max, _)| max < store.min(x)) {
                self.disjoint.push((store.max(x), x));
            }
            self.fixed.extend(store.value(x).map(|value| (value, x)));
        }
    }

    fn by_value(&self) -> impl Iterator<Item = &[(i64, IntView)]> {
        self.fixed.chunk_by(|a, b| a.0 == b.0)
    }

    /// The fixed values on either side of `value`, unless it is one of them or lies beyond them.
    fn gap_around(&self, value: i64) -> Option<(i64, i64)> {
        let place = self.fixed.binary_search_by_key(&value, |&(value, _)| value).err()?;
        Some((self.fixed[..place].last()?.0, self.fixed.get(place)?.0))
    }

    fn push_repeats(&self, reason: &mut Reason) {
        reason.extend(self.by_value().filter(|run| run.len() > 1).flatten().map(|&(value, x)| x.eq(value)));
    }

    fn bound_count(&self, cx: &mut Context<'_>, most: i64) -> Result<(), Conflict> {
        if self.disjoint.len() as i64 > cx.min(self.count) {
            let why = cx.because(|_, reason| {
                let gaps = self.disjoint.windows(2).map(|pair| [pair[0].1.le(pair[0].0), pair[1].1.ge(pair[0].0 + 1)]);
                reason.extend(gaps.flatten());
            });
            cx.set_min(self.count, self.disjoint.len() as i64, why)?;
        }
        if most < cx.max(self.count) {
            let why = cx.because(|_, reason| self.push_repeats(reason));
            cx.set_max(self.count, most, why)?;
        }
        let (min, max) = hull(cx, &self.xs);
        if max - min + 1 < cx.max(self.count) {
            let why = cx.because(|_, reason| reason.extend(self.xs.iter().flat_map(|&x| [x.ge(min), x.le(max)])));
            cx.set_max(self.count, max - min + 1, why)?;
        }
        Ok(())
    }

    /// No new value is allowed, so every variable takes one of the `taken` values.
    fn force_repeats(&self, cx: &mut Context<'_>, taken: i64) -> Result<bool, Conflict> {
        let push_limit = |reason: &mut Reason| {
            reason.push(self.count.le(taken));
            reason.extend(self.by_value().map(|run| run[0].1.eq(run[0].0)));
        };
        let (mut shared, mut changed) = (None, false);
        let mut why = |cx: &mut Context<'_>| *shared.get_or_insert_with(|| cx.because(|_, reason| push_limit(reason)));
        let (least, greatest) = (self.fixed[0].0, self.fixed[self.fixed.len() - 1].0);
        for &x in &self.xs {
            if cx.min(x) < least || cx.max(x) > greatest {
                let why = why(cx);
                changed |= cx.set_min(x, least, why)? | cx.set_max(x, greatest, why)?;
            }
            if cx.size(x) > MOST_PUNCHED {
                for (side, sign) in [(x, 1), (-x, -1)] {
                    let Some((before, after)) = self.gap_around(sign * cx.min(side)) else { continue };
                    let (from, to) = if sign == 1 { (before, after) } else { (-after, -before) };
                    let why = cx.because(|_, reason| {
                        push_limit(reason);
                        reason.push(side.ge(from + 1));
                    });
                    changed |= cx.set_min(side, to, why)?;
                }
                continue;
            }
            let mut next = Some(cx.min(x));
            while let Some(value) = next {
                if self.fixed.binary_search_by_key(&value, |&(value, _)| value).is_err() {
                    let why = why(cx);
                    changed |= cx.remove(x, value, why)?;
                }
                next = cx.next(x, value);
            }
        }
        Ok(changed)
    }

    /// No new repeat is allowed, so the open variables avoid the fixed values.
    fn forbid_repeats(&self, cx: &mut Context<'_>, most: i64) -> Result<bool, Conflict> {
        let mut changed = false;
        for &x in &self.xs {
            if cx.is_fixed(x) {
                continue;
            }
            for (value, taker) in self.by_value().map(|run| run[0]) {
                if cx.contains(x, value) {
                    let why = cx.because(|_, reason| {
                        reason.extend([self.count.ge(most), taker.eq(value)]);
                        self.push_repeats(reason);
                    });
                    changed |= cx.remove(x, value, why)?;
                }
            }
        }
        Ok(changed)
    }
}

impl Propagator for NValue {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.xs, Trigger::Domain);
        cx.on(self.count, Trigger::Bounds);
    }

    fn level(&self) -> Level {
        Level::Subquadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(2 * self.xs.len());
        self.survey(cx);
        let taken = self.by_value().count() as i64;
        let most = taken + (self.xs.len() - self.fixed.len()) as i64;
        self.bound_count(cx, most)?;
        if taken == most {
            Ok(Status::Entailed)
        } else if cx.max(self.count) == taken {
            self.force_repeats(cx, taken).map(Status::again_if)
        } else if cx.min(self.count) == most {
            self.forbid_repeats(cx, most).map(Status::again_if)
        } else {
            Ok(Status::Fixpoint)
        }
    }
}
