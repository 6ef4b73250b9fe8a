//! Embed Tain in a Rust program.

#![forbid(unsafe_code)]

mod builtins;
mod call;
mod convert;
mod flags;
mod state;
mod streams;
mod writer;
