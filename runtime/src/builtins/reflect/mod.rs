//! The built-ins behind names, solve rules and principles. The library's files of those names give them their meaning.

mod closure;
mod kinds;
mod loop_check;
mod names;
mod principles;
mod solve;

use crate::call::Builtin;

pub const TABLES: &[&[Builtin]] =
    &[closure::TABLE, kinds::TABLE, loop_check::TABLE, names::TABLE, principles::TABLE, solve::TABLE];
