//! The one test binary. Every other file in this folder is a module of it.

automod::dir!("tests/suite");
