//! The errors that a goal can raise, as Rust values. The runtime turns them into ISO's error terms.

use super::cell::Cell;

pub type Result<T> = std::result::Result<T, Error>;

/// Boxed, so that a `Result` of a cell stays in registers.
#[derive(Debug)]
pub struct Error(pub Box<ErrorKind>);

#[derive(Debug)]
pub enum ErrorKind {
    Instantiation,
    Uninstantiation(Cell),
    Type(&'static str, Cell),
    Domain(&'static str, Cell),
    Existence(&'static str, Cell),
    /// The action, the type of the object, and the object.
    Permission(&'static str, &'static str, Cell),
    Representation(&'static str),
    Evaluation(&'static str),
    Resource(&'static str),
    Syntax(String),
    /// The operating system refused; the text says what and why.
    System(String),
    /// `error(Formal, Context)` for any other formal term.
    Formal(Cell),
    /// A term thrown as it is.
    Ball(Cell),
    /// The run must end with this status; no `catch/3` sees it.
    Halt(i32),
    /// A signal is waiting: the time limit, or an interrupt. No `catch/3` sees it.
    Signal,
}

impl From<ErrorKind> for Error {
    #[cold]
    fn from(kind: ErrorKind) -> Error {
        Error(Box::new(kind))
    }
}

impl Error {
    pub fn instantiation() -> Error {
        ErrorKind::Instantiation.into()
    }

    pub fn uninstantiation(culprit: Cell) -> Error {
        ErrorKind::Uninstantiation(culprit).into()
    }

    /// A type error, or an instantiation error if the dereferenced `culprit` is a variable.
    pub fn expected(kind: &'static str, culprit: Cell) -> Error {
        if culprit.is_var() { Error::instantiation() } else { Error::type_error(kind, culprit) }
    }

    pub fn type_error(kind: &'static str, culprit: Cell) -> Error {
        ErrorKind::Type(kind, culprit).into()
    }

    pub fn domain(domain: &'static str, culprit: Cell) -> Error {
        ErrorKind::Domain(domain, culprit).into()
    }

    pub fn existence(kind: &'static str, culprit: Cell) -> Error {
        ErrorKind::Existence(kind, culprit).into()
    }

    pub fn permission(action: &'static str, kind: &'static str, culprit: Cell) -> Error {
        ErrorKind::Permission(action, kind, culprit).into()
    }

    pub fn representation(limit: &'static str) -> Error {
        ErrorKind::Representation(limit).into()
    }

    pub fn evaluation(fault: &'static str) -> Error {
        ErrorKind::Evaluation(fault).into()
    }

    pub fn resource(resource: &'static str) -> Error {
        ErrorKind::Resource(resource).into()
    }

    pub fn memory() -> Error {
        Error::resource("memory")
    }

    pub fn cyclic() -> Error {
        Error::representation("acyclic_term")
    }
}
