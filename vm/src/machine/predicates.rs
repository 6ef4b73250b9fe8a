//! The table of predicates, and what a call of each does.
//!
//! Linked code holds the address of a predicate and jumps to its `entry`, so a predicate never moves or goes away, and
//! a new definition takes effect at the next call.

use std::ops::{Index, IndexMut};

use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::clauses::Store;
use super::link::{Owner, encode};
use super::pc::Pc;
use super::{Clause, Machine};
use crate::code::{Bytecode, Fault, Op};
use crate::term::error::{Error, Result};
use crate::term::stack::WORD;
use crate::term::{Atom, Functor};

pub const MAX_PREDICATE_ARITY: usize = 4095;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PredId(u32);
entity_impl!(PredId, "predicate");

/// What a call of a predicate does.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Definition {
    /// It stops the machine, for the runtime to find out.
    Unresolved,
    /// It stops the machine, for the runtime to run its built-in with this number.
    Builtin(u32),
    /// It runs the clauses that this predicate has stored at that moment.
    Clauses(PredId),
    /// It calls another predicate.
    Alias(PredId),
    /// It calls another, after adding its own module to each of the `arguments` whose bit is set.
    Qualified { target: PredId, arguments: u64 },
    /// It calls `target`, of five arguments, as the definition of the `declared` reflective predicate.
    Reflective { declared: PredId, target: PredId, naming: u16 },
    /// It runs the code from [`Machine::install`].
    Compiled,
}

pub(super) struct Predicate {
    pub entry: Pc,
    pub id: PredId,
    pub module: Atom,
    pub functor: Functor,
    pub definition: Definition,
    /// The one instruction that is the entry unless the predicate is compiled or an alias.
    stub: [u64; Op::Resolve.size() / WORD],
    aliases: SmallVec<[PredId; 4]>,
    pub store: Store,
}

#[derive(Default)]
pub(super) struct Predicates {
    all: PrimaryMap<PredId, Box<Predicate>>,
    by_key: FxHashMap<(Atom, Functor), PredId>,
}

impl Predicates {
    pub fn bytes(&self) -> usize {
        self.all.len() * (size_of::<Predicate>() + 8 * WORD)
    }
}

impl Index<PredId> for Predicates {
    type Output = Predicate;

    #[inline(always)]
    fn index(&self, id: PredId) -> &Predicate {
        &self.all[id]
    }
}

impl IndexMut<PredId> for Predicates {
    #[inline(always)]
    fn index_mut(&mut self, id: PredId) -> &mut Predicate {
        &mut self.all[id]
    }
}

impl Predicate {
    fn write_stub(&mut self, op: Op, index: u32) -> Pc {
        let operands = [self.functor.arity.into(), index.into(), std::ptr::from_mut(self).expose_provenance() as u64];
        self.stub.fill(0);
        encode(&mut self.stub, op, 0, operands.into_iter());
        Pc(self.stub.as_ptr().expose_provenance())
    }
}

impl Machine {
    /// The predicate with this module and functor, which is made if it is new.
    #[inline]
    pub fn predicate(&mut self, module: Atom, functor: Functor) -> Result<PredId> {
        match self.find_predicate(module, functor) {
            Some(id) => Ok(id),
            None if functor.arity as usize > MAX_PREDICATE_ARITY => Err(Error::representation("max_procedure_arity")),
            None => Ok(self.add_predicate(module, functor)),
        }
    }

    pub(super) fn add_predicate(&mut self, module: Atom, functor: Functor) -> PredId {
        let Predicates { all, by_key } = &mut self.predicates;
        *by_key.entry((module, functor)).or_insert_with(|| {
            self.atoms.pin(module);
            self.atoms.pin(functor.name);
            let (entry, stub, aliases, store) = Default::default();
            let (id, definition) = (all.next_key(), Definition::Unresolved);
            all.push(Box::new(Predicate { entry, id, module, functor, definition, stub, aliases, store }));
            all[id].entry = all[id].write_stub(Op::Resolve, 0);
            id
        })
    }

    #[inline]
    pub fn find_predicate(&self, module: Atom, functor: Functor) -> Option<PredId> {
        self.predicates.by_key.get(&(module, functor)).copied()
    }

    #[inline]
    pub fn key(&self, id: PredId) -> (Atom, Functor) {
        (self.predicates[id].module, self.predicates[id].functor)
    }

    /// Every predicate, in the order in which they were first mentioned.
    pub fn predicates(&self) -> impl Iterator<Item = PredId> + use<> {
        self.predicates.all.keys()
    }

    pub fn definition(&self, id: PredId) -> Definition {
        self.predicates[id].definition
    }

    /// Changes what calls of a predicate do. Aliases must form no cycle.
    pub fn define(&mut self, id: PredId, definition: Definition) {
        let entry = match definition {
            Definition::Unresolved => self.predicates[id].write_stub(Op::Resolve, 0),
            Definition::Builtin(index) => self.predicates[id].write_stub(Op::Builtin, index),
            Definition::Clauses(store) => self.predicates[id].write_stub(Op::Lookup, store.as_u32()),
            Definition::Qualified { .. } => self.predicates[id].write_stub(Op::Qualify, 0),
            Definition::Reflective { .. } => self.predicates[id].write_stub(Op::EnterReflective, 0),
            Definition::Alias(target) => {
                self.predicates[target].aliases.push(id);
                self.predicates[target].entry
            }
            Definition::Compiled => unreachable!("compiled code is installed"),
        };
        self.replace_definition(id, definition, entry);
    }

    /// Makes calls of `target` run `bytecode`, which was compiled from the clauses of `store`.
    pub fn install(&mut self, store: PredId, target: PredId, bytecode: &Bytecode) -> std::result::Result<(), Fault> {
        let clauses = self.clauses(store).map(Clause::id).collect();
        let owner = Owner { predicate: Some(store), clauses, is_searched: false };
        let entry = self.link(bytecode, owner)?;
        self.replace_definition(target, Definition::Compiled, entry);
        Ok(())
    }

    fn replace_definition(&mut self, id: PredId, definition: Definition, entry: Pc) {
        match std::mem::replace(&mut self.predicates[id].definition, definition) {
            Definition::Compiled => self.retire(self.predicates[id].entry),
            Definition::Alias(target) => {
                let aliases = &mut self.predicates[target].aliases;
                aliases.iter().rposition(|&alias| alias == id).map(|position| aliases.swap_remove(position));
            }
            _ => {}
        }
        let mut pending: SmallVec<[PredId; 8]> = smallvec![id];
        while let Some(id) = pending.pop() {
            let predicate = &mut self.predicates[id];
            if std::mem::replace(&mut predicate.entry, entry) != entry {
                pending.extend_from_slice(&predicate.aliases);
            }
        }
    }

    /// The predicate whose stored clauses define `id`.
    pub(super) fn store_of(&self, mut id: PredId) -> PredId {
        loop {
            match self.definition(id) {
                Definition::Alias(target) | Definition::Qualified { target, .. } => id = target,
                Definition::Clauses(store) => return store,
                Definition::Compiled => {
                    let unit = self.units.by_address.get(&self.predicates[id].entry);
                    return unit.and_then(|unit| unit.owner.predicate).unwrap_or(id);
                }
                Definition::Unresolved | Definition::Builtin(_) | Definition::Reflective { .. } => return id,
            }
        }
    }
}
