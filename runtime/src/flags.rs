//! The flags that belong neither to the syntax nor to the machine.

use std::path::PathBuf;

/// What calling a predicate that does not exist does.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub enum Unknown {
    #[default]
    Error,
    Fail,
    Warning,
}

#[derive(Default)]
pub struct Flags {
    pub unknown: Unknown,
    /// The program's name and its arguments.
    pub argv: Vec<String>,
    /// Whether the program is kept from files, the environment and other processes.
    pub sandboxed: bool,
    /// The file that the host is loading, which a sandbox does not forbid.
    pub given_file: Option<PathBuf>,
}
