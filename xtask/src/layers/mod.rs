//! `cargo xtask layers`: no crate depends on one above it or beside it, and none has an import circle among its
//! top-level modules.
//!
//! The one exception is a dev-dependency on the test kit, used from `tests/`. Unit tests cannot use it: they would
//! meet a second copy of any crate under the kit. Members that are not a folder of `crates/`, such as benchmarks and
//! examples, stand outside the layers: they may use any crate, and no layer may use them.

mod circles;

use std::path::Path;

use cargo_metadata::{DependencyKind, MetadataCommand, Package};

use crate::{Result, workspace};

const TESTKIT: &str = "conche-testkit";

/// Each layer, and those directly under it.
const LAYERS: &[(&str, &[&str])] = &[
    ("conche-trail", &[]),
    ("conche-simplex", &[]),
    ("conche-pictures", &[]),
    ("conche-domain", &["conche-trail"]),
    ("conche-engine", &["conche-domain"]),
    ("conche-constraints", &["conche-engine"]),
    ("conche-search", &["conche-engine"]),
    ("conche-dsl", &["conche-engine"]),
    ("conche-relax", &["conche-engine", "conche-simplex"]),
    ("conche-model", &["conche-constraints"]),
    ("conche-structure", &["conche-model"]),
    ("conche-presolve", &["conche-structure"]),
    ("conche-local", &["conche-structure"]),
    ("conche-scheduling", &["conche-local", "conche-presolve"]),
    ("conche-routing", &["conche-local", "conche-presolve", "conche-simplex"]),
    ("conche-lower", &["conche-local", "conche-presolve", "conche-relax", "conche-search"]),
    ("conche-reals", &["conche-lower"]),
    ("conche-branching", &["conche-reals"]),
    ("conche-portfolio", &["conche-lower"]),
    ("conche-techniques", &["conche-portfolio", "conche-reals", "conche-routing", "conche-scheduling"]),
    ("conche", &["conche-branching", "conche-techniques", "conche-dsl", "conche-pictures"]),
    ("conche-flatzinc", &["conche"]),
    ("conche-cli", &["conche-flatzinc"]),
    ("conche-python", &["conche"]),
    (TESTKIT, &["conche-engine"]),
];

#[derive(Default)]
struct Member {
    name: String,
    in_crates_folder: bool,
    dependencies: Vec<String>,
    dev_dependencies: Vec<String>,
    uses_testkit_in_src: bool,
    circles: Vec<String>,
}

pub(crate) fn run() -> Result {
    let members = members()?;
    let faults = faults(&members);
    if !faults.is_empty() {
        return Err(format!("the layers are broken:\n  {}", faults.join("\n  ")).into());
    }
    println!("The layers hold across {} crates.", members.len());
    Ok(())
}

fn is_under(lower: &str, upper: &str) -> bool {
    let mut directly_under = LAYERS.iter().filter(|(name, _)| *name == upper).flat_map(|(_, under)| *under);
    directly_under.any(|&layer| layer == lower || is_under(lower, layer))
}

fn faults(members: &[Member]) -> Vec<String> {
    let mut faults = Vec::new();
    for member in members {
        let name = &member.name;
        faults.extend(member.circles.iter().map(|circle| format!("{name} has an import circle: {circle}")));
        if !LAYERS.iter().any(|(layer, _)| layer == name) {
            if member.in_crates_folder {
                faults.push(format!("{name} is in crates/ but has no layer"));
            }
            continue;
        }
        // A crate depends on itself to turn its features on for its tests.
        let dev_dependencies = member.dev_dependencies.iter().filter(|&it| it != TESTKIT && it != name);
        for dependency in member.dependencies.iter().chain(dev_dependencies) {
            if members.iter().any(|other| other.name == *dependency) && !is_under(dependency, name) {
                faults.push(format!("{name} depends on {dependency}, which is not under it"));
            }
        }
        if member.uses_testkit_in_src && name != TESTKIT {
            faults.push(format!("{name} uses {TESTKIT} from src/ instead of tests/"));
        }
    }
    faults
}

fn members() -> Result<Vec<Member>> {
    let metadata = MetadataCommand::new().current_dir(workspace::root()).no_deps().exec()?;
    let crates_folder = metadata.workspace_root.as_std_path().join("crates");
    metadata.packages.iter().map(|package| member(package, &crates_folder)).collect()
}

fn member(package: &Package, crates_folder: &Path) -> Result<Member> {
    let folder = package.manifest_path.as_std_path().parent().ok_or("a manifest has no folder")?;
    let in_crates_folder = folder.parent() == Some(crates_folder);
    let mut member = Member { name: package.name.to_string(), in_crates_folder, ..Member::default() };
    member.circles = circles::in_folder(&folder.join("src"))?;
    for dependency in &package.dependencies {
        if dependency.name == TESTKIT && in_crates_folder {
            let crate_name = dependency.rename.as_deref().unwrap_or(TESTKIT).replace('-', "_");
            for file in workspace::rust_files(&folder.join("src"))? {
                member.uses_testkit_in_src |= code_mentions(&std::fs::read_to_string(file)?, &crate_name);
            }
        }
        match dependency.kind {
            DependencyKind::Development => member.dev_dependencies.push(dependency.name.clone()),
            _ => member.dependencies.push(dependency.name.clone()),
        }
    }
    Ok(member)
}

/// Comments do not count: an example in the docs is compiled outside its crate, as `tests/` is.
fn code_mentions(source: &str, name: &str) -> bool {
    source.lines().any(|line| line.split("//").next().is_some_and(|code| code.contains(name)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(name: &str) -> Member {
        Member { name: name.to_owned(), ..Member::default() }
    }

    /// Whether an edge is allowed as a dependency, and as a dev-dependency.
    fn allowed(from: &str, to: &str) -> [bool; 2] {
        let normal = Member { dependencies: vec![to.to_owned(), "smallvec".to_owned()], ..named(from) };
        let dev = Member { dev_dependencies: vec![to.to_owned()], ..named(from) };
        [normal, dev].map(|member| faults(&[member, named(to)]).is_empty())
    }

    #[test]
    fn edges_go_down_only() {
        assert_eq!(allowed("conche-domain", "conche-trail"), [true, true]);
        assert_eq!(allowed("conche-cli", "conche-trail"), [true, true]);
        assert_eq!(allowed("conche-engine", "conche"), [false, false]);
        assert_eq!(allowed("conche-search", "conche-constraints"), [false, false]);
        assert_eq!(allowed(TESTKIT, "conche-search"), [false, false]);
    }

    #[test]
    fn the_test_kit_is_for_the_tests_folder() {
        assert_eq!(allowed("conche-domain", TESTKIT), [false, true]);
        assert_eq!(allowed("conche-cli", TESTKIT), [false, true]);
        assert_eq!(faults(&[Member { uses_testkit_in_src: true, ..named("conche-search") }]).len(), 1);
        assert!(code_mentions("use conche_testkit::check;", "conche_testkit"));
        assert!(!code_mentions("/// use conche_testkit::check;", "conche_testkit"));
    }

    #[test]
    fn a_circle_is_a_fault_of_any_member() {
        let member = Member { circles: vec!["a -> b -> a".to_owned()], ..named("benches") };
        assert_eq!(faults(&[member]), ["benches has an import circle: a -> b -> a"]);
    }

    #[test]
    fn other_members_stand_outside() {
        assert_eq!(allowed("benches", "conche-cli"), [true, true]);
        assert_eq!(allowed("conche-cli", "benches"), [false, false]);
        assert_eq!(faults(&[Member { in_crates_folder: true, ..named("conche-new") }]).len(), 1);
    }
}
