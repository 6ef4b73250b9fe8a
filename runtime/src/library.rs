//! The part of Tain that is written in Prolog and Tain, as the build script made it from `library/`.

/// An image of the module `system`, whose predicates are sorted by name and arity.
pub static IMAGE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/library.tbc"));

/// The name and arity of each predicate of the image that programs see, sorted.
pub static PUBLIC: &[(&str, usize)] = include!(concat!(env!("OUT_DIR"), "/public.rs"));

/// The file name and text of each file that `:- include(library(Name))` can name, sorted by name.
pub static INCLUDES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/includes.rs"));
