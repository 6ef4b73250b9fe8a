//! Loading: from the text of a source to clauses in the program.
//!
//! The library's `load.pl` is in control, because directives and expansion hooks are goals. It asks the built-ins here
//! for the next thing that needs a goal run; the clauses on the way there are stored without touching the heap. A fault
//! in a source becomes a located diagnostic, and loading goes on with the next clause.

mod clauses;
mod context;
mod files;
mod stack;
mod terms;

pub use terms::singleton_warning;

use crate::call::Builtin;

pub const TABLES: &[&[Builtin]] = &[context::TABLE, files::TABLE, stack::TABLE, terms::TABLE];
