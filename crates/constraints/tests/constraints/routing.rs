use conche_constraints::Strength;
use conche_constraints::routing::{circuit, subcircuit};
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
