//! The clauses and predicates of a program.
