//! Adding an image's program to an engine's.
//!
//! Nothing in an image is believed: a term of the wrong shape is an error. A predicate of the image replaces the one
//! of its name, unless that is multifile or the library's, which gets the clauses added.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use bumpalo::Bump;
use tain_compiler::syntax::{Dialect, Naming, OperatorKind};
use tain_compiler::term::{Recorder, Term, decode};
use tain_vm::image::{Image, ImageError, is_image};
use tain_vm::{Atom, Cell, Error, Functor, Machine, atom};

use super::NAMINGS;
use crate::builtins::io::files::{file_error, permit_load};
use crate::call::{Builtin, Call, Outcome};
use crate::convert::to_heap;
use crate::program::{Initialization, NO_ORIGIN, Opened, Origin, Refusal};
use crate::state::{Extension, State};

pub const BUILTINS: &[Builtin] = &[("$open_image", 3, open_file), ("$open_given_image", 2, open_given)];

/// The bytes of an image that the host has handed over.
#[derive(Default)]
pub struct Given(pub Vec<u8>);

impl Extension for Given {}

/// `'$open_given_image'(+Name, -Terms)`.
fn open_given(call: &mut Call) -> Outcome {
    let bytes = std::mem::take(&mut call.state.extensions.get::<Given>().0);
    open(call, bytes)
}

/// `'$open_image'(+Name, +Path, -Terms)`: opens a file that is an image, and fails for any other.
fn open_file(call: &mut Call) -> Outcome {
    let path = Path::new(call.atom_text(1)?);
    permit_load(call, path, call.arg(1))?;
    let refusal = |fault| file_error("open", "source_sink", call.arg(1), path, &fault);
    let (mut file, mut bytes) = (File::open(path).map_err(refusal)?, Vec::new());
    file.by_ref().take(16).read_to_end(&mut bytes).map_err(refusal)?;
    // An image that was cut short at its very start must not pass for an empty source.
    if !is_image(&bytes) && !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tbc")) {
        return Ok(false);
    }
    file.read_to_end(&mut bytes).map_err(refusal)?;
    open(call, bytes)
}

/// Opens the image that the first argument names. The last gets the terms that are for the library to restore.
fn open(call: &mut Call, bytes: Vec<u8>) -> Outcome {
    let name = call.atom_text(0)?.to_owned();
    let terms = take_in(call.machine, call.state, bytes).map_err(|refusal| refusal.into_error(call.machine, &name))?;
    call.unify(call.arity - 1, terms.as_slice())
}

fn take_in(machine: &mut Machine, state: &mut State, bytes: Vec<u8>) -> Result<Vec<Cell>, Refusal> {
    let mut image = Image::open(bytes)?;
    let (declarations, count) = (image.declarations(&mut machine.atoms)?, image.predicate_count());
    let (arena, mut library) = (Bump::new(), Vec::new());
    let mut opener = Opener { image: state.program.add_image(image), machine, state };
    for record in &declarations {
        let (name, arguments) = decode(&arena, record, 1).0[0].as_callable().ok_or(MALFORMED)?;
        match (opener.machine.atoms.text(name), arguments) {
            ("library", &[term]) if term.as_var().is_none() => {
                library.push(to_heap(&mut opener.machine.heap, term, &mut Vec::new())?);
            }
            _ => opener.declare(name, arguments)?,
        }
    }
    (0..count).try_for_each(|index| opener.predicate(index))?;
    Ok(library)
}

const MALFORMED: ImageError = ImageError::Malformed("a declaration has an impossible argument");

fn atom(term: Term) -> Result<Atom, ImageError> {
    term.as_atom().ok_or(MALFORMED)
}

fn number<T: TryFrom<i64>>(term: Term) -> Result<T, ImageError> {
    term.as_int().and_then(|number| number.try_into().ok()).ok_or(MALFORMED)
}

struct Opener<'e> {
    machine: &'e mut Machine,
    state: &'e mut State,
    image: Opened,
}

impl Opener<'_> {
    fn text(&self, term: Term) -> Result<&str, ImageError> {
        Ok(self.machine.atoms.text(atom(term)?))
    }

    /// What `find` makes of the text of an atom, which a later release may have more of.
    fn choice<T>(&self, term: Term, find: impl Fn(&str) -> Option<T>) -> Result<T, Refusal> {
        let text = self.text(term)?;
        find(text).ok_or_else(|| Refusal::Unknown(text.into()))
    }

    fn naming(&self, term: Term) -> Result<Naming, Refusal> {
        match term.unpack(atom::USER) {
            Some([up, down]) => Ok(Naming::User { up: atom(up)?, down: atom(down)? }),
            None => self.choice(term, |name| Some(NAMINGS.iter().find(|entry| entry.0 == name)?.1)),
        }
    }

    fn origin(&self, term: Term) -> Result<Option<Origin>, ImageError> {
        let Some((_, &[source, line, column])) = term.as_callable() else { return Ok(None) };
        Ok(Some(Origin { source: self.image.source(number(source)?)?, line: number(line)?, column: number(column)? }))
    }

    fn declare(&mut self, name: Atom, arguments: &[Term]) -> Result<(), Refusal> {
        let name = self.machine.atoms.text(name).to_owned();
        match (name.as_str(), arguments) {
            ("syntax", &[dialect, naming]) => {
                let (dialect, naming) = (self.choice(dialect, Dialect::from_name)?, self.naming(naming)?);
                if self.state.program.sources.iter().next().is_none() {
                    (self.state.syntax.dialect, self.state.syntax.naming) = (dialect, naming);
                }
            }
            ("op", &[priority, kind, name]) => {
                let (name, kind) = (atom(name)?, self.choice(kind, OperatorKind::from_name)?);
                let refusal = |_| Error::permission("create", "operator", name.into());
                self.state.syntax.operators.set(name, number(priority)?, kind).map_err(refusal)?;
            }
            ("char_conversion", &[from, to]) => {
                let [from, to] = [from, to].map(|code| char::from_u32(number(code)?).ok_or(MALFORMED));
                self.state.syntax.char_conversions.insert(from?, to?);
            }
            ("source", &[name, dialect, naming, file, module]) => {
                let syntax = (self.choice(dialect, Dialect::from_name)?, self.naming(naming)?);
                let (name, file) = (self.text(name)?.to_owned(), number::<usize>(file)?);
                let id = self.state.program.sources.add(&name, None, self.image.sources.get(file).copied())?;
                let source = &mut self.state.program.sources[id];
                ((source.dialect, source.naming), source.module) = (syntax, atom(module)?);
                source.is_from_image = true;
                self.image.sources.push(id);
            }
            ("module", &[name, exports, origin]) => self.module(atom(name)?, exports, self.origin(origin)?)?,
            ("unknown_fails", &[name]) => self.state.program.module(self.machine, atom(name)?).unknown_fails = true,
            ("initialization" | "main", &[goal, origin]) => {
                let origin = self.origin(origin)?;
                let tag = origin.map_or(NO_ORIGIN, |origin| self.state.program.sources.tag(origin, &[]));
                let goal = Recorder::default().record([goal]);
                self.state.program.initialization.push(Initialization { goal, tag, is_main: name == "main" });
            }
            _ => return Err(Refusal::Unknown(format!("{name}/{}", arguments.len()))),
        }
        Ok(())
    }

    fn module(&mut self, name: Atom, exports: Term, declaration: Option<Origin>) -> Result<(), Refusal> {
        let program = &mut self.state.program;
        let file = declaration.map(|origin| program.sources[origin.source].file);
        let module = program.module(self.machine, name);
        if let Some(file) = file {
            (module.file, module.declaration) = (Some(file), declaration);
            program.sources[file].declares_module = true;
        }
        for export in exports.list_items().0 {
            let [predicate, arity] = export.unpack(atom::SLASH).ok_or(MALFORMED)?;
            program.export(self.machine, name, Functor::new(atom(predicate)?, number::<u16>(arity)?.into()))?;
        }
        Ok(())
    }

    fn predicate(&mut self, index: usize) -> Result<(), Refusal> {
        let (program, machine) = (&mut self.state.program, &mut *self.machine);
        let entry = program.entry(machine, &self.image, index)?;
        let pred = program.own(machine, entry.module, entry.functor)?;
        if !program[pred].is_multifile && !program[pred].is_library {
            program.erase_clauses(machine, pred);
            (program[pred].top_layer, program[pred].is_tabled, program[pred].is_tabled_for_search) = (0, false, false);
            program.undefine(machine, pred);
        }
        program.read_predicate(machine, &self.image, index, &entry, pred)
    }
}
