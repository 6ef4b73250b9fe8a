//! Changes that backtracking takes back: bindings, attributes, arguments and globals, and the trail that records them.
//!
//! Every variable lives on the heap. A change to a cell older than the newest choicepoint is trailed.

use super::cell::{Cell, tag};
use super::error::{Error, Result};
use super::heap::{Compound, Heap, VERSIONS};
use super::stack::WORD;

/// The kinds of trail entry, in the low bits of an entry's top word.
pub(crate) mod trail {
    /// One word: the address of a variable to unbind.
    pub const BINDING: u64 = 0;
    /// The address of a heap cell, above the value to put back in it.
    pub const VALUE: u64 = 1;
    /// The number of a global, above the value to put back in it.
    pub const GLOBAL: u64 = 2;
}

/// A state of the heap that a built-in can return to: see [`Heap::mark`].
#[must_use]
pub struct Mark {
    top: usize,
    trail: usize,
    boundary: usize,
    woken: usize,
}

impl Heap {
    /// Binds the unbound, dereferenced `var`. If it has attributes, they are woken before the next goal.
    #[inline(always)]
    pub fn bind(&mut self, var: Cell, value: Cell) {
        if var.is_attributed() {
            self.woken.push((self.cells.get(var.address() + WORD), value));
        }
        self.bind_quietly(var, value);
    }

    /// Binds the unbound, dereferenced `var` without waking its attributes.
    #[inline(always)]
    pub fn bind_quietly(&mut self, var: Cell, value: Cell) {
        assert!(var.is_var());
        self.cells.set(var.address(), value);
        if var.address() < self.boundary {
            if var.is_attributed() {
                self.trail.push(var);
            }
            // The tags of the two kinds of variable are those of the two kinds of entry that they need.
            self.trail.push(var);
        }
    }

    /// The attributes of a variable, as `att(Module, Value, More)` or `[]`, if it is an attributed one.
    #[inline]
    pub fn attributes(&self, var: Cell) -> Option<Cell> {
        let var = self.deref(var);
        var.is_attributed().then(|| self.deref(self.cells.get(var.address() + WORD)))
    }

    /// Replaces all the attributes of `var` until backtracking. `[]` makes it a plain variable again.
    pub fn set_attributes(&mut self, var: Cell, attributes: Cell) -> Result<()> {
        let var = self.deref(var);
        let replacement = match (var.tag(), attributes == Cell::NIL) {
            (tag::ATTRIBUTED, false) => return self.assign(var.address() + WORD, attributes),
            (tag::ATTRIBUTED, true) => self.new_var()?,
            (tag::REF, false) => self.new_attributed(attributes)?,
            (tag::REF, true) => return Ok(()),
            _ => return Err(Error::uninstantiation(var)),
        };
        self.bind_quietly(var, replacement);
        Ok(())
    }

    /// Replaces an argument until backtracking.
    pub fn set_arg(&mut self, compound: Compound, index: usize, value: Cell) -> Result<()> {
        assert!(index < compound.arity);
        self.assign(compound.arguments + index * WORD, self.deref(value))
    }

    fn assign(&mut self, address: usize, value: Cell) -> Result<()> {
        if address < self.boundary {
            self.trail_value(Cell::pointer(address, trail::VALUE), self.cells.get(address))?;
        }
        self.cells.set(address, value);
        Ok(())
    }

    #[inline(always)]
    fn trail_value(&mut self, place: Cell, old: Cell) -> Result<()> {
        if 3 * self.trail.used() > self.trail.end() - self.trail.base() {
            return Err(Error::memory());
        }
        // Counting the entry as heap lets a loop that only assigns reach the collector, which tidies the trail.
        self.place(&[Cell::NIL; 2], tag::LIST)?;
        self.trail.slice_mut(self.trail.top, 2).copy_from_slice(&[old, place]);
        self.trail.top += 2 * WORD;
        Ok(())
    }

    /// Makes a global, which holds `[]` at first, and gives its number.
    pub fn new_global(&mut self) -> usize {
        self.globals.push(Cell::NIL);
        self.globals.len() - 1
    }

    #[inline]
    pub fn global(&self, number: usize) -> Cell {
        self.deref(self.globals[number])
    }

    /// Sets a global until backtracking.
    #[inline(always)]
    pub fn set_global(&mut self, number: usize, value: Cell) -> Result<()> {
        self.trail_value(Cell::pointer(number * WORD, trail::GLOBAL), self.globals[number])?;
        self.globals[number] = value;
        Ok(())
    }

    /// Undoes the trail down to the address `to`.
    #[inline]
    pub(crate) fn untrail(&mut self, to: usize) {
        while self.trail.top > to {
            self.trail.top -= WORD;
            let entry = self.trail.get(self.trail.top);
            if entry.tag() == trail::BINDING {
                self.cells.set(entry.address(), entry);
                continue;
            }
            self.trail.top -= WORD;
            let old = self.trail.get(self.trail.top);
            match entry.tag() {
                trail::VALUE => self.cells.set(entry.address(), old),
                _ => {
                    self.globals[entry.address() / WORD] = old;
                    self.has_switched |= entry.address() / WORD == VERSIONS;
                }
            }
        }
    }

    /// Starts a trial. It must end, within the same built-in call, in [`Heap::undo`] or [`Heap::keep`].
    #[inline]
    pub fn mark(&mut self) -> Mark {
        let boundary = std::mem::replace(&mut self.boundary, self.cells.top);
        Mark { top: self.cells.top, trail: self.trail.top, boundary, woken: self.woken.len() }
    }

    /// Takes back every binding and every term made since `mark`.
    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        self.untrail(mark.trail);
        self.woken.truncate(mark.woken);
        (self.cells.top, self.boundary) = (mark.top, mark.boundary);
    }

    /// Keeps what was done since `mark`.
    #[inline]
    pub fn keep(&mut self, mark: Mark) {
        self.boundary = mark.boundary;
    }

    /// Whether an attributed variable has been bound since `mark`.
    pub fn has_woken_since(&self, mark: &Mark) -> bool {
        self.woken.len() > mark.woken
    }

    /// The variables older than `mark` that have been bound since, oldest binding first, not dereferenced. After
    /// [`Heap::undo`] they are unbound again.
    pub fn bound_since(&self, mark: &Mark) -> Vec<Cell> {
        let (mut bound, mut at) = (Vec::new(), self.trail.top);
        while at > mark.trail {
            let entry = self.trail.get(at - WORD);
            at -= if entry.tag() == trail::BINDING { WORD } else { 2 * WORD };
            if self.trail.get(at) == entry {
                bound.push(entry);
            }
        }
        bound.reverse();
        bound
    }
}
