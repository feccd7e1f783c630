//! What becomes of a node at which only reals are open: it is accepted, split or skipped.
//!
//! The point of the linear relaxation is tried first. If it passes the check, an objective needs no splitting, since
//! the objective cut will rule the whole node out, and a listing only narrows the outputs around the point. Otherwise a
//! local method moves that point onto the nonlinear terms, and failing that the term that it breaks most is split. If
//! there is no such term, the box is bisected down to its precision, and a point is chosen by propagation. If that
//! fails its check, the box is split further, within a budget that ordinary splits pay for, and is then skipped
//! without a proof.

use std::sync::Arc;

use crate::relaxation::{Margin, Start};
use conche_constraints::real::RealView;
use conche_domain::RealInterval;
use conche_engine::{Atom, Engine, IntView, Store};
use conche_model::Model;
use conche_search::Verdict;

use crate::bisection::{Real, Reals};
use crate::point::{self, Enclosure};
use crate::ties::Ties;
use crate::{Relaxed, is_unbounded, step_below};
use conche_lower::Bindings;
use conche_lower::PostedComparison;

/// The margins that are tried for a point of the relaxation. A smaller one costs less of the objective.
const MARGINS: [f64; 4] = [1e-5, 1e-7, 1e-9, 1e-11];
/// The splits beyond the precision that can be saved up, and how many of them an ordinary split earns.
const MOST_FINE_SPLITS: u32 = 1024;
const FINE_SPLITS_PER_SPLIT: u32 = 2;
/// A point may be worse than the best end of its box by the precision, or by this part of its value.
const RELATIVE_GAP: f64 = 1e-9;
/// The objective cut lies below that end by this part of the precision or of the value, or else rounding errors in the
/// bounds of the relaxation would keep every tie open.
const SLACK_OF_PRECISION: f64 = 1e-3;
const RELATIVE_SLACK: f64 = 1e-11;

/// What a solve asks of a box.
#[derive(Clone, Copy, Debug)]
pub struct Wanted {
    /// The view that is minimised.
    pub objective: Option<IntView>,
    /// Whether a solution rules out only itself, so that its box must be narrow.
    pub is_listing: bool,
    /// Whether a box is accepted even if its point fails the check.
    pub takes_any_box: bool,
}

/// What the check makes of the integers of a node, with a value for each real.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finding {
    /// They are a solution.
    Solution,
    /// They are a solution, and it is proved that there are better ones without end.
    Unbounded,
    /// The reals break a constraint.
    Broken,
    /// A tie shows that no values of the reals go with these integers.
    Refuted,
    /// The integers break a constraint, which is a fault of the solver.
    Fault,
}

type Check<'a> = &'a mut dyn FnMut(&Engine, &[f64]) -> Finding;

/// The judge of the nodes of one search at which only reals are open.
#[derive(Debug)]
pub struct Boxes {
    reals: Reals,
    relaxed: Option<Relaxed>,
    ties: Ties,
    has_strict_comparisons: bool,
    /// The last point that passed the check, which a listing narrows its box around.
    candidate: Vec<f64>,
    /// Whether it has accepted any node, and whether it accepted the last.
    has_solution: bool,
    has_new_solution: bool,
    /// Whether bisection has reached a box that is narrow enough for a point.
    has_tried_point: bool,
    /// How many times in a row the relaxation has given no solution, and how many nodes it sits out for that.
    misses: u32,
    pause: u32,
    fine_splits: u32,
    /// Whether a box was skipped in which the objective is far out and has no bound.
    has_left_far_box: bool,
    enclosures: Box<[Enclosure]>,
}

impl Boxes {
    /// The judge for a lowered model.
    pub fn new(model: &Model, bindings: &Bindings, relaxed: Option<Relaxed>) -> Self {
        let reals = Reals::of(model, bindings);
        let ranges = model.declared_reals().map(|var| model.real_range(var)).collect();
        Self {
            ties: Ties::new(Arc::clone(bindings.comparisons()), reals.all(), ranges),
            has_strict_comparisons: bindings.comparisons().iter().any(PostedComparison::is_strict),
            reals,
            relaxed,
            candidate: Vec::new(),
            has_solution: false,
            has_new_solution: false,
            has_tried_point: false,
            misses: 0,
            pause: 0,
            fine_splits: MOST_FINE_SPLITS,
            has_left_far_box: false,
            enclosures: Box::default(),
        }
    }

    /// Forgets the last solve, and takes in the reals that the model has gained.
    pub fn reset(&mut self, model: &Model, bindings: &Bindings) {
        *self = Self::new(model, bindings, self.relaxed);
    }

    /// The box and the point of the last node that was accepted, for each real of the model.
    pub fn take_enclosures(&mut self) -> Box<[Enclosure]> {
        std::mem::take(&mut self.enclosures)
    }

    /// The objective cut of a minimised real `objective`, whose solutions are to improve by `step`.
    pub fn cut(&self, objective: IntView, step: f64) -> impl Fn(i64) -> i64 + use<> {
        let slack = self.slack(objective);
        move |best| step_below(best, step.max(slack(RealView::decode(best, best).lower())))
    }

    /// The code up to which a minimised real `objective` counts as no worse than `value`, which is within its gap.
    pub fn no_worse_than(&self, objective: IntView, value: f64) -> i64 {
        let precision = self.reals.find(objective).map_or(0.0, |(_, real)| real.precision);
        RealView::code(value + precision.max(RELATIVE_GAP * value.abs()))
    }

    fn slack(&self, objective: IntView) -> impl Fn(f64) -> f64 + use<> {
        let real = if self.relaxed.is_some() { self.reals.find(objective) } else { None };
        move |value: f64| match real {
            Some((_, real)) if value.is_finite() => {
                (SLACK_OF_PRECISION * real.precision).max(RELATIVE_SLACK * value.abs())
            }
            _ => 0.0,
        }
    }

    /// Judges the node that `engine` is at. `check` gets a value for each real of the model. The last call that it gets
    /// before a node is accepted is for that node's point.
    pub fn judge(&mut self, engine: &mut Engine, wanted: Wanted, check: Check<'_>) -> Verdict {
        if self.reals.all().is_empty() && !self.ties.has_comparisons() {
            return match check(engine, &[]) {
                Finding::Solution | Finding::Unbounded => Verdict::Accept,
                Finding::Broken | Finding::Refuted => Verdict::Skip,
                Finding::Fault => Verdict::Abort,
            };
        }
        let (mut ties, mut clause) = (std::mem::take(&mut self.ties), None);
        let verdict = self.judge_reals(engine, wanted, &mut |engine, point| {
            clause = ties.clause(engine, point);
            if clause.is_some() { Finding::Refuted } else { check(engine, point) }
        });
        self.ties = ties;
        self.has_new_solution = verdict == Verdict::Accept;
        self.has_solution |= self.has_new_solution;
        if let Some(clause) = clause {
            let _ = engine.add_clause(clause);
        }
        verdict
    }

    fn judge_reals(&mut self, engine: &mut Engine, wanted: Wanted, check: Check<'_>) -> Verdict {
        let objective = wanted.objective.and_then(|view| self.reals.find(view));
        let mut finding = Finding::Broken;
        if let Some(relaxed) = self.relaxed {
            relaxed.aim(engine, wanted.objective);
            // The last solution was only the best of its box, and may improve in this one.
            if self.has_new_solution && objective.is_some() {
                finding = self.try_local_method(relaxed, engine, Start::LastPoint, check);
            }
        }
        if finding == Finding::Broken {
            finding = self.checked_candidate(engine, objective, check);
        }
        // A listing has to narrow all its outputs in any case.
        let lists_boxes = wanted.takes_any_box || (wanted.is_listing && self.has_solution);
        if let Some(relaxed) = self.relaxed.filter(|_| finding == Finding::Broken && !lists_boxes) {
            finding = self.try_local_method(relaxed, engine, Start::Optimum, check);
            if finding == Finding::Broken
                && let Some(split) = relaxed.split(engine)
            {
                // The point of the relaxation was not to blame.
                self.misses = 0;
                self.pause = 0;
                self.candidate.clear();
                return Verdict::Branch(split);
            }
        }
        let verdict = match finding {
            Finding::Fault => Verdict::Abort,
            Finding::Refuted => Verdict::Refute,
            Finding::Broken => return self.bisect(engine, wanted, objective, check),
            Finding::Unbounded => Verdict::Accept,
            Finding::Solution if wanted.is_listing => self.narrowing(engine).map_or(Verdict::Accept, Verdict::Branch),
            Finding::Solution => self.closing_of_gap(engine, objective).map_or(Verdict::Accept, Verdict::Branch),
        };
        if verdict == Verdict::Accept {
            let around =
                |(real, &point): (&Real, _)| Enclosure::new(real.around(point, engine), point, RealInterval::EMPTY);
            self.enclosures = self.reals.all().iter().zip(&self.candidate).map(around).collect();
            self.candidate.clear();
            self.cover_the_cut(engine, objective);
        }
        verdict
    }

    /// Looks for a point of the relaxation that passes the check, and leaves it as the candidate.
    fn checked_candidate(
        &mut self,
        engine: &mut Engine,
        objective: Option<(usize, Real)>,
        check: Check<'_>,
    ) -> Finding {
        let Some(relaxed) = self.relaxed else { return Finding::Broken };
        let is_within = |(real, &value): (&Real, _)| real.interval(engine).contains(value);
        if !self.candidate.is_empty() && self.reals.all().iter().zip(&self.candidate).all(is_within) {
            match check(engine, &self.candidate) {
                Finding::Broken => {}
                finding => return finding,
            }
        }
        self.candidate.clear();
        if self.pause > 0 {
            self.pause -= 1;
            return Finding::Broken;
        }
        let finding = self.try_margins(relaxed, engine, objective, check);
        self.misses = if finding == Finding::Broken { self.misses.saturating_add(1) } else { 0 };
        self.pause = self.misses / 4;
        finding
    }

    /// Looks for a point of the local method that passes the check, and leaves it as the candidate.
    fn try_local_method(&mut self, relaxed: Relaxed, engine: &mut Engine, start: Start, check: Check<'_>) -> Finding {
        let Some(point) = relaxed.local_point(engine, start) else { return Finding::Broken };
        for values in point::candidates(self.reals.all(), &point.values, engine) {
            let finding = check(engine, &values);
            if finding != Finding::Broken {
                self.candidate = values;
                return finding;
            }
        }
        Finding::Broken
    }

    fn try_margins(
        &mut self,
        relaxed: Relaxed,
        engine: &mut Engine,
        objective: Option<(usize, Real)>,
        check: Check<'_>,
    ) -> Finding {
        'sizes: for size in MARGINS {
            for covers_guarded in [false, true] {
                let Some(point) = relaxed.point(engine, Margin { size, covers_guarded }) else { continue 'sizes };
                if covers_guarded && !point.has_margin {
                    break 'sizes;
                }
                for values in point::candidates(self.reals.all(), &point.values, engine) {
                    let finding = check(engine, &values);
                    // Where a real objective falls without end, a solution is no reason to stop short of bisection.
                    if finding == Finding::Broken
                        || (finding == Finding::Solution && !point.is_bounded && objective.is_some())
                    {
                        continue;
                    }
                    self.candidate = values;
                    if finding != Finding::Solution
                        || !point.has_margin
                        || self.closing_of_gap(engine, objective).is_none()
                    {
                        return finding;
                    }
                    continue 'sizes;
                }
            }
        }
        if self.candidate.is_empty() { Finding::Broken } else { check(engine, &self.candidate) }
    }

    /// A branch that narrows an output around the candidate, if one is still wider than its precision.
    fn narrowing(&self, store: &Store) -> Option<Atom> {
        let outputs = self.reals.all().iter().zip(&self.candidate).filter(|(real, _)| real.is_output);
        outputs.filter(|(real, _)| real.open_width(store).is_some()).find_map(|(real, &value)| {
            let near = real.around(value, store);
            let sides = [real.codes.ge(RealView::code(near.lower())), real.codes.le(RealView::code(near.upper()))];
            sides.into_iter().find(|&side| store.truth(side).is_none())
        })
    }

    /// If the candidate is too far from the best end of the box, a branch that parts the two. What lies beyond the
    /// candidate then has to be refuted or searched.
    fn closing_of_gap(&self, store: &Store, objective: Option<(usize, Real)>) -> Option<Atom> {
        let (place, real) = objective?;
        let value = if real.codes.is_negated() { -self.candidate[place] } else { self.candidate[place] };
        let gap = real.precision.max(RELATIVE_GAP * value.abs());
        let is_far = value - real.interval(store).lower() > gap;
        Some(real.codes.ge(RealView::code(value - gap / 2.0))).filter(|&atom| is_far && store.truth(atom).is_none())
    }

    /// Stretches the objective's interval over all that its cut rules out, so that no solution beats its best end.
    fn cover_the_cut(&mut self, store: &Store, objective: Option<(usize, Real)>) {
        let Some((place, real)) = objective else { return };
        let best = real.interval(store).lower();
        let end = (RealInterval::new(best, f64::INFINITY) - RealInterval::point(self.slack(real.codes)(best))).lower();
        let end = end.max(RealView::decode(store.root_min(real.codes), store.root_max(real.codes)).lower());
        let skipped = RealInterval::new(end, best.max(f64::MIN));
        let interval = &mut self.enclosures[place].interval;
        *interval = interval.hull(if real.codes.is_negated() { -skipped } else { skipped });
    }

    fn bisect(
        &mut self,
        engine: &mut Engine,
        wanted: Wanted,
        objective: Option<(usize, Real)>,
        check: Check<'_>,
    ) -> Verdict {
        let real = objective.map(|(_, real)| real);
        let is_endless = real.is_some_and(|real| is_unbounded(engine.min(real.codes)));
        let is_far = is_endless && real.is_some_and(|real| real.is_far_below_zero(engine));
        if is_far && self.has_left_far_box {
            return Verdict::Skip;
        }
        // Far out, points fail the check. So a side without a bound is approached from 0, and only so far.
        let split = match real {
            Some(real) if is_endless && !is_far => Some(!real.lower_half(engine)),
            Some(real) if is_far => self.reals.split_widest(engine, Some(real)),
            // Halving the objective leads towards its bound, where there may be no point at all.
            Some(real) if !self.has_solution && !self.has_tried_point => {
                self.reals.split_widest(engine, Some(real)).or_else(|| self.reals.split(engine, Some(real)))
            }
            _ => self.reals.split(engine, real),
        };
        if let Some(atom) = split {
            self.fine_splits = (self.fine_splits + FINE_SPLITS_PER_SPLIT).min(MOST_FINE_SPLITS);
            return Verdict::Branch(atom);
        }
        self.has_tried_point = true;
        let mut finding = self.choose_point(engine, false, check);
        if finding == Finding::Broken && self.has_strict_comparisons {
            finding = self.choose_point(engine, true, check);
        }
        match finding {
            Finding::Fault => Verdict::Abort,
            Finding::Refuted => Verdict::Refute,
            Finding::Broken if !wanted.takes_any_box => self.refine_or_skip(engine, is_far),
            _ => {
                self.cover_the_cut(engine, objective);
                self.fine_splits = MOST_FINE_SPLITS;
                Verdict::Accept
            }
        }
    }

    fn choose_point(&mut self, engine: &mut Engine, avoids_ends: bool, check: Check<'_>) -> Finding {
        let level = engine.level();
        self.enclosures = point::enclosures(engine, self.reals.all(), avoids_ends);
        engine.backtrack_to(level);
        check(engine, &self.enclosures.iter().map(|it| it.point).collect::<Vec<_>>())
    }

    fn refine_or_skip(&mut self, engine: &Engine, is_far: bool) -> Verdict {
        // A stop may have cut the choice of a point short, so the box gets another try when the search goes on.
        if engine.interrupt().is_due() {
            return Verdict::Branch(Atom::TRUE);
        }
        self.has_left_far_box |= is_far;
        if self.fine_splits > 0
            && !is_far
            && let Some(split) = self.reals.split_finely(engine)
        {
            self.fine_splits -= 1;
            return Verdict::Branch(split);
        }
        Verdict::Skip
    }
}
