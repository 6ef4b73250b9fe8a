//! The built-ins for streams, characters, terms as text, operators and files.

mod access;
mod answers;
mod characters;
pub mod files;
mod format;
mod listing;
mod memory;
mod operators;
mod properties;
mod read;
mod settings;
mod streams;
mod text;
mod write;

pub use answers::bindings;

use crate::call::Builtin;

pub const TABLES: &[&[Builtin]] = &[
    answers::TABLE,
    characters::TABLE,
    files::TABLE,
    format::TABLE,
    listing::TABLE,
    memory::TABLE,
    operators::TABLE,
    properties::TABLE,
    read::TABLE,
    streams::TABLE,
    write::TABLE,
];
