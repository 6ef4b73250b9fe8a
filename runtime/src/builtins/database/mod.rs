//! The built-ins that change, declare and inspect the program's predicates.

mod change;
mod declare;
mod indicators;
mod inspect;

pub use change::{finish, number_of, numbered};
pub use indicators::{indicated, items};

use crate::call::Builtin;

pub const TABLES: &[&[Builtin]] = &[change::TABLE, declare::TABLE, inspect::TABLE];
