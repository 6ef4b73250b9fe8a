//! The built-ins on terms, text, numbers and attributes: all that need neither the program nor a stream.

mod assoc;
mod atoms;
pub mod attributes;
mod bags;
mod characters;
mod copy;
mod dif;
mod flags;
mod globals;
mod lists;
mod phrase;
mod seen;
mod sort;
mod strings;
mod sub_atom;
mod system;
mod terms;
mod text;

use crate::call::Builtin;

pub const TABLES: &[&[Builtin]] = &[
    assoc::BUILTINS,
    atoms::BUILTINS,
    attributes::BUILTINS,
    bags::BUILTINS,
    characters::BUILTINS,
    copy::BUILTINS,
    dif::BUILTINS,
    flags::BUILTINS,
    globals::BUILTINS,
    lists::BUILTINS,
    phrase::BUILTINS,
    seen::BUILTINS,
    sort::BUILTINS,
    strings::BUILTINS,
    sub_atom::BUILTINS,
    system::BUILTINS,
    terms::BUILTINS,
];
