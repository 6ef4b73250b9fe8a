//! The predicates written in Rust, by topic.

mod control;
mod data;
pub mod database;
mod help;
pub mod host;
pub mod io;
mod reflect;

pub use data::attributes::{get as attribute, set as set_attribute};

use crate::call::Builtin;

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    [
        control::TABLES,
        data::TABLES,
        &[help::BUILTINS],
        database::TABLES,
        crate::loader::TABLES,
        host::TABLES,
        crate::rprolog::TABLES,
        io::TABLES,
        &[crate::profiler::TABLE],
        reflect::TABLES,
        &[crate::explain::BUILTINS],
        crate::demo::TABLES,
        crate::tabling::TABLES,
        &[crate::image::BUILTINS],
    ]
    .into_iter()
    .flatten()
    .copied()
    .flatten()
}
