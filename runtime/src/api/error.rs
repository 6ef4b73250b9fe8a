//! Why an engine could not do what it was asked.

use std::io;

use tain_vm::ErrorKind;

use crate::diagnostic::Diagnostic;
use crate::value::Value;

/// Why a load or a query did not end normally. The engine stays usable after every one of these.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A source, an image or the text of a goal has errors. Here they all are, in order with the warnings.
    #[error("{}", lines(.0))]
    Load(Vec<Diagnostic>),
    /// An exception that the program did not catch. Running out of memory is one.
    #[error("{}", .0.diagnostic)]
    Exception(Box<Exception>),
    /// An `initialization` goal failed.
    #[error("{0}")]
    Failed(Box<Diagnostic>),
    /// The program called `halt` with this status.
    #[error("the program halted with status {0}")]
    Halted(i32),
    /// [`Interrupter::interrupt`](super::Interrupter::interrupt) was called.
    #[error("interrupted")]
    Interrupted,
    /// The time limit was reached.
    #[error("the time limit was reached")]
    TimedOut,
    /// The operating system refused memory, a thread or a write.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// An exception that reached the host.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exception {
    /// The term that was thrown, unless it is cyclic or too big to be a value.
    pub ball: Option<Value>,
    /// The exception in words, with its place in the source where that is known.
    pub diagnostic: Diagnostic,
}

fn lines(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n")
}

impl Error {
    pub(crate) fn load(diagnostic: Diagnostic) -> Error {
        Error::Load(vec![diagnostic])
    }

    /// For a fault in work that the engine does outside any goal, such as converting values or flushing output.
    pub(crate) fn from_fault(fault: tain_vm::Error) -> Error {
        let (formal, message) = match *fault.0 {
            ErrorKind::Halt(status) => return Error::Halted(status),
            ErrorKind::System(message) => return Error::Io(io::Error::other(message)),
            ErrorKind::Signal => return Error::Interrupted,
            ErrorKind::Resource(what) => (Value::compound("resource_error", [what]), format!("not enough {what}")),
            ErrorKind::Representation(what @ "acyclic_term") => {
                (Value::compound("representation_error", [what]), "a cyclic term cannot be a value".into())
            }
            ErrorKind::Representation(what) => {
                (Value::compound("representation_error", [what]), format!("the limit {what} was passed"))
            }
            ErrorKind::Evaluation(what) => (Value::compound("evaluation_error", [what]), format!("a number is {what}")),
            other => (Value::from("system_error"), format!("{other:?}")),
        };
        let ball = Some(Value::compound("error", [formal, Value::Variable(0)]));
        Error::Exception(Box::new(Exception { ball, diagnostic: Diagnostic::error(message) }))
    }
}
