//! The answers of a `findall/3`, kept off the heap in the layout of a record.

use super::cell::{Cell, tag};
use super::error::Result;
use super::heap::Heap;
use super::record::{Roots, Slot};
use super::stack::WORD;

/// A growing list of copied terms, as `findall/3` collects them.
#[derive(Default)]
pub struct Bag {
    cells: Vec<Cell>,
    last_tail: Slot,
}

impl Bag {
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// Adds a copy of `term`, attributes included.
    #[inline]
    pub fn push(&mut self, heap: &mut Heap, term: Cell) -> Result<()> {
        let start = self.cells.len();
        match heap.deref(term) {
            term if term.is_immediate() => self.cells.extend([term, Cell::NIL]),
            term if self.push_flat(heap, term) => {}
            term => heap.copy_out(&mut self.cells, &[term, Cell::NIL], true)?,
        }
        if start > 0 {
            self.cells[self.last_tail] = Cell::pointer(start * WORD, tag::LIST);
        }
        self.last_tail = start + 1;
        Ok(())
    }

    /// Adds a list cell for `term`, if that is a structure of atoms and small integers, as most answers are.
    #[inline]
    fn push_flat(&mut self, heap: &Heap, term: Cell) -> bool {
        if term.tag() != tag::STRUCTURE || heap.has_lazy_values {
            return false;
        }
        let (start, header) = (self.cells.len(), heap.cells.get(term.address()));
        self.cells.extend([Cell::pointer((start + 2) * WORD, tag::STRUCTURE), Cell::NIL, header]);
        for &argument in heap.cells.slice(term.address() + WORD, header.functor().arity as usize) {
            let argument = heap.deref(argument);
            if !argument.is_immediate() {
                self.cells.truncate(start);
                return false;
            }
            self.cells.push(argument);
        }
        true
    }

    /// Puts the list on the heap, ending in `tail`.
    pub fn to_list(&self, heap: &mut Heap, tail: Cell) -> Result<Cell> {
        if self.cells.is_empty() {
            return Ok(tail);
        }
        let Roots(start) = heap.paste_cells(&self.cells)?;
        heap.cells.set(start + self.last_tail * WORD, tail);
        Ok(Cell::pointer(start, tag::LIST))
    }
}
