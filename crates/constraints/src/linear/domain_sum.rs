//! `weight * x + y = z`, domain consistent. For each value of `x`, the domain of `y` is laid over that of `z`, a word
//! at a time. It is the form of an index into a matrix.

use conche_engine::{
    Atom, Change, Conflict, Context, IntView, Past, Propagator, Reason, Setup, Status, Store, Trigger,
};

use super::normal::Normal;
use super::term::Term;

/// No domain may be wider.
const WIDEST: i64 = 1 << 16;
/// The most words that a run may read.
const MOST_WORK: i64 = 1 << 14;

const X: usize = 0;
const Y: usize = 1;
const Z: usize = 2;

/// The payload is the view that was pruned.
pub(super) struct DomainSum {
    weight: i64,
    views: [IntView; 3],
    /// The values of `x` at the root, which may be few and far apart.
    x_values: Box<[i64]>,
    /// The supported values of each view, as bits from its least value on.
    supported: [Vec<u64>; 3],
}

impl DomainSum {
    /// The propagator, if the sum has this form and narrow domains.
    pub(super) fn new(store: &Store, sum: &Normal) -> Option<Self> {
        let width = |x: IntView| store.max(x) - store.min(x);
        let mut terms = sum.terms.clone();
        if !sum.is_narrow || terms.len() > 3 || terms.iter().any(|term| width(term.x) >= WIDEST) {
            return None;
        }
        terms.sort_by_key(|term| (term.weight == 1, width(term.x)));
        if terms.len() == 2 {
            terms.insert(1, Term { weight: 1, x: IntView::constant(0) });
        }
        let [x, y, z] = terms[..] else { return None };
        let fits = y.weight == 1 && z.weight == 1 && store.size(x.x) as i64 * (width(y.x) / 64 + 1) <= MOST_WORK;
        fits.then(|| Self {
            weight: x.weight,
            views: [x.x, y.x, -z.x + sum.constant as i64],
            x_values: store.values(x.x).collect(),
            supported: Default::default(),
        })
    }

    fn find_supports(&mut self, store: &Store) {
        for (words, &view) in self.supported.iter_mut().zip(&self.views) {
            words.clear();
            words.resize((store.max(view) - store.min(view)) as usize / 64 + 2, 0);
        }
        let [x, y, z] = self.views;
        for word in 0..self.supported[Y].len() - 1 {
            let first = store.min(y) + 64 * word as i64;
            let in_y = store.window(y, first);
            for value in store.values(x) {
                let first_in_z = self.weight * value + first;
                let shared = in_y & store.window(z, first_in_z);
                if shared != 0 {
                    self.supported[Y][word] |= shared;
                    mark(&mut self.supported[X], value - store.min(x), 1);
                    mark(&mut self.supported[Z], first_in_z - store.min(z), shared);
                }
            }
        }
    }

    /// The values of the two other views, if they were fixed and are enough to give `bound` to the view `pruned`.
    fn fixed_behind(&self, pruned: usize, bound: Atom, past: &Past<'_>) -> Option<[Atom; 2]> {
        let others = [1, 2].map(|offset| self.views[(pruned + offset) % 3]);
        let (next, last) = (past.value(others[0])?, past.value(others[1])?);
        let value = match pruned {
            X => (last - next) / self.weight,
            Y => next - self.weight * last,
            _ => self.weight * next + last,
        };
        self.views[pruned].eq(value).implies(bound).then(|| [others[0].eq(next), others[1].eq(last)])
    }

    /// Explains that `value` of the view `pruned` has no support.
    fn explain_value(&self, pruned: usize, value: i64, past: &Past<'_>, reason: &mut Reason) {
        let [x, y, z] = self.views;
        let (free, partner, slope, base) = match pruned {
            X => (y, z, 1, self.weight * value),
            Y => (x, z, self.weight, value),
            _ => (x, y, -self.weight, value),
        };
        // In a matrix, a value of `z` has one candidate, but one of `x` or `y` has a whole row or column.
        if pruned != Z {
            if let Some(fixed) = past.value(partner) {
                let own = (fixed - base) / slope;
                reason.push(partner.eq(fixed));
                return reason.extend((base + slope * own == fixed).then(|| free.ne(own)));
            }
            if let Some(own) = past.value(free) {
                return reason.extend([free.eq(own), partner.ne(base + slope * own)]);
            }
        }
        // Only the values of `free` whose partner was possible at the root need a word.
        let ends = [past.root_min(partner), past.root_max(partner)].map(|end| (end - base) / slope);
        let (first, last) = (ends[0].min(ends[1]) - 1, ends[0].max(ends[1]) + 1);
        let is_possible = |own: &i64| (past.root_min(partner)..=past.root_max(partner)).contains(&(base + slope * own));
        let lack = |own| if past.contains(free, own) { partner.ne(base + slope * own) } else { free.ne(own) };
        if pruned == X {
            reason.extend((first.max(past.root_min(y))..=last.min(past.root_max(y))).filter(is_possible).map(lack));
        } else {
            let owns = self.x_values[self.x_values.partition_point(|&own| own < first)..].iter().copied();
            reason.extend(owns.take_while(|&own| own <= last).filter(is_possible).map(lack));
        }
    }
}

/// Sets `bits` from place `first` on. Those that would fall before place 0 are clear.
fn mark(words: &mut [u64], first: i64, bits: u64) {
    let (first, bits) = if first < 0 { (0, bits >> -first) } else { (first as usize, bits) };
    let spread = u128::from(bits) << (first % 64);
    words[first / 64] |= spread as u64;
    words[first / 64 + 1] |= (spread >> 64) as u64;
}

/// Removes the values of `view` that are not in `supported`, its ends first.
fn keep_only(cx: &mut Context<'_>, view: IntView, supported: &[u64], payload: usize) -> Result<(), Conflict> {
    let (origin, is_used) = (cx.min(view), |word: &u64| *word != 0);
    let (Some(first), Some(last)) = (supported.iter().position(is_used), supported.iter().rposition(is_used)) else {
        return Err(cx.fail(payload));
    };
    cx.set_min(view, origin + 64 * first as i64 + i64::from(supported[first].trailing_zeros()), payload)?;
    cx.set_max(view, origin + 64 * last as i64 + 63 - i64::from(supported[last].leading_zeros()), payload)?;
    for (word, start) in supported[first..=last].iter().zip((origin + 64 * first as i64..).step_by(64)) {
        let mut gone = cx.window(view, start) & !word;
        while gone != 0 {
            cx.remove(view, start + i64::from(gone.trailing_zeros()), payload)?;
            gone &= gone - 1;
        }
    }
    Ok(())
}

impl Propagator for DomainSum {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.views, Trigger::Domain);
        cx.reads_back();
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        self.find_supports(cx);
        cx.charge(20 + 3 * cx.size(self.views[X]) as usize * self.supported[Y].len() + 3 * self.supported[Z].len());
        let origins = self.views.map(|view| cx.min(view));
        for (index, view) in self.views.into_iter().enumerate() {
            // Pruning one view can move another through a slot, and then the bits are out of line.
            if cx.min(view) != origins[index] {
                return Ok(Status::Again);
            }
            keep_only(cx, view, &self.supported[index], index)?;
        }
        Ok(Status::Fixpoint)
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (pruned, view) = (change.payload(), self.views[change.payload()]);
        if change.atom().is_some_and(|atom| !atom.is_bound()) {
            return self.explain_value(pruned, change.value(view), past, reason);
        }
        if let Some(fixed) = change.atom().and_then(|bound| self.fixed_behind(pruned, bound, past)) {
            return reason.extend(fixed);
        }
        let (mut first, mut last) = (past.min(view), past.max(view));
        match change.atom().map(|atom| (atom == view.ge(change.value(view)), change.value(view))) {
            Some((true, bound)) => last = bound - 1,
            Some((false, bound)) => first = bound + 1,
            None => {}
        }
        if first == past.min(view) {
            reason.push(view.ge(first));
        }
        if last == past.max(view) {
            reason.push(view.le(last));
        }
        for value in first..=last {
            if past.contains(view, value) {
                self.explain_value(pruned, value, past, reason);
            } else {
                reason.push(view.ne(value));
            }
        }
    }
}
