//! The virtual machine of Tain: terms, the instruction set, the machine that runs it, and the image format.
//!
//! This crate is internal to Tain and its interface changes freely. Embed Tain through `tain-runtime`.

pub mod arith;
pub mod code;
pub mod image;
mod machine;
pub mod names;
mod term;
mod variants;

pub use machine::*;
pub use term::error::{Error, ErrorKind, Result};
pub use term::*;
pub use variants::VariantSet;
