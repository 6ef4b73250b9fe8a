//! What the tests share: seeded random numbers, and running a program given as text.

use std::process::{Command, Stdio};

/// Random numbers that are the same in every run: `Rng::with_seed(1).usize(..10)`.
pub use fastrand::Rng;

/// The `tain` command, with no input and no colour.
pub fn tain() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tain"));
    command.stdin(Stdio::null()).env("NO_COLOR", "1");
    command
}

/// The answers to `goal` as `tain query` words them, none if it fails. Panics on any error.
#[track_caller]
pub fn answers(program: &str, goal: &str) -> Vec<String> {
    answers_in("iso", program, goal)
}

/// Like [`answers`], for a program in `dialect`.
#[track_caller]
pub fn answers_in(dialect: &str, program: &str, goal: &str) -> Vec<String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, program).unwrap();
    let output = tain().args(["query", "--dialect", dialect, "-g", goal]).arg(file.path()).output().unwrap();
    match output.status.code() {
        Some(0) => String::from_utf8(output.stdout).unwrap().lines().map(String::from).collect(),
        Some(1) => Vec::new(),
        _ => panic!("{goal}: {}", String::from_utf8_lossy(&output.stderr)),
    }
}
