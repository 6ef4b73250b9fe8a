//! Reflection, compiled.
