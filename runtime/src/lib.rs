//! Embed Tain in a Rust program.

#![forbid(unsafe_code)]

mod builtins;
mod call;
mod check;
mod convert;
mod demo;
mod diagnostic;
mod driver;
mod flags;
mod image;
mod library;
mod link;
mod loader;
mod messages;
mod profiler;
mod program;
mod reflect;
mod rprolog;
mod state;
mod streams;
mod tabling;
mod writer;

pub use diagnostic::{Diagnostic, Location, Severity};
