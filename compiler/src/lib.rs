//! The compiler of Tain: from text to clause terms, and from clause terms to bytecode.
//!
//! This crate is internal to Tain and its interface changes freely. Embed Tain through `tain-runtime`.

#![forbid(unsafe_code)]

mod clauses;
pub mod grammar;
pub mod reflect;
pub mod syntax;
pub mod term;

pub use clauses::{MAX_COMPILED_CLAUSES, OVERRIDABLE, Options, compile_clause, compile_predicate};
