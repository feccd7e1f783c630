//! Small models that have every kind of variable, constraint, objective and branching between them.

use conche::constraints::{self as c, Cover, Diagram, Rectangle, Subgraph, TableAlgorithm, Task, Transition};
use conche::{
    Branching, Calendar, Constraint, Dispatch, Exploration, Fleet, Heuristic, Machine, Model, Objective, Operator,
    RealExpr, Representation, Stop, Strength, TravelMatrix, ValueOrder, VarOrder,
};

/// Each with the name of its file.
pub(super) fn all() -> [(&'static str, Model); 5] {
    [("integers", integers()), ("sets", sets()), ("reals", reals()), ("plant", plant()), ("routes", routes())]
}

/// A solution then tells the truth of each.
fn reify(model: &mut Model, constraints: impl IntoIterator<Item = Constraint>) {
    for (place, constraint) in constraints.into_iter().enumerate() {
        let holds = model.bool(&format!("holds[{place}]"));
        model.post_named(&format!("rule {place}"), holds.iff(constraint));
    }
}

fn integers() -> Model {
    let mut model = Model::new();
    let xs = [model.int("a", 0..=2), model.int("b", [0, 1, 3]), model.int("c", -1..=2)];
    let ([a, b, x], flag, free) = (xs, model.bool("flag"), model.int("", 0..));
    model.set_representation(b, Representation::Bucket);
    model.set_output(free, false);
    model.name_array("xs", xs);
    model.post((free + 1).ge(a * b).and(free.le(9)));
    model.post(flag.implies(a.ne(2)));
    let steps = [Transition::new(0, 0..=1, 0).costing(1), Transition::new(0, [2], 1), Transition::new(1, -1..=3, 1)];
    let automaton = Diagram::new(2, 0, [0], steps);
    let graph = || Subgraph::directed(&[(0, 1), (1, 2), (2, 0)], [1; 3], xs);
    let tasks = || [Task::new(a, 2).demand(b), Task::new(x, 1).only_if(flag)];
    #[rustfmt::skip]
    reify(&mut model, [
        (a + 2 * b).eq(x).strength(Strength::Domain), (a - b).is_in([-1, 2]), a.lt(b).or(flag).or(x.gt(1)),
        a.lt(b).iff(b.lt(x)), c::pow(a, b, x), c::abs(x, a), c::maximum([a, b], x), c::arg_min([b, x], a),
        c::element(a, [2, 0, 1], x), c::element(a, [b, x], 1), c::odd(xs), c::count_at_most(xs, 1, a),
        c::among(xs, [0, 2], b), c::global_cardinality(xs, [(0, a), (1, b)], Cover::Open),
        c::global_cardinality_between(xs, [(0, 1..=2), (1, 0..=2)], Cover::Closed), c::all_different(xs),
        c::all_different_except(xs, [0]), c::inverse([a, b], [x, b]), c::n_value([a, b], x),
        c::assignment([a, b], [[0, 1], [1, 0]], x), c::strictly_increasing(xs), c::lex_less([a, b], [b, x]),
        c::value_precede_chain(&[1, 0], xs), c::seq_precede_chain(xs),
        c::diffn([Rectangle::new(a, b, 1, 2), Rectangle::new(x, 0, 2, 2)]), c::bin_packing([a], &[1], [b, x]),
        c::circuit(xs), c::subcircuit(xs), c::disjunctive(tasks()), c::cumulative(tasks(), 1),
        c::table_with([a, b], [[0, 1], [2, 3]], TableAlgorithm::Ac4), c::forbidden([a, x], [[1, 1]]),
        c::regular(xs, &automaton), c::cost_diagram([a, b], &automaton, x), c::subgraph(graph()), c::acyclic(graph()),
        c::reachable(graph(), a), c::tree(graph().weighted(&[1, 2, 1], b)), c::path(graph(), 0, 2),
    ]);
    let first = Branching::with_operator([a, b], VarOrder::FirstFail, ValueOrder::Max, Operator::Split);
    let second = Branching::heuristic([x], Heuristic::Classic).exploration(Exploration::LimitedDiscrepancy(None));
    model.branch(Branching::hints([(a, 1)]).then(first.last_conflict()).then(second));
    model
}

fn sets() -> Model {
    let mut model = Model::new();
    let (s, t, x) = (model.set("s", [0, 1]), model.set("t", [0, 1, 3]), model.int("x", 0..=1));
    #[rustfmt::skip]
    reify(&mut model, [
        s.contains(x), s.eq(t), s.is_subset([1, 3]), s.lt(t), s.shares_at_most(t, 1), c::difference(t, s, [3]),
        c::all_disjoint([s, t]), c::partition([s, t], [0, 1]), c::set_element(x, [s, t], [1]), c::set_max(t, x),
        c::set_sum(t, [(0, 1), (3, -1)], x), c::set_channel([x], [s, t]), s.size().lt(t.size()),
    ]);
    model.branch(Branching::sets(&model, [t], VarOrder::Largest, ValueOrder::Max, Operator::Exclude));
    model
}

fn reals() -> Model {
    let mut model = Model::new();
    let (r, n) = (model.real("r", 0.1..=f64::INFINITY), model.int("n", 0..=4));
    model.set_precision(r, 1e-4);
    model.post((r * r + 0.1 + 0.2).le(RealExpr::from(n) * 1.1));
    let gain = model.define_real("gain", r.sqrt() - 0.25 * RealExpr::from(n));
    model.maximize_real(gain, 1e-3);
    model.branch(Branching::reals(&model, [r], VarOrder::Input, Operator::ReverseSplit));
    model
}

fn plant() -> Model {
    let mut model = Model::new();
    let breaks = Calendar::new([2..3, 7..8]);
    let cut = model.pausing_interval("cut", 0..=8, 3, &breaks);
    let (paint, dry) = (model.alternatives("paint", 0..=8, [1, 2]), model.interval("dry", 0..=8, 2));
    let booth = Machine::new([&cut, &paint.options[0], &dry]).setups([0, 1, 1], [[0, 2], [1, 0]]);
    model.post_named("booth", &booth);
    model.post(c::batches([&paint.options[1], &dry], [0, 0], 2));
    model.post(c::avoid([&dry], &Calendar::new([i64::MIN..1, 4..5])));
    let order = model.neighbors("order", &booth);
    let cost = 150 * booth.total_setup_time() + 25 * cut.end().max(dry.end()) + paint.interval.end() + order.first;
    model.optimize(Objective::minimize(cost).divided_by(100.try_into().unwrap()));
    model
}

fn routes() -> Model {
    let mut day = Dispatch::new(TravelMatrix::from_fn(4, |from, to| (from as i64 * 3 - to as i64 * 3).abs()));
    day.fleet(Fleet::new(1, 0).capacity([5]).shift(0..=40).fixed_cost(2));
    day.fleet(Fleet::new(1, 3).open().distance_cost(2).max_distance(9));
    let [from, to] = [2, 1].map(|place| day.stop(Stop::at(place).service(1)));
    day.stop(Stop::at(3).delivery([4]).window(5..=20).prize(11));
    day.shipment(from, to, [2]);
    let mut model = Model::new();
    let routes = model.dispatch("day", &day);
    model.minimize(routes.total_cost());
    model
}
