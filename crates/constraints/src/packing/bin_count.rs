//! The items that are left need no more bins than there are.
//!
//! As in Shaw (*A Constraint for Bin Packing*), every bin is given the greatest capacity and one item that stands for
//! what it holds and what it lacks. Martello and Toth's bound L2 is then applied, in O(n log n). It only fails.

use conche_engine::{Change, Conflict, Context, IntView, Level, Past, Propagator, Reason, Setup, Status, Trigger};

pub(super) struct BinCount {
    loads: Vec<IntView>,
    /// The weight and the bin of each item.
    items: Vec<(i64, IntView)>,
    sizes: Vec<i64>,
}

impl BinCount {
    pub(super) fn new(loads: &[IntView], items: Vec<(i64, IntView)>) -> Self {
        Self { loads: loads.to_vec(), sizes: Vec::with_capacity(loads.len() + items.len()), items }
    }
}

/// Whether rising `sizes` overflow `bins` bins when, for some threshold, those below it count for nothing and those
/// that leave less room than it count for a whole bin.
fn need_more(sizes: &[i64], capacity: i64, bins: usize) -> bool {
    let mut counted: i128 = sizes.iter().copied().map(i128::from).sum();
    let mut whole_from = sizes.len();
    for (place, &size) in sizes.iter().enumerate() {
        let threshold = size.min((capacity + 1) / 2);
        while whole_from > place && sizes[whole_from - 1] > capacity - threshold {
            whole_from -= 1;
            counted += i128::from(capacity - sizes[whole_from]);
        }
        if counted > i128::from(capacity) * bins as i128 {
            return true;
        }
        if whole_from == place {
            break;
        }
        counted -= i128::from(size);
    }
    false
}

impl Propagator for BinCount {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on_each(&self.loads, Trigger::Max);
        self.items.iter().for_each(|&(_, bin)| cx.on(bin, Trigger::Fixed));
    }

    fn level(&self) -> Level {
        Level::Quadratic
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        cx.charge(2 * (self.items.len() + self.loads.len()));
        let capacity = self.loads.iter().map(|&load| cx.max(load)).fold(0, i64::max);
        self.sizes.clear();
        self.sizes.extend(self.loads.iter().map(|&load| capacity - cx.max(load).max(0)));
        for &(weight, bin) in &self.items {
            match cx.value(bin).filter(|bin| (0..self.loads.len() as i64).contains(bin)) {
                Some(bin) => self.sizes[bin as usize] += weight,
                None => self.sizes.push(weight),
            }
        }
        self.sizes.sort_unstable();
        if need_more(&self.sizes, capacity, self.loads.len()) { Err(cx.fail(0)) } else { Ok(Status::Fixpoint) }
    }

    fn explain(&self, _: Change, past: &Past<'_>, reason: &mut Reason) {
        reason.extend(self.loads.iter().map(|&load| load.le(past.max(load))));
        reason.extend(self.items.iter().filter_map(|&(_, bin)| Some(bin.eq(past.value(bin)?))));
    }
}
