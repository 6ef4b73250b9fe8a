//! `tain repl`.

use std::ffi::OsString;

use clap::Args;

use crate::options::{Files, Limits};
use crate::session::Session;
use crate::stop::Outcome;
use crate::{input, toplevel};

/// Start the interactive toplevel
///
/// It starts even if the files have errors: correct them, and type `make.` to load them again.
#[derive(Args, Default)]
#[command(after_help = "\
Examples:
  tain repl family.pl
  echo 'X is 6 * 7.' | tain")]
pub struct Repl {
    #[command(flatten)]
    files: Files,

    #[command(flatten)]
    limits: Limits,

    /// Arguments for the program, which finds them in the argv flag
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<OsString>,
}

impl Repl {
    /// The toplevel that `tain` alone starts.
    pub fn bare(limits: Limits) -> Repl {
        Repl { limits, ..Repl::default() }
    }

    pub fn run(mut self) -> Outcome {
        let timeout = self.limits.timeout.take();
        Session::run(&self.limits, |session| {
            session.engine.set_input(input::interruptible());
            session.engine.set_time_limit(timeout);
            session.set_arguments(&self.files, &self.arguments);
            toplevel::run(session, &self.files)
        })
    }
}
