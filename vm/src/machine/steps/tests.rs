//! Tests of type, value and order. None of them binds.

use crate::code::types;
use crate::machine::Machine;
use crate::machine::cases::LIST_KEY;
use crate::machine::dispatch::{Flow, Registers, cases_operand};
use crate::term::error::Result;
use crate::term::{Cell, tag};

impl Registers {
    /// The functor of a dereferenced structure.
    #[inline(always)]
    pub(super) fn header(&mut self, structure: Cell) -> Cell {
        self.read((structure.0 - tag::STRUCTURE) as usize)
    }

    /// Branches to a label that does not backtrack.
    #[inline(always)]
    pub(super) fn jump(&self, label: i32) -> Flow {
        self.pc.branch(label).map_or(Flow::Fail, Flow::Goto)
    }

    #[inline(always)]
    pub(super) fn both(&mut self, a: u16, b: u16) -> (Cell, Cell) {
        (self.deref(self.x(a)), self.deref(self.x(b)))
    }

    /// Goes on if the term in a register passes `test`, and otherwise tells a variable from other terms.
    #[inline(always)]
    fn select(&mut self, term: u16, (no, unbound): (&i32, &i32), test: impl Fn(&mut Self, Cell) -> bool) -> Flow {
        let cell = self.x(term);
        if test(self, cell) {
            return Flow::Next;
        } else if !cell.is_var() {
            return Flow::Branch(*no);
        }
        let cell = self.look(term);
        if test(self, cell) {
            Flow::Next
        } else if cell.is_var() {
            Flow::Branch(*unbound)
        } else {
            Flow::Branch(*no)
        }
    }
}

/// Whether two dereferenced cells are of one kind and point to something, so that a look inside must settle things.
#[inline(always)]
fn may_be_copies(a: Cell, b: Cell) -> bool {
    a.tag() == b.tag() && a.is_pointer() && !a.is_var()
}

/// The bit for an order in the operand of `if_order`.
#[inline(always)]
fn order_bit(order: std::cmp::Ordering) -> u32 {
    1 << (order as i32 + 1)
}

steps! {
    IfType(i) fast |r| {
        let cell = r.look(i.term);
        if cell.is_attributed() && r.m().heap.has_lazy_values {
            return Flow::General;
        }
        Flow::test(types::of(cell, |cell| r.read(cell.address())) & i.types != 0, i.no)
    } general |m| {
        // A test that tells the two kinds of variable apart belongs to a unification, which may leave a value lazy.
        let inspects = matches!(i.types & types::VAR, 0 | types::VAR);
        let stop = if inspects { m.force_top(m.get(i.term)) } else { None };
        Ok(stop.unwrap_or(Flow::test(types::ATTRIBUTED & i.types != 0, i.no)))
    };
    IfList(i) fast |r| { r.select(i.term, (&i.no, &i.unbound), |_, cell| cell.tag() == tag::LIST) };
    IfConstant(i) fast |r| { r.select(i.term, (&i.no, &i.unbound), |_, cell| cell == i.value) };
    IfStruct(i) fast |r| {
        r.select(i.term, (&i.no, &i.unbound), |r, cell| cell.tag() == tag::STRUCTURE && r.header(cell) == i.functor)
    };
    Switch(i) fast |r| {
        let cell = r.look(i.term);
        let key = match cell.tag() {
            tag::STRUCTURE => r.header(cell),
            tag::LIST => LIST_KEY,
            _ if cell.is_var() => return Flow::Branch(i.unbound),
            _ => cell,
        };
        Flow::Branch(cases_operand(i.cases).label(key))
    };
    Case(_) fast |_| { Flow::Fail };
    IfSame(i) fast |r| {
        let (a, b) = r.both(i.a, i.b);
        if a == b {
            return Flow::Next;
        }
        let may_unify = a.is_var()
            || b.is_var()
            || (may_be_copies(a, b) && (a.tag() != tag::STRUCTURE || r.header(a) == r.header(b)));
        if may_unify { Flow::Branch(i.unsure) } else { Flow::Branch(i.no) }
    };
    IfIdentical(i) fast |r| {
        let (a, b) = r.both(i.a, i.b);
        if a != b && (may_be_copies(a, b) || r.m().heap.has_lazy_values) { Flow::General } else { Flow::test(a == b, i.no) }
    } general |m| {
        let (a, b) = (m.get(i.a), m.get(i.b));
        Ok(m.force_difference(a, b).unwrap_or_else(|| Flow::test(m.heap.identical(a, b), i.no)))
    };
    IfOrder(i) fast |r| {
        let (a, b) = r.both(i.a, i.b);
        let (Some(a), Some(b)) = (a.as_int(), b.as_int()) else { return Flow::General };
        Flow::test(order_bit(a.cmp(&b)) & i.orders != 0, i.no)
    } general |m| {
        let (a, b) = (m.get(i.a), m.get(i.b));
        let stop = m.force_difference(a, b);
        Ok(stop.unwrap_or_else(|| Flow::test(order_bit(m.heap.compare(&m.atoms, a, b)) & i.orders != 0, i.no)))
    };
}
