//! Saved models and solutions mean what they did, and a file that is not sound is refused with its cause.

mod kinds;

use std::path::PathBuf;

use conche::saved::FileError;
use conche::{Branching, Constraint, Expr, Model, Options, Solution, Status, search};

use crate::random::Case;

/// The model as another process would get it, with the same handles.
pub(crate) fn sent(model: &Model) -> Model {
    serde_json::from_slice(&serde_json::to_vec(model).unwrap()).unwrap()
}

fn stored(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/solver/saved/version-1", &format!("{name}.json")].iter().collect()
}

/// Every solution in the order of the search, or the optimum.
fn results(model: &Model) -> Vec<String> {
    let mut solver = model.solver().unwrap();
    let found: Vec<Solution> = solver.solutions().collect();
    assert!(matches!(solver.status(), Status::Complete | Status::Satisfied), "{:?}", solver.status());
    match found.last().filter(|_| model.objective().is_some()) {
        Some(best) => vec![format!("{:?} {:.2?}", best.objective(), best.real_objective())],
        None => found.iter().map(Solution::to_string).collect(),
    }
}

#[test]
fn the_files_of_version_1_mean_what_they_did() {
    for (name, model) in kinds::all() {
        let expected = results(&model);
        assert!(!expected.is_empty());
        assert_eq!(results(&Model::load(stored(name)).unwrap()), expected, "{name}");
        assert_eq!(results(&Model::from_json(model.to_json().unwrap()).unwrap()), expected, "{name}");
    }
    let mut model = Model::new();
    let (r, x, s) = (model.real("r", 0.0..=1.0), model.int("x", 0..=9), model.set("s", 1..=5));
    let solution = Solution::load(stored("solution"), &model).unwrap();
    assert_eq!((solution[x], solution.set(s), solution.real(r)), (7, Some([1, 3].into()), Some(0.25)));
    assert_eq!((solution.objective(), solution.bound()), (Some(7), Some(9)));
}

#[test]
fn random_models_keep_their_solutions() {
    for seed in 0..200 {
        let case = Case::new(seed);
        let solutions = sent(&case.model).solver().unwrap().into_solutions();
        case.assert_lists(solutions, &case.expected(&case.truths), &format!("seed {seed}"));
    }
}

#[test]
fn a_conflict_has_the_same_members_and_no_definitions() {
    let mut model = Model::new();
    let (x, y) = (model.int("x", 0..=3), model.int("y", 0..=3));
    model.post_named("large", (x * y).ge(4));
    model.post_named("harmless", x.ne(0));
    model.post_named("small", Constraint::parts([x.le(1), y.abs().le(3)]));
    let conflict = Model::from_json(model.to_json().unwrap()).unwrap().solver().unwrap().minimal_conflict().unwrap();
    assert_eq!(conflict.conflict.unwrap().to_string(), "large\nsmall");
}

#[test]
fn the_deepest_constraint_is_saved() {
    let mut model = Model::new();
    let x = model.int("x", 0..=1);
    model.post((0..999).fold(x.ge(1), |inner, _| inner.iff(x.ge(1))));
    let loaded = std::thread::Builder::new()
        .stack_size(16 << 20)
        .spawn(move || Model::from_json(model.to_json().unwrap()).unwrap().to_string() == model.to_string());
    assert!(loaded.unwrap().join().unwrap());
}

#[test]
fn code_is_refused_by_name_and_the_file_is_left_alone() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "earlier").unwrap();
    let mut plain = Model::new();
    let x = plain.int("x", 0..=3);
    let [mut constraint, mut strategy, mut domain, mut mistake] = [(); 4].map(|()| plain.clone());
    constraint.post_named("rule", !Constraint::custom("prime", [x], |_, _, _| {}, |_| true));
    strategy.branch(Branching::custom([x], |_| search::strategy::Sequence::new()).greedy());
    domain.set_domain(x, conche::domain::Bitset::new);
    mistake.post(x.le(Model::new().int("y", 0..=1)));
    for (model, cause) in [
        (constraint, "cannot save constraint rule: it has the custom constraint `prime`"),
        (strategy, "cannot save the search: it has a custom strategy"),
        (domain, "cannot save variable x: it has a custom domain"),
        (mistake, "another model"),
    ] {
        let error = model.save(&file).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "earlier");
}

fn with_rule(rule: &str) -> String {
    let variables = r#"[{"int":{"values":[[0,5]]}},{"real":{"lower":null,"upper":null,"precision":0.1}}]"#;
    format!(
        r#"{{"format":"conche","version":1,"model":{{"variables":{variables},"constraints":[{{"rule":{rule}}}]}}}}"#
    )
}

#[test]
fn a_damaged_file_is_refused_with_its_cause() {
    let sound = with_rule(r#"[{"zero":[-2,1,0]}]"#);
    assert_eq!(Model::from_json(&sound).unwrap().constraint_count(), 1);
    let deep = format!(r#"[{{"zero":[0]}}{}]"#, r#",{"zero":[0]},"iff""#.repeat(5000));
    for (text, cause) in [
        (String::new(), "EOF"),
        (sound[..sound.len() - 9].to_owned(), "EOF while parsing"),
        ("[".repeat(100_000), "line 1"),
        (format!(r#"{{"format":"conche","version":1,"search":{}"#, "[".repeat(100_000)), "line 1"),
        (r#"{"variables":{}}"#.into(), "no file that Conche has saved"),
        (r#"{"something":"new","format":"conche","version":2}"#.into(), "version 2 of the format"),
        (r#"{"format":"conche","version":"1"}"#.into(), "whole number"),
        (std::fs::read_to_string(stored("solution")).unwrap(), "holds no model"),
        (sound.replace("constraints", "constrains"), "unknown field `constrains`"),
        (sound.replace("[0,5]", "[0,5e30]"), "expected i64 at line 1"),
        (sound.replace("0.1", "-1"), "precision"),
        (with_rule(r#"[{"zero":[0,1,2]}]"#), "constraint #0: there is no variable 2"),
        (with_rule(r#"[{"zero":[0,1,1]}]"#), "variable 1 is no integer"),
        (with_rule(r#"[{"zero":[0,1]}]"#), "a weight and a variable"),
        (with_rule(r#"[{"clause":[0]}]"#), "variable 0 is no Boolean"),
        (with_rule(r#"[{"any":9000000000000}]"#), "follows 0"),
        (with_rule("[]"), "leave 0 constraints"),
        (with_rule(&deep), "more than 1000 deep"),
        (with_rule(r#"[{"global":{"inverse":[[[0]],[]]}}]"#), "1 variables on one side but 0"),
        (with_rule(r#"[{"real":{"comparison":"<","sides":[{"real":1},{"apply":"+"}]}}]"#), "lacks an argument"),
        (with_rule(r#"[{"zero":[0]},{"strength":"most"}]"#), "there is no strength `most`"),
    ] {
        let error = Model::from_json(&text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_huge_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(1 << 31).unwrap();
    assert!(matches!(Model::load(&file), Err(FileError::TooLong)));
    assert!(matches!(Model::load(stored("missing")), Err(FileError::Io(..))));
}

#[test]
fn a_file_as_an_editor_saves_it_reads_like_a_clean_one() {
    let mut model = Model::new();
    model.int("größe", 0..=2);
    let text = model.to_json().unwrap();
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let sorted = serde_json::to_vec_pretty(&serde_json::from_str::<serde_json::Value>(&text).unwrap()).unwrap();
    for bytes in [marked.clone().into_bytes(), marked.encode_utf16().flat_map(u16::to_le_bytes).collect(), sorted] {
        assert_eq!(Model::from_json(bytes).unwrap().to_json().unwrap(), text);
    }
    let latin: Vec<u8> = text.chars().map(|letter| letter as u8).collect();
    assert!(Model::from_json(latin).unwrap_err().to_string().contains("UTF-8"));
}

#[test]
fn a_solution_goes_by_name_to_a_changed_model_and_never_by_a_guess() {
    let build = |names: &[&str]| {
        let mut model = Model::new();
        let vars: Vec<_> = names.iter().map(|name| model.int(name, 1..=9)).collect();
        vars.iter().zip(1_i64..).for_each(|(&var, value)| _ = model.post(var.eq(value)));
        (model, vars)
    };
    let text = build(&["a", "step", "step", "", "b"]).0.solver().unwrap().solve().solution.unwrap().to_json().unwrap();
    let values = |names: &[&str]| {
        let (model, vars) = build(names);
        Solution::from_json(&text, &model).map(|it| vars.iter().map(|var| it.get(var).unwrap_or(0)).collect::<Vec<_>>())
    };
    assert_eq!(values(&["a", "step", "step", "", "b", "c"]).unwrap(), [1, 2, 3, 4, 5, 0]);
    assert_eq!(values(&["b", "step", "", "step", "a"]).unwrap(), [5, 2, 0, 3, 1]);
    assert_eq!(values(&["a", "step", "step", "", "b", "step"]).unwrap(), [1, 0, 0, 0, 5, 0]);
    assert!(values(&["other"]).unwrap_err().to_string().contains("none of its variables"));
}

#[test]
fn what_is_sent_keeps_its_handles_and_new_variables_stay_apart() {
    let mut model = Model::new();
    let (x, y) = (model.int("x", 1..=3), model.int("y", 1..=3));
    let shared = x * y;
    let tall = (0..60).fold(shared.clone(), |below, _| below.clone().max(below));
    let rule = tall.eq(6).and(Expr::from(x.lt(y)).eq(1));
    let rule: Constraint = serde_json::from_str(&serde_json::to_string(&rule).unwrap()).unwrap();
    let (mut there, mut elsewhere) = (sent(&model), sent(&model));
    there.post(rule);
    let (here, far, farther) = (model.int("z", 0..=0), there.int("z", 0..=0), elsewhere.int("z", 0..=0));
    assert!(here != far && far != farther);

    let solution = there.solver_with(Options::new()).unwrap().solve().solution.unwrap();
    let back: Solution = serde_json::from_str(&serde_json::to_string(&solution).unwrap()).unwrap();
    assert_eq!((back[x], back[y], back.get(shared), back.get(far), back.get(here)), (2, 3, Some(6), Some(0), None));
}
