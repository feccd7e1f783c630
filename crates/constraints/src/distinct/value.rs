//! All-different by values: a fixed variable's value leaves the others, in time linear in those still open.

use conche_domain::IntSet;
use conche_engine::{Change, Conflict, Context, IntView, Level, Past, Propagator, Reason, Setup, Status, Trigger};
use conche_trail::Rev;

pub(super) struct TakenValues {
    /// The first `open` have not had their value removed from the others. The rest keep their places until
    /// backtracking reopens them, so a place can serve as a payload.
    xs: Box<[IntView]>,
    open: Rev<usize>,
    except: IntSet,
}

impl TakenValues {
    pub(super) fn new(xs: &[IntView], except: IntSet) -> Self {
        Self { xs: xs.into(), open: Rev::default(), except }
    }
}

impl Propagator for TakenValues {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.open = cx.trail_mut().cell(self.xs.len());
        cx.on_each(&self.xs, Trigger::Fixed);
        cx.reads_back();
    }

    fn level(&self) -> Level {
        Level::Tuples
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let (mut open, mut next) = (cx.get(self.open), 0);
        while let Some(offset) = self.xs[next..open].iter().position(|&x| cx.is_fixed(x)) {
            next += offset;
            open -= 1;
            self.xs.swap(next, open);
            let value = cx.min(self.xs[open]);
            if self.except.contains(value) {
                continue;
            }
            cx.charge(open);
            for (place, &x) in self.xs[..open].iter().enumerate() {
                let was_removed = cx.remove(x, value, open)?;
                if was_removed && cx.is_fixed(x) {
                    next = next.min(place);
                }
            }
        }
        cx.set(self.open, open);
        Ok(Status::entailed_if(open <= 1))
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let taker = self.xs[change.payload()];
        reason.push(taker.eq(past.min(taker)));
    }
}
