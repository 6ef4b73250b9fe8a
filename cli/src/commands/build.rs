//! `tain build`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use tain_runtime::Error;

use crate::options::{Files, Limits};
use crate::progress::Progress;
use crate::session::Session;
use crate::stop::{Outcome, Stop};
use crate::{executable, output};

/// Compile a program to an image, or to a standalone executable
///
/// Directives run now, and what they leave behind is saved. Initialization goals wait until the result is run.
#[derive(Args)]
#[command(mut_arg("paths", |paths| paths.required(true)), after_help = "\
Examples:
  tain build app.pl -o app.tbc
  tain build lib.pl app.pl -g start -o app --exe")]
pub struct Build {
    #[command(flatten)]
    files: Files,

    /// The file to write; `-` is standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: PathBuf,

    /// The goal that the result runs after the initialization goals
    #[arg(short, long, allow_hyphen_values = true)]
    goal: Option<String>,

    /// Make an executable that needs neither Tain nor the sources
    #[arg(long)]
    exe: bool,

    #[command(flatten)]
    limits: Limits,
}

impl Build {
    pub fn run(self) -> Outcome {
        let is_piped = self.output == Path::new("-");
        if is_piped && std::io::stdout().is_terminal() {
            return Err(Stop::Message("standard output is a terminal; give -o a file".into()));
        }
        output::refuse_inputs(&self.output, &self.files.paths)?;
        Session::run(&self.limits, |session| {
            if is_piped {
                session.engine.set_output(std::io::stderr());
            }
            session.set_arguments(&self.files, &[]);
            session.show_progress = true;
            session.load(&self.files).map_err(|stop| match stop {
                Stop::Engine(Error::Halted(_)) => Stop::Message(HALTED.into()),
                stop => stop,
            })?;
            output::refuse_inputs(&self.output, session.engine.source_files())?;
            let progress = Progress::new("compiling".into());
            let mut step = |done, all| progress.set(format!("compiling predicate {done} of {all}"));
            let image = session.engine.save(self.goal.as_deref(), &mut step)?;
            progress.set(format!("writing {}", self.output.display()));
            output::write(&self.output, &if self.exe { executable::around(&image)? } else { image }, self.exe)
        })
    }
}

const HALTED: &str = "a directive called halt, so nothing was built; start the program with :- initialization(Goal)";
