//! The words in which the system tells people of answers and errors.

mod answer;
mod errors;

pub use answer::{Answer, is_shown, variable_names, without_unused_names};
pub use errors::describe;
