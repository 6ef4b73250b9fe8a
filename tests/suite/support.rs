//! What the tests share: seeded random numbers, and running `tain` on a text or in a temporary folder.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// Random numbers that are the same in every run: `Rng::with_seed(1).usize(..10)`.
pub use fastrand::Rng;

/// The `tain` command, with no input and no colour.
pub fn tain() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tain"));
    command.stdin(Stdio::null()).env("NO_COLOR", "1");
    command
}

/// The answers to `goal` for a program in `dialect`, as `tain query` words them; none if it fails. Panics on any error.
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

/// The quoted name and the arity of each built-in and library predicate.
pub fn every_predicate() -> Vec<(String, usize)> {
    let goal = "setof(N/A, H^(predicate_property(H, visible), functor(H, N, A)), All), \
        forall(member(N/A, All), format('~q ~d~n', [N, A]))";
    let ran = Folder::with(&[("empty.pl", "")]).tain(&["run", "empty.pl", "-g", goal]);
    let rows = ran.stdout.lines().filter_map(|line| line.rsplit_once(' '));
    let all: Vec<_> = rows.map(|(name, arity)| (name.to_owned(), arity.parse().unwrap())).collect();
    assert!(all.len() > 400, "{}", ran.stderr);
    all
}

/// A temporary folder in which to run `tain`.
pub struct Folder(tempfile::TempDir);

impl Folder {
    /// A folder that holds files with these names and texts.
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| std::fs::write(folder.path(name), text).unwrap());
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn tain(&self, arguments: &[&str]) -> Ran {
        self.feed(arguments, b"")
    }

    /// Runs `tain` with `input` on a pipe.
    pub fn feed(&self, arguments: &[&str], input: &[u8]) -> Ran {
        let mut command = tain();
        command
            .args(arguments)
            .current_dir(&self.0)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // The command need not read it all.
            scope.spawn(move || stdin.write_all(input).ok());
            child.wait_with_output().unwrap()
        });
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ran { status: output.status.code(), stdout, stderr }
    }
}

/// What a command did.
pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    /// Asserts the exit status and the whole of standard output.
    #[track_caller]
    pub fn expect(&self, status: i32, stdout: &str) -> &Ran {
        assert_eq!((self.status, self.stdout.as_str()), (Some(status), stdout), "standard error:\n{}", self.stderr);
        self
    }

    /// Asserts that standard error contains `text`.
    #[track_caller]
    pub fn says(&self, text: &str) -> &Ran {
        assert!(self.stderr.contains(text), "standard error lacks {text:?}:\n{}", self.stderr);
        self
    }
}

/// How many rounds a fuzz target runs: `usual`, unless `TAIN_FUZZ_ROUNDS` says otherwise.
pub fn rounds(usual: u64) -> u64 {
    std::env::var("TAIN_FUZZ_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

/// A small program that uses the spellings of `dialect`, and has the answers to `answer(X)` in its comments.
pub fn sample(dialect: tain_compiler::syntax::Dialect) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs/dialects");
    std::fs::read_to_string(format!("{folder}/sample.{}", dialect.extension())).unwrap()
}
