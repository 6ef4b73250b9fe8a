//! Solve rules and reflection principles.
