//! What is known of one predicate in one module.

use tain_vm::{Atom, Atoms, Cell, PredId, atom};

use super::sources::SourceId;

/// The definition of a reflective predicate gets its arguments, and the program and the bindings before and after.
pub const DEFINITION_ARITY: usize = 5;

#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub enum Kind {
    #[default]
    Undefined,
    Static,
    Dynamic,
    /// Written in Rust, at this position in the table of built-ins.
    Builtin(u32),
    /// Another module's, which may itself be imported or not yet defined. Imports form no cycle.
    Imported(PredId),
}

/// One argument of a `meta_predicate` declaration.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum MetaArgument {
    /// A goal that is called with this many more arguments.
    Goal(u8),
    /// `^`: a goal, perhaps under existential quantifiers.
    Quantified,
    /// `//`: the body of a grammar rule.
    Grammar,
    /// `:`: not called, but its meaning depends on the module.
    Qualified,
    /// A mode such as `+`, `-` or `?`.
    Plain(Atom),
}

impl MetaArgument {
    /// The argument that the dereferenced `cell` specifies.
    pub fn parse(atoms: &mut Atoms, cell: Cell) -> Option<MetaArgument> {
        if let Some(extra) = cell.as_int() {
            return (0..=9).contains(&extra).then_some(MetaArgument::Goal(extra as u8));
        }
        match cell.as_atom()? {
            atom::CARET => Some(MetaArgument::Quantified),
            atom::DOUBLE_SLASH => Some(MetaArgument::Grammar),
            atom::COLON => Some(MetaArgument::Qualified),
            mode => ["+", "-", "?", "*", "@", "++", "--", "!"]
                .contains(&atoms.text(mode))
                .then(|| MetaArgument::Plain(atoms.pin(mode))),
        }
    }

    pub fn cell(self) -> Cell {
        match self {
            MetaArgument::Goal(extra) => Cell::int(extra.into()),
            MetaArgument::Quantified => atom::CARET.into(),
            MetaArgument::Grammar => atom::DOUBLE_SLASH.into(),
            MetaArgument::Qualified => atom::COLON.into(),
            MetaArgument::Plain(mode) => mode.into(),
        }
    }

    /// Whether the argument arrives as `Module:Term`.
    pub fn is_qualified(self) -> bool {
        !matches!(self, MetaArgument::Plain(_))
    }
}

#[derive(Clone, Default, Debug)]
pub struct Predicate {
    pub kind: Kind,
    pub is_discontiguous: bool,
    pub is_multifile: bool,
    /// Whether `clause/2` may read it although it is static.
    pub is_public: bool,
    pub is_exported: bool,
    /// Whether it is part of Tain, in Rust or in the library.
    pub is_library: bool,
    /// Whether its clauses change without it being dynamic, so that compiling it whole would not pay.
    pub is_versioned: bool,
    pub meta: Option<Box<[MetaArgument]>>,
    /// If it is reflective, the code of the naming in which its definition sees the program and the bindings.
    pub reflective: Option<u16>,
    /// The file that defined it first.
    pub file: Option<SourceId>,
    /// The number of its outermost wrapper, or 0 if it has none: see [`super::layer`].
    pub top_layer: u8,
    /// Whether one of its wrappers is a table.
    pub is_tabled: bool,
    /// Whether it has that table for complete search only, and by no declaration.
    pub is_tabled_for_search: bool,
    /// Whether some clause of it is stored in another form than it was written in.
    pub has_expanded_clauses: bool,
    /// Its layer 0, while that has a definition.
    pub(super) bare_layer: Option<PredId>,
    /// Whether the file being loaded has called it between its clauses. Compiling it each time would be quadratic.
    pub(super) is_growing: bool,
    /// Whether its module lists it.
    pub(super) is_listed: bool,
    /// Whether the machine may hold code that was compiled from all its clauses at once.
    pub(super) is_compiled: bool,
}

impl Predicate {
    /// Whether it is defined by clauses, of which it may have none.
    pub fn has_clauses(&self) -> bool {
        matches!(self.kind, Kind::Static | Kind::Dynamic)
    }

    /// Whether some argument arrives as `Module:Term`.
    pub fn is_qualifying(&self) -> bool {
        self.meta.iter().flatten().any(|argument| argument.is_qualified())
    }
}
