//! Walks over one term: its subterms, its variables, its cycles, and the spine of a list.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cell::{Cell, tag};
use super::error::{Error, Result};
use super::heap::Heap;
use super::stack::WORD;
use super::unify::Revisits;

/// How the spine of a list ends.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum ListEnd {
    Nil,
    /// In this unbound variable.
    Open(Cell),
    /// In this term, which is no list; or in a cycle through this list cell.
    Other(Cell),
}

/// The subterms of a term, depth first and left to right. A subterm that is shared may come fewer times than it
/// occurs, so the walk ends on a cyclic term.
pub struct Subterms<'h> {
    heap: &'h Heap,
    /// The subterms that come next, and those that come after them, innermost last.
    siblings: &'h [Cell],
    outer: SmallVec<[&'h [Cell]; 8]>,
    root: Option<Cell>,
    revisits: Revisits,
}

impl Iterator for Subterms<'_> {
    type Item = Cell;

    #[inline(always)]
    fn next(&mut self) -> Option<Cell> {
        let cell = match self.siblings.split_off_first() {
            Some(&cell) => cell,
            None => self.root.take().or_else(|| {
                self.siblings = self.outer.pop()?;
                self.siblings.split_off_first().copied()
            })?,
        };
        let cell = self.heap.deref(cell);
        if let Some(compound) = cell.is_compound().then(|| self.heap.open(cell))
            && !self.revisits.is_repeat(cell, cell, compound.arity)
        {
            if !self.siblings.is_empty() {
                self.outer.push(self.siblings);
            }
            self.siblings = self.heap.cells.slice(compound.arguments, compound.arity);
        }
        Some(cell)
    }
}

/// Most terms are trees of fewer subterms than this, which a plain walk settles.
const SMALL_TREE: usize = 1 << 12;
/// About what the compiler needs for each subterm.
const TREE_NODE_BYTES: usize = 256;

impl Heap {
    pub fn subterms(&self, term: Cell) -> Subterms<'_> {
        Subterms { heap: self, siblings: &[], outer: SmallVec::new(), root: Some(term), revisits: Revisits::new(self) }
    }

    pub fn is_ground(&self, term: Cell) -> bool {
        !self.subterms(term).any(Cell::is_var)
    }

    pub fn occurs_in(&self, var: Cell, term: Cell) -> bool {
        self.subterms(term).any(|cell| cell == var)
    }

    /// The distinct variables of `term`, in order of first occurrence.
    pub fn variables(&mut self, term: Cell) -> Vec<Cell> {
        let (mut found, mut outer, mut revisits) = (Vec::new(), SmallVec::<[_; 16]>::new(), Revisits::new(self));
        let (mut cell, mut at, mut end) = (term, 0, 0);
        loop {
            cell = self.deref(cell);
            if cell.is_var() {
                // Until the walk is over it passes for a constant.
                self.cells.set(cell.address(), Cell::NIL);
                found.push(cell);
            } else if let Some(compound) = cell.is_compound().then(|| self.open(cell))
                && !revisits.is_repeat(cell, cell, compound.arity)
            {
                if at < end {
                    outer.push((at, end));
                }
                (at, end) = (compound.arguments, compound.arguments + compound.arity * WORD);
            }
            if at == end {
                let Some(rest) = outer.pop() else { break };
                (at, end) = rest;
            }
            (cell, at) = (self.cells.get(at), at + WORD);
        }
        found.iter().for_each(|&var| self.cells.set(var.address(), var));
        found
    }

    /// Whether `term`, written out as a tree, has at most `size` subterms.
    fn is_tree_within(&self, term: Cell, size: usize) -> bool {
        Subterms { revisits: Revisits::ignored(), ..self.subterms(term) }.nth(size).is_none()
    }

    /// Refuses a term that is cyclic, or shares so much that its tree would not fit in memory.
    #[inline]
    pub fn expect_tree(&self, term: Cell) -> Result<()> {
        if self.is_tree_within(term, SMALL_TREE) {
            Ok(())
        } else if !self.is_acyclic(term) {
            Err(Error::cyclic())
        } else if self.is_tree_within(term, (self.used() + 1).max(self.room() / TREE_NODE_BYTES)) {
            Ok(())
        } else {
            Err(Error::memory())
        }
    }

    pub fn is_acyclic(&self, term: Cell) -> bool {
        if self.is_tree_within(term, SMALL_TREE) {
            return true;
        }
        // For each run of 64 cells, the compound terms in it that have been entered, and those that have been left.
        let mut marks = FxHashMap::<usize, [u64; 2]>::default();
        let mut pending = vec![(self.deref(term), false)];
        while let Some((cell, is_leaving)) = pending.pop() {
            let word = cell.address() / WORD;
            let ([entered, left], bit) = (marks.entry(word / 64).or_default(), 1 << (word % 64));
            if is_leaving {
                *left |= bit;
            } else if *entered & bit == 0 {
                *entered |= bit;
                pending.push((cell, true));
                pending.extend(self.args(self.open(cell)).filter(|arg| arg.is_compound()).map(|arg| (arg, false)));
            } else if *left & bit == 0 {
                return false;
            }
        }
        true
    }

    /// The number of list cells that `list` starts with, and what follows them.
    pub fn skip_list(&self, list: Cell) -> (usize, ListEnd) {
        let (mut cell, mut length, mut landmark) = (self.deref(list), 0usize, Cell::NIL);
        while cell.tag() == tag::LIST && cell != landmark {
            length += 1;
            if length.is_power_of_two() {
                landmark = cell;
            }
            cell = self.deref(self.cells.get(cell.address() + WORD));
        }
        let end = match cell {
            Cell::NIL => ListEnd::Nil,
            _ if cell.is_var() => ListEnd::Open(cell),
            _ => ListEnd::Other(cell),
        };
        (length, end)
    }

    /// The elements of a proper list. A partial list is an instantiation error, and anything else a type error.
    pub fn list_items(&self, list: Cell) -> Result<Vec<Cell>> {
        let mut items = match self.skip_list(list) {
            (length, ListEnd::Nil) => Vec::with_capacity(length),
            (_, ListEnd::Open(_)) => return Err(Error::instantiation()),
            (_, ListEnd::Other(_)) => return Err(Error::type_error("list", self.deref(list))),
        };
        let mut rest = list;
        while let Some((head, tail)) = self.as_cons(rest) {
            items.push(head);
            rest = tail;
        }
        Ok(items)
    }
}
