//! `tain check`.

use std::collections::HashMap;
use std::io::{self, BufWriter, Write};

use clap::{Args, ValueEnum};
use serde_json::{Value, json};
use tain_runtime::internal::{CheckOptions, Report, halted_load};
use tain_runtime::{Diagnostic, Error};

use crate::options::{Files, Limits};
use crate::report;
use crate::session::Session;
use crate::stop::{Outcome, Stop};

/// Report mistakes without running the program
///
/// Loads the files, which runs their directives but no initialization goal. Exits with 1 if it finds an error, and
/// with 2 if the files do not load.
#[derive(Args)]
#[command(mut_arg("paths", |paths| paths.required(true)), after_help = "\
Examples:
  tain check app.pl lib.pl
  tain check solver.pl --meta-modes -g 'solve(Goal)'
  tain check app.tbc --format json")]
pub struct Check {
    #[command(flatten)]
    files: Files,

    /// Check this goal too
    #[arg(short, long, allow_hyphen_values = true)]
    goal: Option<String>,

    /// Print which arguments each predicate calls, or else why a variable may be called unbound
    #[arg(long)]
    meta_modes: bool,

    /// How to print the findings
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// With excerpts, on standard error
    Text,
    /// One object, on standard output
    Json,
}

impl Check {
    pub fn run(self) -> Outcome {
        Session::run(&self.limits, |session| {
            session.engine.set_output(io::stderr());
            let (mut findings, has_halted) = self.load(session)?;
            let mut is_faulty = findings.iter().any(Diagnostic::is_error);
            let options = CheckOptions { is_about_modes: self.meta_modes, is_incomplete: is_faulty || has_halted };
            let modes = match session.engine.check(self.goal.as_deref(), options) {
                Ok(Report { findings: more, modes }) => {
                    findings.extend(more);
                    modes.filter(|_| !is_faulty)
                }
                Err(Error::Load(faults)) => {
                    findings.extend(faults);
                    is_faulty = true;
                    None
                }
                Err(error) => return Err(error.into()),
            };
            sort(&mut findings);
            match self.format {
                Format::Text => self.print_text(&findings, modes)?,
                Format::Json => self.print_json(&findings, modes)?,
            }
            match findings.iter().any(Diagnostic::is_error) {
                _ if is_faulty => Err(Error::Load(Vec::new()).into()),
                true => Err(Stop::Failed),
                false => Ok(()),
            }
        })
    }

    /// Loads the files, and gives all that the loader has to say of them, and whether one of them halted.
    fn load(&self, session: &mut Session) -> Outcome<(Vec<Diagnostic>, bool)> {
        let (mut findings, mut has_halted) = (Vec::new(), false);
        for path in &self.files.paths {
            let outcome = session.load_one(path, self.files.dialect.as_deref());
            findings.extend(session.engine.take_diagnostics());
            match outcome {
                Err(Stop::Engine(Error::Load(faults))) => findings.extend(faults),
                Err(Stop::Engine(Error::Halted(_))) => {
                    findings.push(halted_load(&path.to_string_lossy()));
                    has_halted = true;
                }
                outcome => outcome.inspect_err(|_| findings.iter().for_each(report::diagnostic))?,
            }
        }
        Ok((findings, has_halted))
    }

    fn print_text(&self, findings: &[Diagnostic], modes: Option<Vec<(String, Vec<usize>)>>) -> io::Result<()> {
        let mut out = BufWriter::new(io::stdout().lock());
        for (predicate, positions) in modes.into_iter().flatten().filter(|_| self.meta_modes) {
            let positions: Vec<_> = positions.iter().map(usize::to_string).collect();
            writeln!(out, "{predicate} {{{}}}", positions.join(","))?;
        }
        out.flush()?;
        findings.iter().for_each(report::diagnostic);
        Ok(())
    }

    fn print_json(&self, findings: &[Diagnostic], modes: Option<Vec<(String, Vec<usize>)>>) -> io::Result<()> {
        let mut report = json!({ "findings": findings.iter().map(finding).collect::<Value>() });
        if self.meta_modes {
            let mode = |(predicate, positions)| json!({ "predicate": predicate, "mode": positions });
            report["meta_modes"] = modes.map(|modes| modes.into_iter().map(mode).collect::<Value>()).into();
        }
        let mut out = BufWriter::new(io::stdout().lock());
        writeln!(out, "{report}")?;
        out.flush()
    }
}

/// Puts `findings` in order of place, with the files in the order in which they come up.
fn sort(findings: &mut [Diagnostic]) {
    let mut files = HashMap::new();
    findings.sort_by_cached_key(|finding| {
        let (place, next) = (finding.location.as_ref()?, files.len());
        Some((*files.entry(place.file.clone()).or_insert(next), place.line, place.column))
    });
}

fn finding(diagnostic: &Diagnostic) -> Value {
    let place = diagnostic.location.as_ref();
    json!({
        "severity": diagnostic.severity.to_string(),
        "message": diagnostic.message,
        "file": place.map(|place| &place.file),
        "line": place.map(|place| place.line),
        "column": place.map(|place| place.column),
        "length": place.map(|place| place.length),
        "notes": diagnostic.notes,
    })
}
