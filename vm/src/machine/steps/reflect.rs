//! Quote, up, down, calling a name, reflective clause lookup, and entering and leaving a reflective definition.

use crate::machine::Machine;
use crate::machine::dispatch::{Flow, Registers, predicate_operand};
use crate::machine::lookup::Purpose;
use crate::names::{Naming, lower_immediate, raise_immediate};
use crate::term::Cell;
use crate::term::error::Result;

impl Machine {
    fn call_name(&mut self, naming: u32, module: Cell) -> Result<Flow> {
        let name = self.argument(0);
        let goal = self.names.goal(&mut self.heap, naming as u16, name)?;
        self.set(0, goal);
        // Going down may have bound variables whose goals must run before the call.
        if self.heap.woken.is_empty() { self.call_term(module, 1) } else { self.call_later(module, goal) }
    }

    fn call_clauses(&mut self, module: Cell) -> Result<Flow> {
        let (module, head, functor) = self.split_goal(module, self.argument(0))?;
        let Some(predicate) = self.find_predicate(module, functor) else { return Ok(Flow::Fail) };
        self.continue_with_clauses(predicate, head, self.argument(1), None, Purpose::Read)?;
        Ok(Flow::Goto(self.pc))
    }
}

steps! {
    Quote(i) fast |r| { r.set(i.to, i.name) };
    QuoteTerm(i) general |m| { m.paste(i.to, i.name) };
    Up(i) fast |r| {
        let name = raise_immediate(r.look(i.term)).filter(|_| i.naming == Naming::STANDARD_CODE.into());
        name.map_or(Flow::General, |name| r.set(i.name, name))
    } general |m| {
        let term = m.get(i.term);
        if let Some(stop) = m.force_whole(term) {
            return Ok(stop);
        }
        m.names.up(&mut m.heap, i.naming as u16, term)?.map_or(Ok(Flow::Fail), |name| m.put(i.name, name))
    };
    Down(i) fast |r| {
        let term = lower_immediate(r.look(i.name)).filter(|_| i.naming == Naming::STANDARD_CODE.into());
        term.map_or(Flow::General, |term| r.set(i.term, term))
    } general |m| {
        let name = m.get(i.name);
        if let Some(stop) = m.force_whole(name) {
            return Ok(stop);
        }
        m.names.down(&mut m.heap, i.naming as u16, name)?.map_or(Ok(Flow::Fail), |term| m.put(i.term, term))
    };
    CallName(i) general |m| {
        m.return_here(i);
        m.call_name(i.naming, i.module)
    };
    ExecuteName(i) general |m| { m.call_name(i.naming, i.module) };
    CallClauses(i) general |m| {
        m.return_here(i);
        m.call_clauses(i.module)
    };
    ExecuteClauses(i) general |m| { m.call_clauses(i.module) };
    EnterReflective(i) general |m| { m.enter_reflective(predicate_operand(i.predicate).id) };
    LeaveReflective(_) general |m| { m.leave_reflective() };
}
