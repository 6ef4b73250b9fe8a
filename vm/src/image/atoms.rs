//! The atom table of an image: a count, where each text ends, and the texts.
//!
//! Atoms are numbered in order of first use, so an image does not depend on what else its maker had interned. The
//! ends have a fixed width, so an atom is looked up and interned only when a term that holds it is decoded.

use super::ImageError;
use super::bytes::{Cursor, Result, put_number};
use crate::term::{Atom, Atoms};

/// The numbers below this one stand for reserved atoms, which have no text.
const FIRST: usize = 16;

#[derive(Default)]
pub(super) struct AtomWriter {
    /// The number of each atom by its index, or 0.
    numbers: Vec<u32>,
    used: Vec<Atom>,
}

impl AtomWriter {
    #[inline]
    pub fn number(&mut self, atom: Atom) -> u64 {
        if atom.is_reserved() {
            return atom.index() as u64;
        }
        self.numbers.resize(self.numbers.len().max(atom.index() + 1), 0);
        if self.numbers[atom.index()] == 0 {
            self.numbers[atom.index()] = (FIRST + self.used.len()) as u32;
            self.used.push(atom);
        }
        self.numbers[atom.index()].into()
    }

    /// The table, unless its texts are too long for it.
    pub fn finish(&self, atoms: &Atoms) -> Option<Vec<u8>> {
        let (mut out, mut end) = (Vec::new(), 0);
        put_number(&mut out, self.used.len() as u64);
        for &atom in &self.used {
            end += atoms.text(atom).len();
            out.extend(u32::try_from(end).ok()?.to_le_bytes());
        }
        self.used.iter().for_each(|&atom| out.extend_from_slice(atoms.text(atom).as_bytes()));
        Some(out)
    }
}

#[derive(Clone, Copy)]
pub(super) struct AtomTable<'i> {
    ends: &'i [[u8; 4]],
    texts: &'i [u8],
}

impl<'i> AtomTable<'i> {
    pub fn new(section: &'i [u8]) -> Result<AtomTable<'i>> {
        let mut cursor = Cursor(section);
        let count = cursor.count()?;
        let ends = cursor.take(count.saturating_mul(4))?.as_chunks().0;
        Ok(AtomTable { ends, texts: cursor.0 })
    }

    pub fn text(self, number: usize) -> Option<&'i str> {
        let index = number.checked_sub(FIRST)?;
        let end_of = |index: usize| self.ends.get(index).map(|&end| u32::from_le_bytes(end) as usize);
        let start = index.checked_sub(1).map_or(Some(0), end_of)?;
        str::from_utf8(self.texts.get(start..end_of(index)?)?).ok()
    }
}

/// An atom table, with the atoms of one machine that its entries have been found to be.
pub(super) struct AtomReader<'i> {
    pub table: AtomTable<'i>,
    pub known: &'i mut Vec<Option<Atom>>,
    pub atoms: &'i mut Atoms,
}

impl AtomReader<'_> {
    /// The atom with this number, pinned.
    #[inline]
    pub fn atom(&mut self, number: u64) -> Result<Atom> {
        match self.known.get(number as usize) {
            Some(&Some(atom)) => Ok(atom),
            _ => self.intern(number as usize).ok_or(ImageError::Malformed("an atom is not in the atom table")),
        }
    }

    fn intern(&mut self, number: usize) -> Option<Atom> {
        let atom = if number < FIRST { Atom::reserved(number)? } else { self.atoms.intern(self.table.text(number)?) };
        self.known.resize(self.known.len().max(number + 1), None);
        self.known[number] = Some(atom);
        Some(atom)
    }
}
