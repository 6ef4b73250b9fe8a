//! The term writer.
//!
//! With `quoted`, the text reads back as the same term under the same syntax. Nothing recurses on the Rust stack,
//! and a text that would outgrow the memory limit is an error.

mod clause;
mod cycles;
mod nodes;
mod numbers;
mod options;
mod terms;
mod text;
mod tokens;

pub use clause::clause_to_string;
pub use cycles::cycle_points;
pub use numbers::{grouped, number_text, variable_name};
pub use options::WriteOptions;
pub use terms::ARGUMENT;
pub use text::{VALUE, to_string, to_string_with_named_cycles};
