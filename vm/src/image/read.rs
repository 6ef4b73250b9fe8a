//! Reading an image, one predicate at a time. Opening it decodes nothing.

use std::borrow::Cow;
use std::ops::Range;

use super::atoms::{AtomReader, AtomTable};
use super::bytes::{Cursor, Result};
use super::terms::TermReader;
use super::{FINGERPRINT, ImageError, Place, SECTIONS, Section, header, part};
use crate::code::Bytecode;
use crate::term::{Atom, Atoms, Functor, Record};

/// An image that belongs to one machine: every call must be given the same atom table.
pub struct Image {
    bytes: Cow<'static, [u8]>,
    sections: [Range<usize>; SECTIONS],
    known_atoms: Vec<Option<Atom>>,
}

/// What an image says of a predicate, apart from its clauses and its bytecode.
pub struct Entry {
    pub module: Atom,
    pub functor: Functor,
    /// One root, a list.
    pub properties: Record,
}

/// What [`super::Writer::clause`] was given.
pub struct SavedClause {
    pub record: Record,
    pub written: Option<Record>,
    pub place: Option<Place>,
    pub names: Vec<Atom>,
}

/// The clauses of a predicate that are still to be read.
pub struct Clauses {
    rest: Range<usize>,
    roots: usize,
    last_place: Option<Place>,
}

const BATCH: usize = 512;

/// The bytes of a row of the directory.
const ROW: usize = 24;

impl Image {
    /// Checks `bytes` against their header.
    pub fn open(bytes: Vec<u8>) -> Result<Image> {
        header::check(&bytes)?;
        Image::split(bytes.into())
    }

    /// An image that is part of the executable. It is spared the checksum, which would read all its pages.
    pub fn linked(bytes: &'static [u8]) -> Result<Image> {
        Image::split(bytes.into())
    }

    fn split(bytes: Cow<'static, [u8]>) -> Result<Image> {
        let mut cursor = Cursor(&bytes);
        cursor.take(header::LENGTH)?;
        let mut sections: [Range<usize>; SECTIONS] = Default::default();
        for section in &mut sections {
            let length = cursor.block()?.len();
            let end = bytes.len() - cursor.0.len();
            *section = end - length..end;
        }
        Ok(Image { bytes, sections, known_atoms: Vec::new() })
    }

    pub fn predicate_count(&self) -> usize {
        self.sections[Section::Directory as usize].len() / ROW
    }

    /// The bytes of the predicate at `index` in one of the sections that the directory covers.
    fn part(&self, section: Section, index: usize) -> Result<Range<usize>> {
        let rows = self.bytes[self.sections[Section::Directory as usize].clone()].as_chunks::<ROW>().0;
        let whole = &self.sections[section as usize];
        let start_of = |index: usize| {
            let field = rows.get(index)?.as_chunks().0[section as usize - Section::Entries as usize];
            Some(whole.start.saturating_add(u64::from_le_bytes(field) as usize))
        };
        match (start_of(index), start_of(index + 1).unwrap_or(whole.end)) {
            (Some(start), end) if start <= end && end <= whole.end => Ok(start..end),
            _ => Err(ImageError::Malformed("the directory points outside a section")),
        }
    }

    fn reader<'i>(&'i mut self, range: Range<usize>, atoms: &'i mut Atoms) -> Result<(Cursor<'i>, TermReader<'i>)> {
        let table = AtomTable::new(&self.bytes[self.sections[Section::Atoms as usize].clone()])?;
        Ok((Cursor(&self.bytes[range]), TermReader::new(AtomReader { table, known: &mut self.known_atoms, atoms })))
    }

    /// The declarations, each a record of one root.
    pub fn declarations(&mut self, atoms: &mut Atoms) -> Result<Vec<Record>> {
        let (mut cursor, mut terms) = self.reader(self.sections[Section::Declarations as usize].clone(), atoms)?;
        std::iter::from_fn(|| (!cursor.0.is_empty()).then(|| terms.record(&mut cursor, 1))).collect()
    }

    /// The name and arity of the predicate at `index`, without interning anything.
    pub fn name(&self, index: usize) -> Option<(&str, usize)> {
        let table = AtomTable::new(&self.bytes[self.sections[Section::Atoms as usize].clone()]).ok()?;
        let mut cursor = Cursor(&self.bytes[self.part(Section::Entries, index).ok()?]);
        Some((table.text(cursor.word().ok()? as usize)?, cursor.word().ok()? as usize))
    }

    /// The index of a predicate, in an image whose predicates are sorted by name and arity.
    pub fn search(&self, name: &str, arity: usize) -> Option<usize> {
        let (mut low, mut high) = (0, self.predicate_count());
        while low < high {
            let middle = low.midpoint(high);
            match self.name(middle)?.cmp(&(name, arity)) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        None
    }

    pub fn entry(&mut self, index: usize, atoms: &mut Atoms) -> Result<Entry> {
        let (mut cursor, mut terms) = self.reader(self.part(Section::Entries, index)?, atoms)?;
        let (functor, module) = (terms.functor(&mut cursor)?, terms.atoms.atom(cursor.number()?)?);
        Ok(Entry { module, functor, properties: terms.record(&mut cursor, 1)? })
    }

    /// The start of the clauses of the predicate at `index`, which has this arity.
    pub fn clauses(&self, index: usize, arity: usize) -> Result<Clauses> {
        Ok(Clauses { rest: self.part(Section::Clauses, index)?, roots: arity + 1, last_place: None })
    }

    /// Some more of `clauses`, or none at their end. A big table is thus never in memory twice.
    pub fn next_clauses(&mut self, clauses: &mut Clauses, atoms: &mut Atoms) -> Result<Vec<SavedClause>> {
        let (mut cursor, mut terms) = self.reader(clauses.rest.clone(), atoms)?;
        let mut batch = Vec::new();
        while !cursor.0.is_empty() && batch.len() < BATCH {
            let parts = cursor.number()?;
            let place = match (parts & part::PLACE != 0, parts & part::NEXT_LINE != 0) {
                _ if parts > part::ALL => return Err(ImageError::Malformed("a clause has a part of an unknown kind")),
                (false, _) => None,
                (true, false) => Some(Place { source: cursor.word()?, line: cursor.word()?, column: cursor.word()? }),
                (true, true) => clauses.last_place.and_then(Place::next_line),
            };
            clauses.last_place = place;
            let count = if parts & part::NAMES != 0 { cursor.count()? } else { 0 };
            let names = (0..count).map(|_| terms.atoms.atom(cursor.number()?)).collect::<Result<_>>()?;
            let record = terms.record(&mut cursor, clauses.roots)?;
            let written = (parts & part::WRITTEN != 0).then(|| terms.record(&mut cursor, clauses.roots)).transpose()?;
            batch.push(SavedClause { record, written, place, names });
        }
        clauses.rest.start = clauses.rest.end - cursor.0.len();
        Ok(batch)
    }

    /// The bytecode of the predicate at `index`, not yet verified, if it has some that is for this instruction set.
    pub fn code(&mut self, index: usize, atoms: &mut Atoms) -> Result<Option<Bytecode>> {
        if header::fingerprint(&self.bytes) != FINGERPRINT {
            return Ok(None);
        }
        let (mut cursor, mut terms) = self.reader(self.part(Section::Code, index)?, atoms)?;
        (!cursor.0.is_empty()).then(|| terms.bytecode(&mut cursor)).transpose()
    }
}
