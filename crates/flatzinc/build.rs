//! Lists the files of the MiniZinc library, so that the crate can carry them.

use std::path::Path;
use std::{env, fs, io};

/// Appends the path from `mznlib` of each file under `prefix`, which is empty or ends in a slash.
fn list(prefix: &str, names: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(Path::new("mznlib").join(prefix))? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.file_type()?.is_dir() { list(&format!("{name}/"), names)? } else { names.push(name) }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=mznlib");
    let mut names = Vec::new();
    list("", &mut names)?;
    names.sort();
    let row =
        |name| format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/mznlib/\", {name:?}))),\n");
    let out = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&out).join("library.rs"), format!("&[{}]", names.iter().map(row).collect::<String>()))
}
