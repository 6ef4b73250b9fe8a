//! Errors as sentences.
