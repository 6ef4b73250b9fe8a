//! Making an image. Its bytes depend only on the calls made here, and their order.

use super::bytes::{put_block, put_number};
use super::terms::{Endless, TermWriter};
use super::{FINGERPRINT, Place, SECTIONS, Section, header, part};
use crate::code::Bytecode;
use crate::term::{Atom, Atoms, Functor, Record};

#[derive(Default)]
pub struct Writer {
    terms: TermWriter,
    sections: [Vec<u8>; SECTIONS],
    /// The number of roots that a clause of the current predicate has.
    roots: usize,
    last_place: Option<Place>,
}

impl Writer {
    /// Adds the first root of `record` to the declarations.
    pub fn declare(&mut self, record: &Record) -> Result<(), Endless> {
        self.terms.terms(&mut self.sections[Section::Declarations as usize], record, 1)
    }

    /// Begins a predicate. The first root of `properties` is their list.
    pub fn predicate(&mut self, module: Atom, functor: Functor, properties: &Record) -> Result<(), Endless> {
        for section in [Section::Entries, Section::Clauses, Section::Code] {
            let start = self.sections[section as usize].len() as u64;
            self.sections[Section::Directory as usize].extend(start.to_le_bytes());
        }
        (self.roots, self.last_place) = (functor.arity as usize + 1, None);
        let out = &mut self.sections[Section::Entries as usize];
        self.terms.functor(out, functor);
        put_number(out, self.terms.atoms.number(module));
        self.terms.terms(out, properties, 1)
    }

    /// Adds a clause to the current predicate: the arguments of its head and then its body, the same as it was
    /// written if that differs, and the names of its variables in order of first occurrence.
    pub fn clause(
        &mut self,
        record: &Record,
        written: Option<&Record>,
        place: Option<Place>,
        names: &[Atom],
    ) -> Result<(), Endless> {
        let out = &mut self.sections[Section::Clauses as usize];
        let is_next_line = place.is_some() && place == self.last_place.and_then(Place::next_line);
        let parts = [
            (part::PLACE, place.is_some()),
            (part::NEXT_LINE, is_next_line),
            (part::NAMES, !names.is_empty()),
            (part::WRITTEN, written.is_some()),
        ];
        put_number(out, parts.iter().filter(|part| part.1).map(|part| part.0).sum());
        if let Some(Place { source, line, column }) = place.filter(|_| !is_next_line) {
            [source, line, column].into_iter().for_each(|number| put_number(out, number.into()));
        }
        self.last_place = place;
        if !names.is_empty() {
            put_number(out, names.len() as u64);
            names.iter().for_each(|&name| put_number(out, self.terms.atoms.number(name)));
        }
        [record].into_iter().chain(written).try_for_each(|record| self.terms.terms(out, record, self.roots))
    }

    /// Gives the current predicate its bytecode, once at most.
    pub fn code(&mut self, code: &Bytecode) -> Result<(), Endless> {
        self.terms.bytecode(&mut self.sections[Section::Code as usize], code)
    }

    /// The image, unless the texts of its atoms come to 4 GiB.
    pub fn finish(mut self, atoms: &Atoms) -> Option<Vec<u8>> {
        self.sections[Section::Atoms as usize] = self.terms.atoms.finish(atoms)?;
        let mut image = vec![0; header::LENGTH];
        self.sections.into_iter().for_each(|section| put_block(&mut image, &section));
        header::seal(&mut image, FINGERPRINT);
        Some(image)
    }
}
