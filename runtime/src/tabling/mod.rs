//! Tabled evaluation.
