//! Which naming relation a file uses.

use crate::term::Atom;

/// A naming: the relation between terms and their names that up and down compute.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
pub enum Naming {
    /// A symbol is named by its quote, and a compound by `Symbol @ Arguments`.
    #[default]
    Standard,
    /// Every term is its own name.
    Identity,
    /// Like `Standard`, but the symbol of a goal has a name of its own kind.
    Reflective,
    /// The name of a compound is the list of the names of its symbol and arguments.
    RProlog,
    /// A user's rewrite system, given by two predicates of arity 2.
    User { up: Atom, down: Atom },
}
