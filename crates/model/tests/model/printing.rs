//! A model as text.

use conche_model::Model;
use conche_model::constraints::{all_different, table};

#[test]
fn a_model_prints_in_the_names_of_its_user() {
    let mut model = Model::new();
    let (x, y, b) = (model.int("x", 1..=9), model.int("", 0..=3), model.bool("b"));
    let (set, real) = (model.set("s", 1..=2), model.real("r", 0.0..=1.0));
    model.post_named("budget", (2 * x - y + 1).le(7));
    model.post((!b).implies(x.ne(y)));
    model.post(x.eq(2).or(!y.is_in(1..=2)));
    model.post(all_different([x + 1, -y]));
    model.post(table([x, y], [[1, 2]]));
    model.post(set.contains(x));
    model.post((real * 2.0).sin().lt(x));
    model.post(conche_model::Constraint::constant(false));
    model.maximize(3 - x);
    let expected = "\
x in {1..9}
_1 in {0..3}
b in {0..1}
r in [0.0, 1.0]
s subset of {1..2}
budget: 2*x - _1 <= 6
#1: not b -> (x - _1 != 0)
#2: (x = 2) or (not (_1 in {1..2}))
#3: AllDifferent { xs: [x + 1, -_1] }
#4: Table { xs: [x, _1], tuples: [[1, 2]], algorithm: Auto }
#5: Contains { set: s, element: x }
#6: sin((r * 2.0)) < real(x)
#7: false
maximize -x + 3
";
    assert_eq!(model.to_string(), expected);
}
