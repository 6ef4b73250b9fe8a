//! Giving the machine a definition for a predicate that is called for the first time since it last changed.

use tain_compiler::MAX_COMPILED_CLAUSES;
use tain_vm::code::Bytecode;
use tain_vm::{Atom, Definition, Functor, Machine, PredId, Result, atom};

use super::Program;
use super::predicate::{DEFINITION_ARITY, Kind};
use super::wrappers::{layer, layer_of};
use crate::link;

/// The definition of a predicate that fails.
pub fn no_clauses(machine: &mut Machine, pred: PredId) -> Result<Definition> {
    // Layer 0 never stores a clause.
    layer(machine, pred, 0).map(Definition::Clauses)
}

impl Program {
    /// Gives `pred` its definition, and says whether there is one.
    pub fn define(&mut self, machine: &mut Machine, pred: PredId) -> Result<bool> {
        let (module, functor) = machine.key(pred);
        let definition = match layer_of(machine, pred).filter(|_| self[pred].kind == Kind::Undefined) {
            Some((entry, 0)) => return self.define_bare(machine, entry, pred).map(|()| true),
            Some((entry, number)) => Definition::Alias(layer(machine, entry, number - 1)?),
            None if self.real_module(module) != module => {
                Definition::Alias(machine.predicate(self.real_module(module), functor)?)
            }
            None => return self.define_by_lookup(machine, pred, module, functor),
        };
        machine.define(pred, definition);
        Ok(true)
    }

    fn define_by_lookup(
        &mut self,
        machine: &mut Machine,
        pred: PredId,
        module: Atom,
        functor: Functor,
    ) -> Result<bool> {
        let is_switching = self.note_resolved(machine, pred);
        let Some(store) = self.find(machine, module, functor)? else { return Ok(false) };
        let (stored_in, functor) = machine.key(store);
        let home = machine.predicate(self.real_module(stored_in), functor)?;
        if home != pred {
            self.note_dependent(machine, pred);
        }
        let known = &self[home];
        let definition = match known.kind {
            Kind::Builtin(index) => Definition::Builtin(index),
            _ if known.is_qualifying() => {
                let bits = known.meta.iter().flatten().zip(0..u64::BITS);
                let arguments = bits.map(|(argument, bit)| u64::from(argument.is_qualified()) << bit).sum();
                Definition::Qualified { target: layer(machine, store, known.top_layer)?, arguments }
            }
            _ if home != pred => Definition::Alias(home),
            _ if store != home => self.stored_definition(machine, store)?,
            _ if known.top_layer > 0 => Definition::Alias(layer(machine, home, known.top_layer)?),
            // The code stays with layer 0 while the module is replaced.
            Kind::Static if is_switching => Definition::Alias(layer(machine, home, 0)?),
            _ => return self.define_by_clauses(machine, pred, pred).map(|()| true),
        };
        machine.define(pred, definition);
        Ok(true)
    }

    /// Notes that the definition of `pred` holds only until a module is next replaced, and says whether one ever was.
    fn note_resolved(&mut self, machine: &Machine, pred: PredId) -> bool {
        let resolved = self.replacements.resolved.as_mut().filter(|_| machine.key(pred).0 != atom::LIBRARY);
        resolved.map(|resolved| resolved.insert(pred)).is_some()
    }

    /// Defines `bare`, which is layer 0 of `entry`.
    fn define_bare(&mut self, machine: &mut Machine, entry: PredId, bare: PredId) -> Result<()> {
        self[entry].bare_layer = Some(bare);
        if self[entry].top_layer == 0 || !self.note_resolved(machine, bare) {
            return self.define_by_clauses(machine, entry, bare);
        }
        // Wrappers stay round whichever clauses are in force.
        let definition = match self.store_in_force(machine, entry) {
            Some(store) => self.stored_definition(machine, store)?,
            None => Definition::Clauses(bare),
        };
        machine.define(bare, definition);
        Ok(())
    }

    /// Makes `target` run the clauses of `store`.
    fn define_by_clauses(&mut self, machine: &mut Machine, store: PredId, target: PredId) -> Result<()> {
        if let Some(naming) = self[store].reflective {
            let (module, functor) = machine.key(store);
            let definition = machine.predicate(module, Functor::new(functor.name, DEFINITION_ARITY))?;
            machine.define(target, Definition::Reflective { declared: store, target: definition, naming });
            return Ok(());
        }
        if !self.is_compiled_whole(machine, store) || self.builds_proofs(machine, store) {
            let definition = self.stored_definition(machine, store)?;
            machine.define(target, definition);
            return Ok(());
        }
        self[store].is_compiled = true;
        let code = self.static_code(machine, store);
        machine.install(store, target, &code).map_err(link::refused)
    }

    /// Whether the clauses of `store` become one piece of code, instead of being looked up one by one.
    pub fn is_compiled_whole(&self, machine: &Machine, store: PredId) -> bool {
        let known = &self[store];
        known.kind == Kind::Static
            && !(known.is_versioned || known.is_growing)
            && known.reflective.is_none()
            && machine.clause_count(store) <= MAX_COMPILED_CLAUSES
    }

    /// The code for all the clauses of `store`, from its image if that has it.
    pub fn static_code(&mut self, machine: &mut Machine, store: PredId) -> Bytecode {
        self.saved_code(machine, store).unwrap_or_else(|| link::compile(machine, store))
    }
}
