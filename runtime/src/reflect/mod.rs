//! Reflection at run time: solve rules, principles and namings, kept in step with the program.

pub mod hooks;
