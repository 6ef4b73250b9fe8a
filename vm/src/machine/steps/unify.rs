//! Unification. With the occurs check on, the compiler uses only `unify_constant` and the general predicate.

use crate::machine::Machine;
use crate::machine::dispatch::{Flow, Registers};
use crate::term::error::Result;
use crate::term::stack::WORD;
use crate::term::{Cell, tag};

impl Registers {
    /// Unifies two dereferenced terms if that takes at most one plain binding and no look inside them.
    #[inline(always)]
    pub(super) fn unify_shallow(&mut self, a: Cell, b: Cell) -> Flow {
        if a.tag() == tag::REF {
            // The younger of two variables gives way.
            if b.tag() == tag::REF && b.0 > a.0 {
                self.bind(b, a)
            } else if a != b {
                self.bind(a, b)
            }
        } else if b.tag() == tag::REF {
            self.bind(b, a);
        } else if a != b {
            return match a.tag() == b.tag() {
                true if a.is_compound() => Flow::Deep,
                true if a.is_immediate() => Flow::Fail,
                false if !a.is_var() && !b.is_var() => Flow::Fail,
                _ => Flow::General,
            };
        }
        Flow::Next
    }

    #[inline(always)]
    fn unify(&mut self, a: Cell, b: Cell) -> Flow {
        let (a, b) = (self.deref(a), self.deref(b));
        match self.unify_shallow(a, b) {
            Flow::Deep if self.is_deep => self.unify_deeply(a, b),
            flow => flow,
        }
    }

    #[inline(always)]
    fn fields(&mut self, list: Cell) -> (Cell, Cell) {
        let address = (list.0 - tag::LIST) as usize;
        (self.read(address), self.read(address + WORD))
    }

    /// Unifies the term in a register with a list cell. A part that is `None` is a new variable; `done` is given
    /// both parts.
    #[inline(always)]
    fn unify_list(
        &mut self,
        term: u16,
        (head, tail): (Option<Cell>, Option<Cell>),
        done: impl FnOnce(&mut Registers, Cell, Cell) -> Flow,
    ) -> Flow {
        let mut cell = self.x(term);
        if cell.tag() != tag::LIST {
            cell = self.deref(cell);
            if cell.tag() == tag::REF {
                let part = |known: Option<Cell>, address| known.unwrap_or(Cell::pointer(address, tag::REF));
                let (head, tail) = (part(head, self.h), part(tail, self.h + WORD));
                let list = self.place([head, tail], tag::LIST);
                self.bind(cell, list);
                return done(self, head, tail);
            } else if cell.tag() != tag::LIST {
                return if cell.is_var() { Flow::General } else { Flow::Fail };
            }
        }
        let (first, rest) = self.fields(cell);
        // If the general path takes over after one part, it finds that part unified already.
        let flow = match head.map_or(
            Flow::Next,
            #[inline(always)]
            |head| self.unify(first, head),
        ) {
            Flow::Next if let Some(tail) = tail => self.unify(rest, tail),
            flow => flow,
        };
        if let Flow::Next = flow { done(self, first, rest) } else { flow }
    }
}

impl Machine {
    /// The general path of the four instructions for list cells. A register that is `Err` is an output.
    fn unify_list(&mut self, term: u16, parts: [std::result::Result<u16, u16>; 2]) -> Result<Flow> {
        let (term, known) = (self.get(term), parts.map(|part| part.ok().map(|register| self.get(register))));
        if term.is_var() {
            let list = self.heap.new_skeleton(crate::term::atom::DOT, 2)?;
            self.heap.bind(term, list);
        }
        let Some(fields) = self.heap.as_cons(term) else { return Ok(Flow::Fail) };
        for ((field, known), part) in [fields.0, fields.1].into_iter().zip(known).zip(parts) {
            if known.is_some_and(|known| !self.heap.unify(field, known)) {
                return Ok(Flow::Fail);
            } else if let Err(output) = part {
                self.set(output.into(), field);
            }
        }
        Ok(Flow::Next)
    }
}

steps! {
    Unify(i) fast |r| {
        r.unify(r.x(i.a), r.x(i.b))
    } general |m| {
        Ok(Flow::require(m.heap.unify(m.get(i.a), m.get(i.b))))
    };
    UnifyConstant(i) fast |r| {
        let cell = r.x(i.term);
        if cell == i.value {
            return Flow::Next;
        }
        let cell = r.deref(cell);
        match cell.tag() {
            tag::REF => r.bind(cell, i.value),
            tag::ATTRIBUTED => return Flow::General,
            _ => return Flow::require(cell == i.value),
        }
        Flow::Next
    } general |m| {
        m.heap.bind(m.get(i.term), i.value);
        Ok(Flow::Next)
    };
    UnifyListNewNew(i) fast |r| {
        r.unify_list(i.term, (None, None), |r, head, tail| {
            r.set(i.head, head);
            r.set(i.tail, tail)
        })
    } general |m| { m.unify_list(i.term, [Err(i.head), Err(i.tail)]) };
    UnifyListOldNew(i) fast |r| {
        r.unify_list(i.term, (Some(r.x(i.head)), None), |r, _, tail| r.set(i.tail, tail))
    } general |m| { m.unify_list(i.term, [Ok(i.head), Err(i.tail)]) };
    UnifyListNewOld(i) fast |r| {
        r.unify_list(i.term, (None, Some(r.x(i.tail))), |r, head, _| r.set(i.head, head))
    } general |m| { m.unify_list(i.term, [Err(i.head), Ok(i.tail)]) };
    UnifyListOldOld(i) fast |r| {
        r.unify_list(i.term, (Some(r.x(i.head)), Some(r.x(i.tail))), |_, _, _| Flow::Next)
    } general |m| { m.unify_list(i.term, [Ok(i.head), Ok(i.tail)]) };
    MatchStruct(i) fast |r| {
        let cell = r.look(i.term);
        if cell.tag() == tag::STRUCTURE {
            return Flow::require(r.header(cell) == i.functor);
        }
        if cell.is_var() { r.jump(i.unbound) } else { Flow::Fail }
    };
}
