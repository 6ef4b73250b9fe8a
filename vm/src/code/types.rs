//! The sets of types that `if_type` tests for. Most types have the bit of their tag.

use crate::term::{Cell, tag};

/// An unbound variable without attributes.
pub const PLAIN: u32 = 1 << tag::REF;
pub const ATTRIBUTED: u32 = 1 << tag::ATTRIBUTED;
pub const LIST: u32 = 1 << tag::LIST;
pub const STRUCTURE: u32 = 1 << tag::STRUCTURE;
pub const FLOAT: u32 = 1 << tag::BOX;
pub const ATOM: u32 = 1 << tag::SYMBOL;
/// An atomic name.
pub const NAME: u32 = 1 << tag::HEADER;
pub const SMALL: u32 = 1 << tag::INT;
pub const BIG: u32 = 1 << 8;

pub const VAR: u32 = PLAIN | ATTRIBUTED;
pub const COMPOUND: u32 = LIST | STRUCTURE;
pub const INTEGER: u32 = SMALL | BIG;
pub const NUMBER: u32 = INTEGER | FLOAT;
pub const ATOMIC: u32 = NUMBER | ATOM | NAME;
pub const CALLABLE: u32 = ATOM | COMPOUND;
pub const NONVAR: u32 = ATOMIC | COMPOUND;
pub const ANY: u32 = VAR | NONVAR;

/// The name of each type, in the order of the bits.
pub(super) const NAMES: [&str; 9] =
    ["plain", "attributed", "list", "structure", "float", "atom", "name", "small", "big"];

/// The type of a dereferenced cell; `header` reads the header of a box.
#[inline(always)]
pub fn of(cell: Cell, header: impl FnOnce(Cell) -> Cell) -> u32 {
    match cell.tag() {
        tag::SYMBOL if cell.as_atom().is_none() => NAME,
        tag::BOX => match header(cell) {
            Cell::FLOAT_HEADER => FLOAT,
            header if header.level() > 0 => NAME,
            _ => BIG,
        },
        tag => 1 << tag,
    }
}
