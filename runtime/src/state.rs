//! All that an engine keeps beside its machine.

use std::any::{Any, TypeId};

use tain_compiler::syntax::Syntax;
use tain_vm::{Atoms, Cell, Machine};

use crate::diagnostic::Diagnostic;
use crate::flags::Flags;
use crate::loads::Loader;
use crate::program::Program;
use crate::reflect::{Editor, Reflection};
use crate::streams::Streams;
use crate::tables::Tabling;
use crate::versions::Versions;

/// The state of one topic of built-ins, made when it is first needed.
pub trait Extension: Any + Send {
    /// Shows the atom collector the cells of every record and bag that the state keeps.
    fn visit_records(&self, _visit: &mut dyn FnMut(&[Cell])) {}
}

#[derive(Default)]
pub struct Extensions(Vec<(TypeId, Box<dyn Extension>)>);

impl Extensions {
    #[inline(always)]
    pub fn get<T: Extension + Default>(&mut self) -> &mut T {
        let index = self.0.iter().position(|(id, _)| *id == TypeId::of::<T>()).unwrap_or_else(|| self.add::<T>());
        (self.0[index].1.as_mut() as &mut dyn Any).downcast_mut().expect("an extension is filed under its own type")
    }

    #[cold]
    fn add<T: Extension + Default>(&mut self) -> usize {
        self.0.push((TypeId::of::<T>(), Box::<T>::default()));
        self.0.len() - 1
    }

    pub fn visit_records(&self, visit: &mut dyn FnMut(&[Cell])) {
        self.0.iter().for_each(|(_, extension)| extension.visit_records(visit));
    }
}

pub struct State {
    pub syntax: Syntax,
    pub flags: Flags,
    pub streams: Streams,
    pub program: Program,
    pub loader: Loader,
    pub reflection: Reflection,
    pub versions: Versions,
    pub tabling: Tabling,
    /// The errors and warnings that the host has not taken yet.
    pub diagnostics: Vec<Diagnostic>,
    pub extensions: Extensions,
}

impl State {
    /// `builtins` has the name and arity of each predicate that is written in Rust.
    pub fn new(atoms: &mut Atoms, builtins: impl Iterator<Item = (&'static str, usize)>) -> State {
        let (flags, streams, loader, versions, diagnostics, extensions) = Default::default();
        let program = Program::new(builtins);
        State {
            syntax: Syntax::new(atoms),
            flags,
            streams,
            program,
            loader,
            reflection: Reflection::new(atoms),
            versions,
            tabling: Tabling::default(),
            diagnostics,
            extensions,
        }
    }
}

impl<'e> Editor<'e> {
    pub fn new(machine: &'e mut Machine, state: &'e mut State) -> Editor<'e> {
        Editor { machine, program: &mut state.program, reflection: &mut state.reflection }
    }
}
