//! Which predicate a name means in a module: its own or an import, else that of `user`, else the library's.

use tain_vm::{Atom, Definition, Functor, Machine, PredId, Result, atom};

use super::Program;
use super::predicate::Kind;
use super::standard::is_built_in_library;

impl Program {
    /// The defined predicate that a goal with this functor calls in `module`.
    pub fn find(&mut self, machine: &mut Machine, module: Atom, functor: Functor) -> Result<Option<PredId>> {
        if module != atom::LIBRARY {
            if let Some(own) = self.find_in(machine, module, functor) {
                return Ok(Some(own));
            }
            let means_library = self.find_module(module).is_none() && is_built_in_library(machine.atoms.text(module));
            if !means_library && let Some(inherited) = self.find_in(machine, atom::USER, functor) {
                return Ok(Some(inherited));
            }
        }
        self.fetch_from_library(machine, functor)?;
        let is_visible = |&pred: &PredId| module == atom::LIBRARY || self[pred].is_exported || !self[pred].is_library;
        Ok(self.find_in(machine, atom::LIBRARY, functor).filter(is_visible))
    }

    /// The predicate with this functor that `module` itself defines or imports.
    #[inline]
    pub fn find_in(&self, machine: &Machine, module: Atom, functor: Functor) -> Option<PredId> {
        let home = self.home(machine.find_predicate(module, functor)?);
        if !self.replacements.in_force.is_empty() && self[home].top_layer == 0 {
            return self.store_in_force(machine, home).filter(|&store| self[store].kind != Kind::Undefined);
        }
        (self[home].kind != Kind::Undefined).then_some(home)
    }

    /// Whether `module` itself defines or imports a predicate with this functor.
    pub fn is_defined(&self, machine: &Machine, module: Atom, functor: Functor) -> bool {
        self.find_in(machine, module, functor).is_some()
    }

    /// Notes that the definition about to be given to `pred` rests on a lookup.
    pub fn note_dependent(&mut self, machine: &Machine, pred: PredId) {
        let (module, functor) = machine.key(pred);
        let mut functors = vec![functor];
        for mut step in [module, atom::USER].into_iter().filter_map(|module| machine.find_predicate(module, functor)) {
            while let Kind::Imported(from) = self[step].kind {
                functors.push(machine.key(from).1);
                step = from;
            }
        }
        for functor in functors {
            let dependents = self.dependents.entry(functor).or_default();
            if !dependents.contains(&pred) {
                dependents.push(pred);
            }
        }
    }

    /// Makes the next call of `pred`, and of everything that may stand for it, look again for what to run.
    pub fn invalidate(&mut self, machine: &mut Machine, pred: PredId) {
        self[pred].is_compiled = false;
        machine.define(pred, Definition::Unresolved);
        if let Some(bare) = self[pred].bare_layer.take() {
            machine.define(bare, Definition::Unresolved);
        }
        for dependent in self.dependents.remove(&machine.key(pred).1).unwrap_or_default() {
            machine.define(dependent, Definition::Unresolved);
        }
    }
}
