//! `tain run`, and what a standalone executable does.

use std::ffi::OsString;

use clap::Args;
use tain_runtime::internal::Source;

use crate::options::{Files, Limits};
use crate::session::Session;
use crate::stop::{Outcome, Stop};

/// Load sources or an image, and run it
///
/// Runs the program's initialization goals, then GOAL once. With neither, runs main/0 if there is one.
#[derive(Args)]
#[command(after_help = "\
Examples:
  tain run hello.pl
  tain run lib.pl app.pl -g 'solve(8)' --timeout 10
  tain run app.tbc -- input.txt --verbose")]
pub struct Run {
    #[command(flatten)]
    files: Files,

    /// The goal to run; its final period is optional
    #[arg(short, long, allow_hyphen_values = true)]
    goal: Option<String>,

    #[command(flatten)]
    limits: Limits,

    /// Arguments for the program, which finds them in the argv flag
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<OsString>,
}

impl Run {
    pub fn run(self) -> Outcome {
        if self.files.paths.is_empty() && self.goal.is_none() {
            return Err(Stop::Message("there is nothing to run: give a FILE, or a goal with -g".into()));
        }
        Session::run(&self.limits, |session| {
            session.set_arguments(&self.files, &self.arguments);
            session.load(&self.files)?;
            session.start(self.goal.as_deref())
        })
    }
}

/// Runs the image of a standalone executable. Every argument is the program's own.
pub fn embedded(image: Vec<u8>) -> Outcome {
    let words: Vec<String> = std::env::args_os().map(|word| word.to_string_lossy().into_owned()).collect();
    let name = words.first().cloned().unwrap_or_default();
    Session::run(&Limits::from_environment()?, |session| {
        session.engine.set_arguments(words);
        session.engine.load(Source::Bytes(&name, image), None)?;
        session.start(None)
    })
}
