//! `result = values[index]` for constant values.
//!
//! It is domain consistent on the index, and on the result unless that is wide. The places are grouped by value,
//! and each group remembers the place that last supported it, so a run is linear in the distinct values left.

use conche_domain::IntSet;
use conche_engine::{
    Change, Conflict, Context, Inequalities, IntView, Level, Past, Point, Poster, Propagator, Reason, Setup, Status,
    Store, Trigger,
};
use conche_trail::RevSparseSet;

use crate::payload::rules;

/// A result whose bounds are further apart gets no holes.
const WIDEST_PUNCHED: u64 = 4096;
/// A reason names a fixed index in place of more lost places than this. That is less general, but far shorter.
const MOST_PLACES_NAMED: usize = 8;

/// Posts `result = values[index]`, with `index` counted from 0.
pub fn element(poster: &mut Poster<'_>, index: IntView, values: &[i64], result: IntView) {
    if poster.has_unbounded() {
        poster.note_values_beyond(result, &values.iter().copied().collect());
    }
    let is_possible =
        |&place: &u32| poster.contains(index, place.into()) && poster.contains(result, values[place as usize]);
    let mut places: Vec<u32> = (0..values.len() as u32).filter(is_possible).collect();
    places.sort_by_key(|&place| values[place as usize]);
    let mut groups: Vec<Group> = Vec::new();
    for run in places.chunk_by(|&a, &b| values[a as usize] == values[b as usize]) {
        let start = groups.last().map_or(0, |group| group.end);
        groups.push(Group { value: values[run[0] as usize], start, end: start + run.len() as u32, support: run[0] });
    }
    let reachable: IntSet = groups.iter().map(|group| group.value).collect();
    let Some((min, max)) = reachable.bounds() else { return poster.clause([]) };
    let punches = max.abs_diff(min) <= WIDEST_PUNCHED && !poster.is_bounds_only(result);

    poster.restrict(index, &places.iter().map(|&place| i64::from(place)).collect());
    poster.restrict(result, &if punches { reachable } else { (min..=max).into() });
    let (groups, places) = (groups.into(), places.into());
    poster.add(Element { index, result, groups, places, alive: RevSparseSet::default(), punches });
}

// Abstract events.
const INDEX_CHANGED: u16 = 1;
const RESULT_CHANGED: u16 = 2;

rules! {
    /// The place is the number of a group.
    enum Rule { ValueGone, PlacesGone, Raise, Cap }
}

/// The places `start..end` of the sorted list, which share a value.
struct Group {
    value: i64,
    start: u32,
    end: u32,
    support: u32,
}

struct Element {
    index: IntView,
    result: IntView,
    /// By ascending value.
    groups: Box<[Group]>,
    places: Box<[u32]>,
    alive: RevSparseSet,
    punches: bool,
}

impl Element {
    /// Whether the group keeps both its value and a place. If it has lost its value, its places are removed.
    #[inline]
    fn revise(&mut self, cx: &mut Context<'_>, number: usize) -> Result<bool, Conflict> {
        let group = &mut self.groups[number];
        let places = &self.places[group.start as usize..group.end as usize];
        if cx.raised(RESULT_CHANGED) && !cx.contains(self.result, group.value) {
            for &place in places {
                cx.remove(self.index, place.into(), Rule::ValueGone.at(number))?;
            }
            return Ok(false);
        }
        if cx.raised(INDEX_CHANGED) && !cx.contains(self.index, group.support.into()) {
            let Some(&support) = places.iter().find(|&&place| cx.contains(self.index, place.into())) else {
                return Ok(false);
            };
            group.support = support;
        }
        Ok(true)
    }

    /// The places whose values are in `first..=last`.
    fn places_between(&self, first: i64, last: i64) -> &[u32] {
        let offset = |number: usize| self.groups.get(number).map_or(self.places.len(), |group| group.start as usize);
        let start = offset(self.groups.partition_point(|group| group.value < first));
        &self.places[start..offset(self.groups.partition_point(|group| group.value <= last)).max(start)]
    }
}

impl Propagator for Element {
    fn setup(&mut self, cx: &mut Setup<'_>) {
        self.alive = RevSparseSet::full(cx.trail_mut(), self.groups.len());
        cx.on_tagged(self.index, Trigger::Domain, INDEX_CHANGED);
        cx.on_tagged(self.result, Trigger::Domain, RESULT_CHANGED);
        cx.reads_back();
    }

    fn level(&self) -> Level {
        Level::Tuples
    }

    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let before = self.alive.len(cx.trail());
        cx.charge(2 * before);
        let (mut least, mut greatest) = (usize::MAX, 0);
        for slot in (0..before).rev() {
            let number = self.alive.at(slot);
            if self.revise(cx, number)? {
                (least, greatest) = (least.min(number), greatest.max(number));
            } else {
                self.alive.remove(cx.trail_mut(), number);
            }
        }
        if least > greatest {
            return Err(cx.fail(Rule::PlacesGone));
        }
        cx.set_min(self.result, self.groups[least].value, Rule::Raise)?;
        cx.set_max(self.result, self.groups[greatest].value, Rule::Cap)?;
        if self.punches {
            for number in (self.alive.len(cx.trail())..before).map(|slot| self.alive.at(slot)) {
                cx.remove(self.result, self.groups[number].value, Rule::PlacesGone.at(number))?;
            }
        }
        Ok(Status::entailed_if(least == greatest))
    }

    fn explain(&self, change: Change, past: &Past<'_>, reason: &mut Reason) {
        let (rule, number) = Rule::of(change);
        let (result, value) = (self.result, self.groups[number].value);
        let (bound, gone) = match rule {
            _ if change.atom().is_none() => (None, &*self.places),
            Rule::ValueGone => return reason.push(result.ne(value)),
            Rule::PlacesGone => (None, self.places_between(value, value)),
            Rule::Raise => {
                (Some(result.ge(past.min(result))), self.places_between(past.min(result), change.value(result) - 1))
            }
            Rule::Cap => {
                (Some(result.le(past.max(result))), self.places_between(change.value(result) + 1, past.max(result)))
            }
        };
        if gone.len() > MOST_PLACES_NAMED
            && let Some(place) = past.value(self.index)
        {
            return reason.push(self.index.eq(place));
        }
        reason.extend(bound);
        reason.extend(gone.iter().map(|&place| self.index.ne(place.into())));
    }

    fn cases(&self, _: &Store, point: Point<'_>, rows: &mut Inequalities) {
        let place = point.value(self.index);
        rows.charge(self.places.len() / 4);
        let Some(rank) = self.places.iter().position(|&other| i64::from(other) == place) else { return };
        let value = self.groups[self.groups.partition_point(|group| group.end as usize <= rank)].value;
        rows.push_nogood([self.index.eq(place), self.result.ne(value)]);
    }
}
