//! The descriptions printed in the paper. Figures 4 and 5 are given the groups that they leave out.

use super::outline::outline;
use crate::Description;

pub(super) const FIGURES: [&str; 9] = [
    "G1: prop.arity < 3; G2: true;
heap(wone) of {
G1 key var.card,
list(for) of {G2} key any.var.card
}",
    "G: true;
G as list(wfor) of{
each prop.priority as queue(for) of{
each var as list(for)}
}",
    "G1: in(\"c0\");
All: true;
list(wone) of {queue(wone) of{G1},
All as queue(wone) of {each cstr as list(wfor)}};",
    "All:true;
All as queue(wone) of {
each prop as list(for)
}",
    "All:true;
All as queue(wone) of {
each var as list(for)
}",
    "All: true;
All as list(wone) of {
each prop.prioDyn as queue(one) of {
each prop as list(for)
}key any.any.prop.prioDyn
}",
    "All: true;
All as heap(wone) of {
each var as list(for) key any.var.card
};",
    "All: true;
All as heap(wone) of {
each var as list(for) of {
each prop.priority as list(for)
key any.prop.priority
} key any.any.var.card};",
    "M: in(mark);
A: true;
list(wfor) of {
list(wfor) of {M key var.name},
queue(wone) of {A}
};",
];

pub(super) const BEYOND_THE_FIGURES: &str = r#"% Comments, precedence, reversals and the other keys.
A: var.card <= +2 || !in(x_1, "é[2]") && cstr.name != "c"; // `&&` binds tighter
B: (prop.arity > -1 || var == "y") && prop.priority >= 3;
key: cstr.arity == 2;
max heap(wone) of {
  rev list(wfor) of {A} key size,
  B as queue(one) of {each prop as heap(wone) key min.var.card} key sum.max.prop.arity,
  key key var.card
}"#;

fn tree_without_warnings(text: &str) -> String {
    let description = Description::parse(text).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(description.warnings(), []);
    outline(&description.tree)
}

#[test]
fn figures_parse_as_printed() {
    let trees = FIGURES.iter().zip(4..).map(|(text, n)| format!("# Figure {n}\n{}", tree_without_warnings(text)));
    insta::assert_snapshot!(trees.collect::<Vec<_>>().join("\n"));
}

#[test]
fn the_rest_of_the_grammar_parses() {
    insta::assert_snapshot!(tree_without_warnings(BEYOND_THE_FIGURES));
}
