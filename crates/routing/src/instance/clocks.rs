//! Reading each quantity that grows along the routes as a [`Clock`], with the limits and the costs that the model gives it.

use std::sync::Arc;

use conche_model::{Expr, Extreme, Global, Growth, IntVar, Legs, Relation, RouteRule};
use conche_structure::{Routing, Structure, Sum};
use rustc_hash::FxHashMap;

use super::clock::{Clock, FAR, Shift, Window};
use super::tariff::magnitude;
use super::{Domains, Instance, Meaning, Vehicle};

impl Instance {
    pub(super) fn read_clocks(&mut self, structure: &Structure, routing: &Routing, domains: &Domains<'_>) {
        let (model, mut clocks) = (&structure.model, Vec::new());
        for (index, routed) in routing.rules(model) {
            let RouteRule::Growth(growth) = &routed.rule else { continue };
            let Some(mut clock) = self.clock(growth, domains) else { continue };
            for (stop, (value, &resting)) in growth.leaving.iter().zip(growth.resting.iter()).enumerate() {
                if !domains.of(value).is_some_and(|domain| domain.contains(resting)) {
                    self.tariff.prizes[stop] = None;
                }
            }
            // The declared domains of a definition allow all that it can come to.
            let is_restricted = model.owner(model.constraint_id(index)).is_some()
                || growth.leaving.iter().chain(&growth.arriving).any(|value| domains.is_narrowed(value));
            let is_plain = !clock.is_exact || self.never_waits(&clock, domains);
            clock.needs_check = is_restricted && !is_plain;
            let mut is_timed = is_restricted && self.can_be_late(&clock);
            if is_plain {
                is_timed |= self.read_longest(structure, growth, &mut clock);
                let has_costs = self.read_vehicle_costs(structure, growth, &mut clock)
                    | self.read_dues(structure, growth, &mut clock);
                self.has_clock_costs |= has_costs;
                is_timed |= has_costs;
            }
            self.covered.insert(index);
            clocks.push((is_timed, clock, growth));
        }
        clocks.sort_by_key(|clock| !clock.0);
        self.timed = clocks.iter().filter(|clock| clock.0).count();
        for (place, (_, clock, growth)) in clocks.into_iter().enumerate() {
            let mut at_depots = vec![None; self.nodes()];
            self.vehicles.iter().for_each(|it| at_depots[it.end as usize] = Some(&growth.arriving[it.end as usize]));
            self.add_output(Meaning::Leaving(place), growth.leaving.iter().map(Some));
            self.add_output(Meaning::Arriving(place), at_depots.into_iter());
            self.clocks.push(clock);
        }
    }

    /// There is none if its numbers are too large, or if a stop has two values.
    fn clock(&self, growth: &Growth, domains: &Domains<'_>) -> Option<Clock> {
        let window = |value: &Expr| {
            let domain = domains.of(value)?;
            let (min, max) = domain.bounds().filter(|&(min, max)| min <= FAR / 2 && max >= -FAR / 2)?;
            Some(Window {
                bounds: (min.max(-FAR), max.min(FAR)),
                values: (domain.ranges().len() > 1).then(|| Arc::new(domain)),
            })
        };
        let [leaving, arriving] = [&growth.leaving, &growth.arriving].map(|values| values.iter().map(window).collect());
        let (leaving, arriving): (Vec<Window>, Vec<Window>) = Option::zip(leaving, arriving)?;
        let is_one = |&stop: &u32| growth.leaving[stop as usize] == growth.arriving[stop as usize];
        if !self.stops.iter().all(is_one) || magnitude(&growth.legs) * self.nodes() as i128 > i128::from(FAR / 2) {
            return None;
        }
        let shift = |vehicle| Shift {
            profile: growth.legs.profile_of(vehicle),
            longest: 4 * FAR,
            duration_cost: 0,
            end_cost: 0,
        };
        let resting = |node: usize| growth.resting.get(node).copied().unwrap_or(leaving[node].first_from(-FAR));
        Some(Clock {
            legs: Arc::clone(&growth.legs),
            shifts: (0..self.vehicles.len() as i64).map(shift).collect(),
            dues: vec![(FAR, 0); self.nodes()],
            resting: (0..self.nodes()).map(resting).collect(),
            is_exact: growth.is_exact,
            needs_check: false,
            is_regular: leaving.iter().chain(&arriving).all(|window| window.values.is_none()),
            leaving,
            arriving,
        })
    }

    /// Whether its least values wait nowhere, on any route.
    fn never_waits(&self, clock: &Clock, domains: &Domains<'_>) -> bool {
        let is_fine = |tail: usize, head: usize| {
            let (least, _) = clock.legs.range(clock.legs.all_profiles(), tail, head);
            clock.leaving[tail].bounds.0 + least >= clock.arriving[head].bounds.0
                || least == Legs::FREE
                || tail == head
                || !domains.allow(tail, head)
        };
        clock.is_regular && (0..self.nodes()).all(|tail| (0..self.nodes()).all(|head| is_fine(tail, head)))
    }

    fn can_be_late(&self, clock: &Clock) -> bool {
        let windows = || clock.leaving.iter().chain(&clock.arriving).map(|window| window.bounds);
        let legs = magnitude(&clock.legs) as i64 * self.nodes() as i64;
        let latest = windows().map(|bounds| bounds.0).max().unwrap_or(0) + legs;
        !clock.is_regular || clock.arriving.iter().any(|window| window.bounds.1 < latest)
    }

    /// Takes in the constraints `end - start <= limit`, and tells whether there are any.
    fn read_longest(&mut self, structure: &Structure, growth: &Growth, clock: &mut Clock) -> bool {
        let Structure { model, definitions, .. } = structure;
        let duration = |vehicle: &Vehicle| {
            Sum::of(model, &(growth.arriving[vehicle.end as usize].clone() - &growth.leaving[vehicle.start as usize]))
        };
        let durations = self.vehicles.iter().enumerate().filter_map(|(vehicle, it)| Some((vehicle, duration(it)?)));
        let by_terms: FxHashMap<_, _> = durations
            .filter(|it| it.1.terms.len() == 2)
            .map(|(vehicle, sum)| (sum.terms, (vehicle, sum.constant)))
            .collect();
        let mut has_any = false;
        for (index, kind) in model.constraints().iter().enumerate().filter(|_| !clock.is_exact) {
            if let Some(sum) = kind.as_linear(Relation::AtMost).and_then(|sum| definitions.expand_short(model, sum))
                && let Some(&(vehicle, offset)) = by_terms.get(&sum.terms)
                && let Some(limit @ 0..) = offset.checked_sub(sum.constant)
            {
                clock.shifts[vehicle].longest = clock.shifts[vehicle].longest.min(limit);
                self.covered.insert(index);
                has_any = true;
            }
        }
        has_any
    }

    /// The weight that the rest of the objective gives `value`, which is a constant or `±x + c`.
    fn weight_of(&self, value: &Expr) -> i64 {
        value.terms().first().map_or(0, |&(sign, var)| self.rest.weight(var).saturating_mul(sign))
    }

    /// Takes `part` out of the rest of the objective, unless that overflows.
    fn take_from_rest(&mut self, structure: &Structure, part: Expr) -> bool {
        let Some(rest) = Sum::of(&structure.model, &(Expr::from(&self.rest) - part)) else { return false };
        self.rest = rest;
        true
    }

    /// Takes in the weights on durations and on ends, and tells whether there are any.
    fn read_vehicle_costs(&mut self, structure: &Structure, growth: &Growth, clock: &mut Clock) -> bool {
        let (mut part, mut shifts) = (Expr::default(), clock.shifts.clone());
        for (vehicle, shift) in self.vehicles.iter().zip(&mut shifts) {
            let (start, end) = (&growth.leaving[vehicle.start as usize], &growth.arriving[vehicle.end as usize]);
            let (on_start, on_end) = (self.weight_of(start), self.weight_of(end));
            if on_start <= 0 && on_end > 0 && on_end + on_start >= 0 && (on_start == 0 || !clock.is_exact) {
                (shift.duration_cost, shift.end_cost) = (-on_start, on_end + on_start);
                part += start.clone() * on_start + end.clone() * on_end;
            }
        }
        let has_any = shifts != clock.shifts && self.take_from_rest(structure, part);
        if has_any {
            clock.shifts = shifts;
        }
        has_any
    }

    /// Takes in the weights on the values of stops and on `max(value - due, 0)`, and tells whether there are any.
    fn read_dues(&mut self, structure: &Structure, growth: &Growth, clock: &mut Clock) -> bool {
        let values = self.stops.iter().map(|&stop| (stop as usize, &growth.leaving[stop as usize]));
        let stops: FxHashMap<IntVar, usize> =
            values.filter_map(|(stop, value)| Some((value.sole_var()?, stop))).collect();
        let (mut part, mut dues, mut absorbed) = (Expr::default(), clock.dues.clone(), Vec::new());
        for &(weight, var) in &self.rest.terms {
            let (term, definer) = lateness(structure, var).map_or((var.into(), None), |(term, it)| (term, Some(it)));
            let Some(&stop) = term.sole_var().and_then(|var| stops.get(&var)) else { continue };
            let (value, opens) = (&growth.leaving[stop], clock.leaving[stop].bounds.0);
            let is_usable = weight > 0 && dues[stop].1 == 0 && opens > -FAR && clock.resting[stop] == opens;
            // The term is `value - due`.
            if let Some(due) =
                Sum::of(&structure.model, &(value.clone() - term)).filter(|it| is_usable && it.terms.is_empty())
            {
                let start = if definer.is_some() { due.constant.max(opens) } else { opens };
                dues[stop] = (start, weight);
                part += (Expr::from(var) + due.constant - start) * weight;
                absorbed.extend(definer);
            }
        }
        let has_any = dues != clock.dues && self.take_from_rest(structure, part);
        if has_any {
            clock.dues = dues;
            clock.is_regular = false;
            self.absorbed.extend(absorbed);
        }
        has_any
    }
}

/// The `term` for which `var = max(term, 0)`, and the constraint that says so.
fn lateness(structure: &Structure, var: IntVar) -> Option<(Expr, usize)> {
    let Structure { model, definitions, .. } = structure;
    let definer = definitions.definer(var.index())?;
    let Global::Extremum { extreme: Extreme::Max, result, xs } = model.constraints()[definer].as_global()? else {
        return None;
    };
    let [a, b] = <&[Expr; 2]>::try_from(&xs[..]).ok()?.each_ref().map(|x| definitions.expand_short(model, x));
    let (a, b, zero) = (a?, b?, Sum::default());
    let term = if a == zero { b } else { Some(a).filter(|_| b == zero)? };
    (*result == var.into()).then(|| (Expr::from(&term), definer))
}
