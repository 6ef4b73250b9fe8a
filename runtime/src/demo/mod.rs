//! The reversible proof predicate.
