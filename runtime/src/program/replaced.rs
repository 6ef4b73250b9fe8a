//! Modules whose clauses a reflective predicate has replaced altogether, by a program that was built by hand.
//!
//! Such a program keeps its clauses in a *stand-in*: a module that only stores. Each goal in a stand-in is an alias of
//! the same goal in the real module, and that one runs whichever clauses are in force. So a switch costs one step for
//! each predicate that was called since the last, however large the two programs are.

use rustc_hash::{FxHashMap, FxHashSet};
use tain_vm::{Atom, Definition, Functor, Machine, PredId, Result, atom};

use super::Program;
use super::predicate::{Kind, Predicate};

#[derive(Default)]
pub(super) struct Replacements {
    /// The stand-in of each module that is replaced now.
    pub in_force: FxHashMap<Atom, Atom>,
    /// For each stand-in, its real module and the predicates that it stores.
    pub stand_ins: FxHashMap<Atom, (Atom, Vec<PredId>)>,
    free: FxHashMap<Atom, Vec<Atom>>,
    /// The predicates that have been given a definition since the last switch, if there has been one.
    pub resolved: Option<FxHashSet<PredId>>,
    /// The predicates that only some versions define, and that hide another one in those.
    hiding: FxHashSet<PredId>,
}

impl Program {
    /// An empty stand-in for `module`.
    pub fn new_stand_in(&mut self, machine: &mut Machine, module: Atom) -> Atom {
        let Replacements { stand_ins, free, .. } = &mut self.replacements;
        free.get_mut(&module).and_then(Vec::pop).unwrap_or_else(|| {
            let name = machine.atoms.intern(&format!("$program {}", stand_ins.len() + 1));
            stand_ins.insert(name, (module, Vec::new()));
            name
        })
    }

    /// Empties a stand-in that no version uses, for another program to have.
    pub fn free_stand_in(&mut self, machine: &mut Machine, stand_in: Atom) {
        let Some((module, stores)) = self.replacements.stand_ins.get_mut(&stand_in) else { return };
        self.replacements.free.entry(*module).or_default().push(stand_in);
        for store in std::mem::take(stores) {
            self.erase_clauses(machine, store);
            self[store] = Predicate::default();
        }
    }

    /// The predicates that a stand-in stores.
    pub fn stores_of(&self, stand_in: Atom) -> &[PredId] {
        self.replacements.stand_ins.get(&stand_in).map_or(&[], |(_, stores)| stores)
    }

    /// The stand-in that holds the clauses of `module` now, if that is replaced.
    #[inline]
    pub fn stand_in(&self, module: Atom) -> Option<Atom> {
        let in_force = &self.replacements.in_force;
        if in_force.is_empty() { None } else { in_force.get(&module).copied() }
    }

    /// The module in which the clauses that `module` stores run: itself, unless it is a stand-in.
    #[inline]
    pub fn real_module(&self, module: Atom) -> Atom {
        self.replacements.stand_ins.get(&module).map_or(module, |&(real, _)| real)
    }

    /// The predicate of `stand_in` that stores the clauses for `functor`, made if it is new.
    pub fn store_in(&mut self, machine: &mut Machine, stand_in: Atom, functor: Functor) -> Result<PredId> {
        let (real, store) =
            (self.own(machine, self.real_module(stand_in), functor)?, machine.predicate(stand_in, functor)?);
        if std::mem::replace(&mut self[store].kind, Kind::Dynamic) == Kind::Undefined {
            self.replacements.stand_ins.entry(stand_in).and_modify(|(_, stores)| stores.push(store));
            if self.stand_in(machine.key(real).0) == Some(stand_in) {
                self.forget_resolved(machine);
            }
        }
        Ok(store)
    }

    /// Makes `module` run the clauses of `stand_in`, or else its own.
    pub fn replace(&mut self, machine: &mut Machine, module: Atom, stand_in: Option<Atom>) {
        match stand_in {
            Some(stand_in) => self.replacements.in_force.insert(module, stand_in),
            None => self.replacements.in_force.remove(&module),
        };
        self.forget_resolved(machine);
    }

    fn forget_resolved(&mut self, machine: &mut Machine) {
        let resolved = self.replacements.resolved.replace(FxHashSet::default());
        let all = || machine.predicates().filter(|&pred| machine.key(pred).0 != atom::LIBRARY).collect();
        resolved.unwrap_or_else(all).into_iter().for_each(|pred| machine.define(pred, Definition::Unresolved));
    }

    /// The predicate that stores the clauses of `pred` now, if there is one. Its own, unless its module is replaced.
    pub(super) fn store_in_force(&self, machine: &Machine, pred: PredId) -> Option<PredId> {
        let (module, functor) = machine.key(pred);
        let is_declared = || self[pred].reflective.is_some() || machine.atoms.text(functor.name).starts_with('$');
        let Some(stand_in) = self.stand_in(module).filter(|_| !is_declared()) else { return Some(pred) };
        machine.find_predicate(stand_in, functor).filter(|&store| self[store].kind != Kind::Undefined)
    }

    /// Takes note that a switch of versions has shown or hidden clauses of `pred`.
    #[inline]
    pub fn version_changed(&mut self, machine: &mut Machine, pred: PredId) {
        machine.mend_indexes(pred);
        if self[pred].kind != Kind::Dynamic || machine.clause_count(pred) == 0 {
            self.follow_version(machine, pred);
        }
    }

    /// Gives `pred` the kind that the version in force needs.
    fn follow_version(&mut self, machine: &mut Machine, pred: PredId) {
        let ((module, functor), is_empty) = (machine.key(pred), machine.clause_count(pred) == 0);
        let kind = self[pred].kind;
        match kind {
            Kind::Static if !self[pred].is_versioned => {
                self[pred].is_versioned = true;
                self.invalidate(machine, pred);
            }
            Kind::Undefined if !is_empty && self.real_module(module) == module => {
                if matches!(self.find(machine, module, functor), Ok(Some(_))) {
                    self.replacements.hiding.insert(pred);
                }
                self.set_kind(machine, pred, Kind::Dynamic);
            }
            Kind::Dynamic if is_empty && self.replacements.hiding.remove(&pred) => self.undefine(machine, pred),
            _ => {}
        }
    }
}
