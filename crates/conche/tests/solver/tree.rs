//! The drawing of the search tree.

use conche::{Branching, Learner, Model, Options, ValueOrder, VarOrder};

fn drawing(name: &str, most_nodes: usize) -> String {
    let mut model = Model::new();
    let vars = [model.int(name, 1..=3), model.int("y", 1..=2)];
    model.branch(Branching::new(vars, VarOrder::Input, ValueOrder::Min));
    let mut solver = model.solver_with(Options::new().learner(Learner::None)).unwrap();
    let tree = solver.record_tree(most_nodes);
    assert_eq!(solver.solutions().count(), 6);
    tree.to_string()
}

#[test]
fn six_solutions_are_the_leaves_of_eleven_nodes() {
    let svg = drawing("x", 100);
    assert!(svg.contains(">11 nodes<") && svg.contains(">x != 1<"), "{svg}");
    assert_eq!((svg.matches("#009e73").count(), svg.matches("<circle").count()), (6, 5));
    assert!(drawing("x", 4).contains(">The first 4 nodes<"));
}

#[test]
fn a_name_stays_text() {
    let svg = drawing("</text><script>&\u{0}", 100);
    assert!(svg.contains("&lt;/text&gt;&lt;script&gt;&amp;\u{fffd} = 1") && !svg.contains("<script"), "{svg}");
}
