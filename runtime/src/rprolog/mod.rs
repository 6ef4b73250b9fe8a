//! Reflective predicates.
