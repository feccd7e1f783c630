//! Choosing the entering variable: the bound-flipping ratio test, with Harris's tolerances.
//!
//! As the duals move along the pivot row, reduced costs reach zero one by one, at *breakpoints*. The dual objective
//! rises at first with a slope equal to the leaving variable's violation. A breakpoint can be passed by flipping its
//! variable to the other bound, which takes `|α|·(upper - lower)` from the slope. Where the slope runs out, a variable
//! enters. Breakpoints within the tolerance of each other form a group, and its largest pivot stands for it.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::lists::Entry;
use crate::variable::{DUAL_TOLERANCE, Price, Variable};

/// By how much a step may overshoot a breakpoint. It leaves room for rounding within the dual tolerance.
const OVERSHOOT: f64 = 0.5 * DUAL_TOLERANCE;
/// A shorter step is better than a pivot below this share of the largest one passed.
const STABILITY: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
struct Breakpoint {
    entry: Entry,
    /// The step at which the reduced cost reaches zero.
    step: f64,
    /// The step at which it has overshot by as much as is allowed.
    max_step: f64,
    /// What a flip takes from the slope.
    slope: f64,
}

/// The nearest breakpoint is the greatest, so that a heap gives it first.
impl Ord for Breakpoint {
    fn cmp(&self, other: &Self) -> Ordering {
        // Steps are not negative, and such floats are ordered as their bits are.
        other.step.to_bits().cmp(&self.step.to_bits())
    }
}

impl PartialOrd for Breakpoint {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Breakpoint {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Breakpoint {}

#[derive(Clone, Copy, Debug)]
struct Group {
    /// The breakpoints that come before it.
    passed: usize,
    pivot: Entry,
}

/// What the ratio test needs to know of the leaving variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Violation {
    /// 1 above the upper bound, and -1 below the lower.
    pub sign: f64,
    /// The distance to the bound, less the tolerance.
    pub amount: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct RatioTest {
    breakpoints: Vec<Breakpoint>,
    groups: Vec<Group>,
    /// The variables to flip along with the last choice.
    pub flips: Vec<usize>,
}

impl RatioTest {
    /// The entry of `row` to pivot on, or `None` if the slope never runs out.
    pub(crate) fn choose(
        &mut self,
        row: &[Entry],
        violation: Violation,
        min_pivot: f64,
        vars: &[Variable],
        prices: &[Price],
    ) -> Option<Entry> {
        self.collect(row, violation, min_pivot, vars, prices);
        if !self.pass_groups(violation.amount) {
            return None;
        }
        let largest = self.groups.iter().map(|group| group.pivot.value.abs()).fold(0.0, f64::max);
        let group = self.groups.iter().rfind(|group| group.pivot.value.abs() >= STABILITY * largest.min(1.0))?;
        self.flips.truncate(group.passed);
        Some(group.pivot)
    }

    /// Finds the breakpoints that the step might reach. It cannot pass one that uses up the slope by itself, and with
    /// 0/1 variables that rules out nearly all the others.
    fn collect(&mut self, row: &[Entry], violation: Violation, min_pivot: f64, vars: &[Variable], prices: &[Price]) {
        self.breakpoints.clear();
        let mut horizon = f64::MAX;
        for &entry in row {
            let (price, size) = (&prices[entry.index], entry.value.abs());
            let direction = f64::from(price.direction);
            let distance = direction * price.reduced_cost.working;
            let helps = direction * violation.sign * entry.value >= 0.0;
            if helps & (distance <= horizon * size) & (size > min_pivot) {
                let var = &vars[entry.index];
                let step = if distance > 0.0 { distance / size } else { 0.0 };
                let max_step = ((distance + OVERSHOOT) / size).max(step);
                let slope = size * (var.upper - var.lower);
                if slope >= violation.amount {
                    horizon = horizon.min(max_step);
                }
                self.breakpoints.push(Breakpoint { entry, step, max_step, slope });
            }
        }
        self.breakpoints.retain(|breakpoint| breakpoint.step <= horizon);
    }

    /// Passes groups of breakpoints in order, and tells whether the slope ran out.
    fn pass_groups(&mut self, mut slope: f64) -> bool {
        self.groups.clear();
        self.flips.clear();
        let mut heap = BinaryHeap::from(std::mem::take(&mut self.breakpoints));
        while slope > 0.0
            && let Some(first) = heap.peek()
        {
            let (mut group, mut end) = (Group { passed: self.flips.len(), pivot: first.entry }, f64::INFINITY);
            while heap.peek().is_some_and(|next| next.step <= end)
                && let Some(next) = heap.pop()
            {
                end = end.min(next.max_step);
                slope -= next.slope;
                self.flips.push(next.entry.index);
                if next.entry.value.abs() > group.pivot.value.abs() {
                    group.pivot = next.entry;
                }
            }
            self.groups.push(group);
        }
        self.breakpoints = heap.into_vec();
        slope <= 0.0
    }
}
