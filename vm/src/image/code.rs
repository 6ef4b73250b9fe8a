//! The encoding of bytecode. It is a cache, so unlike the rest of an image it may change with the fingerprint.

use super::ImageError;
use super::bytes::{Cursor, Result, put_number};
use super::terms::{Endless, TermReader, TermWriter};
use crate::code::{self, Bytecode, Constant};
use crate::term::{Functor, MAX_ARITY, RecordView};

/// The instruction set and the release, so that no program keeps code that a later compiler would make better.
pub const FINGERPRINT: u64 = {
    let (mut hash, mut release) = (code::FINGERPRINT, env!("CARGO_PKG_VERSION").as_bytes());
    while let [byte, rest @ ..] = release {
        (hash, release) = (hash.rotate_left(7) ^ *byte as u64, rest);
    }
    hash
};

const CELL: u64 = 0;
const FUNCTOR: u64 = 1;
const PREDICATE: u64 = 2;
const TERM: u64 = 3;

const BAD_CONSTANT: ImageError = ImageError::Malformed("bytecode has a constant of an unknown kind");

impl TermWriter {
    pub fn functor(&mut self, out: &mut Vec<u8>, functor: Functor) {
        put_number(out, self.atoms.number(functor.name));
        put_number(out, functor.arity.into());
    }

    pub fn bytecode(&mut self, out: &mut Vec<u8>, code: &Bytecode) -> std::result::Result<(), Endless> {
        put_number(out, code.words.len() as u64);
        // The label that fails has every bit set, and so becomes the shortest number.
        code.words.iter().for_each(|word| put_number(out, word.wrapping_add(1).into()));
        put_number(out, code.clauses.len() as u64);
        code.clauses.iter().flat_map(|&pair| <[u32; 2]>::from(pair)).for_each(|word| put_number(out, word.into()));
        put_number(out, code.constants.len() as u64);
        for constant in &code.constants {
            match *constant {
                Constant::Cell(cell) => {
                    put_number(out, CELL);
                    self.immediate(out, cell);
                }
                Constant::Functor(functor) => {
                    put_number(out, FUNCTOR);
                    self.functor(out, functor);
                }
                Constant::Predicate(module, functor) => {
                    put_number(out, PREDICATE);
                    put_number(out, self.atoms.number(module));
                    self.functor(out, functor);
                }
                Constant::Term(ref record) => {
                    put_number(out, TERM);
                    self.terms(out, record, 1)?;
                }
            }
        }
        Ok(())
    }
}

impl TermReader<'_> {
    pub fn functor(&mut self, cursor: &mut Cursor) -> Result<Functor> {
        match (self.atoms.atom(cursor.number()?)?, cursor.word()? as usize) {
            (name, arity @ ..=MAX_ARITY) => Ok(Functor::new(name, arity)),
            _ => Err(ImageError::Malformed("a functor has an impossible arity")),
        }
    }

    pub fn bytecode(&mut self, cursor: &mut Cursor) -> Result<Bytecode> {
        let words = (0..cursor.count()?).map(|_| Ok(cursor.word()?.wrapping_sub(1))).collect::<Result<_>>()?;
        let clauses = (0..cursor.count()?).map(|_| Ok((cursor.word()?, cursor.word()?))).collect::<Result<_>>()?;
        let constants = (0..cursor.count()?).map(|_| self.constant(cursor)).collect::<Result<_>>()?;
        Ok(Bytecode { words, constants, clauses })
    }

    fn constant(&mut self, cursor: &mut Cursor) -> Result<Constant> {
        Ok(match cursor.number()? {
            CELL => match self.record(cursor, 1)?.view(0) {
                RecordView::Immediate(cell) => Constant::Cell(cell),
                _ => return Err(BAD_CONSTANT),
            },
            FUNCTOR => Constant::Functor(self.functor(cursor)?),
            PREDICATE => Constant::Predicate(self.atoms.atom(cursor.number()?)?, self.functor(cursor)?),
            TERM => Constant::Term(self.record(cursor, 1)?),
            _ => return Err(BAD_CONSTANT),
        })
    }
}
