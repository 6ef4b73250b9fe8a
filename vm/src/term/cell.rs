//! The tagged word that every term is made of.
//!
//! | low bits | cell | the rest of the word |
//! |---|---|---|
//! | 0 | variable | address of a heap cell, which holds this same word while unbound |
//! | 1 | attributed variable | likewise; the next heap cell holds the attributes |
//! | 2 | list | address of the head, followed by the tail |
//! | 3 | structure | address of a functor header, followed by the arguments |
//! | 4 | box | address of a box header, followed by the raw words of a number |
//! | 5 | symbol | an atom or an atomic name: payload (32 bits), level (24), kind (5) |
//! | 6 | header | a functor: atom (32), arity (28); or a box: words (32), level (24), kind (4) |
//! | 7 | small integer | 61 bits, signed |
//!
//! Every value has exactly one representation, so atomic terms other than boxes are equal when their words are.

use super::atom::{self, Atom};
use super::number::Number;

pub(crate) mod tag {
    pub const MASK: u64 = 7;
    pub const REF: u64 = 0;
    pub const ATTRIBUTED: u64 = 1;
    pub const LIST: u64 = 2;
    pub const STRUCTURE: u64 = 3;
    pub const BOX: u64 = 4;
    pub const SYMBOL: u64 = 5;
    pub const HEADER: u64 = 6;
    pub const INT: u64 = 7;
}

/// The greatest arity of a compound term.
pub const MAX_ARITY: usize = (1 << 24) - 1;
/// The greatest number of times that a symbol can be quoted.
pub const MAX_LEVEL: u32 = (1 << 24) - 1;

const HANDLE: u32 = MAX_LEVEL << 8 | 3 << 3 | tag::SYMBOL as u32;
const BOX_HEADER: u64 = 8 | tag::HEADER;
const FLOAT: u64 = 0;
const POSITIVE: u64 = 1;
const NEGATIVE: u64 = 2;
/// Not a box: marks a variable while [`super::Record`] copies the term that holds it.
const FORWARD: u64 = 3;

/// One word of a term. A cell that points into the heap is valid until the machine next runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub struct Cell(pub(crate) u64);

/// The name and arity of a compound term, or of a predicate.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Functor {
    pub name: Atom,
    pub arity: u32,
}

impl Functor {
    pub const LIST: Functor = Functor::new(atom::DOT, 2);

    pub const fn new(name: Atom, arity: usize) -> Functor {
        Functor { name, arity: arity as u32 }
    }
}

/// An atomic name: `symbol` under `level` quotes, at least one.
#[derive(Clone, PartialEq, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub level: u32,
}

/// What an atomic name mentions in the end.
#[derive(Clone, PartialEq, Debug)]
pub enum Symbol {
    /// A constant, or a function or predicate symbol.
    Atom(Atom),
    Number(Number),
    /// A variable, by the name that it has in the source.
    Variable(Atom),
    /// A variable without a name in the source, by a serial number.
    Generated(u32),
    /// A predicate, in a naming that tells predicates from constants.
    Predicate(Atom),
}

impl Cell {
    pub const NIL: Cell = Cell::atom(atom::NIL);
    pub const TRUE: Cell = Cell::atom(atom::TRUE);
    pub const MAX_INT: i64 = (1 << 60) - 1;
    pub const MIN_INT: i64 = -(1 << 60);

    #[inline(always)]
    pub const fn atom(atom: Atom) -> Cell {
        Cell((atom.0 as u64) << 32 | tag::SYMBOL)
    }

    /// The cell for `value`, if it is a small integer.
    #[inline(always)]
    pub const fn try_int(value: i64) -> Option<Cell> {
        if value >= Cell::MIN_INT && value <= Cell::MAX_INT { Some(Cell::int(value)) } else { None }
    }

    /// The cell for a count, a code or another `value` that is known to be small.
    #[inline(always)]
    pub const fn int(value: i64) -> Cell {
        debug_assert!(value >= Cell::MIN_INT && value <= Cell::MAX_INT);
        Cell((value << 3) as u64 | tag::INT)
    }

    #[inline(always)]
    pub const fn as_int(self) -> Option<i64> {
        if self.tag() == tag::INT { Some(self.0 as i64 >> 3) } else { None }
    }

    #[inline(always)]
    pub const fn as_atom(self) -> Option<Atom> {
        if self.0 as u32 as u64 == tag::SYMBOL { Some(Atom((self.0 >> 32) as u32)) } else { None }
    }

    /// A term by which the runtime names something that it keeps for as long as any term does. It is a generated name
    /// under so many quotes that no program makes it.
    #[inline]
    pub const fn handle(number: u32) -> Cell {
        Cell((number as u64) << 32 | HANDLE as u64)
    }

    #[inline]
    pub const fn as_handle(self) -> Option<u32> {
        if self.0 as u32 == HANDLE { Some((self.0 >> 32) as u32) } else { None }
    }

    /// Whether this cell, once dereferenced, is a variable, with or without attributes.
    #[inline(always)]
    pub const fn is_var(self) -> bool {
        self.0 & 6 == 0
    }

    /// Whether this cell, once dereferenced, is a variable with attributes.
    #[inline(always)]
    pub const fn is_attributed(self) -> bool {
        self.tag() == tag::ATTRIBUTED
    }

    /// Whether this cell, once dereferenced, is a list cell or a structure.
    #[inline(always)]
    pub const fn is_compound(self) -> bool {
        self.0 & 6 == 2
    }

    /// Whether the word is the whole term: an atom, a small integer or an unboxed name.
    #[inline(always)]
    pub const fn is_immediate(self) -> bool {
        self.0 & 5 == 5
    }

    /// The word itself, for hashing.
    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// The raw words of a box.
    #[inline(always)]
    pub(crate) fn as_words(cells: &[Cell]) -> &[u64] {
        // SAFETY: a cell is a transparent wrapper of its word.
        unsafe { std::slice::from_raw_parts(cells.as_ptr().cast(), cells.len()) }
    }

    /// The cell for `name`, unless it needs a box, as the names of floats and of integers beyond 32 bits do.
    #[inline]
    pub fn try_name(name: &Name) -> Option<Cell> {
        let (kind, payload) = match name.symbol {
            Symbol::Atom(atom) => (0, atom.0),
            Symbol::Number(Number::Int(value)) => (1, i32::try_from(value).ok()? as u32),
            Symbol::Number(_) => return None,
            Symbol::Variable(atom) => (2, atom.0),
            Symbol::Generated(serial) => (3, serial),
            Symbol::Predicate(atom) => (4, atom.0),
        };
        Some(Cell(u64::from(payload) << 32 | u64::from(name.level & MAX_LEVEL) << 8 | kind << 3 | tag::SYMBOL))
    }

    /// The name in this cell, if it is an unboxed one.
    #[inline]
    pub fn as_name(self) -> Option<Name> {
        if self.tag() != tag::SYMBOL || self.level() == 0 {
            return None;
        }
        let payload = (self.0 >> 32) as u32;
        let symbol = match self.0 >> 3 & 31 {
            0 => Symbol::Atom(Atom(payload)),
            1 => Symbol::Number(Number::Int(i64::from(payload as i32))),
            2 => Symbol::Variable(Atom(payload)),
            3 => Symbol::Generated(payload),
            _ => Symbol::Predicate(Atom(payload)),
        };
        Some(Name { symbol, level: self.level() })
    }

    /// The number of quotes on a symbol or a box header.
    #[inline(always)]
    pub(crate) const fn level(self) -> u32 {
        self.0 as u32 >> 8
    }

    #[inline(always)]
    pub(crate) const fn tag(self) -> u64 {
        self.0 & tag::MASK
    }

    #[inline(always)]
    pub(crate) const fn is_pointer(self) -> bool {
        self.tag() <= tag::BOX
    }

    #[inline(always)]
    pub(crate) const fn pointer(address: usize, tag: u64) -> Cell {
        Cell(address as u64 + tag)
    }

    #[inline(always)]
    pub(crate) const fn address(self) -> usize {
        (self.0 & !tag::MASK) as usize
    }

    #[inline(always)]
    pub(crate) const fn header(functor: Functor) -> Cell {
        Cell((functor.name.0 as u64) << 32 | (functor.arity as u64) << 4 | tag::HEADER)
    }

    #[inline(always)]
    pub(crate) const fn functor(self) -> Functor {
        debug_assert!(self.0 & 15 == tag::HEADER);
        Functor { name: Atom((self.0 >> 32) as u32), arity: self.0 as u32 >> 4 }
    }

    #[inline(always)]
    pub(crate) const fn is_box_header(self) -> bool {
        self.0 & 15 == BOX_HEADER
    }

    /// The number of raw words that follow a box header.
    #[inline(always)]
    pub(crate) const fn box_words(self) -> usize {
        (self.0 >> 32) as usize
    }

    const fn box_header(kind: u64, level: u32, words: usize) -> Cell {
        Cell((words as u64) << 32 | (level as u64) << 8 | kind << 4 | BOX_HEADER)
    }

    pub(crate) const FLOAT_HEADER: Cell = Cell::box_header(FLOAT, 0, 1);

    pub(crate) const fn float_header(level: u32) -> Cell {
        Cell::box_header(FLOAT, level, 1)
    }

    pub(crate) const fn integer_header(negative: bool, level: u32, words: usize) -> Cell {
        Cell::box_header(if negative { NEGATIVE } else { POSITIVE }, level, words)
    }

    pub(crate) const fn is_float_header(self) -> bool {
        self.0 >> 4 & 15 == FLOAT
    }

    pub(crate) const fn is_negative_header(self) -> bool {
        self.0 >> 4 & 15 == NEGATIVE
    }

    pub(crate) const fn forward(to: Cell) -> Cell {
        Cell(to.0 << 8 | FORWARD << 4 | BOX_HEADER)
    }

    #[inline(always)]
    pub(crate) const fn forwarded(self) -> Option<Cell> {
        if self.0 & 255 == FORWARD << 4 | BOX_HEADER { Some(Cell(self.0 >> 8)) } else { None }
    }
}

impl From<Atom> for Cell {
    fn from(atom: Atom) -> Cell {
        Cell::atom(atom)
    }
}
