//! The built-in domains and the layered scheduler.

use std::collections::BTreeSet;

use conche_domain::{Bitset, Bucket, Interval};
use conche_engine::{ArcId, Framework, Network, Scheduler};
use conche_testkit::{check_domain, check_framework, check_scheduler};

#[test]
fn domains_match_a_plain_set() {
    check_domain(Interval::new);
    check_domain(Bitset::new);
    check_domain(Bucket::new);
}

#[test]
fn every_switch_keeps_the_fixpoint() {
    let switches: [fn(&mut Framework) -> &mut bool; 9] = [
        |framework| &mut framework.event_directed,
        |framework| &mut framework.removal_events,
        |framework| &mut framework.depth_first,
        |framework| &mut framework.skip_cause,
        |framework| &mut framework.subscribe_by_kind,
        |framework| &mut framework.disconnect_entailed,
        |framework| &mut framework.merge_events,
        |framework| &mut framework.strengthen_events,
        |framework| &mut framework.abstract_events,
    ];
    let mut all = Framework::default();
    for switch in switches {
        let mut one = Framework::default();
        *switch(&mut one) ^= true;
        *switch(&mut all) ^= true;
        check_framework(one);
    }
    check_framework(all);
}

/// A stack that drops what does not fit.
struct Stack {
    arcs: Vec<ArcId>,
    capacity: usize,
    claims_completeness: bool,
}

impl Scheduler for Stack {
    fn schedule(&mut self, arc: ArcId, _: &Network) {
        if self.arcs.len() < self.capacity {
            self.arcs.push(arc);
        }
    }

    fn next(&mut self, _: &Network) -> Option<ArcId> {
        self.arcs.pop()
    }

    fn clear(&mut self) {
        self.arcs.clear();
    }

    fn is_complete(&self) -> bool {
        self.claims_completeness
    }
}

fn check_stack(capacity: usize, claims_completeness: bool) {
    check_scheduler(|| Box::new(Stack { arcs: Vec::new(), capacity, claims_completeness }));
}

#[test]
fn other_orders_reach_the_same_fixpoint() {
    check_stack(usize::MAX, true);
    check_stack(1, false);
}

fn message_of(check: fn()) -> String {
    *std::panic::catch_unwind(check).expect_err("the fault is not caught").downcast().unwrap()
}

#[test]
fn a_scheduler_that_hides_its_losses_is_caught() {
    let message = message_of(|| check_stack(1, true));
    for part in ["differ: ", "\nnot run: `", "\nthe rule: `next` must return each arc", "\nseed "] {
        assert!(message.contains(part), "{message}");
    }
}

/// A stack without repeats, whose `clear` leaves the arcs marked as waiting.
#[derive(Default)]
struct StaleMarks {
    arcs: Vec<ArcId>,
    marked: BTreeSet<ArcId>,
}

impl Scheduler for StaleMarks {
    fn schedule(&mut self, arc: ArcId, _: &Network) {
        self.arcs.extend(self.marked.insert(arc).then_some(arc));
    }

    fn next(&mut self, _: &Network) -> Option<ArcId> {
        self.arcs.pop().inspect(|arc| _ = self.marked.remove(arc))
    }

    fn clear(&mut self) {
        self.arcs.clear();
    }
}

#[test]
fn a_fault_in_clear_is_blamed_on_clear() {
    let message = message_of(|| check_scheduler(|| Box::new(StaleMarks::default())));
    assert!(message.contains("the rule: `clear` must forget") && message.contains("a failure, and back"), "{message}");
}
