//! Tabled evaluation: variant tables, completed one strongly connected component at a time.
//!
//! The first call of a variant runs the predicate's clauses to exhaustion. A call of a table that is not complete
//! leaves the rest of its clause as a continuation, which is later run once for each answer. No answer
//! leaves a component before the component is complete. `library/tabling.pl` has the control.
//!
//! A backtrackable global counts the generators that are running. An exception winds it back, so every step starts by
//! giving up the generators beyond it, and no half-filled table is ever read.

mod declare;
mod evaluate;

use crate::call::Builtin;

pub const TABLES: &[&[Builtin]] = &[declare::BUILTINS, evaluate::BUILTINS];
