//! Terms: how they are represented, and the operations on them that need no running program.
//!
//! Nothing here recurses on the Rust stack, and every operation ends on a cyclic term.

pub mod atom;
mod bag;
mod bind;
mod build;
mod cell;
mod compare;
pub(crate) mod error;
mod heap;
mod number;
mod record;
pub(crate) mod stack;
mod unify;
mod walk;

pub use atom::{Atom, Atoms};
pub use bag::Bag;
pub use bind::Mark;
pub(crate) use bind::trail;
pub(crate) use cell::tag;
pub use cell::{Cell, Functor, MAX_ARITY, MAX_LEVEL, Name, Symbol};
pub use heap::{Compound, Heap, View};
pub(crate) use heap::{NAMED, NEWEST_VERSION, REBOUND, VERSIONS};
pub use number::Number;
pub use record::{Record, RecordBuilder, RecordView, Roots, Slot};
pub use walk::{ListEnd, Subterms};
