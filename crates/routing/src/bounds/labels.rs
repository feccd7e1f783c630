//! The dynamic program of Bellman, Held and Karp for a short tour, with its windows, loads and precedences.
//!
//! A label is a path from the depot. Of two that have the same stops and end at the same one, the one that is no cheaper
//! and no earlier is dropped. Precedences and windows leave few sets of stops that a path can have, so it does best where
//! trees and linear programs do worst. Each finished layer gives a bound, and the last gives the best tour.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Edges, Known, Method};
use crate::instance::{Clock, Shipping};
use crate::segments::LoadSegment;
use crate::side::Lag;

/// A set of vertices is one word.
const MOST_VERTICES: usize = 64;
/// It gives up at a layer with more sets and ends.
const MOST_STATES: usize = 300_000;
/// The states that one step extends.
const STATES_PER_STEP: usize = 1000;

#[derive(Clone, Debug)]
struct Label {
    cost: i128,
    /// The least value of each timed clock.
    times: SmallVec<[i64; 2]>,
    /// The vertices after the depot.
    path: SmallVec<[u8; 24]>,
}

/// The vertices of a path, and its last one.
type State = (u64, u8);
type Front = SmallVec<[Label; 1]>;

#[derive(Debug)]
pub(super) struct Labels {
    /// For each vertex, those that must come before it, and the cost of the cheapest arc into it.
    earlier: Vec<u64>,
    cheapest: Vec<i64>,
    /// What is left of the current layer, and the next one so far.
    layer: Vec<(State, Front)>,
    next: FxHashMap<State, Front>,
    /// The least that a tour can cost which starts with a path of the next layer, or with one that was cut off.
    least: i128,
    /// The cheapest whole tour that beats the target.
    tour: Option<Label>,
    is_done: bool,
    work: u64,
}

/// Whether a clock never falls from one stop to the next.
fn never_falls(edges: &Edges, clock: &Clock) -> bool {
    let stops = &edges.instance.stops;
    stops.iter().all(|&tail| stops.iter().all(|&head| tail == head || clock.leg(0, tail, head) >= 0))
}

impl Labels {
    /// There are none if the tour is too long, or has nothing that would limit its paths. `lags` are those of each clock.
    pub(super) fn new(edges: &Edges, lags: &[Vec<Lag>]) -> Option<Self> {
        let (instance, count) = (&*edges.instance, edges.vertices());
        if count > MOST_VERTICES {
            return None;
        }
        let vertex = |stop: u32| instance.stops.binary_search(&stop).map_or(0, |place| place + 1);
        let mut earlier = vec![0_u64; count];
        for &stop in &instance.stops {
            if let Shipping::From(pickup) = instance.shipping[stop as usize] {
                earlier[vertex(stop)] |= 1 << vertex(pickup);
            }
        }
        for (_, lags) in instance.clocks.iter().zip(lags).filter(|(clock, _)| never_falls(edges, clock)) {
            lags.iter().filter(|lag| lag.gap > 0).for_each(|lag| earlier[vertex(lag.to)] |= 1 << vertex(lag.from));
        }
        if instance.timed == 0 && earlier.iter().all(|&set| set == 0) {
            return None;
        }
        let cheapest =
            |head| (0..count).filter(|&tail| tail != head).map(|tail| edges.arc(tail, head)).fold(i64::MAX, i64::min);
        let start = instance.vehicles[0].start as usize;
        let times = instance.timed_clocks().iter().map(|clock| clock.leaving[start].bounds.0).collect();
        let layer = vec![((0, 0), [Label { cost: 0, times, path: SmallVec::new() }].into())];
        let (cheapest, next) = ((0..count).map(cheapest).collect(), FxHashMap::default());
        Some(Self { earlier, cheapest, layer, next, least: i128::MAX, tour: None, is_done: false, work: 0 })
    }

    /// Whether the vehicle can hold what it has after the stops of `set`.
    fn fits(edges: &Edges, set: u64) -> bool {
        edges.instance.loads.iter().all(|load| {
            let part = |is_in: bool| {
                let vertices = (1..edges.vertices()).filter(move |vertex| (set >> vertex & 1 == 1) == is_in);
                vertices
                    .map(|vertex| load.at_nodes[edges.stop(vertex) as usize])
                    .fold(LoadSegment::default(), LoadSegment::join)
            };
            part(true).load_before(part(false)) <= load.capacities[0]
        })
    }

    /// The label at `head`, which is 0 at the end of the tour, unless that comes too late.
    fn extended(edges: &Edges, label: &Label, tail: usize, head: usize) -> Option<Label> {
        let (instance, vehicle) = (&*edges.instance, &edges.instance.vehicles[0]);
        let from = if tail == 0 { vehicle.start } else { edges.stop(tail) };
        let to = if head == 0 { vehicle.end } else { edges.stop(head) };
        let arrive = |(clock, time): (&Clock, &i64)| {
            let (opens, closes) = clock.arriving[to as usize].bounds;
            Some(opens.max(time + clock.leg(0, from, to))).filter(|&time| time <= closes)
        };
        let times = instance.timed_clocks().iter().zip(&label.times).map(arrive).collect::<Option<_>>()?;
        let mut path = label.path.clone();
        path.push(head as u8);
        Some(Label { cost: label.cost + i128::from(edges.arc(tail, head)), times, path })
    }

    fn extend(&mut self, edges: &Edges, (set, last): State, front: &[Label], target: i128) {
        let open = || (1..edges.vertices()).filter(move |vertex| set >> vertex & 1 == 0);
        let ahead: i128 = open().chain([0]).map(|vertex| i128::from(self.cheapest[vertex])).sum();
        self.work += (edges.vertices() * (2 + edges.instance.loads.len())) as u64;
        if !Self::fits(edges, set) {
            return;
        }
        for head in open().chain(open().next().is_none().then_some(0)).filter(|&head| self.earlier[head] & !set == 0) {
            for label in front.iter().filter_map(|label| Self::extended(edges, label, last.into(), head)) {
                self.work += 20;
                let estimate = label.cost + ahead - i128::from(self.cheapest[head]);
                self.least = self.least.min(estimate);
                if estimate >= target {
                    continue;
                }
                if head == 0 {
                    self.tour = self.tour.take().filter(|tour| tour.cost <= label.cost).or(Some(label));
                    continue;
                }
                let rivals = self.next.entry((set | 1 << head, head as u8)).or_default();
                let beats =
                    |a: &Label, b: &Label| a.cost <= b.cost && a.times.iter().zip(&b.times).all(|(a, b)| a <= b);
                self.work += rivals.len() as u64;
                if !rivals.iter().any(|rival| beats(rival, &label)) {
                    rivals.retain(|rival| !beats(&label, rival));
                    rivals.push(label);
                }
            }
        }
    }
}

impl Method for Labels {
    fn step(&mut self, edges: &Edges, known: Known) -> Option<i128> {
        // A target only falls, so a path that an earlier one cut off is no better than this one.
        let target = known.target.unwrap_or(i128::MAX);
        for (state, front) in self.layer.split_off(self.layer.len().saturating_sub(STATES_PER_STEP)) {
            self.extend(edges, state, &front, target);
        }
        self.is_done = self.next.len() > MOST_STATES || self.layer.is_empty() && self.next.is_empty();
        if !self.layer.is_empty() {
            return None;
        }
        self.layer.extend(self.next.drain());
        Some(std::mem::replace(&mut self.least, i128::MAX).min(target)).filter(|&bound| bound < i128::MAX)
    }

    fn is_exact(&self) -> bool {
        true
    }

    fn take_tour(&mut self) -> Option<Vec<usize>> {
        self.tour.take().map(|tour| tour.path.into_iter().map(usize::from).collect())
    }

    fn is_done(&self) -> bool {
        self.is_done
    }

    fn work(&self) -> u64 {
        self.work
    }
}
