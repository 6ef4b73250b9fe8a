//! Delimited continuations, on which tabling rests: the calls between a shift and its reset, as a term.
//!
//! A continuation is a list with one structure for each environment, outermost first. That holds the number of the
//! place where the code goes on, and the live slots. Where woken goals have interrupted the code, it
//! holds the live registers instead. It holds no cut, as the choicepoints will be gone.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::Machine;
use super::interrupts::FIRST_REGISTER;
use super::liveness::Live;
use super::pc::Pc;
use crate::term::error::{Error, Result};
use crate::term::{Atom, Cell, atom, tag};

/// The name of the structure for an interrupt's environment.
const INTERRUPT: Atom = atom::QUESTION;

/// The places that continuations go on at, with the size of their environments. Their code is never freed.
#[derive(Default)]
pub(super) struct Points {
    all: Vec<(Pc, usize)>,
    numbers: FxHashMap<Pc, usize>,
}

impl Points {
    pub fn addresses(&self) -> impl Iterator<Item = Pc> {
        self.all.iter().map(|&(pc, _)| pc)
    }
}

impl Machine {
    /// Makes the running built-in end in `goal`. If that shifts, `ball` and `continuation` say how; if it succeeds
    /// without, `continuation` is 0.
    pub fn reset(&mut self, goal: Cell, ball: Cell, continuation: Cell) -> Result<()> {
        self.push_frame(2)?;
        self.set_slot(0, ball);
        self.set_slot(1, continuation);
        self.cp = self.stubs.reset;
        self.continue_with(goal);
        Ok(())
    }

    /// Returns from the innermost reset, and says whether its arguments unify. It gives `None` and does nothing if
    /// there is none, or if the way to it leads through a cut, a negation, a `findall/3` or a cleanup.
    pub fn shift(&mut self, ball: Cell) -> Result<Option<bool>> {
        let (mut e, mut pc, mut frames) = (self.e, self.cp, Cell::NIL);
        while pc != self.stubs.reset {
            let is_woken = pc == self.stubs.resume && self.is_waking(e);
            if self.stubs.contains(pc) && !is_woken {
                return Ok(None);
            }
            let point = if is_woken { self.interrupted(e) } else { pc };
            let live = self.liveness.at(point);
            let mut cells: SmallVec<[Cell; 8]> = smallvec![Cell::NIL];
            let Live { registers, slots, .. } = &self.liveness[live];
            match is_woken {
                true => cells.extend((FIRST_REGISTER..).take(registers.len()).map(|slot| self.slot(e, slot))),
                false => cells.extend(slots.iter().map(|&slot| self.slot(e, slot))),
            }
            if self.liveness[live].is_in_findall || cells.iter().any(|cell| cell.tag() == tag::HEADER) {
                return Ok(None);
            }
            cells[0] = Cell::int(self.point_number(point) as i64);
            let frame = self.heap.new_compound(if is_woken { INTERRUPT } else { atom::CALL }, &cells)?;
            frames = self.heap.new_cons(frame, frames)?;
            (e, pc) = self.caller(e, pc);
        }
        (self.e, self.cp) = self.links(e);
        Ok(Some(self.heap.unify(self.slot(e, 0), ball) && self.heap.unify(self.slot(e, 1), frames)))
    }

    fn point_number(&mut self, pc: Pc) -> usize {
        *self.points.numbers.entry(pc).or_insert_with(|| {
            // The code may write any slot of the environment that the last `allocate` before it made, or less.
            let start = self.units.find(pc).map_or(pc, |(start, _)| start);
            let before = std::iter::successors(Some(start), |at| Some(at.next())).take_while(|&at| at < pc);
            self.points.all.push((pc, before.filter_map(Pc::allocated_slots).max().unwrap_or(0)));
            self.points.all.len() - 1
        })
    }

    /// Makes the running built-in return into a continuation from [`Machine::shift`].
    pub fn call_continuation(&mut self, mut frames: Cell) -> Result<()> {
        while let Some((term, rest)) = self.heap.as_cons(frames) {
            let invalid = || Error::expected("continuation", term);
            let frame = self.heap.as_compound(term).ok_or_else(invalid)?;
            let number = self.heap.arg(frame, 0).as_int().ok_or_else(invalid)?;
            let &(pc, size) = self.points.all.get(number as usize).ok_or_else(invalid)?;
            let live = self.liveness.at(pc);
            let Live { registers, slots, .. } = &self.liveness[live];
            if frame.arity != 1 + if frame.name == INTERRUPT { registers.len() } else { slots.len() } {
                return Err(invalid());
            }
            if frame.name == INTERRUPT {
                self.push_interrupt_frame(pc, frame.arity - 1, Some(self.b))?;
                for (slot, index) in (FIRST_REGISTER..).zip(1..frame.arity) {
                    self.set_slot(slot, self.heap.arg(frame, index));
                }
            } else {
                self.push_frame(size)?;
                for index in 1..frame.arity {
                    self.set_slot(self.liveness[live].slots[index - 1], self.heap.arg(frame, index));
                }
                self.cp = pc;
            }
            frames = rest;
        }
        Ok(())
    }
}
