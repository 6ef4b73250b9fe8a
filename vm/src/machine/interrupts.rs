//! Running a goal between two instructions: the goals of attributed variables that have been bound, and cleanups.
//!
//! Compiled code never tests for woken goals. Only a general path binds an attributed variable, and then the machine
//! goes one instruction at a time to the first that could tell the difference. There it puts the live registers in an
//! environment and calls the goals, which return to `resume`.

use super::Machine;
use super::dispatch::Flow;
use super::frames::{from_level, level};
use super::pc::Pc;
use crate::code::{Class, Op};
use crate::term::error::Result;
use crate::term::{Cell, atom};

/// The slots of an interrupt's environment: the instruction, the level of a coming `commit`, and then the registers.
const INSTRUCTION: u32 = 0;
const COMMIT_LEVEL: u32 = 1;
pub(super) const FIRST_REGISTER: u32 = 2;

/// The library's predicates that the machine calls. They are the first in its table.
#[derive(Clone, Copy)]
pub(super) enum Hook {
    Wake,
    WakeAll,
    RunCleanup,
    CleanupAndThrow,
    LeaveReflective,
}

impl Hook {
    pub const ALL: [(&str, usize); 5] = [
        ("$wake", 2),
        ("$wake_all", 1),
        ("$run_cleanup", 1),
        ("$cleanup_and_throw", 2),
        ("$leave_reflective", super::reflective::SLOTS),
    ];
}

impl Machine {
    /// Puts the arguments in place, and gives the entry.
    pub(super) fn call_hook(&mut self, hook: Hook, arguments: &[Cell]) -> Pc {
        self.continue_with_predicate(super::PredId::from_u32(hook as u32), arguments);
        self.pc
    }

    /// Runs from `pc` while goals are waiting to be woken, or while a `commit` could cut to `commit_level`.
    pub(super) fn run_with_care(&mut self, mut pc: Pc, mut commit_level: Option<usize>) -> Pc {
        while pc != Pc::STOP {
            if pc == self.alternative_of(self.b) {
                return self.alternative();
            }
            let (op, commits) = (pc.op(), pc.commits());
            let is_passive = !commits && (op.class() == Class::Passive || op == Op::Jump);
            let interrupt = match commit_level {
                _ if !is_passive && !self.heap.woken.is_empty() => Some(self.wake(pc, commit_level.unwrap_or(self.b))),
                Some(b) if commits && b < self.cleanup => Some(self.run_cleanup(pc, Some(b))),
                Some(b) if commits => {
                    self.cut_to(b.min(self.b));
                    return pc;
                }
                Some(_) if !is_passive && op.class() != Class::Active => return pc,
                None if self.heap.woken.is_empty() => return pc,
                _ => None,
            };
            if let Some(entry) = interrupt {
                self.pc = pc;
                return entry.unwrap_or_else(|error| self.unwind(error));
            }
            if op == Op::Cut {
                commit_level = None;
            }
            pc = self.step(pc);
        }
        pc
    }

    fn wake(&mut self, pc: Pc, commit_level: usize) -> Result<Pc> {
        self.push_interrupt(pc, Some(commit_level))?;
        if let [(attributes, value)] = self.heap.woken[..] {
            self.heap.woken.clear();
            return Ok(self.call_hook(Hook::Wake, &[attributes, value]));
        }
        let mut list = Cell::NIL;
        while let Some((attributes, value)) = self.heap.woken.pop() {
            let pair = self.heap.new_compound(atom::MINUS, &[attributes, value])?;
            list = self.heap.new_cons(pair, list)?;
        }
        Ok(self.call_hook(Hook::WakeAll, &[list]))
    }

    /// Makes the next call return to `pc`, with the registers as they are now.
    fn push_interrupt(&mut self, pc: Pc, commit_level: Option<usize>) -> Result<()> {
        let live = self.liveness.at(pc);
        self.push_interrupt_frame(pc, self.liveness[live].registers.len(), commit_level)?;
        for index in 0..self.liveness[live].registers.len() {
            self.set_slot(FIRST_REGISTER + index as u32, self.get(self.liveness[live].registers[index]));
        }
        Ok(())
    }

    /// The same, with room for this many registers, which the caller fills in.
    pub(super) fn push_interrupt_frame(&mut self, pc: Pc, registers: usize, commit_level: Option<usize>) -> Result<()> {
        self.push_frame(FIRST_REGISTER as usize + registers)?;
        self.set_slot(INSTRUCTION, Cell::int(pc.0 as i64));
        self.set_slot(COMMIT_LEVEL, commit_level.map_or(Cell::NIL, level));
        self.cp = self.stubs.resume;
        Ok(())
    }

    /// The instruction that the interrupt with the environment at `e` came before.
    pub(super) fn interrupted(&self, e: usize) -> Pc {
        Pc((self.slot(e, INSTRUCTION).0 >> 3) as usize)
    }

    /// Whether the interrupt with the environment at `e` runs woken goals, or what they have made a `commit` cut.
    pub(super) fn is_waking(&self, e: usize) -> bool {
        self.slot(e, COMMIT_LEVEL) != Cell::NIL
    }

    pub(super) fn resume(&mut self) -> Flow {
        let (e, pc) = (self.e, self.interrupted(self.e));
        let live = self.liveness.at(pc);
        for index in 0..self.liveness[live].registers.len() {
            self.set(self.liveness[live].registers[index].into(), self.slot(e, FIRST_REGISTER + index as u32));
        }
        (self.e, self.cp) = self.links(e);
        if self.profiler.is_on() {
            self.profile_resume(pc);
        }
        let commit_level = Some(self.slot(e, COMMIT_LEVEL)).filter(|&cell| cell != Cell::NIL).map(from_level);
        Flow::Goto(if commit_level.is_some_and(|b| b < self.b) { self.run_with_care(pc, commit_level) } else { pc })
    }

    /// Removes the newest choicepoint that has a cleanup goal, with all those after it, and gives the goal.
    pub(super) fn pop_cleanup(&mut self) -> Cell {
        let &[_, goal, earlier] = self.saved(self.cleanup) else { unreachable!("a cleanup saves three words") };
        self.b = std::mem::replace(&mut self.cleanup, from_level(earlier));
        self.pop_choice();
        goal
    }

    fn run_cleanup(&mut self, then: Pc, commit_level: Option<usize>) -> Result<Pc> {
        let goal = self.pop_cleanup();
        self.push_interrupt(then, commit_level)?;
        Ok(self.call_hook(Hook::RunCleanup, &[goal]))
    }

    /// Cuts the newest cleanup's choicepoint away, and runs its goal before the instruction at `then`.
    pub(super) fn cut_to_cleanup(&mut self, then: Pc) -> Result<Flow> {
        self.run_cleanup(then, None).map(Flow::Goto)
    }

    /// Ends the goal of the `catch` or `cleanup` that made the variable `exited`.
    pub(super) fn leave(&mut self, exited: Cell) -> Result<Flow> {
        let alternative = self.alternative_of(self.b);
        let is_newest = self.saved(self.b).first() == Some(&exited);
        if is_newest && alternative == self.stubs.catch {
            self.pop_choice();
        } else if is_newest && alternative == self.stubs.cleanup {
            return self.cut_to_cleanup(self.pc.next());
        } else if exited.is_var() {
            self.heap.bind(exited, Cell::TRUE);
        }
        Ok(Flow::Next)
    }
}
