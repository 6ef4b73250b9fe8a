//! Reflective predicates: entering and leaving their definitions, and the lazy values that they are handed.
//!
//! The state that a definition can replace is two heap globals, so backtracking and exceptions restore it: the version
//! of the program, and the names that have been rebound. The stored clauses follow the version; whenever that changes,
//! the machine stops for the runtime to bring them in line before anything can look at them.
//!
//! A lazy value is a variable with the attribute `'$lazy'`. Binding it wakes the library like any attribute does; an
//! instruction that inspects it stops the machine, and runs again once the runtime has bound it to its term.

use smallvec::{SmallVec, smallvec};

use super::dispatch::Flow;
use super::interrupts::Hook;
use super::{Definition, Exit, Machine, PredId};
use crate::term::error::{Error, Result};
use crate::term::{Atom, Cell, Heap, VERSIONS, atom};

/// The slots of the environment of a reflective call: the predicate, then the program and the substitution.
pub(super) const SLOTS: usize = 7;
const PROGRAM: u32 = 1;
const SUBSTITUTION: u32 = 4;
/// How much of a last call's arguments is searched for the variables of the call that it ends.
const SEARCHED: usize = 64;

/// What a lazy value stands for. `naming` is a [`Naming::code`](crate::names::Naming::code).
#[derive(Clone, Copy)]
pub enum Lazy {
    /// The names of the clauses that `module` has in these versions, less the first `skipped`.
    Program { naming: u16, versions: Cell, module: Atom, skipped: usize },
    /// The bindings of named variables, under these rebindings and a list of edits.
    Substitution { naming: u16, rebindings: Cell, edits: Cell },
}

impl Lazy {
    /// The value that the attribute `descriptor` stands for.
    #[inline(always)]
    pub fn described_by(heap: &Heap, descriptor: Cell) -> Option<Lazy> {
        if let Some([naming, rebindings, edits]) = heap.unpack(descriptor, atom::LAZY) {
            return Some(Lazy::Substitution { naming: naming.as_int()? as u16, rebindings, edits });
        }
        let [naming, versions, module, skipped] = heap.unpack(descriptor, atom::LAZY)?;
        let (naming, skipped) = (naming.as_int()? as u16, skipped.as_int()? as usize);
        Some(Lazy::Program { naming, versions, module: module.as_atom()?, skipped })
    }

    /// What `cell` stands for, if it is a lazy value that has not been looked at.
    #[inline(always)]
    pub fn of(heap: &Heap, cell: Cell) -> Option<Lazy> {
        let mut attributes = heap.attributes(cell)?;
        loop {
            let [key, value, more] = heap.unpack(attributes, atom::ATT)?;
            if key == atom::LAZY.into() {
                return Lazy::described_by(heap, value);
            }
            attributes = more;
        }
    }

    /// A new lazy value.
    #[inline(always)]
    pub fn build(self, heap: &mut Heap) -> Result<Cell> {
        let descriptor = match self {
            Lazy::Program { naming, versions, module, skipped } => {
                let parts = [Cell::int(naming.into()), versions, module.into(), Cell::int(skipped as i64)];
                heap.new_compound(atom::LAZY, &parts)?
            }
            Lazy::Substitution { naming, rebindings, edits } => {
                heap.new_compound(atom::LAZY, &[Cell::int(naming.into()), rebindings, edits])?
            }
        };
        let attributes = heap.new_compound(atom::ATT, &[atom::LAZY.into(), descriptor, Cell::NIL])?;
        heap.has_lazy_values = true;
        heap.new_attributed(attributes)
    }
}

/// What leaving a definition does to one half of the state.
#[derive(Clone, Copy)]
enum Effect {
    /// Nothing, as long as this variable stays unbound.
    Keep(Cell),
    Set(Cell),
    /// Only the library can tell.
    Unknown,
}

impl Machine {
    /// The versions of the program that are in force: a list that only the runtime understands.
    pub fn versions(&self) -> Cell {
        self.heap.global(VERSIONS)
    }

    /// Puts other versions in force until backtracking.
    pub fn set_versions(&mut self, versions: Cell) -> Result<()> {
        if versions != self.versions() {
            self.heap.set_global(VERSIONS, versions)?;
            self.heap.has_switched = true;
        }
        Ok(())
    }

    /// Whether the versions have changed since this was last asked.
    #[inline]
    pub fn take_switch(&mut self) -> bool {
        std::mem::take(&mut self.heap.has_switched)
    }

    /// Stops the machine, to repeat the running instruction once the clauses have followed the versions.
    #[cold]
    pub(super) fn stop_to_switch(&mut self) -> Flow {
        self.stop(Exit::Switch, self.pc)
    }

    /// Enters a predicate whose definition is [`Definition::Reflective`].
    pub(super) fn enter_reflective(&mut self, id: PredId) -> Result<Flow> {
        let Definition::Reflective { declared, target, naming } = self.definition(id) else {
            return Ok(Flow::Goto(self.predicates[id].entry));
        };
        let (module, functor) = self.key(id);
        let arguments = self.heap.new_list(self.x.slice(self.x.base(), functor.arity as usize))?;
        self.drop_idle_exit(arguments);
        let (versions, rebindings) = (self.versions(), self.names.variables.rebindings(&self.heap));
        let program = Lazy::Program { naming, versions, module, skipped: 0 }.build(&mut self.heap)?;
        let substitution = Lazy::Substitution { naming, rebindings, edits: Cell::NIL }.build(&mut self.heap)?;
        let (new_program, new_substitution) = (self.heap.new_var()?, self.heap.new_var()?);
        self.push_frame(SLOTS)?;
        let number = Cell::int(declared.as_u32().into());
        let slots = [number, versions, program, new_program, rebindings, substitution, new_substitution];
        slots.into_iter().zip(0..).for_each(|(cell, slot)| self.set_slot(slot, cell));
        self.cp = self.stubs.leave_reflective;
        self.continue_with_predicate(target, &[arguments, program, new_program, substitution, new_substitution]);
        Ok(Flow::Goto(self.pc))
    }

    /// What becomes of the state `old`, which the definition got as `given` and gives back as `new`.
    #[inline(always)]
    fn effect(&self, first: u32, [old, given, new]: [Cell; 3]) -> Effect {
        let new = self.heap.deref(new);
        if new == self.heap.deref(given) {
            return Effect::Set(self.heap.deref(old));
        }
        match Lazy::of(&self.heap, new) {
            Some(Lazy::Program { versions, module, skipped: 0, .. }) if first == PROGRAM => {
                match Lazy::of(&self.heap, given) {
                    Some(Lazy::Program { module: own, .. }) if own == module => Effect::Set(versions),
                    _ => Effect::Unknown,
                }
            }
            Some(Lazy::Substitution { rebindings, edits: Cell::NIL, .. }) if first == SUBSTITUTION => {
                Effect::Set(rebindings)
            }
            None if new.is_var() => Effect::Keep(new),
            _ => Effect::Unknown,
        }
    }

    /// Lets a reflective last call run in constant space: if the running definition is itself the last call of another,
    /// and leaving it will do nothing that leaving the other does not override, its environment goes.
    fn drop_idle_exit(&mut self, arguments: Cell) {
        let leave = self.stubs.leave_reflective;
        if self.cp != leave || self.links(self.e).1 != leave {
            return;
        }
        let (inner, outer) = (self.e, self.links(self.e).0);
        let effect = |e, first| self.effect(first, [0, 1, 2].map(|offset| self.slot(e, first + offset)));
        let is_idle = |first| match effect(inner, first) {
            Effect::Keep(var) => {
                let mut parts = self.heap.subterms(arguments);
                let is_hidden = parts.by_ref().take(SEARCHED).all(|part| part != var && !part.is_attributed());
                !var.is_attributed() && is_hidden && parts.next().is_none()
            }
            Effect::Set(_) => matches!(effect(outer, first), Effect::Set(_)),
            Effect::Unknown => false,
        };
        if is_idle(PROGRAM) && is_idle(SUBSTITUTION) {
            self.e = outer;
        }
    }

    /// Leaves a definition, with the slots of its environment in the registers.
    pub(super) fn leave_reflective(&mut self) -> Result<Flow> {
        let slots: [Cell; SLOTS] = std::array::from_fn(|index| self.argument(index));
        let effect = |first: u32| self.effect(first, [0, 1, 2].map(|offset| slots[first as usize + offset]));
        let (program, substitution) = (effect(PROGRAM), effect(SUBSTITUTION));
        if matches!(program, Effect::Unknown) || matches!(substitution, Effect::Unknown) {
            return Ok(Flow::Goto(self.call_hook(Hook::LeaveReflective, &slots)));
        }
        if let Effect::Set(rebindings) = substitution {
            self.names.variables.set_rebindings(&mut self.heap, rebindings)?;
        }
        if let Effect::Set(versions) = program {
            self.set_versions(versions)?;
        }
        let then = self.stubs.proceed;
        Ok(if self.heap.has_switched { self.stop(Exit::Switch, then) } else { Flow::Goto(then) })
    }

    /// Stops the machine if the dereferenced `term`, whose principal symbol is about to be inspected, is lazy.
    #[inline]
    pub(super) fn force_top(&mut self, term: Cell) -> Option<Flow> {
        Lazy::of(&self.heap, term).map(|_| self.stop(Exit::Force { term, is_whole: false }, self.pc))
    }

    /// Stops the machine if there is a lazy value anywhere in `term`.
    #[inline]
    pub(super) fn force_whole(&mut self, term: Cell) -> Option<Flow> {
        let is_lazy = |part: Cell| part.is_attributed() && Lazy::of(&self.heap, part).is_some();
        let has_lazy = self.heap.has_lazy_values && self.heap.subterms(term).any(is_lazy);
        has_lazy.then(|| self.stop(Exit::Force { term, is_whole: true }, self.pc))
    }

    /// Stops the machine if the first difference between two terms is at a lazy value.
    #[inline]
    pub(super) fn force_difference(&mut self, left: Cell, right: Cell) -> Option<Flow> {
        if !self.heap.has_lazy_values {
            return None;
        }
        let mut pending: SmallVec<[(Cell, Cell); 8]> = smallvec![(left, right)];
        for _ in 0..=self.heap.used() {
            let (heap, (left, right)) = (&self.heap, pending.pop()?);
            match (heap.as_compound(left), heap.as_compound(right)) {
                _ if left == right => {}
                (Some(a), Some(b)) if a.functor() == b.functor() => {
                    pending.extend(heap.args(a).zip(heap.args(b)).rev())
                }
                (None, None) if heap.identical(left, right) => {}
                _ => return self.force_top(left).or_else(|| self.force_top(right)),
            }
        }
        None
    }

    /// Raises an error that the runtime met after [`Exit::Force`].
    pub fn raise_from_force(&mut self, error: Error) {
        self.pc = self.raise_here(error);
    }
}
