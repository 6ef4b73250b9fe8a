//! What `demo/2` needs from Rust: the walk over the name of a phrase, and modules for compiled object clauses.
//!
//! The interpreter and its constraints are in `library/demo*.tn`. They work on names, so that a hole and the object
//! variable that it is an instance of are both ordinary variables, and object unification is plain unification.

mod fresh;
mod phrases;
mod units;
mod walk;

pub use phrases::has_hole;

use crate::call::Builtin;

pub const TABLES: &[&[Builtin]] = &[fresh::BUILTINS, phrases::BUILTINS, units::BUILTINS];
