//! The memory limit, and the trap: the one place where a running machine stops to look after itself.
//!
//! The stacks and what is held outside them share one limit. Each stack has a mark, and when one passes its mark the
//! free memory is shared out again.

use std::time::Duration;

use super::dispatch::Flow;
use super::frames::Choice;
use super::pc::Pc;
use super::{Exit, Machine};
use crate::code::REGISTERS;
use crate::term::error::{Error, Result};
use crate::term::stack::{Stack, WORD};
use crate::term::{Cell, Compound, Heap};

const SMALLEST_LIMIT: usize = 1 << 20;
/// The least that the heap grows by between two collections.
const WINDOW: usize = 1 << 20;
/// The least that a stack's mark is above its top.
const ALLOWANCE: usize = 64 << 10;
/// Pages are given back to the system when this much has fallen out of use.
const WORTH_RELEASING: usize = 16 << 20;

/// What the machine has used so far.
#[derive(Clone, Copy, Default, Debug)]
pub struct Statistics {
    pub heap_bytes: usize,
    pub trail_bytes: usize,
    pub environment_bytes: usize,
    pub choicepoint_bytes: usize,
    /// Memory outside the stacks: clauses, code, atoms, collected answers.
    pub other_bytes: usize,
    pub collections: u64,
    pub collected_bytes: u64,
    pub collection_time: Duration,
}

#[derive(Default)]
pub(super) struct Budget {
    limit: usize,
    pub environment_limit: usize,
    pub choice_limit: usize,
    /// The top of the heap at which to collect.
    collect_at: usize,
    /// The size of the old cells at which to collect those too.
    old_limit: usize,
    /// The size of the atom table at which to collect atoms.
    pub atom_mark: usize,
    charged: usize,
    charge_mark: usize,
    /// The highest that the heap's top has been seen since its pages were last given back.
    heap_touched: usize,
    collects_always: bool,
    /// Free cells below the heap tops of all choicepoints, for values that outlast backtracking.
    pub lasting: std::ops::Range<usize>,
    /// The number of registers in use at the last trap.
    pub live_registers: usize,
    pub totals: Statistics,
}

impl Budget {
    pub fn new(limit: usize) -> Budget {
        Budget { limit, atom_mark: 1 << 20, ..Budget::default() }
    }
}

/// The limit that the address space allows, the heap, and the registers, environments and choicepoints.
pub(super) fn reserve(mut limit: usize) -> std::io::Result<(usize, Heap, [Stack; 3])> {
    limit = limit.clamp(SMALLEST_LIMIT, 1 << 44);
    loop {
        let attempt = || {
            let stack = || Stack::reserve(limit + ALLOWANCE);
            let stacks = (Heap::new(limit)?, [Stack::reserve((REGISTERS + 16) * WORD)?, stack()?, stack()?]);
            // What is held outside the stacks needs address space too, and a growing table needs it twice.
            Stack::reserve(2 * limit).map(|_| stacks)
        };
        match attempt() {
            Ok((heap, stacks)) => return Ok((limit, heap, stacks)),
            Err(error) if limit < 2 * SMALLEST_LIMIT => return Err(error),
            Err(_) => limit = limit / 4 * 3,
        }
    }
}

impl Machine {
    pub fn memory_limit(&self) -> usize {
        self.budget.limit
    }

    pub fn statistics(&self) -> Statistics {
        Statistics {
            heap_bytes: self.heap.cells.used(),
            trail_bytes: self.heap.trail.used(),
            environment_bytes: self.environment_top() - self.environments.base(),
            choicepoint_bytes: self.b - self.choices.base(),
            other_bytes: self.budget.charged + self.atoms.bytes() + self.units.bytes + self.predicates.bytes(),
            ..self.budget.totals
        }
    }

    /// The bytes in use in the four stacks.
    pub(super) fn stack_bytes(&self) -> usize {
        let used = self.statistics();
        used.heap_bytes + used.trail_bytes + used.environment_bytes + used.choicepoint_bytes
    }

    fn free_bytes(&self) -> usize {
        self.budget.limit.saturating_sub(self.stack_bytes() + self.statistics().other_bytes)
    }

    /// Sets new marks, which leave at least `needed` bytes to each stack.
    #[cold]
    pub(super) fn share_out_memory(&mut self, needed: usize) -> Result<()> {
        if self.profiler.is_on() {
            self.note_peaks();
        }
        let (used, free) = (self.statistics(), self.free_bytes());
        let allowance = |used: usize| (used / 4).max(ALLOWANCE).min(free / 16).max(needed.min(free));
        let environment_limit = self.environment_top() + allowance(used.environment_bytes);
        let choice_limit = self.b + allowance(used.choicepoint_bytes);
        let budget = &mut self.budget;
        for (stack, mark, new) in [
            (&mut self.environments, &mut budget.environment_limit, environment_limit),
            (&mut self.choices, &mut budget.choice_limit, choice_limit),
        ] {
            if std::mem::replace(mark, new) > new + WORTH_RELEASING.max(budget.limit / 8) {
                stack.release_from(new);
            }
        }
        budget.charge_mark = budget.charged + (free / 16).min(WINDOW.max(budget.charged / 4));
        self.heap.ceiling = self.heap.cells.top + free;
        // Garbage must not use up the memory that the other stacks could have had.
        budget.collect_at = budget.collect_at.min(self.heap.cells.top + free / 2);
        if free < used.heap_bytes / 4 && needed > 0 {
            (budget.collect_at, budget.old_limit) = (0, 0);
        }
        self.signals.set_limit(if budget.collects_always { 0 } else { budget.collect_at });
        if free <= needed + budget.limit / 64 { Err(Error::memory()) } else { Ok(()) }
    }

    /// Takes note that the stacks may have shrunk.
    pub(super) fn reconsider_memory(&mut self) {
        let top = self.heap.cells.top;
        if self.heap.room() < self.budget.limit / 2 || self.budget.collect_at > top + WORTH_RELEASING {
            self.schedule_collection();
        }
    }

    /// Decides when to collect next, so that the work of collecting stays in proportion to that of allocating.
    pub(super) fn schedule_collection(&mut self) {
        let (heap, others) = (self.heap.cells.used(), self.stack_bytes() - self.heap.cells.used());
        // A large heap is likely to be updated by copying paths, and more of those die in a longer wait.
        let window = (heap / 2).clamp(WINDOW, 16 * WINDOW).max(others);
        let reach = std::mem::replace(&mut self.budget.collect_at, self.heap.cells.top + window);
        self.budget.heap_touched = self.budget.heap_touched.max(reach);
        if self.budget.heap_touched > self.budget.collect_at + WORTH_RELEASING.max(self.budget.limit / 8) {
            self.budget.heap_touched = self.budget.collect_at;
            self.heap.cells.release_from(self.budget.collect_at);
            self.heap.trail.release_from(self.heap.trail.top);
        }
        // Whatever needs the memory that is missing raises the error.
        let _ = self.share_out_memory(0);
    }

    /// Does what made a call or a return trap. The code at `then` reads `live` registers, and has no environment.
    #[cold]
    pub(super) fn trap(&mut self, live: usize, then: Pc) -> Result<Flow> {
        self.sample_trap(None);
        if let Some(signal) = self.signals.take() {
            return Ok(self.stop(Exit::Signal(signal), then));
        }
        self.budget.live_registers = live;
        let collects_atoms = self.atoms.bytes() > self.budget.atom_mark || self.names.variables.is_crowded();
        if self.heap.cells.top >= self.budget.collect_at || self.budget.collects_always || collects_atoms {
            let is_tight = |m: &Machine| m.free_bytes() < (m.stack_bytes() / 8).max(m.budget.limit / 64);
            let old_bytes = self.heap.old - self.heap.cells.base();
            let is_due = old_bytes >= self.budget.old_limit
                || (self.budget.collects_always && self.budget.totals.collections.is_multiple_of(4));
            self.collect_young_or_all(is_due || collects_atoms || is_tight(self));
            // With less room than this, the time would all go on collecting.
            if is_tight(self) && !collects_atoms {
                return Err(Error::memory());
            }
        }
        self.reclaim_code(then);
        self.signals.set_limit(if self.budget.collects_always { 0 } else { self.budget.collect_at });
        Ok(if collects_atoms { self.stop(Exit::CollectAtoms, then) } else { Flow::Goto(then) })
    }

    fn collect_young_or_all(&mut self, is_all: bool) {
        if is_all {
            self.heap.old = self.heap.cells.base();
        }
        if self.profiler.is_on() {
            self.collect_profiled()
        } else {
            self.collect()
        }
        if is_all {
            let live = self.heap.cells.used();
            self.budget.old_limit = live + live.max(WINDOW).min(self.free_bytes() / 2);
        }
        self.schedule_collection();
    }

    /// Asks for a collection at the next call.
    pub fn request_collection(&mut self) {
        (self.budget.collect_at, self.budget.old_limit) = (0, 0);
        self.signals.set_limit(0);
    }

    /// Asks for [`Exit::CollectAtoms`] at the next call.
    pub fn request_atom_collection(&mut self) {
        self.budget.atom_mark = 0;
    }

    /// Makes every call and return collect, to test the collector.
    pub fn collect_always(&mut self, is_on: bool) {
        self.budget.collects_always = is_on;
        self.signals.set_limit(0);
    }

    /// Counts memory held outside the stacks against the memory limit, unless that would pass it.
    #[inline]
    pub fn charge(&mut self, bytes: usize) -> Result<()> {
        self.charge_anyway(bytes).inspect_err(|_| {
            self.release(bytes);
            self.schedule_collection();
        })
    }

    /// Like [`Machine::charge`], for memory that is in use already.
    #[inline]
    pub(super) fn charge_anyway(&mut self, bytes: usize) -> Result<()> {
        self.budget.charged = self.budget.charged.wrapping_add(bytes);
        if self.budget.charged > self.budget.charge_mark { self.share_out_memory(WORD) } else { Ok(()) }
    }

    /// Gives back what [`Machine::charge`] counted.
    #[inline]
    pub fn release(&mut self, bytes: usize) {
        self.budget.charged = self.budget.charged.saturating_sub(bytes);
        if self.budget.charged + WORTH_RELEASING.min(self.budget.limit / 8) < self.budget.charge_mark {
            let _ = self.share_out_memory(0);
        }
    }

    /// Sets a global to a copy of `value`, which backtracking leaves in place.
    pub fn set_global_for_good(&mut self, number: usize, value: Cell) -> Result<()> {
        self.heap.globals[number] = self.lasting_copy(value)?;
        Ok(())
    }

    /// Replaces an argument by a copy of `value`, which backtracking leaves in place.
    pub fn set_arg_for_good(&mut self, compound: Compound, index: usize, value: Cell) -> Result<()> {
        assert!(index < compound.arity);
        let copy = self.lasting_copy(value)?;
        self.heap.cells.set(compound.arguments + index * WORD, copy);
        Ok(())
    }

    /// A copy of `value` that is older than every choicepoint.
    fn lasting_copy(&mut self, value: Cell) -> Result<Cell> {
        let value = self.heap.deref(value);
        if value.is_immediate() {
            return Ok(value);
        }
        let record = self.heap.capture(&[value], true)?;
        let words = record.cells().len();
        if self.budget.lasting.len() < words * WORD {
            // Room for more than this value pays for the walk over the choicepoints.
            let choicepoints: Vec<_> = self.choicepoints().collect();
            let start = self.heap.allocate(words + 256 + 2 * choicepoints.len())?;
            self.budget.lasting = start..self.heap.cells.top;
            choicepoints.into_iter().for_each(|b| self.set_choice(b, Choice::Heap, self.heap.cells.top));
            // No cell is young now, so the untrailed pointers to this room need no remembering.
            (self.heap.boundary, self.heap.old) = (self.heap.cells.top, self.heap.cells.top);
        }
        let start = self.budget.lasting.start;
        self.budget.lasting.start += words * WORD;
        Ok(self.heap.paste_at(start, record.cells()).get(&self.heap, 0))
    }
}
