//! The layout of environments and choicepoints, and the general paths that push and pop them.
//!
//! Both are known by the address of their end, and both keep their fixed words there. Below those an environment has
//! its slots, downwards; a choicepoint has the registers that it saved, upwards from the end of the one before it.

use super::Machine;
use super::pc::{FRAME_LINKS, Pc, slot_offset};
use crate::term::error::Result;
use crate::term::stack::WORD;
use crate::term::{Cell, tag};

#[derive(Clone, Copy)]
pub(super) enum Frame {
    Outer,
    Continuation,
}

#[derive(Clone, Copy)]
pub(super) enum Choice {
    Alternative,
    Previous,
    Environment,
    Continuation,
    Heap,
    Trail,
    /// The end of all the environments that this choicepoint and those before it protect.
    EnvironmentTop,
}

impl Frame {
    #[inline(always)]
    pub const fn at(self, e: usize) -> usize {
        e - (self as usize + 1) * WORD
    }
}

impl Choice {
    pub const WORDS: usize = 7;

    #[inline(always)]
    pub const fn at(self, b: usize) -> usize {
        b - (self as usize + 1) * WORD
    }
}

/// A choicepoint's address as a register holds it: with a tag that no term has, and that the collector passes over.
#[inline(always)]
pub(super) const fn level(b: usize) -> Cell {
    Cell::pointer(b, tag::HEADER)
}

#[inline(always)]
pub(super) const fn from_level(level: Cell) -> usize {
    (level.0 - tag::HEADER) as usize
}

pub(super) fn slot_address(e: usize, slot: u32) -> usize {
    e.wrapping_add_signed(slot_offset(slot) as isize)
}

impl Machine {
    /// Makes the choicepoint that is below all queries.
    pub(super) fn lay_foundation(&mut self) {
        (self.cp, self.b) = (self.stubs.answer, self.choices.base() + Choice::WORDS * WORD);
        self.fill_choice(self.stubs.exhausted, self.choices.base(), self.e);
    }

    #[inline(always)]
    pub(super) fn choice(&self, b: usize, field: Choice) -> usize {
        self.choices.get(field.at(b)).0 as usize
    }

    #[inline(always)]
    pub(super) fn set_choice(&mut self, b: usize, field: Choice, word: usize) {
        self.choices.set(field.at(b), Cell(word as u64));
    }

    #[inline(always)]
    pub(super) fn alternative_of(&self, b: usize) -> Pc {
        Pc(self.choice(b, Choice::Alternative))
    }

    /// Where backtracking goes. Goals that the failed branch has woken never run.
    #[inline(always)]
    pub(super) fn alternative(&mut self) -> Pc {
        self.heap.woken.clear();
        self.alternative_of(self.b)
    }

    /// The words that the choicepoint at `b` saved.
    #[inline(always)]
    pub(super) fn saved(&self, b: usize) -> &[Cell] {
        let start = self.choice(b, Choice::Previous);
        self.choices.slice(start, (b - start) / WORD - Choice::WORDS)
    }

    /// The choicepoints, newest first.
    pub(super) fn choicepoints(&self) -> impl Iterator<Item = usize> {
        let previous = |&b: &usize| Some(self.choice(b, Choice::Previous)).filter(|&b| b != self.choices.base());
        std::iter::successors(Some(self.b), previous)
    }

    #[inline(always)]
    pub(super) fn environment_top(&self) -> usize {
        self.e.max(self.choice(self.b, Choice::EnvironmentTop))
    }

    #[inline(always)]
    fn fill_choice(&mut self, alternative: Pc, previous: usize, environment_top: usize) {
        let (heap, trail) = (self.heap.cells.top, self.heap.trail.top);
        let words = [environment_top, trail, heap, self.cp.0, self.e, previous, alternative.0];
        let fields = self.choices.slice_mut(Choice::EnvironmentTop.at(self.b), Choice::WORDS);
        fields.copy_from_slice(&words.map(|word| Cell(word as u64)));
        self.heap.boundary = heap;
    }

    /// Makes a choicepoint that keeps the first `registers` and then `extra`. The running code has no environment.
    #[inline]
    pub(super) fn push_choice(&mut self, alternative: Pc, registers: usize, extra: &[Cell]) -> Result<()> {
        self.push_choice_of(alternative, registers, [extra])
    }

    /// The same, for words that come in several parts.
    #[inline(always)]
    pub(super) fn push_choice_of<const N: usize>(
        &mut self,
        alternative: Pc,
        registers: usize,
        extra: [&[Cell]; N],
    ) -> Result<()> {
        let count = registers + extra.iter().map(|part| part.len()).sum::<usize>();
        self.make_room_for_choice(count)?;
        let (previous, environment_top) = (self.b, self.environment_top());
        let mut at = previous;
        let mut save = |words: &[Cell]| {
            for &word in words {
                self.choices.set(at, word);
                at += WORD;
            }
        };
        save(self.x.slice(self.x.base(), registers));
        for part in extra {
            save(part);
        }
        self.b += (count + Choice::WORDS) * WORD;
        self.fill_choice(alternative, previous, environment_top);
        if self.profiler.is_on() {
            self.profile_choice();
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn make_room_for_choice(&mut self, saved: usize) -> Result<()> {
        let bytes = (saved + Choice::WORDS) * WORD;
        if self.b + bytes > self.budget.choice_limit { self.share_out_memory(bytes) } else { Ok(()) }
    }

    /// Makes the choicepoint at `b` the newest.
    #[inline(always)]
    pub(super) fn cut_to(&mut self, b: usize) {
        (self.b, self.heap.boundary) = (b, self.choice(b, Choice::Heap).max(self.heap.old));
    }

    #[inline(always)]
    pub(super) fn pop_choice(&mut self) {
        self.cut_to(self.choice(self.b, Choice::Previous));
    }

    /// Undoes the trail as far as the newest choicepoint. What is built above that from now on is young.
    #[inline(always)]
    pub(super) fn undo_to_choice(&mut self) {
        self.heap.untrail(self.choice(self.b, Choice::Trail));
        self.heap.boundary = self.choice(self.b, Choice::Heap);
        self.heap.old = self.heap.old.min(self.heap.boundary);
    }

    /// Goes back to the state in the newest choicepoint, and puts what it saved in the registers.
    #[inline]
    pub(super) fn restore_choice(&mut self) {
        if self.profiler.is_on() {
            self.profile_restore();
        }
        let (b, start) = (self.b, self.choice(self.b, Choice::Previous));
        self.undo_to_choice();
        self.heap.cells.top = self.choice(b, Choice::Heap);
        (self.e, self.cp) = (self.choice(b, Choice::Environment), Pc(self.choice(b, Choice::Continuation)));
        let count = (b - start) / WORD - Choice::WORDS;
        self.x.slice_mut(self.x.base(), count).copy_from_slice(self.choices.slice(start, count));
    }

    /// Makes an environment, and keeps the continuation in it.
    #[inline]
    pub(super) fn push_frame(&mut self, slots: usize) -> Result<()> {
        let bytes = (FRAME_LINKS + slots) * WORD;
        let e = self.environment_top() + bytes;
        if e > self.budget.environment_limit {
            self.share_out_memory(bytes)?;
        }
        self.environments.set(Frame::Outer.at(e), Cell(self.e as u64));
        self.environments.set(Frame::Continuation.at(e), self.cp.to_cell());
        self.e = e;
        Ok(())
    }

    /// The environment and the continuation that the environment at `e` goes back to.
    #[inline]
    pub(super) fn links(&self, e: usize) -> (usize, Pc) {
        let word = |field: Frame| self.environments.get(field.at(e));
        (word(Frame::Outer).0 as usize, Pc::from_cell(word(Frame::Continuation)))
    }

    #[inline]
    pub(super) fn slot(&self, e: usize, slot: u32) -> Cell {
        self.environments.get(slot_address(e, slot))
    }

    #[inline]
    pub(super) fn set_slot(&mut self, slot: u32, cell: Cell) {
        self.environments.set(slot_address(self.e, slot), cell);
    }

    /// The environment after the one at `e`, whose code goes on at `pc`, and where the code of that one goes on.
    #[inline]
    pub(super) fn caller(&self, e: usize, pc: Pc) -> (usize, Pc) {
        let (outer, continuation) = self.links(e);
        if pc == self.stubs.resume { self.interrupted(e).owner(outer, continuation) } else { (outer, continuation) }
    }

    /// Each environment from the one at `e` to the query, with the place where its code goes on.
    pub(super) fn frames(&self, e: usize, pc: Pc) -> impl Iterator<Item = (usize, Pc)> {
        let is_frame = |&(_, pc): &(usize, Pc)| pc != self.stubs.answer;
        std::iter::successors(Some((e, pc)).filter(is_frame), move |&(e, pc)| Some(self.caller(e, pc)).filter(is_frame))
    }
}
