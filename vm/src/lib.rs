//! The virtual machine of Tain: terms, the instruction set, the machine that runs it, and the image format.
//!
//! This crate is internal to Tain and its interface changes freely. Embed Tain through `tain-runtime`.

pub mod arith;
pub mod code;
mod error;
pub mod image;
mod machine;
pub mod names;
mod stack;
mod term;
mod variants;

pub use error::{Error, ErrorKind, Result};
pub use machine::*;
pub use term::*;
pub use variants::VariantSet;
