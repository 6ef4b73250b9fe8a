//! `tain completions`.

use std::io::Write;

use clap::Args;
use clap_complete::Shell;

use crate::stop::Outcome;

/// Print a script that teaches a shell to complete tain's commands
#[derive(Args)]
#[command(after_help = "\
Examples:
  tain completions bash > ~/.local/share/bash-completion/completions/tain
  tain completions fish > ~/.config/fish/completions/tain.fish")]
pub struct Completions {
    /// The shell that the script is for
    shell: Shell,
}

impl Completions {
    pub fn run(self, mut grammar: clap::Command) -> Outcome {
        // The generator panics if a write fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut grammar, "tain", &mut script);
        Ok(std::io::stdout().write_all(&script)?)
    }
}
