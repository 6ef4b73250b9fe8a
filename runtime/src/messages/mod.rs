//! The words in which the system tells people of answers and errors.

mod answer;
mod errors;
mod uncaught;

pub use answer::{Answer, is_shown, variable_names, without_unused_names};
pub use errors::describe;
pub use uncaught::explain;
