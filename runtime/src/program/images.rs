//! Taking one predicate out of an image, be it the library's or a program's.
//!
//! Its bytecode stays in the image until the predicate is first called, and serves only while its clauses are still
//! those of the image.

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use tain_compiler::term::{Term, decode};
use tain_vm::code::Bytecode;
use tain_vm::image::{Entry, Image, ImageError, Place};
use tain_vm::{Error, ErrorKind, Functor, Machine, PredId};

use super::Program;
use super::predicate::{Kind, MetaArgument};
use super::sources::{NO_ORIGIN, Origin, SourceId};
use super::wrappers::MAX_LAYER;
use crate::link;

#[derive(Default)]
pub(super) struct Images {
    pub all: Vec<Image>,
    /// For a store: its image, its index there, and the last change that reading it made.
    code: FxHashMap<PredId, (usize, usize, u64)>,
}

/// Why an image could not be taken in.
pub enum Refusal {
    Image(ImageError),
    /// A later release has written something of this name.
    Unknown(String),
    /// The engine's own limits, or a clash with the program that is there.
    Engine(Error),
}

impl Refusal {
    /// The error to raise about the image called `name`.
    pub fn into_error(self, machine: &mut Machine, name: &str) -> Error {
        let message = match self {
            Refusal::Engine(error) => return error,
            Refusal::Image(error) => format!("{name} {error}"),
            Refusal::Unknown(what) => format!("{name} is too new: it uses {what}, which this release does not know"),
        };
        let (name, message) = (machine.atoms.intern_static("image_error"), machine.atoms.transient(&message));
        machine
            .heap
            .new_compound(name, &[message.into()])
            .map_or_else(|error| error, |term| ErrorKind::Formal(term).into())
    }
}

impl From<ImageError> for Refusal {
    fn from(error: ImageError) -> Refusal {
        Refusal::Image(error)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        Refusal::Engine(error)
    }
}

/// An image that the program holds, and the sources that it declares.
pub struct Opened {
    pub(super) number: usize,
    pub sources: Vec<SourceId>,
}

impl Opened {
    pub fn source(&self, index: i64) -> Result<SourceId, ImageError> {
        self.sources.get(index as usize).copied().ok_or(ImageError::Malformed("a source is not declared"))
    }

    fn origin(&self, Place { source, line, column }: Place) -> Result<Origin, ImageError> {
        Ok(Origin { source: self.source(source.into())?, line, column })
    }
}

const BAD_PROPERTY: ImageError = ImageError::Malformed("a predicate has an impossible property");

impl Program {
    pub fn add_image(&mut self, image: Image) -> Opened {
        self.images.all.push(image);
        Opened { number: self.images.all.len() - 1, sources: Vec::new() }
    }

    pub fn entry(&mut self, machine: &mut Machine, image: &Opened, index: usize) -> Result<Entry, ImageError> {
        self.images.all[image.number].entry(index, &mut machine.atoms)
    }

    /// Gives `pred` the properties of `entry`, which is at `index` in the image, and adds its clauses.
    pub fn read_predicate(
        &mut self,
        machine: &mut Machine,
        image: &Opened,
        index: usize,
        entry: &Entry,
        pred: PredId,
    ) -> Result<(), Refusal> {
        let arena = Bump::new();
        for property in decode(&arena, &entry.properties, 1).0[0].list_items().0 {
            self.set_property(machine, image, pred, property)?;
        }
        let is_whole = machine.clause_count(pred) == 0;
        let mut clauses = self.images.all[image.number].clauses(index, entry.functor.arity as usize)?;
        loop {
            let batch = self.images.all[image.number].next_clauses(&mut clauses, &mut machine.atoms)?;
            if batch.is_empty() {
                break;
            }
            if !self[pred].has_clauses() {
                return Err(BAD_PROPERTY.into());
            }
            for clause in batch {
                let origin = clause.place.map(|place| image.origin(place)).transpose()?;
                let tag = origin.map_or(NO_ORIGIN, |origin| self.sources.tag(origin, &clause.names));
                let id = self.add_clause(machine, pred, clause.record, tag, false)?;
                clause.written.map(|written| self.set_written(machine, pred, id, written)).transpose()?;
            }
        }
        if is_whole {
            self.images.code.insert(pred, (image.number, index, machine.last_change(pred)));
        }
        Ok(())
    }

    fn set_property(&mut self, machine: &mut Machine, image: &Opened, pred: PredId, term: Term) -> Result<(), Refusal> {
        let (name, arguments) = term.as_callable().ok_or(BAD_PROPERTY)?;
        let number = |index: usize| arguments[index].as_int().filter(|&number| number >= 0).ok_or(BAD_PROPERTY);
        let atom = |index: usize| arguments[index].as_atom().ok_or(BAD_PROPERTY);
        let arity = machine.key(pred).1.arity as usize;
        match (machine.atoms.text(name), arguments.len()) {
            ("static", 0) if self[pred].kind == Kind::Dynamic => {}
            ("static", 0) => self.set_kind(machine, pred, Kind::Static),
            ("dynamic", 0) => self.set_kind(machine, pred, Kind::Dynamic),
            ("imported", 2) => {
                let from = machine.predicate(atom(0)?, Functor::new(atom(1)?, arity))?;
                self.import(machine, pred, from)?;
            }
            ("discontiguous", 0) => self[pred].is_discontiguous = true,
            ("multifile", 0) => self[pred].is_multifile = true,
            ("public", 0) => self[pred].is_public = true,
            ("tabled", 0) => self[pred].is_tabled = true,
            ("tabled_for_search", 0) => self[pred].is_tabled_for_search = true,
            ("versioned", 0) => self[pred].is_versioned = true,
            ("meta", count) if count == arity => {
                let parse = |argument: &Term| MetaArgument::parse(&mut machine.atoms, argument.as_immediate()?);
                self[pred].meta = Some(arguments.iter().map(parse).collect::<Option<_>>().ok_or(BAD_PROPERTY)?);
            }
            ("file", 1) => {
                let file = image.source(number(0)?)?;
                self[pred].file.get_or_insert(file);
                self.sources[file].predicates.push(pred);
            }
            ("reflective", 1) => self.set_reflective(machine, pred, u16::try_from(number(0)?).or(Err(BAD_PROPERTY))?),
            ("layers", 1) => {
                let top = u8::try_from(number(0)?).ok().filter(|&top| top <= MAX_LAYER).ok_or(BAD_PROPERTY)?;
                self[pred].top_layer = self[pred].top_layer.max(top);
            }
            (name, count) => return Err(Refusal::Unknown(format!("{name}/{count}"))),
        }
        Ok(())
    }

    /// The bytecode that an image has for the present clauses of `store`, not yet verified.
    pub(super) fn saved_code(&mut self, machine: &mut Machine, store: PredId) -> Option<Bytecode> {
        let &(image, index, _) = self.images.code.get(&store).filter(|saved| saved.2 == machine.last_change(store))?;
        link::has_default_options(machine, machine.key(store).0).then_some(())?;
        self.images.all[image].code(index, &mut machine.atoms).ok()?
    }
}
