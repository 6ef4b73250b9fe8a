//! The reader: from text to terms, in every dialect.

mod dialect;
mod operators;

pub use dialect::{Dialect, DoubleQuotes, Syntax};
pub use operators::{Fixity, MAX_PRIORITY, Operator, OperatorError, OperatorKind, Operators};
pub use tain_vm::names::Naming;
