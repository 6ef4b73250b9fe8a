//! The names of atomic terms: one quote more, or one less.
//!
//! The common cases work on the word itself, whose layout `term/cell.rs` gives.

use crate::term::error::Result;
use crate::term::{Atom, Cell, Heap, MAX_LEVEL, Name, Symbol, tag};

const ONE_LEVEL: u64 = 1 << 8;
const ATOM_NAME: u32 = (ONE_LEVEL | tag::SYMBOL) as u32;
const INTEGER_NAME: u32 = ATOM_NAME | 1 << 3;
const VARIABLE_NAME: u32 = ATOM_NAME | 2 << 3;
const GENERATED_NAME: u32 = ATOM_NAME | 3 << 3;
const PREDICATE_NAME: u32 = ATOM_NAME | 4 << 3;

const fn name_cell(kind: u32, payload: u32) -> Cell {
    Cell((payload as u64) << 32 | kind as u64)
}

/// The name of a constant or a function symbol.
#[inline(always)]
pub const fn atom_name(atom: Atom) -> Cell {
    name_cell(ATOM_NAME, atom.0)
}

/// The name of a predicate symbol under the reflective naming.
pub const fn predicate_name(atom: Atom) -> Cell {
    name_cell(PREDICATE_NAME, atom.0)
}

/// The name of a variable that has this name in the source.
pub const fn variable_name(atom: Atom) -> Cell {
    name_cell(VARIABLE_NAME, atom.0)
}

/// The name of a variable that has none in the source.
pub const fn generated_name(serial: u32) -> Cell {
    name_cell(GENERATED_NAME, serial)
}

/// The serial number of a name that [`generated_name`] has made.
pub(super) const fn generated_serial(name: Cell) -> Option<u32> {
    if name.0 as u32 == GENERATED_NAME { Some((name.0 >> 32) as u32) } else { None }
}

/// Like [`generated_serial`], under any number of quotes.
pub(crate) const fn mentioned_serial(cell: Cell) -> Option<u32> {
    if cell.0 as u8 == GENERATED_NAME as u8 { Some((cell.0 >> 32) as u32) } else { None }
}

/// The atom that `name` names, as a constant or as a predicate.
#[inline(always)]
pub const fn named_atom(name: Cell) -> Option<Atom> {
    match name.0 as u32 {
        ATOM_NAME | PREDICATE_NAME => Some(Atom((name.0 >> 32) as u32)),
        _ => None,
    }
}

/// Whether `cell` names a predicate as such.
#[inline]
pub const fn is_predicate_name(cell: Cell) -> bool {
    cell.0 as u32 == PREDICATE_NAME
}

/// Whether `cell` names a variable.
#[inline]
pub const fn is_variable_name(cell: Cell) -> bool {
    matches!(cell.0 as u32, VARIABLE_NAME | GENERATED_NAME)
}

/// Whether `cell` is a variable under any number of quotes.
pub(super) fn mentions_variable(cell: Cell) -> bool {
    matches!(cell.as_name(), Some(Name { symbol: Symbol::Variable(_) | Symbol::Generated(_), .. }))
}

/// The name of an atom, a name or a small integer, if one word holds it.
#[inline(always)]
pub fn raise_immediate(cell: Cell) -> Option<Cell> {
    match cell.as_int() {
        Some(value) => i32::try_from(value).ok().map(|value| name_cell(INTEGER_NAME, value as u32)),
        None => (cell.tag() == tag::SYMBOL && cell.level() < MAX_LEVEL).then(|| Cell(cell.0 + ONE_LEVEL)),
    }
}

/// The term whose name `cell` is exactly, if one word holds it. That leaves out variables and predicates.
#[inline(always)]
pub fn lower_immediate(cell: Cell) -> Option<Cell> {
    match cell.0 as u32 {
        ATOM_NAME => Some(Cell(cell.0 - ONE_LEVEL)),
        INTEGER_NAME => Some(Cell::int(cell.0 as i64 >> 32)),
        _ => (cell.tag() == tag::SYMBOL && cell.level() > 1).then(|| Cell(cell.0 - ONE_LEVEL)),
    }
}

/// The name of any atomic term.
pub(super) fn raise_atomic(heap: &mut Heap, cell: Cell) -> Result<Cell> {
    let name = match (heap.name(cell), heap.number(cell)) {
        (Some(name), _) => Name { level: name.level + 1, ..name },
        (_, Some(number)) => Name { symbol: Symbol::Number(number), level: 1 },
        _ => return Ok(Cell(cell.0 + ONE_LEVEL)),
    };
    heap.new_name(&name)
}

/// What `cell` names, if it is a number under quotes.
pub(super) fn lower_number(heap: &mut Heap, cell: Cell) -> Result<Option<Cell>> {
    match heap.name(cell) {
        Some(Name { symbol: Symbol::Number(number), level: 1 }) => heap.new_number(&number).map(Some),
        Some(Name { symbol: symbol @ Symbol::Number(_), level }) => {
            heap.new_name(&Name { symbol, level: level - 1 }).map(Some)
        }
        _ => Ok(None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::{Number, atom};

    #[test]
    fn words_agree_with_the_general_encoding() {
        let cell = |symbol, level| Cell::try_name(&Name { symbol, level });
        assert_eq!(Some(atom_name(atom::CUT)), cell(Symbol::Atom(atom::CUT), 1));
        assert_eq!(Some(predicate_name(atom::CUT)), cell(Symbol::Predicate(atom::CUT), 1));
        assert_eq!(Some(variable_name(atom::CUT)), cell(Symbol::Variable(atom::CUT), 1));
        assert_eq!(Some(generated_name(u32::MAX)), cell(Symbol::Generated(u32::MAX), 1));
        for value in [0, -1, 7, i32::MIN.into(), i32::MAX.into(), 1 << 31] {
            let name = raise_immediate(Cell::int(value));
            assert_eq!(name, cell(Symbol::Number(Number::Int(value)), 1));
            assert_eq!(name.and_then(lower_immediate), name.map(|_| Cell::int(value)));
        }
        assert_eq!(cell(Symbol::Atom(atom::CUT), MAX_LEVEL).and_then(raise_immediate), None);
    }
}
