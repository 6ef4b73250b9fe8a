//! The module `'$library'`: the built-ins written in Rust, and the library, which is an image in the executable.
//!
//! The rest of the program asks for one predicate at a time, so that starting an engine decodes nothing.

use rustc_hash::FxHashMap;
use tain_vm::image::Image;
use tain_vm::{Functor, Machine, Result, atom};

use super::Program;
use super::images::{Opened, Refusal};
use super::predicate::Kind;
use crate::library::{IMAGE, PUBLIC};

#[derive(Default)]
pub(super) struct Library {
    /// The position of each Rust built-in in the driver's table.
    builtins: FxHashMap<(&'static str, usize), u32>,
}

impl Library {
    /// The name and arity of every built-in, and of what the library makes public.
    pub fn names(&self) -> impl Iterator<Item = (&str, usize)> {
        self.builtins.keys().chain(PUBLIC).copied()
    }
}

/// The library is the program's first image. Its clauses have no places.
const LIBRARY: Opened = Opened { number: 0, sources: Vec::new() };

impl Program {
    /// A program that has only the library and the Rust built-ins with these names and arities.
    pub fn new(builtins: impl Iterator<Item = (&'static str, usize)>) -> Program {
        let mut program = Program { library: Library { builtins: builtins.zip(0..).collect() }, ..Program::default() };
        program.add_image(Image::linked(IMAGE).expect("the build script writes a whole image"));
        program
    }

    /// Defines `functor` in the library's module, if Tain has such a predicate.
    pub fn fetch_from_library(&mut self, machine: &mut Machine, functor: Functor) -> Result<()> {
        let known = machine.find_predicate(atom::LIBRARY, functor);
        if known.is_some_and(|pred| self[pred].is_library) || functor.name.is_reserved() {
            return Ok(());
        }
        let key = (machine.atoms.text(functor.name), functor.arity as usize);
        let builtins: &FxHashMap<(&str, usize), u32> = &self.library.builtins;
        let (builtin, index) = (builtins.get(&key).copied(), self.images.all[LIBRARY.number].search(key.0, key.1));
        if builtin.is_none() && index.is_none() {
            return Ok(());
        }
        let is_exported = builtin.is_some() && !key.0.starts_with('$') || PUBLIC.binary_search(&key).is_ok();
        let pred = machine.predicate(atom::LIBRARY, functor)?;
        if let Some(index) = index {
            let entry = self.entry(machine, &LIBRARY, index).map_err(Refusal::Image);
            if let Err(refusal) = entry.and_then(|entry| self.read_predicate(machine, &LIBRARY, index, &entry, pred)) {
                self.erase_clauses(machine, pred);
                self.undefine(machine, pred);
                return Err(refusal.into_error(machine, "the library"));
            }
        }
        if let Some(number) = builtin {
            self[pred].kind = Kind::Builtin(number);
        }
        (self[pred].is_library, self[pred].is_exported) = (true, is_exported);
        Ok(())
    }
}
