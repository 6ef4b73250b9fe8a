//! The reader: from text to terms, in every dialect.
//!
//! It never recurses on the Rust stack, takes time linear in the text, and after an error goes on at the next clause.
//! Quotes and holes are resolved here, so that later passes see only names.

mod builder;
pub mod chars;
mod dialect;
mod error;
mod lexer;
mod literal;
mod operators;
mod parser;
mod read;
mod scanner;
mod source;
mod variables;

pub use dialect::{Dialect, DoubleQuotes, Syntax};
pub use error::SyntaxError;
pub use operators::{Fixity, MAX_PRIORITY, Operator, OperatorError, OperatorKind, Operators};
pub use read::{ReadTerm, parse_number, read, read_goal};
pub use scanner::ClauseScanner;
pub use source::{LineIndex, decode_source, is_source_encoding};
pub use tain_vm::names::Naming;
pub use variables::Variable;
