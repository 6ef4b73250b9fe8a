//! Reflective predicates: entering and leaving their definitions.
//!
//! The state that a definition can replace is two heap globals, so backtracking and exceptions restore it: the version
//! of the program, and the names that have been rebound. The stored clauses follow the version; whenever that changes,
//! the machine stops for the runtime to bring them in line before anything can look at them.

use super::dispatch::Flow;
use super::frames::slot_address;
use super::interrupts::Hook;
use super::{Definition, Exit, Lazy, Machine, PredId};
use crate::term::error::Result;
use crate::term::{Cell, NEWEST_VERSION, VERSIONS};

/// The slots of the environment of a reflective call: the predicate, then the program and the substitution.
pub(super) const SLOTS: usize = 7;
const PROGRAM: u32 = 1;
const SUBSTITUTION: u32 = 4;
/// How much of a last call's arguments is searched for the variables of the call that it ends.
const SEARCHED: usize = 64;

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
    #[inline]
    pub fn versions(&self) -> Cell {
        self.heap.global(VERSIONS)
    }

    /// Puts other versions in force until backtracking.
    #[inline(always)]
    pub fn set_versions(&mut self, versions: Cell) -> Result<()> {
        if versions != self.versions() {
            self.heap.set_global(VERSIONS, versions)?;
            self.heap.has_switched = true;
        }
        Ok(())
    }

    /// The number that [`Machine::set_newest_version`] gave last, of those that backtracking has not taken back, or 0.
    #[inline]
    pub fn newest_version(&self) -> u64 {
        self.heap.global(NEWEST_VERSION).as_int().unwrap_or(0) as u64
    }

    #[inline(always)]
    pub fn set_newest_version(&mut self, serial: u64) -> Result<()> {
        self.heap.set_global(NEWEST_VERSION, Cell::int(serial as i64))
    }

    /// Whether a [handle](Cell::handle) has been copied off the heap since this was last asked.
    #[inline]
    pub fn take_copied_handle(&mut self) -> bool {
        std::mem::take(&mut self.heap.has_copied_handle)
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
        if self.cp == self.stubs.leave_reflective {
            self.drop_idle_exit(arguments);
        }
        let (versions, rebindings) = (self.versions(), self.names.variables.rebindings(&self.heap));
        let program = Lazy::Program { naming, versions, module, skipped: 0 }.build(&mut self.heap)?;
        let substitution = Lazy::Substitution { naming, rebindings, edits: Cell::NIL }.build(&mut self.heap)?;
        let (new_program, new_substitution) = (self.heap.new_var()?, self.heap.new_var()?);
        self.push_frame(SLOTS)?;
        let number = Cell::int(declared.as_u32().into());
        // Slots run downwards.
        let slots = [new_substitution, substitution, rebindings, new_program, program, versions, number];
        self.environments.slice_mut(slot_address(self.e, SLOTS as u32 - 1), SLOTS).copy_from_slice(&slots);
        self.cp = self.stubs.leave_reflective;
        self.continue_with_predicate(target, &[arguments, program, new_program, substitution, new_substitution]);
        Ok(Flow::Goto(self.pc))
    }

    /// What becomes of the program or the substitution, which starts at `first` among the slots of a reflective call.
    #[inline(always)]
    fn effect(&self, first: u32, slot: impl Fn(u32) -> Cell) -> Effect {
        let new = self.heap.deref(slot(first + 2));
        if new == self.heap.deref(slot(first + 1)) {
            return Effect::Set(self.heap.deref(slot(first)));
        }
        let own_module = || slot(0).as_int().map(|number| self.key(PredId::from_u32(number as u32)).0);
        match Lazy::of(&self.heap, new) {
            Some(Lazy::Program { versions, module, skipped: 0, .. })
                if first == PROGRAM && own_module() == Some(module) =>
            {
                Effect::Set(versions)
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
    #[inline(never)]
    fn drop_idle_exit(&mut self, arguments: Cell) {
        if self.links(self.e).1 != self.stubs.leave_reflective {
            return;
        }
        let (inner, outer) = (self.e, self.links(self.e).0);
        let effect = |e, first| self.effect(first, |slot| self.slot(e, slot));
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
        let slots = self.x.slice(self.x.base(), SLOTS);
        let slot = |slot: u32| slots[slot as usize];
        let (program, substitution) = (self.effect(PROGRAM, slot), self.effect(SUBSTITUTION, slot));
        if matches!(program, Effect::Unknown) || matches!(substitution, Effect::Unknown) {
            let slots: [Cell; SLOTS] = std::array::from_fn(|index| self.argument(index));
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
}
