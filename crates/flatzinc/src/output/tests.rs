use super::*;
use crate::syntax::{InputError, Item, Source, Var, read};

/// Gives each variable a value that follows from its index.
struct ByIndex;

impl Assignment for ByIndex {
    fn bool(&self, _: Var) -> bool {
        true
    }

    fn int(&self, var: Var) -> i64 {
        -(var.index() as i64)
    }

    fn float(&self, var: Var) -> f64 {
        var.index() as f64
    }

    fn set(&self, var: Var, ranges: &mut Vec<(i64, i64)>) {
        ranges.extend([(0, 1), (var.index() as i64, 4)]);
    }
}

#[test]
fn solutions_are_minizinc_assignments() {
    let model = "var bool: b :: output_var; var int: i :: output_var; var float: f :: output_var;
        var set of 0..9: s :: output_var; var int: hidden;
        array [1..4] of var int: grid :: output_array([0..1, 2..3]) = [i, 7, i, 8];
        array [1..0] of var int: none :: output_array([1..0, 1..3]) = [];
        array [1..2] of var float: reals :: output_array([1..2]) = [1e22, 2.5];
        array [1..4] of var set of int: sets :: output_array([1..4]) = [s, {}, 1..4, 0..0 union 2..infinity];
        solve satisfy;";
    let mut template = Template::default();
    read(&Source::new("model", model.into()).unwrap(), |_, item| {
        if let Item::Output(output) = item {
            template.add(output);
        }
        Ok::<_, InputError>(())
    })
    .unwrap();
    let mut out = String::new();
    template.write(&mut out, &ByIndex);
    assert_eq!(
        out + SOLUTION_END,
        "b = true;\ni = -1;\nf = 2.0;\ns = {0,1,3,4};\n\
         grid = array2d(0..1, 2..3, [-1, 7, -1, 8]);\n\
         none = array2d(1..0, 1..3, []);\n\
         reals = array1d(1..2, [1e22, 2.5]);\n\
         sets = array1d(1..4, [{0,1,3,4}, {}, 1..4, 0..0 union 2..infinity]);\n\
         ----------\n"
    );
    assert_eq!(template.variables().map(Var::index).collect::<Vec<_>>(), [0, 1, 2, 3, 1, 1, 3]);
}

#[test]
fn statistics_form_a_closed_block() {
    let mut out = String::new();
    write_statistics(&mut out, [("nodes", Statistic::Count(3)), ("solveTime", Statistic::Float(1.0))]);
    assert_eq!(out, "%%%mzn-stat: nodes=3\n%%%mzn-stat: solveTime=1.0\n%%%mzn-stat-end\n");
}
