//! `tain query`.

use std::ffi::OsString;

use clap::{Args, ValueEnum};
use tain_runtime::internal::Detail;

use crate::options::{Files, Limits};
use crate::session::Session;
use crate::stop::{Outcome, Stop};
use crate::{json, proof, report};

/// Print a goal's answers, one to a line
///
/// Runs the program's initialization goals first. Prints `false`, and exits with 1, if there is no answer.
#[derive(Args)]
#[command(after_help = "\
Examples:
  tain query family.pl -g 'ancestor(X, bob)'
  tain query -g 'length(L, N)' --limit 3
  tain query routes.tbc -g 'path(a, To)' --format json")]
pub struct Query {
    #[command(flatten)]
    files: Files,

    /// The goal to answer; its final period is optional
    #[arg(short, long, allow_hyphen_values = true)]
    goal: String,

    /// Stop after N answers
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    limit: Option<u64>,

    /// How to print the answers
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    /// Table every recursive predicate, so that the search ends and gives each answer once
    #[arg(long)]
    complete: bool,

    /// Print the proof of each answer, with its source lines and its shifts between levels
    #[arg(long)]
    explain: bool,

    #[command(flatten)]
    limits: Limits,

    /// Arguments for the program, which finds them in the argv flag
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<OsString>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// As the toplevel words them
    Text,
    /// One object to a line; what the program itself writes goes to standard error
    Json,
}

impl Query {
    pub fn run(self) -> Outcome {
        Session::run(&self.limits, |session| {
            if self.format == Format::Json {
                session.engine.set_output(std::io::stderr());
            }
            session.set_arguments(&self.files, &self.arguments);
            session.load(&self.files)?;
            session.initialize()?;
            if self.complete {
                session.engine.search_completely()?;
            }
            self.answer(session)
        })
    }

    fn answer(&self, session: &mut Session) -> Outcome {
        let detail = if self.format == Format::Json { Detail::Values } else { Detail::Text };
        if self.explain {
            session.engine.start_proving()?;
        }
        let mut answers = session.engine.open(&self.goal, &[], detail)?;
        let mut count = 0;
        while self.limit != Some(count)
            && let Some(answer) = answers.next().transpose()?
        {
            count += 1;
            report::gathered(answers.engine());
            let steps = answers.engine().take_proof();
            match self.format {
                Format::Text => answers.engine().print_on_new_line(&format!("{answer}\n{}", proof::tree(&steps)))?,
                Format::Json => json::print(&answer, self.explain.then(|| proof::json(&steps)))?,
            }
        }
        if count == 0 && self.format == Format::Text {
            answers.engine().print_on_new_line("false\n")?;
        }
        if count == 0 { Err(Stop::Failed) } else { Ok(()) }
    }
}
