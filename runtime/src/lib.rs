//! Tain, a fast reflective ISO Prolog, as a library.
//!
//! Make an [`Engine`], load a program into it, and iterate over the [`Answers`] to a query. Terms go in and come out
//! as [`Value`]s, and whatever goes wrong is an [`Error`]: the engine never ends the process.
//!
//! ```
//! use tain_runtime::Engine;
//!
//! let mut engine = Engine::new()?;
//! engine.load_text("capitals.pl", "capital(peru, lima). capital(togo, lome).")?;
//! for answer in engine.query_with("capital(Country, City)", &[("Country", "togo".into())])? {
//!     assert_eq!(answer?["City"].as_atom(), Some("lome"));
//! }
//! # Ok::<(), tain_runtime::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod api;
mod attributes;
mod builtins;
mod call;
mod check;
mod claims;
mod convert;
mod demo;
mod diagnostic;
mod disassemble;
mod driver;
mod explain;
mod flags;
mod hooks;
mod image;
mod library;
mod link;
mod loader;
mod loads;
mod messages;
mod profiler;
mod program;
mod reflect;
mod rprolog;
mod state;
mod streams;
mod tables;
mod tabling;
mod value;
mod versions;
mod writer;

/// The manual's examples are tests too.
#[cfg(doctest)]
#[doc = include_str!("../../docs/embedding.md")]
struct Manual;

#[doc(hidden)]
pub use api::internal;
pub use api::{Answer, Answers, Engine, Error, Exception, Interrupter};
pub use diagnostic::{Diagnostic, Location, Severity};
pub use value::{BigInteger, Name, Value};
