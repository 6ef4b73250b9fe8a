//! `tain profile`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use clap::{Args, ValueEnum, ValueHint};
use tain_runtime::Error;
use tain_runtime::internal::profile::{self as model, Level, Table};

use crate::options::{Files, Limits};
use crate::output;
use crate::profile::{firefox, folded, html, json};
use crate::session::Session;
use crate::stop::{Outcome, Stop};

/// Run a program, and show where its time and memory went
///
/// Runs the program as `tain run` does, and ends with the same status. A run that fails, raises an exception, halts,
/// times out or is interrupted still gives its profile.
#[derive(Args)]
#[command(after_help = "\
Examples:
  tain profile queens.pl -g 'queens(10, Qs)'
  tain profile app.tbc --format html -o profile.html
  tain profile loop.pl --timeout 5 --details")]
pub struct Profile {
    #[command(flatten)]
    files: Files,

    /// The goal to run; its final period is optional
    #[arg(short, long, allow_hyphen_values = true)]
    goal: Option<String>,

    /// The form of the report [default: html or json if OUT ends so, else table]
    #[arg(long, value_enum)]
    format: Option<Format>,

    /// Write the report to this file instead of standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Count nothing, so that the program runs at nearly its own speed
    #[arg(long)]
    sample_only: bool,

    /// Also count instructions and pairs of them, which is much slower
    #[arg(long, conflicts_with = "sample_only")]
    opcodes: bool,

    /// The number of rows in the table; 0 shows all
    #[arg(long, value_name = "N", default_value_t = Table::USUAL_TOP)]
    top: usize,

    /// Follow each row of the table with its clauses, callers and callees
    #[arg(long)]
    details: bool,

    #[command(flatten)]
    limits: Limits,

    /// Arguments for the program, which finds them in the argv flag
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<OsString>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// A table for a terminal
    Table,
    /// Everything, for other programs
    Json,
    /// Folded stacks, for flame graph tools
    Folded,
    /// One page with a flame graph, a sortable table and the source
    Html,
    /// For the Firefox Profiler
    Firefox,
}

impl Profile {
    pub fn run(self) -> Outcome {
        if self.files.paths.is_empty() && self.goal.is_none() {
            return Err(Stop::Message("there is nothing to profile: give a FILE, or a goal with -g".into()));
        }
        let path = self.output.as_deref().unwrap_or(Path::new("-"));
        let by_extension = || Format::from_str(path.extension()?.to_str()?, true).ok();
        let format = self.format.or_else(by_extension).unwrap_or(Format::Table);
        // A long run must not be lost to a mistyped folder.
        if let Some(folder) = path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
            folder.metadata().map_err(|error| Stop::io("write", path.display(), &error))?;
        }
        Session::run(&self.limits, |session| {
            let shares_output = path == Path::new("-");
            if shares_output && format != Format::Table {
                session.engine.set_output(std::io::stderr());
            }
            session.set_arguments(&self.files, &self.arguments);
            stop_on_interrupt(session);
            session.engine.start_profile(self.level())?;
            let loaded = session.load(&self.files);
            if let Err(Stop::Engine(Error::Load(_)) | Stop::Message(_)) = loaded {
                return loaded;
            }
            output::refuse_inputs(
                path,
                self.files.paths.iter().map(PathBuf::as_path).chain(session.engine.source_files()),
            )?;
            let outcome = loaded.and_then(|()| session.start(self.goal.as_deref()));
            let profile = session.engine.finish_profile();
            let is_after_output = shares_output && format == Format::Table;
            let flushed = if is_after_output { session.engine.print_on_new_line("") } else { session.engine.flush() };
            output::write(path, self.render(&profile, format)?.as_bytes(), false)?;
            outcome.and(flushed.map_err(Stop::from))
        })
    }

    fn level(&self) -> Level {
        match (self.sample_only, self.opcodes) {
            (true, _) => Level::Samples,
            (_, true) => Level::Opcodes,
            _ => Level::Counts,
        }
    }

    fn render(&self, profile: &model::Profile, format: Format) -> std::io::Result<String> {
        let files = self.files.paths.iter().map(|path| path.display().to_string());
        let title = files.chain(self.goal.clone()).collect::<Vec<_>>().join(", ");
        let top = if self.top == 0 { usize::MAX } else { self.top };
        Ok(match format {
            Format::Table => Table { profile, top, has_details: self.details }.to_string(),
            Format::Json => format!("{:#}\n", json::value(profile)),
            Format::Folded => folded::render(profile),
            Format::Html => html::render(profile, &title),
            Format::Firefox => firefox::render(profile, &title)?,
        })
    }
}

/// Makes Ctrl-C stop the program, and a second one the process, for a program that is waiting for input.
fn stop_on_interrupt(session: &Session) {
    let (interrupter, is_repeated) = (session.engine.interrupter(), AtomicBool::new(false));
    // Without a handler Ctrl-C ends the process as usual, which is no reason not to run.
    let _ = ctrlc::set_handler(move || match is_repeated.swap(true, Ordering::Relaxed) {
        false => interrupter.interrupt(),
        true => std::process::exit(Stop::Engine(Error::Interrupted).report()),
    });
}
