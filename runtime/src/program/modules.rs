//! Modules, and the changes that give a predicate a meaning in one: defining, importing and removing it.

use tain_vm::{Atom, Error, Functor, Machine, PredId, Result, atom};

use super::Program;
use super::clauses::indicator;
use super::predicate::{Kind, Predicate};
use super::sources::{Origin, SourceId};
use super::standard::is_standard;
use crate::link;

pub struct Module {
    pub name: Atom,
    /// The file that declared it with `module/2`.
    pub file: Option<SourceId>,
    /// Where that directive stands.
    pub declaration: Option<Origin>,
    pub exports: Vec<Functor>,
    /// No predicate of it has more arguments.
    pub max_arity: usize,
    /// Whether calls of unknown predicates fail, as the `reflective` and `rprolog` dialects have it.
    pub unknown_fails: bool,
    /// Every predicate that was ever defined or imported here, in order of first definition.
    listed: Vec<PredId>,
}

impl Program {
    /// The modules in order of creation.
    pub fn modules(&self) -> &[Module] {
        &self.modules
    }

    pub fn find_module(&self, name: Atom) -> Option<&Module> {
        self.module_numbers.get(&name).map(|&number| &self.modules[number])
    }

    /// The module of this name, made if it is new.
    pub fn module(&mut self, machine: &mut Machine, name: Atom) -> &mut Module {
        let number = *self.module_numbers.entry(name).or_insert_with(|| {
            let (name, exports, listed) = (machine.atoms.pin(name), Vec::new(), Vec::new());
            self.modules.push(Module {
                name,
                file: None,
                declaration: None,
                exports,
                max_arity: 0,
                unknown_fails: false,
                listed,
            });
            self.modules.len() - 1
        });
        &mut self.modules[number]
    }

    /// The predicates that `module` defines or imports, in order of definition.
    pub fn predicates_in(&self, module: Atom) -> impl Iterator<Item = PredId> + '_ {
        let listed = self.find_module(module).map_or(&[][..], |module| &module.listed);
        let listed = self.stand_in(module).map_or(listed, |stand_in| self.stores_of(stand_in));
        listed.iter().copied().filter(|&pred| self[pred].kind != Kind::Undefined)
    }

    /// The predicates that `module` defines by clauses, without the library's, in order of definition.
    pub fn defined_in(&self, module: Atom) -> impl Iterator<Item = PredId> + '_ {
        self.predicates_in(module).filter(|&pred| self[pred].has_clauses() && !self[pred].is_library)
    }

    /// The predicate that `pred` is an import of, or `pred` itself.
    #[inline]
    pub fn home(&self, mut pred: PredId) -> PredId {
        while let Kind::Imported(from) = self[pred].kind {
            pred = from;
        }
        pred
    }

    /// The predicate of `module` itself that a program may define or declare something about.
    pub fn own(&mut self, machine: &mut Machine, module: Atom, functor: Functor) -> Result<PredId> {
        if module == atom::LIBRARY {
            self.fetch_from_library(machine, functor)?;
        }
        let pred = machine.predicate(module, functor)?;
        let is_fixed = match &self[pred] {
            Predicate { kind: Kind::Dynamic, .. } | Predicate { is_multifile: true, .. } => false,
            Predicate { kind: Kind::Static, is_library, .. } => *is_library,
            known => known.is_library || is_standard(machine.atoms.text(functor.name), functor.arity as usize),
        };
        if is_fixed { Err(static_procedure(machine, module, functor)) } else { Ok(pred) }
    }

    /// Changes what kind of predicate `pred` is.
    pub fn set_kind(&mut self, machine: &mut Machine, pred: PredId, kind: Kind) {
        if self[pred].kind == kind {
            return;
        }
        self[pred].kind = kind;
        let (module, functor) = machine.key(pred);
        if !std::mem::replace(&mut self[pred].is_listed, true) {
            let module = self.module(machine, module);
            module.listed.push(pred);
            module.max_arity = module.max_arity.max(functor.arity as usize);
        }
        // Code that has such a goal inline must call the program's own from now on.
        if module != atom::LIBRARY && link::overridable(machine).any(|inlined| inlined == functor) {
            link::recompile(machine);
        }
        self.invalidate(machine, pred);
    }

    pub fn set_reflective(&mut self, machine: &mut Machine, pred: PredId, naming: u16) {
        (self[pred].reflective, self.has_reflective_predicates) = (Some(naming), true);
        self.set_kind(machine, pred, Kind::Static);
        self.invalidate(machine, pred);
    }

    pub fn has_reflective_predicates(&self) -> bool {
        self.has_reflective_predicates
    }

    /// Whether `pred` may get clauses from elsewhere than the file that defines it.
    pub fn is_open(&self, pred: PredId) -> bool {
        self[pred].kind == Kind::Dynamic || self[pred].is_multifile
    }

    /// Makes `pred` undefined and forgets its declarations. Its clauses must have been erased. Wrappers stay.
    pub fn undefine(&mut self, machine: &mut Machine, pred: PredId) {
        self.invalidate(machine, pred);
        let Predicate { is_exported, is_listed, top_layer, is_tabled, is_tabled_for_search, .. } = self[pred];
        let kind = if top_layer > 0 { Kind::Static } else { Kind::Undefined };
        self[pred] = Predicate {
            kind,
            is_exported,
            is_listed,
            top_layer,
            is_tabled,
            is_tabled_for_search,
            ..Predicate::default()
        };
    }

    /// Forgets a file whose clauses have been erased, and the exports of the module that it declared.
    pub fn forget_file(&mut self, machine: &Machine, file: SourceId) {
        self.sources.forget(file);
        for module in self.modules.iter_mut().filter(|module| module.file == Some(file)) {
            (module.file, module.declaration) = (None, None);
            for pred in module.exports.drain(..).filter_map(|functor| machine.find_predicate(module.name, functor)) {
                self.predicates[pred].is_exported = false;
            }
        }
    }

    pub fn export(&mut self, machine: &mut Machine, module: Atom, functor: Functor) -> Result<()> {
        let pred = machine.predicate(module, functor)?;
        if !std::mem::replace(&mut self[pred].is_exported, true) {
            self.module(machine, module).exports.push(functor);
        }
        Ok(())
    }

    /// Makes `pred` stand for `from`, unless it is defined already. Says whether it now does.
    pub fn import(&mut self, machine: &mut Machine, pred: PredId, from: PredId) -> Result<bool> {
        if let (atom::LIBRARY, functor) = machine.key(from) {
            self.fetch_from_library(machine, functor)?;
        }
        match self[pred].kind {
            _ if self.home(pred) == self.home(from) => Ok(true),
            Kind::Undefined => {
                self.set_kind(machine, pred, Kind::Imported(from));
                Ok(true)
            }
            Kind::Imported(_) => {
                let (module, functor) = machine.key(from);
                Err(Error::permission("import", "procedure", indicator(&mut machine.heap, module, functor)?))
            }
            _ => Ok(false),
        }
    }
}

/// Whether `module` holds the compiled clauses of an object program, which are no part of the program itself.
pub fn is_object_unit(machine: &Machine, module: Atom) -> bool {
    ["$object ", "$unit "].iter().any(|prefix| machine.atoms.text(module).starts_with(prefix))
}

/// The error for an attempt to change a static or built-in predicate.
#[cold]
pub fn static_procedure(machine: &mut Machine, module: Atom, functor: Functor) -> Error {
    let module =
        if is_standard(machine.atoms.text(functor.name), functor.arity as usize) { atom::USER } else { module };
    indicator(&mut machine.heap, module, functor)
        .map_or_else(|error| error, |culprit| Error::permission("modify", "static_procedure", culprit))
}
