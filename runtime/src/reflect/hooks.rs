//! What the loader and the database tell reflection. For a program without reflection, each is one test.

use bumpalo::Bump;
use tain_compiler::reflect::{Expander, Scope};
use tain_compiler::syntax::{Dialect, ReadTerm, SyntaxError};
use tain_compiler::term::Term;
use tain_vm::{Atom, Cell, Functor, Machine, Result};

use crate::state::State;

/// A text is about to be read into `module`, or has changed its dialect.
pub fn text_begun(_machine: &mut Machine, _state: &mut State, _module: Atom, _text: &str) {}

/// A clause as its dialect means it, unless it breaks the dialect's restrictions.
pub fn clause_read<'a>(
    _machine: &mut Machine,
    _state: &mut State,
    _arena: &'a Bump,
    _module: Atom,
    clause: ReadTerm<'a>,
) -> std::result::Result<ReadTerm<'a>, SyntaxError> {
    Ok(clause)
}

/// The clause to compile in place of a source's `clause`, whose variables have these names.
pub fn expand_clause<'a>(
    machine: &mut Machine,
    state: &mut State,
    arena: &'a Bump,
    module: Atom,
    clause: Term<'a>,
    _names: &[&str],
) -> Option<Term<'a>> {
    if state.syntax.dialect == Dialect::Iso {
        return None;
    }
    let scope = Scope { module, naming: state.syntax.naming, ..Scope::LIBRARY };
    Expander::new(arena, &mut machine.atoms, scope).clause(clause)
}

/// The clause to show and the clause to compile in place of an asserted `clause`.
pub fn clause_asserted(_: &mut Machine, _: &mut State, _module: Atom, _clause: Cell) -> Result<Option<[Cell; 2]>> {
    Ok(None)
}

/// Whether changes to the program have to be told at all.
pub fn is_watching(_state: &State) -> bool {
    false
}

/// Notes a new clause, and says whether `'$reflect_changes'` must run before the program goes on.
pub fn clause_added(_: &mut State, _module: Atom, _: Functor, _id: i64, _first: bool, _is_fact: bool) -> bool {
    false
}

/// Like [`clause_added`], for a clause that is gone.
pub fn clause_erased(_: &mut State, _module: Atom, _: Functor, _id: i64) -> bool {
    false
}

/// Like [`clause_added`], for a predicate that a declaration has made.
pub fn predicate_declared(_: &mut State, _module: Atom, _: Functor) -> bool {
    false
}
