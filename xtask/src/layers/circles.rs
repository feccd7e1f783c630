//! Import circles among the top-level modules of a crate.
//!
//! A module imports another if any of its files has a path that goes through the crate's root to that module, or to a
//! name that the root takes from it. The files are read as tokens, so macros count, and comments and strings do not.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::{Result, workspace};

const ROOTS: [&str; 2] = ["lib.rs", "main.rs"];
const GLOB: &str = "*";

/// For each module, those that it imports, each with one file and name that show it.
type Imports = BTreeMap<String, BTreeMap<String, String>>;

/// The circles of the crate whose sources are in `src`.
pub(super) fn in_folder(src: &Path) -> Result<Vec<String>> {
    let mut files = BTreeMap::new();
    for file in workspace::rust_files(src)? {
        let parts: Vec<_> = file.strip_prefix(src)?.iter().map(|part| part.to_string_lossy()).collect();
        files.insert(parts.join("/"), std::fs::read_to_string(&file)?);
    }
    circles(&files)
}

/// A shortest circle through each module that is on one, unless an earlier circle has shown that module.
fn circles(files: &BTreeMap<String, String>) -> Result<Vec<String>> {
    let imports = imports(files)?;
    let (mut circles, mut shown) = (Vec::new(), BTreeSet::new());
    for start in imports.keys() {
        let Some(circle) = shortest_circle(&imports, start).filter(|_| !shown.contains(start)) else { continue };
        let steps = circle.windows(2).map(|pair| format!(" -> {} ({})", pair[1], imports[pair[0]][pair[1]]));
        circles.push(format!("{start}{}", steps.collect::<String>()));
        shown.extend(circle);
    }
    Ok(circles)
}

fn shortest_circle<'a>(imports: &'a Imports, start: &'a String) -> Option<Vec<&'a String>> {
    let (mut paths, mut reached) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(path) = paths.pop_front() {
        for next in imports.get(path[path.len() - 1]).into_iter().flat_map(BTreeMap::keys) {
            let longer = [&path[..], &[next]].concat();
            if next == start {
                return Some(longer);
            }
            paths.extend(reached.insert(next).then_some(longer));
        }
    }
    None
}

fn imports(files: &BTreeMap<String, String>) -> Result<Imports> {
    let parse = |file: &str| -> Result<Vec<TokenTree>> {
        Ok(list(files[file].parse().map_err(|error| format!("{file} is not Rust: {error}"))?))
    };
    let Some(root) = ROOTS.into_iter().find(|&root| files.contains_key(root)) else { return Ok(Imports::new()) };
    let (owners, mut imports) = (owners(&parse(root)?), Imports::new());
    for file in files.keys().filter(|file| !ROOTS.contains(&file.as_str())) {
        let path: Vec<&str> = file.trim_end_matches(".rs").trim_end_matches("/mod").split('/').collect();
        for name in names_from_root(&parse(file)?, path.len()) {
            // A name that the root does not list may come from any of its globs.
            let is_listed = owners.iter().any(|(owned, _)| *owned == name);
            let supplies = |owned: &str| owned == name || name == GLOB || (owned == GLOB && !is_listed);
            for (_, owner) in owners.iter().filter(|(owned, owner)| supplies(owned) && owner != path[0]) {
                let imported = imports.entry(path[0].to_owned()).or_default();
                imported.entry(owner.clone()).or_insert_with(|| format!("`{name}` in {file}"));
            }
        }
    }
    Ok(imports)
}

/// Each name of the root that is a module or is taken from one, with that module.
fn owners(root: &[TokenTree]) -> Vec<(String, String)> {
    let after = |keyword| (1..root.len()).filter(move |&at| is(&root[at - 1], keyword)).map(|at| &root[at..]);
    let modules: Vec<String> = after("mod").map(|rest| rest[0].to_string()).collect();
    let taken = after("use").flat_map(use_paths).filter_map(|path| {
        let module = path.iter().find(|part| !matches!(part.as_str(), "self" | "crate"))?;
        modules.contains(module).then(|| (path[path.len() - 1].clone(), module.clone()))
    });
    taken.chain(modules.iter().map(|module| (module.clone(), module.clone()))).collect()
}

/// The paths of the `use` tree at the start of `tokens`. A new name is the last part of its path.
fn use_paths(tokens: &[TokenTree]) -> Vec<Vec<String>> {
    let mut path = Vec::new();
    for token in tokens.iter().take_while(|token| !is(token, ";")) {
        match token {
            TokenTree::Group(group) => {
                let inner = list(group.stream());
                let ends = inner.split(|token| is(token, ",")).filter(|entry| !entry.is_empty()).flat_map(use_paths);
                return ends.map(|end| [path.clone(), end].concat()).collect();
            }
            _ if is(token, ":") || is(token, "as") => {}
            _ => path.push(token.to_string()),
        }
    }
    vec![path]
}

/// The names that `tokens`, which lie `depth` modules below the root, take from the root.
fn names_from_root(tokens: &[TokenTree], depth: usize) -> Vec<String> {
    let mut names = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let mut paths = Vec::new();
        match token {
            TokenTree::Group(group) => {
                let is_module = group.delimiter() == Delimiter::Brace && at >= 2 && is(&tokens[at - 2], "mod");
                names.extend(names_from_root(&list(group.stream()), depth + usize::from(is_module)));
            }
            _ if is(token, "use") => paths = use_paths(&tokens[at + 1..]),
            _ if is(token, "crate") || is(token, "super") => paths.push(plain_path(&tokens[at..])),
            _ => {}
        }
        for path in paths {
            let ups = path.iter().take_while(|&part| part == "super").count();
            let place = if path.first().is_some_and(|first| first == "crate") { 1 } else { depth };
            names.extend(path.get(place).filter(|_| path[0] == "crate" || ups == depth).cloned());
        }
    }
    names
}

/// The words that `::` joins at the start of `tokens`.
fn plain_path(mut tokens: &[TokenTree]) -> Vec<String> {
    let mut path = vec![tokens[0].to_string()];
    while let [_, first, second, TokenTree::Ident(word), ..] = tokens
        && is(first, ":")
        && is(second, ":")
    {
        path.push(word.to_string());
        tokens = &tokens[3..];
    }
    path
}

fn list(stream: TokenStream) -> Vec<TokenTree> {
    stream.into_iter().collect()
}

fn is(token: &TokenTree, text: &str) -> bool {
    match token {
        TokenTree::Ident(word) => word == text,
        TokenTree::Punct(mark) => text.chars().eq([mark.as_char()]),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    const ROOT: &str = "mod a; pub mod b; mod c; pub use a::A; pub use self::{b::{B, inner::Old as New}, c::*};
        pub use outside::Foreign;";

    fn circles(files: &[(&str, &str)]) -> Vec<String> {
        let files = files.iter().chain(&[("lib.rs", ROOT)]).map(|&(name, text)| (name.to_owned(), text.to_owned()));
        super::circles(&files.collect()).unwrap()
    }

    /// Whether `text`, as the file `file` of module `a`, closes a circle with `b`.
    fn imports_b(file: &str, text: &str) -> bool {
        !circles(&[("b.rs", "use crate::A;"), (file, text)]).is_empty()
    }

    #[test]
    fn each_way_to_name_a_module_counts() {
        for text in [
            "use crate::b::Hidden;",
            "use crate::B;",
            "use crate::{A, New as Other};",
            "use crate::{c::C, b::{self, Hidden}};",
            "use crate::*;",
            "use super::B;",
            "fn f() -> u8 { g(crate::b::h()) }",
            "macro_rules! m { () => { $crate::B } }",
            "mod inner { use super::super::B; }",
        ] {
            assert!(imports_b("a.rs", text) && imports_b("a/mod.rs", text), "{text}");
        }
        assert!(imports_b("a/deep.rs", "use super::{super::B, Own};"));
    }

    #[test]
    fn mere_mentions_do_not_count() {
        for text in [
            "/// See [`B`](crate::B).\nstruct A; // crate::B",
            "const TEXT: &str = \"crate::B\";",
            "use crate::{A, Foreign, a::B};",
            "pub(crate) struct B; pub(super) fn b() {}",
            "mod inner { use super::B; }",
        ] {
            assert!(!imports_b("a.rs", text), "{text}");
        }
        assert!(!imports_b("a/deep.rs", "use super::B;"));
    }

    #[test]
    fn a_long_circle_is_shown_once_with_its_places() {
        let chain = [("a.rs", "use crate::New;"), ("b/inner.rs", "use crate::FromGlob;")];
        assert_eq!(circles(&chain), [""; 0]);
        assert_eq!(
            circles(&[chain[0], chain[1], ("c.rs", "use crate::a::A;")]),
            ["a -> b (`New` in a.rs) -> c (`FromGlob` in b/inner.rs) -> a (`a` in c.rs)"]
        );
    }
}
