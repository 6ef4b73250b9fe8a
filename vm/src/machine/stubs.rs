//! The few instructions that the machine itself jumps to.

use super::Machine;
use super::interrupts::Hook;
use super::link::Owner;
use super::pc::Pc;
use super::reflective::SLOTS;
use crate::code::{Constant, Instr, Verified};
use crate::term::{Cell, Functor, atom};

#[derive(Default)]
pub(super) struct Stubs {
    pub proceed: Pc,
    pub fail: Pc,
    /// Calls the goal in the first register.
    pub call: Pc,
    /// Cuts to the level in the first register, and ends the query.
    pub close: Pc,
    /// Cuts to the level in the first register, and returns.
    pub cut: Pc,
    pub answer: Pc,
    pub resume: Pc,
    /// Where the goal of a reset returns if it has not shifted.
    pub reset: Pc,
    /// Where the definition of a reflective predicate returns.
    pub leave_reflective: Pc,

    // The alternatives, by which the machine tells one kind of choicepoint from another.
    /// Of one that a soft cut has emptied.
    pub discard: Pc,
    pub catch: Pc,
    pub cleanup: Pc,
    /// Of a cleanup that an exception is known to pass.
    pub doomed: Pc,
    pub redo: Pc,
    pub next_clause: Pc,
    pub exhausted: Pc,
    end: Pc,
}

impl Stubs {
    #[inline(always)]
    pub fn contains(&self, pc: Pc) -> bool {
        (self.proceed..=self.end).contains(&pc)
    }
}

impl Machine {
    pub(super) fn link_stubs(&mut self) {
        use Instr::{Answer, CleanUpAndFail, Cut, Deallocate, Discard, ExecuteTerm, Exhausted, Fail, NextClause};
        use Instr::{Proceed, Redo, Restore, Resume, UnifyConstant};
        let constants = [Constant::Cell(atom::LIBRARY.into()), Constant::Cell(Cell::int(0))];
        let (mut code, mut starts) = (Vec::new(), Vec::new());
        let mut stubs = Stubs::default();
        let restores = (0..SLOTS as u32).map(|slot| Restore { to: slot, slot });
        let leave: Vec<_> = restores.chain([Deallocate {}, Instr::LeaveReflective { arity: SLOTS as u32 }]).collect();
        let table = [
            (&mut stubs.proceed, &[Proceed {}][..]),
            (&mut stubs.fail, &[Fail {}]),
            (&mut stubs.call, &[ExecuteTerm { arity: 1, module: 0 }]),
            (&mut stubs.close, &[Cut { level: 0 }, Answer {}]),
            (&mut stubs.cut, &[Cut { level: 0 }, Proceed {}]),
            (&mut stubs.answer, &[Answer {}]),
            (&mut stubs.resume, &[Resume {}]),
            (
                &mut stubs.reset,
                &[
                    Restore { to: 0, slot: 0 },
                    Restore { to: 1, slot: 1 },
                    Deallocate {},
                    UnifyConstant { term: 1, value: 1 },
                    Proceed {},
                ],
            ),
            (&mut stubs.leave_reflective, &leave),
            (&mut stubs.discard, &[Discard {}]),
            (&mut stubs.catch, &[Discard {}]),
            (&mut stubs.cleanup, &[CleanUpAndFail {}]),
            (&mut stubs.doomed, &[CleanUpAndFail {}]),
            (&mut stubs.redo, &[Redo {}]),
            (&mut stubs.next_clause, &[NextClause {}]),
            (&mut stubs.exhausted, &[Exhausted {}]),
            (&mut stubs.end, &[Fail {}]),
        ];
        let mut offset = 0;
        for (stub, instructions) in table {
            starts.push((stub, offset));
            offset += instructions.iter().map(|instr| instr.op().size()).sum::<usize>();
            code.extend(instructions.iter().map(|&instr| Verified { instr, has_environment: false }));
        }
        let start = self.link_verified(&code, &constants, &[], Owner::default());
        starts.into_iter().for_each(|(stub, offset)| *stub = Pc(start.0 + offset));
        self.stubs = stubs;
        for (name, arity) in Hook::ALL {
            let name = self.atoms.intern_static(name);
            self.add_predicate(atom::LIBRARY, Functor::new(name, arity));
        }
    }
}
