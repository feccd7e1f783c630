use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;

const ITEMS: [&str; 13] = [
    "#0 bool b introduced defined",
    r#"#1 int x in [(1, 2), (4, 4)] :: mzn_path("50% \"é\"\n")"#,
    "#2 int _y in [(1, 5)] = #1",
    "#3 float f in [(-0.5, 1e22)]",
    "#4 set of int s in []",
    "#5 int k = 3",
    "c = [1, -1]",
    "xs = [#1, 7]",
    "int_lin_le_reif([1, -1], [#1, 7], -3, #0) :: domain :: defines_var(#0)",
    r#"p([], [(1, 1), (3, 3)], [(1.0, 2.0), (3.0, 4.0)], true, "text")"#,
    "minimize #2 :: seq_search([int_search([#1, 7], first_fail, indomain_min, complete)])",
    "output x [] #1",
    "output xs [(1, 2)] [#1, 7]",
];

#[test]
fn both_forms_give_the_same_items_however_they_are_saved() {
    for model in [TEXT, JSON] {
        let marked = format!("\u{FEFF}{model}");
        let mut files = vec![model.replace('\n', "\r\n").into_bytes(), model.trim_end().into()];
        files.push([b"% caf\xE9\n", model.as_bytes()].concat());
        files.extend([model.into(), marked.as_bytes().into()]);
        files.push(marked.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(marked.encode_utf16().flat_map(u16::to_be_bytes).collect());
        for file in files {
            assert_eq!(listing(file).unwrap(), ITEMS);
        }
    }
}

#[test]
fn json_sections_come_in_any_order() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let model = JSON.replace('\r', "");
    let mut sections: Vec<_> = model[1..model.trim_end().len() - 1].split(",\n\n").collect();
    assert_eq!(sections.len(), 6);
    for _ in 0..200 {
        sections.shuffle(&mut rng);
        assert_eq!(listing(format!("{{{}}}", sections.join(","))).unwrap(), ITEMS);
    }
}

#[test]
fn literals_and_parameters() {
    for (literal, meaning) in [
        ("0x1F, -0o17, 010, -9223372036854775808", "31, -15, 10, -9223372036854775808"),
        ("1.5e-3, 1e-07, 1E2, -0.0, -infinity", "0.0015, 1e-7, 100.0, -0.0, -inf"),
        ("{}, 1..0, {3,1,2,2,-5}, 1 .. 9 union 2..3", "[], [], [(-5, -5), (1, 3)], [(1, 9)]"),
        ("1..infinity, {2.5,1.0}", "[(1, 9223372036854775807)], [(1.0, 1.0), (2.5, 2.5)]"),
        (r#""\x41\101\ud83d\ude00""#, r#""AA😀""#),
        ("k, sets, sets[2]", "3, [[(1, 2)], [(4, 4)]], [(4, 4)]"),
    ] {
        let prelude = "int: k = 3; array [1..2] of set of int: sets = [1..2, {4}];";
        let lines = listing(format!("{prelude} constraint p({literal}); solve maximize k;")).unwrap();
        assert_eq!(lines[2..], [format!("p({meaning})"), "maximize 3".to_owned()]);
    }
}

#[test]
fn an_annotation_on_a_literal_argument_is_skipped() {
    for model in [TEXT, JSON] {
        assert_eq!(listing(model.replace("-3,", r#"-3:: mzn_expression_name("a)") :: b,"#)).unwrap(), ITEMS);
    }
}

#[test]
fn the_consumer_can_stop_at_any_item() {
    for model in [TEXT, JSON] {
        let source = Source::new("m", model.into()).unwrap();
        for limit in 1..=ITEMS.len() {
            let mut seen = 0;
            let result = read(&source, |offset, _| {
                seen += 1;
                if seen == limit { Err(source.error_at(offset, "stop")) } else { Ok(()) }
            });
            assert_eq!((seen, result.unwrap_err().cause.as_str()), (limit, "stop"));
        }
    }
}
