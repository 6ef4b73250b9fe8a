//! `tain disasm`.

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueHint};

use crate::options::{DIALECTS, Files, Limits};
use crate::session::Session;
use crate::stop::{Outcome, Stop};

/// Show the bytecode of a source file or an image
#[derive(Args)]
#[command(after_help = "\
Examples:
  tain disasm lists.pl
  tain disasm app.tbc append/3")]
pub struct Disasm {
    /// A source file or an image; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,

    /// Show only this predicate
    #[arg(value_name = "NAME/ARITY", value_parser = indicator)]
    predicate: Option<(String, usize)>,

    /// Read the file in this dialect, whatever its extension
    #[arg(long, value_parser = DIALECTS)]
    dialect: Option<String>,

    #[command(flatten)]
    limits: Limits,
}

fn indicator(text: &str) -> Result<(String, usize), &'static str> {
    const EXPECTED: &str = "expected a name and an arity, as in append/3";
    let (name, arity) = text.rsplit_once('/').ok_or(EXPECTED)?;
    let arity: u16 = arity.parse().map_err(|_| EXPECTED)?;
    // `Name//N` is a grammar rule, but `//2` is the predicate `/` of two arguments.
    let (name, extra) = name.strip_suffix('/').filter(|name| !name.is_empty()).map_or((name, 0), |name| (name, 2));
    let name = name.strip_prefix('\'').and_then(|name| name.strip_suffix('\'')).unwrap_or(name);
    Ok((name.into(), usize::from(arity) + extra))
}

impl Disasm {
    pub fn run(self) -> Outcome {
        Session::run(&self.limits, |session| {
            session.load(&Files { paths: vec![self.file.clone()], dialect: self.dialect })?;
            let only = self.predicate.as_ref().map(|(name, arity)| (name.as_str(), *arity));
            let listing = session.engine.disassemble(only)?;
            if let (Some((name, arity)), true) = (only, listing.is_empty()) {
                return Err(Stop::Message(format!("{} does not define {name}/{arity}", self.file.display())));
            }
            session.engine.flush()?;
            Ok(std::io::stdout().write_all(listing.as_bytes())?)
        })
    }
}
