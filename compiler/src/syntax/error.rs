//! What is wrong with a text, and where.

use crate::term::Span;

#[derive(Clone, PartialEq, Eq, Debug, thiserror::Error)]
#[error("{message}")]
pub struct SyntaxError {
    /// A sentence without its capital and period.
    pub message: String,
    pub span: Span,
    /// Whether the text ended too soon, so that more of it could put things right.
    pub incomplete: bool,
}

/// Boxed, to keep the results of the reader's inner loops small.
pub(super) type Result<T> = std::result::Result<T, Box<SyntaxError>>;

#[inline]
pub(super) fn span(start: usize, end: usize) -> Span {
    Span { start: start as u32, end: end as u32 }
}

#[cold]
pub(super) fn error(message: impl Into<String>, span: Span) -> Box<SyntaxError> {
    Box::new(SyntaxError { message: message.into(), span, incomplete: false })
}

#[cold]
pub(super) fn incomplete(message: impl Into<String>, span: Span) -> Box<SyntaxError> {
    Box::new(SyntaxError { message: message.into(), span, incomplete: true })
}
