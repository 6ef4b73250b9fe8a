//! Environments, calls and returns, and the entries of predicates that are not compiled.

use crate::machine::dispatch::{Flow, Registers, predicate_operand};
use crate::machine::frames::{Choice, Frame};
use crate::machine::lookup::Purpose;
use crate::machine::pc::{FRAME_LINKS, Pc};
use crate::machine::{Exit, Machine, PredId};
use crate::term::error::Result;
use crate::term::stack::WORD;
use crate::term::{Cell, Functor, atom, tag};

const QUALIFIED: Cell = Cell::header(Functor::new(atom::COLON, 2));

impl Registers {
    /// Goes to a predicate, unless the machine must first trap.
    #[inline(always)]
    fn execute(&mut self, callee: usize) -> Flow {
        self.m().site = self.pc;
        if self.must_trap() { Flow::General } else { Flow::Goto(predicate_operand(callee).entry) }
    }

    /// `call/N`, for a closure whose predicate has been called in this way lately.
    #[inline(always)]
    fn call_closure(&mut self, mut module: Cell, arity: u16) -> Flow {
        let mut goal = self.deref(self.x(0));
        if goal.tag() == tag::STRUCTURE && self.header(goal) == QUALIFIED {
            let parts = (self.read(goal.address() + WORD), self.read(goal.address() + 2 * WORD));
            (module, goal) = (self.deref(parts.0), self.deref(parts.1));
        }
        let (symbol, own) = match goal.tag() {
            tag::STRUCTURE => (self.header(goal), self.header(goal).functor().arity as u16),
            _ => (goal, 0),
        };
        let Some(callee) = self.m().closures.find(module, symbol, arity) else { return Flow::General };
        if self.must_trap() || self.m().heap.has_switched {
            return Flow::General;
        }
        match own {
            0 => (1..arity).for_each(|register| self.move_word(register, register - 1)),
            1 => {}
            _ => (1..arity).rev().for_each(|register| self.move_word(register, register + own - 1)),
        }
        for register in 0..own {
            let argument = self.read(goal.address() + (1 + usize::from(register)) * WORD);
            self.set_alone(register, argument);
        }
        let pc = self.pc;
        self.m().note_site(pc);
        Flow::Goto(predicate_operand(callee).entry)
    }

    #[inline(always)]
    fn move_word(&mut self, from: u16, to: u16) {
        self.set_alone(to, self.x(from));
    }
}

impl Machine {
    /// Makes the instruction after the running one the continuation.
    #[inline(always)]
    pub(super) fn return_here<I>(&mut self, _running: &I) {
        self.cp = Pc(self.pc.0 + size_of::<I>());
    }
}

steps! {
    Allocate(i) fast |r| {
        let (outer, continuation) = (r.m().e, r.m().cp);
        let e = outer.max(r.choice(Choice::EnvironmentTop)) + (FRAME_LINKS + i.slots as usize) * WORD;
        if e > r.m().budget.environment_limit {
            return Flow::General;
        }
        r.write(Frame::Outer.at(e), Cell(outer as u64));
        r.write(Frame::Continuation.at(e), continuation.to_cell());
        r.m().e = e;
        Flow::Next
    } general |m| {
        m.push_frame(i.slots as usize)?;
        Ok(Flow::Next)
    };
    Deallocate(_) fast |r| {
        let e = r.m().e;
        r.m().cp = Pc::from_cell(r.read(Frame::Continuation.at(e)));
        r.m().e = r.read(Frame::Outer.at(e)).0 as usize;
        Flow::Next
    };
    Call(i) fast |r| {
        r.m().cp = Pc(r.pc.0 + size_of_val(i));
        r.execute(i.callee)
    } general |m| { m.trap(i.arity.into(), predicate_operand(i.callee).entry) };
    Execute(i) fast |r| { r.execute(i.callee) } general |m| { m.trap(i.arity.into(), predicate_operand(i.callee).entry) };
    CallTerm(i) fast |r| {
        r.m().cp = Pc(r.pc.0 + size_of_val(i));
        r.call_closure(i.module, i.arity)
    } general |m| {
        m.return_here(i);
        m.call_term(i.module, i.arity.into())
    };
    ExecuteTerm(i) fast |r| { r.call_closure(i.module, i.arity) } general |m| { m.call_term(i.module, i.arity.into()) };
    Proceed(_) fast |r| {
        if r.must_trap() { Flow::General } else { Flow::Goto(r.m().cp) }
    } general |m| { m.trap(0, m.cp) };
    Jump(i) fast |r| { r.jump(i.target) };
    Fail(_) fast |_| { Flow::Fail };

    Resolve(i) general |m| {
        m.running = predicate_operand(i.predicate).id;
        Ok(m.stop(Exit::Resolve(m.running), m.pc))
    };
    Builtin(i) fast |r| {
        let (m, predicate) = (r.m(), predicate_operand(i.predicate));
        m.running = predicate.id;
        m.stop(Exit::Builtin { index: i.index, module: predicate.module, arity: i.arity, is_redo: false }, m.stubs.proceed)
    };
    Qualify(i) general |m| { m.qualify(predicate_operand(i.predicate).id) };
    Lookup(i) general |m| { m.look_up(PredId::from_u32(i.index), Purpose::Run) };
    Redo(_) general |m| { m.redo() };
    NextClause(_) general |m| { m.next_clause() };
    Resume(_) general |m| { Ok(m.resume()) };
    Answer(_) general |m| { Ok(m.stop(Exit::Answer, m.stubs.fail)) };
    Exhausted(_) general |m| { Ok(m.stop(Exit::Failed, m.stubs.fail)) };
}
