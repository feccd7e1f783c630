use std::sync::Arc;

use conche_constraints::Strength;
use conche_constraints::routing::{
    Endpoint, Legs, Levels, Profile, RouteGraph, TravelMatrix, circuit, growth, leg_costs, subcircuit,
};
use conche_domain::IntSet;
use conche_engine::Engine;
use conche_testkit::{Consistency, check, ints_in};

fn is_subcircuit(next: &[i64]) -> bool {
    let inside: Vec<_> = (0..).zip(next).filter(|(node, successor)| node != *successor).map(|(node, _)| node).collect();
    let Some(&first) = inside.first() else { return true };
    let tour = std::iter::successors(Some(first), |&node| next.get(node as usize).copied());
    tour.take(next.len() + 1).skip(1).position(|node| node == first) == Some(inside.len() - 1)
}

fn is_circuit(next: &[i64]) -> bool {
    is_subcircuit(next) && (0..).zip(next).all(|(node, &successor)| node != successor)
}

#[test]
fn successors_form_one_cycle() {
    for strength in [Strength::Value, Strength::Auto, Strength::Domain] {
        for nodes in 0..=6 {
            let spill = i64::from(nodes <= 4);
            let shape = || ints_in(nodes, -spill..=nodes as i64 - 1 + spill).cases(if nodes < 4 { 30 } else { 200 });
            check(shape(), |cx, v| circuit(cx, v, strength), is_circuit, Consistency::Check);
            check(shape(), |cx, v| subcircuit(cx, v, strength), is_subcircuit, Consistency::Check);
        }
    }
}

/// Random arguments seldom leave a larger graph any cycle, so here each argument picks one of a node's four edges.
#[test]
fn sparse_graphs() {
    for (nodes, stride) in [(7, 2), (7, 3), (8, 3), (8, 5)] {
        let target = |node: i64, choice: i64| (node * stride + choice) % nodes;
        let successors = |v: &[i64]| (0..).zip(v).map(|(node, &choice)| target(node, choice)).collect::<Vec<_>>();
        for whole in [false, true] {
            check(
                ints_in(nodes as usize, 0..=3).cases(40),
                |cx, v| {
                    let next: Vec<_> = v.iter().map(|_| cx.new_int(0..=nodes - 1)).collect();
                    for (node, (&choice, &successor)) in (0..).zip(v.iter().zip(&next)) {
                        cx.unguarded().restrict(successor, &(0..=3).map(|value| target(node, value)).collect());
                        for value in 0..=3 {
                            cx.unguarded().clause([choice.ne(value), successor.eq(target(node, value))]);
                            cx.unguarded().clause([choice.eq(value), successor.ne(target(node, value))]);
                        }
                    }
                    if whole { circuit(cx, &next, Strength::Auto) } else { subcircuit(cx, &next, Strength::Auto) }
                },
                |v| if whole { is_circuit(&successors(v)) } else { is_subcircuit(&successors(v)) },
                Consistency::Check,
            );
        }
    }
}

#[test]
fn connectivity_sees_a_one_way_bridge() {
    let graph: [&[i64]; 6] = [&[1, 2, 3], &[0, 2], &[0, 1], &[4, 5], &[3, 5], &[3, 4]];
    let survives = |strength| {
        let mut engine = Engine::new();
        let mut poster = engine.poster();
        let next = graph.map(|targets| poster.new_int(targets.iter().copied().collect::<IntSet>()));
        circuit(&mut poster, &next, strength);
        engine.propagate().is_ok()
    };
    assert_eq!([Strength::Value, Strength::Auto].map(survives), [true, false]);
}

const SECOND_MATRIX: [[i64; 3]; 3] = [[0, 2, -1], [0, 0, 1], [3, Legs::FREE, 0]];

fn leg(vehicle: i64, tail: usize, head: usize) -> i64 {
    if vehicle < 1 { (tail * 2 + head) as i64 % 3 } else { SECOND_MATRIX[tail][head] }
}

/// Those of three nodes. With `has_depots`, the first two are depots. Unless it `may_be_free`, no leg is.
fn legs(has_depots: bool, may_be_free: bool) -> Arc<Legs> {
    let profile = |vehicle: usize| {
        let entry = |tail, head| match (leg(vehicle as i64, tail, head), leg(1, tail, head)) {
            (_, Legs::FREE) if may_be_free => Legs::FREE,
            (entry, _) => entry.max(-1),
        };
        Profile { first_vehicle: vehicle, matrix: TravelMatrix::from_fn(3, entry), factor: 1 }
    };
    let endpoint = |node| Endpoint {
        row: Some(node),
        column: Some(node),
        is_depot: has_depots && node < 2,
        ..Endpoint::default()
    };
    Arc::new(Legs { endpoints: (0..3).map(endpoint).collect(), profiles: vec![profile(0), profile(1)] })
}

/// The arguments are the successors, the values, that of an arrival at node 0, and the vehicle of every node.
#[test]
fn a_quantity_grows_along_each_arc() {
    for (has_depots, is_exact) in [(false, false), (false, true), (true, false), (true, true)] {
        let grows = |v: &[i64], tail: usize| {
            let head = v[tail] as usize;
            let rise = v[if head == 0 { 6 } else { 3 + head }] - v[3 + tail];
            match leg(v[7], tail, head) {
                _ if has_depots && tail < 2 && head < 2 => rise == 0,
                _ if tail == head || leg(1, tail, head) == Legs::FREE => true,
                gap => rise == gap || rise > gap && !is_exact,
            }
        };
        check(
            ints_in(3, 0..=2).and(ints_in(4, 0..=3)).and(ints_in(1, -1..=1)).cases(100),
            |cx, v| {
                subcircuit(cx, &v[..3], Strength::Value);
                let levels = Levels { leaving: &v[3..6], arriving: &[v[6], v[4], v[5]] };
                growth(cx, &RouteGraph::new(&v[..3], &[v[7]; 3]), levels, &legs(has_depots, true), is_exact);
            },
            |v| is_subcircuit(&v[..3]) && (0..3).all(|tail| grows(v, tail)),
            Consistency::Check,
        );
    }
}

#[test]
fn each_node_has_the_cost_of_its_leg() {
    let cost =
        |v: &[i64], tail: usize| if v[tail] == tail as i64 { 0 } else { leg(v[6], tail, v[tail] as usize).max(-1) };
    check(
        ints_in(3, 0..=2).and(ints_in(3, -1..=3)).and(ints_in(1, -1..=1)),
        |cx, v| {
            subcircuit(cx, &v[..3], Strength::Value);
            leg_costs(cx, &RouteGraph::new(&v[..3], &[v[6]; 3]), &v[3..6], &legs(false, false));
        },
        |v| is_subcircuit(&v[..3]) && (0..3).all(|tail| v[3 + tail] == cost(v, tail)),
        Consistency::Check,
    );
}
