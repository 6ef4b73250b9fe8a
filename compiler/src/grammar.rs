//! Grammar rules.
