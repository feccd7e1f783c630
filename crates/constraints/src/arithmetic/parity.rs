//! The exclusive or of many Booleans: domain consistent. Up to three become clauses. Beyond that, an event takes
//! constant time until one Boolean is left.

use conche_engine::{BoolView, Conflict, Context, Notice, Poster, Propagator, Setup, Status, Trigger};
use conche_trail::Rev;

/// Posts that the number of true `bs` is odd, or that it is even.
pub fn parity(poster: &mut Poster<'_>, bs: &[BoolView], mut odd: bool) {
    let mut open = Vec::new();
    for &b in bs {
        if poster.is_fixed(b.int()) {
            odd ^= poster.is_true(b);
        } else {
            odd ^= b.int().is_negated();
            open.push(if b.int().is_negated() { !b } else { b });
        }
    }
    open.sort_unstable();
    let bs: Box<[BoolView]> = open.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect();
    if bs.len() > 3 {
        return poster.add(Parity { bs, odd, open: Rev::default() });
    }
    for wrong in (0..1_u32 << bs.len()).filter(|bits| (bits.count_ones() % 2 == 1) != odd) {
        poster.clause(bs.iter().zip(0..).map(|(&b, bit)| if wrong >> bit & 1 == 1 { !b } else { b }.atom()));
    }
}

/// Every value is needed in a reason, so the default one is exact.
struct Parity {
    bs: Box<[BoolView]>,
    odd: bool,
    open: Rev<usize>,
}

impl Propagator for Parity {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        let open = self.bs.iter().filter(|b| !cx.is_fixed(b.int())).count();
        self.open = cx.trail_mut().cell(open);
        self.bs.iter().for_each(|&b| cx.advise(b, Trigger::Fixed, 0));
    }

    fn notify(&mut self, cx: &mut Notice<'_>, _: usize) -> bool {
        cx.set(self.open, cx.get(self.open) - 1);
        cx.get(self.open) <= 1
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let lacks_one = self.bs.iter().fold(self.odd, |odd, &b| odd ^ cx.is_true(b));
        let mut open = self.bs.iter().copied().filter(|b| !cx.is_fixed(b.int()));
        match (open.next(), open.next()) {
            (None, _) if lacks_one => Err(cx.fail(0)),
            (None, _) => Ok(Status::Entailed),
            (Some(last), None) => cx.set_true(if lacks_one { last } else { !last }, 0).map(|_| Status::Entailed),
            _ => Ok(Status::Fixpoint),
        }
    }
}
