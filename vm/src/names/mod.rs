//! Names: terms that mention other terms, and the equations that tie a term to its name.
//!
//! One traversal, [`Walk`], goes up and down for every built-in naming; a naming gives it a [`Shape`] and says what
//! to do with variables. Under the standard naming an unbound part leaves an equation that waits, as an attribute.
//! Nothing here recurses, and an equation without a finite solution fails.

mod equations;
mod links;
mod lower;
mod naming;
mod operations;
mod raise;
mod symbols;
#[cfg(test)]
mod tests;
mod tied;
mod variables;
mod walk;

pub use lower::Lowering;
pub use naming::{Naming, Place, Shape};
pub use operations::{Equation, Names};
pub use raise::Raising;
pub(crate) use symbols::mentioned_serial;
pub use symbols::{
    atom_name, generated_name, is_predicate_name, is_variable_name, lower_immediate, named_atom, predicate_name,
    raise_immediate, variable_name,
};
pub use variables::VariableNames;
pub use walk::Walk;
