//! Errors and warnings as values, with the place in a source that they are about.
//!
//! A diagnostic owns all that is needed to show it, so it stays good after its source is gone.

use std::fmt;

/// How grave a [`Diagnostic`] is.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Severity {
    /// The program loads and runs, but perhaps not as it was meant to.
    Warning,
    /// Part of the program could not be loaded, or a goal raised an exception.
    Error,
}

/// A place in a source.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub struct Location {
    /// The name of the file, as it was given.
    pub file: String,
    /// The line, counting from 1.
    pub line: usize,
    /// The column in characters, counting from 1.
    pub column: usize,
    /// The text of the whole line without its line end, or nothing if the source is not at hand.
    pub text: String,
    /// The number of characters that the diagnostic is about, from the column on.
    pub length: usize,
}

/// An error or a warning. It displays as plain text, starting with `file:line:column` where there is a source.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether this is an error or a warning.
    pub severity: Severity,
    /// What is wrong, in one sentence.
    pub message: String,
    /// Where it is wrong.
    pub location: Option<Location>,
    /// Further sentences: causes and suggestions.
    pub notes: Vec<String>,
}

impl Location {
    /// A place whose line is not at hand.
    pub(crate) fn new(file: impl Into<String>, line: usize, column: usize) -> Location {
        Location { file: file.into(), line, column, text: String::new(), length: 0 }
    }
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Error, message: message.into(), location: None, notes: Vec::new() }
    }

    pub(crate) fn warning(message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(message) }
    }

    /// Takes a location, or an optional one.
    pub(crate) fn at(self, location: impl Into<Option<Location>>) -> Diagnostic {
        Diagnostic { location: location.into(), ..self }
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    /// Whether this is an error rather than a warning.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Severity::Warning => "warning",
            Severity::Error => "error",
        })
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(f, "{location}: ")?;
        }
        write!(f, "{}: {}", self.severity, self.message)?;
        self.notes.iter().try_for_each(|note| write!(f, "\n  note: {note}"))
    }
}
