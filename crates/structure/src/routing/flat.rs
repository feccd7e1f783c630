//! The rules that the links of a circuit amount to.
//!
//! The variables that links join, one at each node, are one quantity, such as a load. Its links become a matrix, and the
//! nodes at which every quantity starts anew are the depots.

use std::collections::BTreeMap;
use std::sync::Arc;

use conche_model::{Expr, Global, Growth, IntVar, Kind, Legs, Model, RouteRule, Routed, TravelMatrix};
use rustc_hash::FxHashMap;

use super::Routing;
use super::guards::{Comparison, settling};
use super::links::{Link, Links};
use super::successors::root;
use crate::{Definitions, Sum};

/// A circuit with fewer nodes is left as it is written.
const FEWEST_NODES: usize = 5;
/// Each quantity takes a matrix, and those of one circuit have at most so many cells.
const MOST_CELLS: usize = 1 << 24;

/// The loads and times that a model states arc by arc on a circuit that has no rules.
#[derive(Debug)]
pub struct FlatRoutes {
    /// The circuit.
    pub routing: Routing,
    /// Rules that follow from the model.
    pub rules: Vec<Routed>,
    /// The sums and elements that follow from those rules in turn, by their indices.
    pub restated: Vec<usize>,
    tails: FxHashMap<IntVar, usize>,
}

/// One quantity. Each node has a variable or else 0, when it is left and when it is entered.
struct Quantity {
    leaving: Vec<Expr>,
    arriving: Vec<Expr>,
    /// The least and the greatest rise along each arc, by tail and then head.
    gaps: Vec<(i64, i64)>,
}

const NO_GAPS: (i64, i64) = (-Link::OPEN, Link::OPEN);

impl FlatRoutes {
    /// Those of each such circuit.
    pub fn all(model: &Model, definitions: &Definitions) -> Vec<Self> {
        let mut routings = Routing::all(model, definitions);
        routings.retain(|routing| routing.rules.is_empty() && routing.nodes() >= FEWEST_NODES);
        let links = Links::on_circuits(model, definitions, &routings);
        routings.into_iter().zip(links).filter_map(|(routing, links)| Self::new(model, routing, links)).collect()
    }

    fn new(model: &Model, routing: Routing, mut links: Links) -> Option<Self> {
        if links.links.is_empty() {
            return None;
        }
        let is_possible = possible_arcs(model, &routing);
        let nodes = routing.nodes();
        links.links.retain(|link| is_possible[link.tail as usize * nodes + link.head as usize]);
        // For each source, its tail and the heads at which it is restated.
        let mut coverage = BTreeMap::<u32, (u32, usize)>::new();
        let mut cover = |link: &Link| coverage.entry(link.source).or_insert((link.tail, 0)).1 += 1;
        let is_moot = |link: &&Link| (link.from, link.to) == (None, None) && link.min_gap <= 0 && link.max_gap >= 0;
        links.links.iter().filter(is_moot).for_each(&mut cover);
        let groups = links.by_quantity(nodes / 2).into_iter().take(MOST_CELLS / nodes.pow(2));
        let quantities: Vec<Quantity> =
            groups.filter_map(|own| Quantity::new(nodes, &links, &own, &mut cover)).collect();
        if quantities.is_empty() {
            return None;
        }

        let depots = depots(model, &routing, &quantities)?;
        let circuit = model.constraints()[routing.circuit].as_global();
        let (Global::Circuit { next } | Global::Subcircuit { next }) = circuit? else { return None };
        let rule = |growth| Routed::new(next.clone(), Arc::clone(&depots), RouteRule::Growth(growth));
        let is_restated = |&(&source, &(tail, heads)): &(&u32, &(u32, usize))| {
            let tail = tail as usize;
            matches!(model.constraints()[source as usize], Kind::Linear { .. } | Kind::Global { .. })
                && !routing.allows(model, tail, tail)
                && is_possible[tail * nodes..][..nodes].iter().filter(|&&is_possible| is_possible).count() == heads
        };
        Some(Self {
            rules: quantities.iter().flat_map(Quantity::growths).map(rule).collect(),
            restated: coverage.iter().filter(is_restated).map(|(&source, _)| source as usize).collect(),
            tails: routing.successors.iter().zip(0..).filter_map(|(x, tail)| Some((x.var?, tail))).collect(),
            routing,
        })
    }

    /// The arc that is used whenever the comparison `kind` has this truth value.
    pub fn arc_of(&self, model: &Model, definitions: &Definitions, kind: &Kind, is_true: bool) -> Option<[usize; 2]> {
        if let Kind::Not(inner) = kind {
            return self.arc_of(model, definitions, inner, !is_true);
        }
        Comparison::of(kind, is_true).filter(|comparison| comparison.is_equation)?;
        let (guard, _) = settling(kind, &|expr| Some((root(model, definitions, expr)?, 0)))?;
        let tail = *self.tails.get(&guard.var)?;
        let head = self.routing.successors[tail].head(guard.value)?;
        (head != tail && head < self.routing.nodes()).then_some([tail, head])
    }

    /// Whether the rules give the comparison `kind` this truth value whenever `arc` is used.
    pub fn ensure(
        &self,
        model: &Model,
        definitions: &Definitions,
        arc: [usize; 2],
        kind: &Kind,
        is_true: bool,
    ) -> bool {
        let Some(Comparison { sum, is_equation }) = Comparison::of(kind, is_true) else { return false };
        let Some(sum) = definitions.expand_short(model, &sum) else { return false };
        let [tail, head] = arc;
        // Whether a rule says that `sign * sum <= 0`.
        let says = |sign: i64, rule: &Routed| {
            let RouteRule::Growth(growth) = &rule.rule else { return false };
            let gap = growth.legs.get(0, tail, head);
            let shortfall = growth.leaving[tail].clone() + gap - &growth.arriving[head];
            let mut sides = [1, -1].into_iter().filter(|&side| gap != Legs::FREE && (side == 1 || growth.is_exact));
            sides.any(|side| {
                let rest = Sum::of(model, &(Expr::from(&sum) * sign - shortfall.clone() * side));
                rest.is_some_and(|rest| rest.terms.is_empty() && rest.constant <= 0)
            })
        };
        let is_said = |sign: i64| self.rules.iter().any(|rule| says(sign, rule));
        is_said(1) && (!is_equation || is_said(-1))
    }
}

/// Whether each arc between two nodes may be used, by tail and then head. A fixed arc rules out the others into its head.
fn possible_arcs(model: &Model, routing: &Routing) -> Vec<bool> {
    let nodes = routing.nodes();
    let mut owners = vec![None; nodes];
    for (tail, successor) in routing.successors.iter().enumerate() {
        if let Some(owner) = successor.fixed_head().and_then(|head| owners.get_mut(head)) {
            *owner = Some(tail);
        }
    }
    let is_possible = |(tail, head): (usize, usize)| {
        tail != head && owners[head].is_none_or(|owner| owner == tail) && routing.allows(model, tail, head)
    };
    (0..nodes * nodes).map(|arc| is_possible((arc / nodes, arc % nodes))).collect()
}

impl Quantity {
    /// That of the `own` links, unless a node has two of their variables. It calls `cover` with those that it states.
    fn new(nodes: usize, links: &Links, own: &[Link], cover: &mut impl FnMut(&Link)) -> Option<Self> {
        let (mut leaving, mut arriving) = (vec![None; nodes], vec![None; nodes]);
        for link in own {
            for (known, place) in
                [(&mut leaving[link.tail as usize], link.from), (&mut arriving[link.head as usize], link.to)]
            {
                if place.is_some() && *known.get_or_insert(place?) != place? {
                    return None;
                }
            }
        }
        let mut gaps = vec![NO_GAPS; nodes * nodes];
        let fits = |gap: i64| gap.abs() <= Legs::LARGEST || gap.abs() == Link::OPEN;
        for link in own.iter().filter(|link| fits(link.min_gap) && fits(link.max_gap)) {
            let (tail, head) = (link.tail as usize, link.head as usize);
            if (link.from, link.to) == (leaving[tail], arriving[head]) {
                let (min, max) = &mut gaps[tail * nodes + head];
                *min = link.min_gap.max(*min);
                *max = link.max_gap.min(*max);
                cover(link);
            }
        }
        let expr = |place: Option<u32>| place.map_or(0.into(), |place| links.values[place as usize].var.into());
        Some(Self {
            leaving: leaving.into_iter().map(expr).collect(),
            arriving: arriving.into_iter().map(expr).collect(),
            gaps,
        })
    }

    /// One that is exact, or else one for each side that it has.
    fn growths(&self) -> Vec<Growth> {
        let is_exact = self.gaps.iter().all(|&gaps| gaps.0 == gaps.1 || gaps == NO_GAPS);
        let mut growths = Vec::new();
        for sign in if is_exact { &[1][..] } else { &[1, -1][..] }.iter().copied() {
            let least = self.gaps.iter().map(|&(min, max)| if sign == 1 { min } else { -max });
            let cells: Vec<i64> = least.map(|gap| gap.max(Legs::FREE)).collect();
            if cells.iter().any(|&gap| gap != Legs::FREE) {
                let signed = |values: &[Expr]| values.iter().map(|value| value.clone() * sign).collect();
                let legs = Arc::new(Legs::of_matrix(TravelMatrix::from_cells(cells).expect("the gaps are square")));
                let (leaving, arriving) = (signed(&self.leaving), signed(&self.arriving));
                growths.push(Growth { leaving, arriving, legs, is_exact, resting: Arc::default() });
            }
        }
        growths
    }

    fn starts_anew_at(&self, node: usize) -> bool {
        let nodes = self.leaving.len();
        self.leaving[node] != self.arriving[node]
            || (0..nodes).all(|tail| self.gaps[tail * nodes + node] == NO_GAPS)
            || (0..nodes).all(|head| self.gaps[node * nodes + head] == NO_GAPS)
    }
}

/// Nodes that are never left out, in an order that keeps the fixed arcs among them. Any such nodes would make the rules
/// true, so the choice only matters to the search.
fn depots(model: &Model, routing: &Routing, quantities: &[Quantity]) -> Option<Arc<[usize]>> {
    let required = || (0..routing.nodes()).filter(|&node| !routing.allows(model, node, node));
    let depots: Vec<usize> = required().filter(|&node| quantities.iter().all(|it| it.starts_anew_at(node))).collect();
    if depots.is_empty() {
        let width = |x: &Expr| x.vars().map(|var| model.variables()[var.index()].width()).max().unwrap_or(0);
        let widest = |&node: &usize| quantities.iter().map(|it| width(&it.leaving[node])).max();
        return Some(Arc::new([required().min_by_key(widest)?]));
    }
    let follower = |&depot: &usize| routing.successors[depot].fixed_head().filter(|head| depots.contains(head));
    let followers: Vec<usize> = depots.iter().filter_map(follower).collect();
    let firsts = depots.iter().filter(|depot| !followers.contains(depot));
    let chains = firsts.flat_map(|&first| std::iter::successors(Some(first), follower).take(depots.len()));
    let ordered: Vec<usize> = chains.collect();
    let mut sorted = ordered.clone();
    sorted.sort_unstable();
    // Fixed arcs that form no chains are about to be refuted.
    Some(if sorted == depots { ordered } else { depots }.into())
}
