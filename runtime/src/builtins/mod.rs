//! The predicates written in Rust, by topic.

mod control;
mod data;
pub mod database;
mod help;
pub mod host;
pub mod io;
mod reflect;

use crate::call::Builtin;

pub const TOPICS: &[&[&[Builtin]]] =
    &[control::TABLES, data::TABLES, &[help::BUILTINS], database::TABLES, host::TABLES, io::TABLES, reflect::TABLES];
