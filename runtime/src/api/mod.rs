//! The public interface: an [`Engine`], its answers and its errors.
//!
//! What is documented here is released and must keep working. What only the `tain` command needs is in [`internal`].

mod answers;
mod engine;
mod error;
mod inspect;
pub mod internal;
mod load;
mod run;
mod save;
mod signals;

pub use answers::{Answer, Answers};
pub use engine::Engine;
pub use error::{Error, Exception};
pub use signals::Interrupter;
