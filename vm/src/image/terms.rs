//! The encoding of terms: their nodes, depth first and left to right.
//!
//! A node starts with one number, whose low three bits give its kind and whose other bits are its payload. This does
//! not follow the layout of cells, and never changes. It can spell only finite trees.

use dashu_int::IBig;

use super::ImageError;
use super::atoms::{AtomReader, AtomWriter};
use super::bytes::{Cursor, Result, put_block, put_number};
use crate::term::{Cell, Functor, MAX_ARITY, MAX_LEVEL, Name, Number, Record, RecordBuilder, RecordView, Slot};
use crate::term::{Symbol, atom};

const ATOM: u64 = 0;
/// The payload is twice the integer, with all bits flipped if that is negative.
const INTEGER: u64 = 1;
/// The payload is 0 for a new variable, and `n` for the one that was the `n`th to be new.
const VARIABLE: u64 = 2;
/// The payload is the name; the arity and the arguments follow.
const COMPOUND: u64 = 3;
/// The payload is the number of quotes; the node of the symbol follows.
const QUOTED: u64 = 4;
/// The kinds that have no payload.
const OTHER: u64 = 5;
const LIST: u64 = OTHER;
const FLOAT: u64 = 1 << 3 | OTHER;
const BIG: u64 = 2 << 3 | OTHER;
const VARIABLE_NAME: u64 = 3 << 3 | OTHER;
const GENERATED_NAME: u64 = 4 << 3 | OTHER;
const PREDICATE_NAME: u64 = 5 << 3 | OTHER;

/// How many more nodes than cells a record may have, by sharing parts, before it is taken for endless.
const MAX_UNFOLDING: usize = 1 << 24;

const BAD_NODE: ImageError = ImageError::Malformed("a term has a part of an unknown kind");

/// A term has no end, or shares so much that it cannot be written out as a tree.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Endless;

#[derive(Default)]
pub(super) struct TermWriter {
    pub atoms: AtomWriter,
    pending: Vec<(Slot, usize)>,
    /// The number of the variable at each slot, or 0.
    variables: Vec<u32>,
}

impl TermWriter {
    /// Appends the first `roots` roots of `record`.
    pub fn terms(&mut self, out: &mut Vec<u8>, record: &Record, roots: usize) -> std::result::Result<(), Endless> {
        let (mut slots, mut variables) = (0..roots, 0);
        self.pending.clear();
        self.variables.clear();
        self.variables.resize(record.cells().len(), 0);
        for _ in 0..record.cells().len() + MAX_UNFOLDING {
            let Some(slot) = slots.next() else {
                let Some((start, end)) = self.pending.pop() else { return Ok(()) };
                slots = start..end;
                continue;
            };
            match record.view(slot) {
                RecordView::Immediate(cell) => self.immediate(out, cell),
                RecordView::Boxed(number, level) => self.symbol(out, &Symbol::Number(number), level),
                RecordView::Var(home) => {
                    put_number(out, u64::from(self.variables[home]) << 3 | VARIABLE);
                    if self.variables[home] == 0 {
                        variables += 1;
                        self.variables[home] = variables;
                    }
                }
                RecordView::Compound(functor, first) => {
                    if functor == Functor::LIST {
                        put_number(out, LIST);
                    } else {
                        put_number(out, self.atoms.number(functor.name) << 3 | COMPOUND);
                        put_number(out, functor.arity.into());
                    }
                    if !slots.is_empty() {
                        self.pending.push((slots.start, slots.end));
                    }
                    slots = first..first + functor.arity as usize;
                }
            }
        }
        Err(Endless)
    }

    #[inline]
    pub fn immediate(&mut self, out: &mut Vec<u8>, cell: Cell) {
        if let Some(atom) = cell.as_atom() {
            put_number(out, self.atoms.number(atom) << 3 | ATOM);
        } else if let Some(value) = cell.as_int() {
            put_number(out, ((value << 1 ^ value >> 63) as u64) << 3 | INTEGER);
        } else if let Some(name) = cell.as_name() {
            self.symbol(out, &name.symbol, name.level);
        }
    }

    fn symbol(&mut self, out: &mut Vec<u8>, symbol: &Symbol, level: u32) {
        if level > 0 {
            put_number(out, u64::from(level) << 3 | QUOTED);
        }
        let mut put_pair = |kind, number| [kind, number].into_iter().for_each(|number| put_number(out, number));
        match *symbol {
            Symbol::Variable(name) => put_pair(VARIABLE_NAME, self.atoms.number(name)),
            Symbol::Predicate(name) => put_pair(PREDICATE_NAME, self.atoms.number(name)),
            Symbol::Generated(serial) => put_pair(GENERATED_NAME, serial.into()),
            Symbol::Atom(atom) => self.immediate(out, atom.into()),
            Symbol::Number(Number::Float(value)) => {
                put_number(out, FLOAT);
                out.extend(value.to_le_bytes());
            }
            Symbol::Number(Number::Big(ref value)) => put_big(out, value),
            Symbol::Number(Number::Int(value)) => match Cell::try_int(value) {
                Some(cell) => self.immediate(out, cell),
                None => put_big(out, &value.into()),
            },
        }
    }
}

fn put_big(out: &mut Vec<u8>, value: &IBig) {
    put_number(out, BIG);
    put_block(out, &value.to_le_bytes());
}

pub(super) struct TermReader<'i> {
    pub atoms: AtomReader<'i>,
    builder: RecordBuilder,
    pending: Vec<(Slot, Slot)>,
    homes: Vec<Slot>,
}

impl<'i> TermReader<'i> {
    pub fn new(atoms: AtomReader<'i>) -> TermReader<'i> {
        TermReader { atoms, builder: RecordBuilder::default(), pending: Vec::new(), homes: Vec::new() }
    }

    /// Reads a record of `roots` terms.
    pub fn record(&mut self, cursor: &mut Cursor, roots: usize) -> Result<Record> {
        self.builder.start(roots);
        let mut slots = 0..roots;
        // Each slot takes a byte at least, which keeps the record in proportion to the image.
        let mut room = cursor.0.len();
        self.pending.clear();
        self.homes.clear();
        loop {
            let Some(slot) = slots.next() else {
                let Some((start, end)) = self.pending.pop() else { return Ok(self.builder.finish()) };
                slots = start..end;
                continue;
            };
            let node = cursor.number()?;
            let (name, arity) = match node & 7 {
                COMPOUND => (self.atoms.atom(node >> 3)?, cursor.count()?),
                _ if node == LIST => (atom::DOT, 2),
                _ => {
                    self.leaf(cursor, slot, node)?;
                    continue;
                }
            };
            if arity == 0 || arity > MAX_ARITY.min(room) {
                return Err(ImageError::Malformed("a compound term has an impossible arity"));
            }
            room -= arity;
            if !slots.is_empty() {
                self.pending.push((slots.start, slots.end));
            }
            let first = self.builder.set_compound(slot, name, arity);
            slots = first..first + arity;
        }
    }

    #[inline]
    fn leaf(&mut self, cursor: &mut Cursor, slot: Slot, node: u64) -> Result<()> {
        match (node & 7, node >> 3) {
            (ATOM, number) => self.builder.set_immediate(slot, self.atoms.atom(number)?.into()),
            (INTEGER, payload) => self.builder.set_immediate(slot, Cell::int(signed(payload))),
            (VARIABLE, 0) => {
                self.homes.push(slot);
                self.builder.set_var(slot, slot);
            }
            (VARIABLE, number) => {
                let unknown = ImageError::Malformed("a variable is used before it is introduced");
                self.builder.set_var(slot, *self.homes.get(number as usize - 1).ok_or(unknown)?);
            }
            (QUOTED, level) if (1..=MAX_LEVEL.into()).contains(&level) => {
                let (node, level) = (cursor.number()?, level as u32);
                match self.symbol(cursor, node)? {
                    Symbol::Number(number) => self.builder.set_number(slot, &number, level),
                    symbol => {
                        self.builder.set_immediate(slot, Cell::try_name(&Name { symbol, level }).ok_or(BAD_NODE)?)
                    }
                }
            }
            _ => match self.symbol(cursor, node)? {
                Symbol::Number(number) => self.builder.set_number(slot, &number, 0),
                _ => return Err(BAD_NODE),
            },
        }
        Ok(())
    }

    fn symbol(&mut self, cursor: &mut Cursor, node: u64) -> Result<Symbol> {
        Ok(match node {
            _ if node & 7 == ATOM => Symbol::Atom(self.atoms.atom(node >> 3)?),
            _ if node & 7 == INTEGER => Symbol::Number(Number::Int(signed(node >> 3))),
            FLOAT => Symbol::Number(Number::Float(f64::from_le_bytes(cursor.take(8)?.as_chunks().0[0]))),
            BIG => Symbol::Number(IBig::from_le_bytes(cursor.block()?).into()),
            VARIABLE_NAME => Symbol::Variable(self.atoms.atom(cursor.number()?)?),
            PREDICATE_NAME => Symbol::Predicate(self.atoms.atom(cursor.number()?)?),
            GENERATED_NAME => Symbol::Generated(cursor.word()?),
            _ => return Err(BAD_NODE),
        })
    }
}

fn signed(payload: u64) -> i64 {
    (payload >> 1) as i64 ^ -((payload & 1) as i64)
}
