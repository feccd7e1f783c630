//! `cargo xtask api`: each library's public API against its snapshot, so that a break shows in the diff.
//!
//! The API is read from the pages that rustdoc writes, which also have what macros make. An item that a crate
//! re-exports is read where it is defined, so moving it to another crate changes no line.
//!
//! cargo-semver-checks cannot do this job. It reads rustdoc's JSON, in which an item of another crate is a name without
//! members, and most of the facade is such items.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::workspace::{cargo, root, run_to_end};

const SNAPSHOT: &str = "public-api.txt";

pub(crate) fn run(args: &[String]) -> Result {
    let saves = match args {
        [] => false,
        [flag] if flag == "--save" => true,
        _ => return Err("usage: cargo xtask api [--save]".into()),
    };
    let (target, mut libraries) = (root().join("target/api"), Vec::new());
    for entry in root().join("crates").read_dir()? {
        let folder = entry?.path();
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let package = if name == "conche" { name.into_owned() } else { format!("conche-{name}") };
        libraries.extend(folder.join("src/lib.rs").exists().then_some((folder.clone(), package)));
    }
    let pages_of = |package: &str| target.join("doc").join(package.replace('-', "_"));
    // Rustdoc links to the source of another crate only if that crate's folder is there. Cargo removes a folder just
    // before it is written again, so the crates take turns.
    libraries.iter().try_for_each(|(_, package)| std::fs::create_dir_all(pages_of(package)))?;
    // The pages have a folder of their own, but the crates that `cargo check --workspace` has read are not read again.
    run_to_end(
        cargo()
            .env("RUSTDOCFLAGS", "-D warnings")
            .env("CARGO_BUILD_BUILD_DIR", root().join("target"))
            .args(["doc", "-q", "-j1", "--no-deps", "--workspace", "--lib", "--target-dir"])
            .arg(&target),
    )?;

    let mut differences = String::new();
    for (folder, package) in libraries {
        let (current, snapshot) = (api(&pages_of(&package))?, folder.join(SNAPSHOT));
        if saves {
            std::fs::write(&snapshot, current.iter().map(|line| format!("{line}\n")).collect::<String>())?;
        }
        let saved: BTreeSet<String> =
            std::fs::read_to_string(snapshot).unwrap_or_default().lines().map(str::to_owned).collect();
        differences.extend(saved.difference(&current).map(|line| format!("\n- {package} {line}")));
        differences.extend(current.difference(&saved).map(|line| format!("\n+ {package} {line}")));
    }
    if differences.is_empty() {
        return Ok(());
    }
    Err(format!("the public API has changed. A line that is gone breaks users; for new ones, run `cargo xtask api --save`.{differences}").into())
}

/// A line for each item, variant, field, method and trait implementation of the crate whose pages are in `pages`.
fn api(pages: &Path) -> Result<BTreeSet<String>> {
    let index = std::fs::read_to_string(pages.join("index.html"))?;
    let mut lines: BTreeSet<String> = parts(&index, "id=\"reexport.", "</code>").collect();
    for (path, file) in items(pages)? {
        lines.extend(signatures(&definition(pages, &file)?).iter().map(|signature| format!("{path}: {signature}")));
    }
    Ok(lines)
}

/// The path and the page of each item of the crate whose pages are in `pages`.
fn items(pages: &Path) -> Result<Vec<(String, PathBuf)>> {
    let item = |link: &str| {
        let page = link.split_once('"').filter(|(page, _)| !page.starts_with('#'))?.0;
        Some((parts(link, "", "</a>").next()?, pages.join(page)))
    };
    Ok(std::fs::read_to_string(pages.join("all.html"))?.split("<li><a href=\"").skip(1).filter_map(item).collect())
}

/// The page that the item at `file` has in the crate that defines it. Rustdoc's copy in another crate spells generics
/// differently, and lacks the implementations on foreign types.
fn definition(pages: &Path, file: &Path) -> Result<String> {
    let page = std::fs::read_to_string(file)?;
    let place = source(&page).ok_or_else(|| format!("{} has no link to its source", file.display()))?;
    let home = pages.with_file_name(place.split('/').next().unwrap_or(place));
    if home == pages {
        return Ok(page);
    }
    // A re-export may rename. Namesakes come first, since the items of one macro share a line.
    let mut candidates = items(&home)?;
    candidates.sort_by_key(|(_, other)| other.file_name() != file.file_name());
    for (_, candidate) in candidates {
        let original = std::fs::read_to_string(candidate)?;
        if source(&original) == Some(place) {
            return Ok(original);
        }
    }
    Err(format!("{} is defined at {place}, but has no page there", file.display()).into())
}

/// Where the item of a page is defined: the crate, the file and the first line.
fn source(page: &str) -> Option<&str> {
    let link = page.split_once("class=\"src\" href=\"")?.1.split_once('"')?.0.split_once("src/")?.1;
    Some(link.rsplit_once('-').filter(|(start, _)| start.contains('#')).map_or(link, |(start, _)| start))
}

fn signatures(page: &str) -> Vec<String> {
    let own = page.split("id=\"blanket-implementations\"").next().unwrap_or(page);
    let (written, automatic) = own.split_once("id=\"synthetic-implementations\"").unwrap_or((own, ""));
    let mut found = Vec::new();
    // The members of a type or a trait have lines of their own, so that adding one removes no line.
    found.extend(
        parts(written, "<pre class=\"rust item-decl\"", "</pre>")
            .map(|text| text.split(" {").next().unwrap_or(&text).to_owned()),
    );
    found.extend(parts(written, "class=\"structfield section-header\"", "</code>"));
    for section in written.split("<section id=\"").skip(1) {
        let is_inherited = section.split('>').next().is_some_and(|tag| tag.contains("trait-impl"));
        let is_borrowed = written.split_once("id=\"deref-methods").is_some_and(|(before, rest)| {
            let (start, at) = (before.len(), section.as_ptr() as usize - written.as_ptr() as usize);
            (start..start + rest.find("id=\"trait-implementations\"").unwrap_or(rest.len())).contains(&at)
        });
        let header = parts(section, "class=\"code-header\"", "</h").next().filter(|_| !is_inherited && !is_borrowed);
        let kind = if section.starts_with("tymethod.") { "required " } else { "" };
        found.extend(
            header.filter(|header| !header.contains("StructuralPartialEq")).map(|header| format!("{kind}{header}")),
        );
    }
    let is_promised = |header: &String| header.contains(" Send for") || header.contains(" Sync for");
    found.extend(parts(automatic, "class=\"code-header\"", "</h").filter(is_promised));
    found
}

/// The text of each stretch from the end of the tag that holds `start`, up to `end`.
fn parts<'a>(html: &'a str, start: &'a str, end: &'a str) -> impl Iterator<Item = String> + 'a {
    let starts = html.match_indices(start).map(|(at, _)| at);
    starts.filter_map(move |at| Some(text_of(html[at..].split_once('>')?.1.split_once(end)?.0)))
}

fn text_of(html: &str) -> String {
    let html = html.replace("<div", " <div");
    let untagged: String = html
        .split('<')
        .enumerate()
        .map(|(place, piece)| if place == 0 { piece } else { piece.split_once('>').map_or("", |tag| tag.1) })
        .collect();
    let text = untagged
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&#39;", "'")
        .replace("&amp;", "&")
        .replace(['§', 'ⓘ'], "");
    text.split_whitespace().collect::<Vec<_>>().join(" ").replace("( ", "(").replace(", )", ")")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_re_export_is_read_where_it_is_defined() {
        let folder = tempfile::tempdir().unwrap();
        let page = |link: &str, declaration: &str| {
            format!(r#"<a class="src" href="{link}">Source</a><pre class="rust item-decl">{declaration}</pre>"#)
        };
        let link = |page: &str, path: &str| format!(r#"<li><a href="{page}">{path}</a></li>"#);
        for (file, text) in [
            ("top/index.html", String::new()),
            ("top/all.html", link("fn.f.html", "f") + &link("fn.g.html", "g")),
            ("top/fn.f.html", page("../src/low/b.rs.html#1", "the copy")),
            ("top/fn.g.html", page("../src/low/a.rs.html#1", "a renamed copy")),
            ("low/all.html", link("a/fn.f.html", "a::f") + &link("b/fn.f.html", "b::f")),
            ("low/a/fn.f.html", page("../../src/low/a.rs.html#1", "a namesake")),
            ("low/b/fn.f.html", page("../../src/low/b.rs.html#1-9", "the original")),
        ] {
            let file = folder.path().join(file);
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, text).unwrap();
        }
        assert_eq!(
            super::api(&folder.path().join("top")).unwrap(),
            ["f: the original", "g: a namesake"].map(str::to_owned).into()
        );
    }

    #[test]
    fn a_signature_is_read_without_its_markup() {
        let page = r#"<section id="method.get" class="method"><h4 class="code-header">pub fn <a href="x">get</a>(
            &amp;self,
        ) -&gt; i64</h4></section><section id="method.clone" class="method trait-impl"><h4 class="code-header">fn clone()</h4>"#;
        assert_eq!(super::signatures(page), ["pub fn get(&self) -> i64"]);
    }
}
