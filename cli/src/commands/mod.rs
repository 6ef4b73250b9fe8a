//! The commands, one to a file.

mod build;
mod check;
mod completions;
mod disasm;
mod profile;
mod query;
mod repl;
pub mod run;

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};

use crate::options::Limits;
use crate::stop::Outcome;

/// A fast ISO Prolog whose programs can reason about their own terms, clauses and proofs.
///
/// With no command, starts the interactive toplevel.
#[derive(Parser)]
#[command(name = "tain", version, after_help = AFTER_HELP, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,

    #[command(flatten)]
    limits: Limits,
}

const AFTER_HELP: &str = "\
Examples:
  tain run hello.pl                         Run main/0, or the initialization goals
  tain query family.pl -g 'parent(X, bob)'  Print every answer
  tain build app.pl -o app --exe            Make a standalone executable
  tain repl family.pl                       Ask questions interactively

Exit status:
  0  success
  1  the goal failed, or check found an error
  2  bad usage, a load error, an uncaught exception or the time limit
  N  after halt(N)";

#[derive(Subcommand)]
enum Command {
    Run(run::Run),
    Query(query::Query),
    Build(build::Build),
    Repl(repl::Repl),
    Check(check::Check),
    Disasm(disasm::Disasm),
    Profile(profile::Profile),
    Completions(completions::Completions),
}

impl Arguments {
    /// The process's arguments. `tain FILE ARG...`, which is how a `#!` line calls it, is `tain run FILE -- ARG...`.
    pub fn from_command_line() -> Arguments {
        let mut words: Vec<OsString> = std::env::args_os().collect();
        // No command's name has these characters, so a later command cannot take a script's place.
        let is_file = |word: &str| !word.starts_with('-') && word.contains(['.', '/', std::path::MAIN_SEPARATOR]);
        if words.get(1).is_some_and(|word| is_file(&word.to_string_lossy())) {
            words.insert(2, "--".into());
            words.insert(1, "run".into());
        }
        Arguments::parse_from(words)
    }

    pub fn run(self) -> Outcome {
        match self.command.unwrap_or_else(|| Command::Repl(repl::Repl::bare(self.limits))) {
            Command::Run(command) => command.run(),
            Command::Query(command) => command.run(),
            Command::Build(command) => command.run(),
            Command::Repl(command) => command.run(),
            Command::Check(command) => command.run(),
            Command::Disasm(command) => command.run(),
            Command::Profile(command) => command.run(),
            Command::Completions(command) => command.run(Arguments::command()),
        }
    }
}
