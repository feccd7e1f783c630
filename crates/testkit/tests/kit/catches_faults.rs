//! A correct propagator passes, and each deliberate fault is named.

use conche_engine::{
    Change, Conflict, Context, Inequalities, IntView, Past, Propagator, Reason, Setup, Status, Store, Trigger,
};
use conche_testkit::{Consistency, check, ints};

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    PrunesTooMuch,
    PrunesTooLittle,
    EarlyEntailment,
    MissedEvent,
    WeakReason,
    LateReason,
    StrongInequality,
}

/// `x <= y`
struct AtMost(IntView, IntView, Fault);

impl Propagator for AtMost {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        cx.on(self.0, if self.2 == Fault::MissedEvent { Trigger::Fixed } else { Trigger::Min });
        cx.on(self.1, Trigger::Max);
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let Self(x, y, fault) = *self;
        cx.set_min(y, cx.min(x) + i64::from(fault == Fault::PrunesTooMuch), 0)?;
        cx.set_max(x, cx.max(y) + i64::from(fault == Fault::PrunesTooLittle), 1)?;
        Ok(Status::entailed_if(cx.max(x) <= cx.min(y) + i64::from(fault == Fault::EarlyEntailment)))
    }

    fn explain(&self, change: Change, _: &Past<'_>, reason: &mut Reason) {
        let Self(x, y, fault) = *self;
        if fault == Fault::LateReason {
            reason.extend(change.atom());
        }
        match change.payload() {
            0 => reason.push(x.ge(change.value(y) - i64::from(fault == Fault::WeakReason))),
            _ => reason.push(y.le(change.value(x))),
        }
    }

    fn inequalities(&self, _: &Store, rows: &mut Inequalities) {
        rows.push_at_most([], self.0 + i64::from(self.2 == Fault::StrongInequality), self.1);
    }
}

fn check_with(fault: Fault, consistency: Consistency) {
    check(ints(2), |cx, v| cx.add(AtMost(v[0], v[1], fault)), |v| v[0] <= v[1], consistency);
}

#[test]
fn a_correct_propagator_passes() {
    check_with(Fault::None, Consistency::Bounds);
    check_with(Fault::None, Consistency::Domain);
}

#[test]
#[should_panic(expected = "a solution is lost")]
fn too_much_pruning() {
    check_with(Fault::PrunesTooMuch, Consistency::Check);
}

#[test]
#[should_panic(expected = "not Bounds consistent")]
fn too_little_pruning() {
    check_with(Fault::PrunesTooLittle, Consistency::Bounds);
}

#[test]
#[should_panic(expected = "a solution is invented")]
fn early_entailment() {
    check_with(Fault::EarlyEntailment, Consistency::Check);
}

#[test]
#[should_panic(expected = "not a fixpoint")]
fn missed_event() {
    check_with(Fault::MissedEvent, Consistency::Check);
}

#[test]
#[should_panic(expected = "do not imply")]
fn weak_reason() {
    check_with(Fault::WeakReason, Consistency::Check);
}

#[test]
#[should_panic(expected = "seed")]
fn late_reason() {
    check_with(Fault::LateReason, Consistency::Check);
}

#[test]
#[should_panic(expected = "bad inequality")]
fn strong_inequality() {
    check_with(Fault::StrongInequality, Consistency::Check);
}
