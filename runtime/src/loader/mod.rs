//! Loading source files.
