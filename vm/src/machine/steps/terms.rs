//! Moving, building and taking apart terms.

use crate::machine::Machine;
use crate::machine::dispatch::{Flow, Registers, term_operand};
use crate::term::error::{Error, Result};
use crate::term::stack::WORD;
use crate::term::{Cell, tag};

impl Registers {
    #[inline(always)]
    fn slot(&mut self, offset: i32) -> usize {
        self.m().e.wrapping_add_signed(offset as isize)
    }

    /// `N` words of the compound term in a register.
    #[inline(always)]
    fn words<const N: usize>(&mut self, term: u16, first: u32) -> [Cell; N] {
        debug_assert!(self.x(term).is_compound());
        let address = self.x(term).address() + first as usize * WORD;
        let mut words = [Cell::NIL; N];
        for (index, word) in words.iter_mut().enumerate() {
            *word = self.read(address + index * WORD);
        }
        words
    }

    /// Pushes `cells`, and gives a pointer to them.
    #[inline(always)]
    pub(super) fn place<const N: usize>(&mut self, cells: [Cell; N], tag: u64) -> Cell {
        let pointer = Cell::pointer(self.h, tag);
        for cell in cells {
            self.push(cell);
        }
        pointer
    }

    #[inline(always)]
    fn push_all<const N: usize>(&mut self, cells: [Cell; N]) -> Flow {
        self.place(cells, tag::REF);
        Flow::Next
    }
}

impl Machine {
    #[inline]
    pub(super) fn paste(&mut self, to: u16, term: usize) -> Result<Flow> {
        let term = self.heap.paste_term(term_operand(term))?;
        self.put(to, term)
    }
}

steps! {
    Move(i) fast |r| { r.set(i.to, r.x(i.from)) };
    Constant(i) fast |r| { r.set(i.to, i.value) };
    Save(i) fast |r| {
        let slot = r.slot(i.slot);
        r.write(slot, r.x(i.from));
        Flow::Next
    };
    Restore(i) fast |r| {
        let slot = r.slot(i.slot);
        let cell = r.read(slot);
        r.set(i.to, cell)
    };

    NewVar(i) fast |r| {
        let var = r.push_var();
        r.set(i.to, var)
    };
    NewFloat(i) fast |r| {
        let float = r.place([Cell::FLOAT_HEADER, Cell(u64::from(i.high) << 32 | u64::from(i.low))], tag::BOX);
        r.set(i.to, float)
    };
    NewList(i) fast |r| {
        let list = r.place([r.x(i.head), r.x(i.tail)], tag::LIST);
        r.set(i.to, list)
    };
    NewStruct(i) fast |r| {
        let structure = r.place([i.functor], tag::STRUCTURE);
        r.set(i.to, structure)
    };
    BindStruct(i) fast |r| {
        let var = r.x(i.var);
        if var.is_attributed() {
            return Flow::General;
        }
        let structure = r.place([i.functor], tag::STRUCTURE);
        r.bind(var, structure);
        Flow::Next
    } general |m| {
        let structure = Cell::pointer(m.heap.cells.top, tag::STRUCTURE);
        m.heap.cells.push(i.functor);
        m.heap.bind(m.get(i.var), structure);
        Ok(Flow::Next)
    };
    Push(i) fast |r| { r.push_all([r.x(i.a)]) };
    Push2(i) fast |r| { r.push_all([r.x(i.a), r.x(i.b)]) };
    Push3(i) fast |r| { r.push_all([r.x(i.a), r.x(i.b), r.x(i.c)]) };
    PushVar(i) fast |r| {
        let var = r.push_var();
        r.set(i.to, var)
    };
    PushConstant(i) fast |r| { r.push_all([i.value]) };
    Paste(i) general |m| { m.paste(i.to, i.term) };
    CheckHeap(_) general |m| { if m.heap.room() == 0 { Err(Error::memory()) } else { Ok(Flow::Next) } };

    Load(i) fast |r| {
        let [a] = r.words(i.term, i.word);
        r.set(i.a, a)
    };
    Load2(i) fast |r| {
        let [a, b] = r.words(i.term, i.word);
        r.set(i.a, a);
        r.set(i.b, b)
    };
    Load3(i) fast |r| {
        let [a, b, c] = r.words(i.term, i.word);
        r.set(i.a, a);
        r.set(i.b, b);
        r.set(i.c, c)
    };
}
