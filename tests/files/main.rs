//! Runs every program under `tests/programs/` and `examples/` against the expectations in its comments.
//!
//! Each file is one test, so `cargo test --test files lists` runs those with `lists` in their path. A query is asked
//! of the source, of an image built from it, and of the source again with a collection at every call.
//! `TAIN_UNDER_TEST` names a `tain` to run in place of the one just built.

mod case;

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Output, Stdio};

use libtest_mimic::{Arguments, Failed, Trial};

use crate::case::Case;

/// Ends a program that loops. It is far above what any test needs, so that a busy machine fails none.
const SECONDS: &str = "300";

fn main() -> ExitCode {
    std::env::set_current_dir(env!("CARGO_MANIFEST_DIR")).unwrap();
    let mut trials = Vec::new();
    for path in ["tests/programs", "examples"].into_iter().flat_map(|folder| files(folder.as_ref())) {
        let cases = case::read(&String::from_utf8_lossy(&fs::read(&path).unwrap()));
        // A file without cases is one that others load.
        if cases.as_ref().map_or(true, |cases| !cases.is_empty()) {
            trials.push(Trial::test(path.display().to_string(), move || test(&path, &cases?)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn files(path: &Path) -> Vec<PathBuf> {
    if path.is_file() {
        return vec![path.into()];
    }
    let mut entries: Vec<_> = fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    entries.iter().flat_map(|entry| files(entry)).collect()
}

fn tain<'a>(command: &str, file: &Path, options: impl IntoIterator<Item = &'a OsStr>) -> Output {
    let mut tain = Command::new(std::env::var_os("TAIN_UNDER_TEST").unwrap_or(env!("CARGO_BIN_EXE_tain").into()));
    tain.arg(command).arg(file).args(options).env("NO_COLOR", "1").env_remove("TAIN_MEMORY_LIMIT");
    tain.stdin(Stdio::null()).output().unwrap()
}

fn test(source: &Path, cases: &[Case]) -> Result<(), Failed> {
    let folder = tempfile::tempdir()?;
    let image = folder.path().join("program.tbc");
    if cases.iter().any(|case| case.command == "query") {
        let built = tain("build", source, ["--timeout".as_ref(), SECONDS.as_ref(), "-o".as_ref(), image.as_ref()]);
        if !built.status.success() {
            return Err(format!("the image was not built\n{}", String::from_utf8_lossy(&built.stderr)).into());
        }
    }
    let faults: Vec<String> = cases.iter().filter_map(|case| fault(source, &image, case)).collect();
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n").into()) }
}

/// What is wrong with `case`, in the first form in which anything is.
fn fault(source: &Path, image: &Path, case: &Case) -> Option<String> {
    let runs_code = case.command == "query" || case.command == "run";
    let needs_limit = runs_code && !case.options.iter().any(|option| option == "--timeout");
    let limit: &[&str] = if needs_limit { &["--timeout", SECONDS] } else { &[] };
    let forms = [
        (true, "source", source, None),
        (case.command == "query", "image", image, None),
        (runs_code && !case.is_big, "collecting at every call", source, Some("--collect-always")),
    ];
    forms.into_iter().filter(|form| form.0).find_map(|(_, form, file, option)| {
        let options = limit.iter().copied().chain(option).chain(case.options.iter().map(String::as_str));
        let difference = case.difference(&tain(&case.command, file, options.map(OsStr::new)))?;
        Some(format!("{}:{}: {form}: {} {:?}\n{difference}", source.display(), case.line, case.command, case.options))
    })
}
