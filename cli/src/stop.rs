//! The ways in which a command ends other than by succeeding, and the exit status of each.

use std::fmt::Display;
use std::io;

use tain_runtime::Error;

use crate::report;

pub type Outcome<T = ()> = Result<T, Stop>;

#[derive(Debug)]
pub enum Stop {
    /// The goal failed, or a check found an error. All that there is to say has been said.
    Failed,
    /// Bad usage, or trouble with a file, in a sentence.
    Message(String),
    Engine(Error),
}

impl Stop {
    /// An error from the operating system, while doing `action` to `subject`.
    pub fn io(action: &str, subject: impl Display, error: &io::Error) -> Stop {
        let reason = error.to_string();
        let reason = reason.split(" (os error").next().unwrap_or_default();
        Stop::Message(format!("cannot {action} {subject}: {reason}"))
    }

    /// Says on standard error what happened, and gives the exit status.
    pub fn report(self) -> i32 {
        match self {
            Stop::Failed => return 1,
            Stop::Engine(Error::Halted(status)) => return status,
            // Whoever read the output has seen enough, as in `tain disasm big.pl | head`.
            Stop::Engine(Error::Io(error)) if error.kind() == io::ErrorKind::BrokenPipe => return 0,
            Stop::Engine(Error::Failed(diagnostic)) => {
                report::diagnostic(&diagnostic);
                return 1;
            }
            Stop::Engine(Error::Load(diagnostics)) => diagnostics.iter().for_each(report::diagnostic),
            Stop::Engine(Error::Exception(exception)) => report::diagnostic(&exception.diagnostic),
            Stop::Engine(error) => report::error(&error.to_string()),
            Stop::Message(message) => report::error(&message),
        }
        2
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Engine(error)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Stop {
        Stop::Engine(Error::Io(error))
    }
}
