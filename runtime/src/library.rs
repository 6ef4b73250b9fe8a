//! The part of Tain that is written in Prolog and Tain, as the build script found it in `library/`.

/// The file name and text of each of the library's sources, sorted by name.
pub static SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/sources.rs"));

/// The file name and text of each file that `:- include(library(Name))` can name, sorted by name.
pub static INCLUDES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/includes.rs"));
