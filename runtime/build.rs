//! Lists the library's sources, so that they are linked in.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// The Prolog and Tain files directly in `folder`, sorted by name.
fn sources(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|end| end == "pl" || end == "tn" || end == "rp"));
    paths.sort();
    Ok(paths)
}

/// A Rust expression for the name and text of each of `paths`.
fn table(paths: &[PathBuf]) -> String {
    let row = |path: &PathBuf| format!("({:?}, include_str!({path:?})),\n", path.file_name().unwrap_or_default());
    format!("&[{}]", paths.iter().map(row).collect::<String>())
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=library");
    let folder = |variable| PathBuf::from(env::var_os(variable).expect("cargo sets it"));
    let (library, out) = (folder("CARGO_MANIFEST_DIR").join("library"), folder("OUT_DIR"));
    fs::write(out.join("sources.rs"), table(&sources(&library)?))?;
    fs::write(out.join("includes.rs"), table(&sources(&library.join("include"))?))
}
