//! The wording and the place of errors and warnings.

use crate::Description;

#[test]
fn errors() {
    let texts = [
        "",
        "A: true\nqueue(wone) of {A}",
        "A: ture;",
        "A: var.card = 2;",
        "A: in(\"c0);",
        "A: in(\"é\") §",
        "A: var.card < 99999999999999999999;",
        "A: true;\r\n\tqueue(wone) of {A\r\n\r\n",
        "A: true; queue(wone) fo {A}",
        "A: true; queue(wone) of {A}; B",
        "A: true; queue(wone) of {each var as list(for)}",
        "A: var.crad < 2; queue(wone) of {A}",
        "A: var.name < 2; queue(wone) of {A}",
        "A: prop == 2; queue(wone) of {A}",
        "A: true; A: true; queue(wone) of {A}",
        "All: true; queue(wone) of {all}",
        "A: true; queue(wone) of {A, A}",
        "A: true; stack(wone) of {A}",
        "A: true; rve list(wone) of {A}",
        "A: true; max list(wone) of {A}",
        "A: true; heap(wfor) of {A key var.card}",
        "A: true; A as heap(wone) of {each var as list(for)}",
        "A: true; A as queue(wone) of {each var as heap(one)}",
        "A: true; heap(wone) of {A key any.var.card}",
        "A: true; heap(wone) of {list(for) of {A} key sum.var.name}",
        "A: in(x); B: true; list(wone) of {A key var.name, B}",
        "A: in(x); B: true; list(wone) of {A key var.name, B key prop.arity}",
    ];
    insta::assert_snapshot!(texts.map(|text| Description::parse(text).expect_err(text).to_string()).join("\n\n"));
}

#[test]
fn warnings() {
    let texts = [
        "A: in(x); B: true; queue(wone) of {B}",
        "A: true; B: in(x); queue(wone) of {A, B}",
        "A: true; A as queue(wone) of {each var as list(for) of {each var as list(for)}}",
        "A: true; list(for) of {A}",
        "A: true; list(wfor) of {A} key size",
        "A: true; list(wfor) of {A key var.card}",
        "A: true; queue(wone) of {A key var.card}",
    ];
    let only_warning = |text| match Description::parse(text).unwrap().warnings() {
        [warning] => warning.to_string(),
        others => panic!("{text} gives {others:?}"),
    };
    insta::assert_snapshot!(texts.map(only_warning).join("\n\n"));
}

#[test]
fn every_kind_of_line_end_reads_alike() {
    let sound = ["% all", "A: true; // in one queue", "queue(wone) of {A}"];
    let misspelt = ["% all", "", "A: ture;", "queue(wone) of {A}"];
    let unclosed = ["A: true;", "B: in(\"c0);", "C: in(\"c1\");"];
    for end in ["\n", "\r\n", "\r"] {
        assert!(Description::parse(&sound.join(end)).is_ok(), "{end:?}");
        for (lines, place) in [(&misspelt[..], (3, 4)), (&unclosed, (2, 7))] {
            let error = Description::parse(&lines.join(end)).unwrap_err();
            assert_eq!((error.line(), error.column()), place, "{end:?}");
            assert!(error.to_string().contains(&format!(" | {}\n", lines[place.0 - 1])), "{error}");
        }
    }
}
