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

impl Naming {
    /// The code of `Standard`.
    pub const STANDARD_CODE: u16 = 0;
    pub(super) const IDENTITY: u16 = 1;
    /// The code of `RProlog`.
    pub const RPROLOG_CODE: u16 = 2;

    /// The operand of the instructions that go up and down, unless the naming is a user's. Images store it.
    ///
    /// `Reflective` differs from `Standard` only in the name that a goal has for a solve rule, so they share a code
    /// and their equations are the same equations.
    pub const fn code(self) -> Option<u16> {
        match self {
            Naming::Standard | Naming::Reflective => Some(Naming::STANDARD_CODE),
            Naming::Identity => Some(Naming::IDENTITY),
            Naming::RProlog => Some(Naming::RPROLOG_CODE),
            Naming::User { .. } => None,
        }
    }
}

/// How a built-in naming spells the name of a compound term.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Shape {
    /// `Symbol @ Arguments`. The name of such a name is again of that form, with each part raised.
    Parts,
    /// `[Symbol|Arguments]`. Such a name is a list like any other.
    List,
}

/// Where a variable stands in a term.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Place {
    Term,
    /// For the symbol of a compound name.
    Symbol,
    /// For the rest of the arguments of a compound name.
    Arguments,
}
