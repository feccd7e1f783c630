//! A tour as an array of nodes, and its moves. Every move is a few reversals of parts of the array.

use smallvec::{SmallVec, smallvec};

use crate::graph::Graph;

/// Places are those of the array, and a part `a..b` never holds place 0, so it never wraps around.
#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    /// 2-opt: the part `a..b` is reversed.
    Reverse { a: usize, b: usize },
    /// Or-opt: the parts `a..b` and `b..c` change places, and each may be reversed.
    Rotate { a: usize, b: usize, c: usize, reverses: [bool; 2] },
    /// The parts `a..b` and `c..d` change places. Between routes, that trades customers without moving a load.
    Exchange { a: usize, b: usize, c: usize, d: usize },
}

impl Move {
    /// How many ways there are to join two nodes.
    pub(super) const KINDS: usize = 7;
}

/// The parts that a move reverses, in turn.
pub(super) type Reversals = SmallVec<[(usize, usize); 4]>;

#[derive(Debug)]
pub(super) struct Order {
    nodes: Vec<u32>,
    places: Vec<u32>,
}

impl Order {
    pub(super) fn new(nodes: Vec<u32>) -> Self {
        let mut places = vec![0; nodes.len()];
        nodes.iter().zip(0..).for_each(|(&node, place)| places[node as usize] = place);
        Self { nodes, places }
    }

    pub(super) fn nodes(&self) -> &[u32] {
        &self.nodes
    }

    pub(super) fn place_of(&self, node: usize) -> usize {
        self.places[node] as usize
    }

    /// The node at `place`, where the one after the last is the first.
    #[inline]
    fn at(&self, place: usize) -> usize {
        self.nodes[if place == self.nodes.len() { 0 } else { place }] as usize
    }

    pub(super) fn length(&self, graph: &Graph) -> f64 {
        (0..self.nodes.len()).map(|place| graph.cost(self.at(place), self.at(place + 1))).sum()
    }

    /// A move of this kind that makes `node` and `other` neighbours. An or-opt move takes `length` nodes along.
    pub(super) fn move_joining(&self, node: usize, other: usize, kind: usize, length: usize) -> Option<Move> {
        let (own, theirs, count) = (self.place_of(node), self.place_of(other), self.nodes.len());
        // The last place comes before place 0.
        let before_theirs = if theirs == 0 { count } else { theirs };
        let relocate = |a: usize, b: usize, gap: usize, is_reversed: bool| match gap {
            _ if a == 0 || b > count => None,
            _ if gap < a => Some(Move::Rotate { a: gap, b: a, c: b, reverses: [false, is_reversed] }),
            _ if gap > b => Some(Move::Rotate { a, b, c: gap, reverses: [is_reversed, false] }),
            _ => None,
        };
        let reverse = |x: usize, y: usize| (x.abs_diff(y) > 1).then_some(Move::Reverse { a: x.min(y), b: x.max(y) });
        match kind {
            0 => reverse(own + 1, theirs + 1),
            1 => reverse(if own == 0 { count } else { own }, before_theirs),
            2 => relocate((own + 1).checked_sub(length)?, own + 1, before_theirs, false),
            3 => relocate(own, own + length, theirs + 1, false),
            4 => relocate(own, own + length, before_theirs, true),
            5 => relocate((own + 1).checked_sub(length)?, own + 1, theirs + 1, true),
            _ => {
                let mut parts = [(own + 1, own + 1 + length), (theirs, theirs + 1 + (own + theirs) % length)];
                parts.sort_unstable();
                let [(a, b), (c, d)] = parts;
                (a > 0 && b < c && d <= count).then_some(Move::Exchange { a, b, c, d })
            }
        }
    }

    /// How much longer `step` makes the tour.
    #[inline]
    pub(super) fn lengthening(&self, graph: &Graph, step: Move, work: &mut u64) -> f64 {
        let arc = |tail: usize, head: usize| graph.cost(self.at(tail), self.at(head));
        let cuts = |places: &[usize]| places.iter().map(|&place| arc(place - 1, place)).sum::<f64>();
        let mut turning = |a: usize, b: usize, is_reversed: bool| {
            if graph.is_symmetric || !is_reversed {
                return 0.0;
            }
            *work += (b - a) as u64;
            (a + 1..b).map(|place| arc(place, place - 1) - arc(place - 1, place)).sum::<f64>()
        };
        match step {
            Move::Reverse { a, b } => arc(a - 1, b - 1) + arc(a, b) - cuts(&[a, b]) + turning(a, b, true),
            Move::Rotate { a, b, c, reverses } => {
                let ends = |a: usize, b: usize, is_reversed: bool| if is_reversed { (b - 1, a) } else { (a, b - 1) };
                let (first, second) = (ends(a, b, reverses[0]), ends(b, c, reverses[1]));
                let joins = arc(a - 1, second.0) + arc(second.1, first.0) + arc(first.1, c);
                joins - cuts(&[a, b, c]) + turning(a, b, reverses[0]) + turning(b, c, reverses[1])
            }
            Move::Exchange { a, b, c, d } => {
                arc(a - 1, c) + arc(d - 1, b) + arc(c - 1, a) + arc(b - 1, d) - cuts(&[a, b, c, d])
            }
        }
    }

    pub(super) fn apply(&mut self, step: Move, work: &mut u64) -> Reversals {
        let reversals: Reversals = match step {
            Move::Reverse { a, b } => smallvec![(a, b)],
            Move::Rotate { a, b, c, reverses } => {
                let kept = [(a, b), (b, c)].into_iter().zip(reverses).filter(|(_, is_reversed)| !is_reversed);
                kept.map(|(part, _)| part).chain([(a, c)]).collect()
            }
            Move::Exchange { a, b, c, d } => smallvec![(a, b), (b, c), (c, d), (a, d)],
        };
        reversals.iter().for_each(|&(a, b)| self.nodes[a..b].reverse());
        *work += 10 + self.renumber(&reversals) as u64 / 3;
        reversals
    }

    pub(super) fn undo(&mut self, reversals: Reversals) {
        reversals.iter().rev().for_each(|&(a, b)| self.nodes[a..b].reverse());
        self.renumber(&reversals);
    }

    /// The last reversal covers all the others. Returns its length.
    fn renumber(&mut self, reversals: &Reversals) -> usize {
        let (a, b) = reversals[reversals.len() - 1];
        (a..b).for_each(|place| self.places[self.nodes[place] as usize] = place as u32);
        b - a
    }
}

#[test]
fn each_move_is_priced_as_the_tour_that_it_makes() {
    use conche_model::{Expr, Model, constraints};

    for is_symmetric in [true, false] {
        let distance = |a: i64, b: i64| (a * b * 7 + (a + b) * 13 + if is_symmetric { 0 } else { a * a }) % 31;
        let mut model = Model::new();
        let (next, legs) = (model.ints("next", 9, 0..=8), model.ints("leg", 9, 0..=30));
        model.post(constraints::circuit(&next));
        for tail in 0..9 {
            model.post(constraints::element(next[tail], (0..9).map(|head| distance(tail as i64, head)), legs[tail]));
        }
        model.minimize(legs.iter().sum::<Expr>());
        let graph = crate::SearchSpace::new(&model).unwrap().graph.unwrap();
        assert_eq!(graph.is_symmetric, is_symmetric);

        let (mut order, mut applied) = (Order::new((0..9).collect()), 0);
        for code in 0..9 * 9 * Move::KINDS * 3 {
            let (node, other, kind) = (code % 9, code / 9 % 9, code / 81 % Move::KINDS);
            let Some(step) = order.move_joining(node, other, kind, 1 + code / 81 / Move::KINDS) else { continue };
            let (before, promised) =
                (order.nodes.clone(), order.length(&graph) + order.lengthening(&graph, step, &mut 0));
            let undo = order.apply(step, &mut 0);
            let length: i64 = (0..9).map(|place| distance(order.at(place) as i64, order.at(place + 1) as i64)).sum();
            assert_eq!(promised, length as f64, "{step:?}");
            assert!((0..9).all(|node| order.at(order.place_of(node)) == node));
            applied += 1;
            if code % 2 == 0 {
                order.undo(undo);
                assert_eq!(order.nodes, before);
            }
        }
        assert!(applied > 500);
    }
}
