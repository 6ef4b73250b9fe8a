//! The lazy values that a reflective definition is handed: a program or a substitution that nothing has looked at.
//!
//! A lazy value is a variable with the attribute `'$lazy'`. Binding it wakes the library like any attribute does; an
//! instruction that inspects it stops the machine, and runs again once the runtime has bound it to its term.

use smallvec::{SmallVec, smallvec};

use super::dispatch::Flow;
use super::{Exit, Machine};
use crate::term::error::{Error, Result};
use crate::term::stack::WORD;
use crate::term::{Atom, Cell, Functor, Heap, atom, tag};

/// What a lazy value stands for. `naming` is a [`Naming::code`](crate::names::Naming::code).
#[derive(Clone, Copy)]
pub enum Lazy {
    /// The names of the clauses that `module` has in these versions, less the first `skipped`.
    Program { naming: u16, versions: Cell, module: Atom, skipped: usize },
    /// The bindings of named variables, under these rebindings and a list of edits.
    Substitution { naming: u16, rebindings: Cell, edits: Cell },
}

impl Lazy {
    /// The value that the attribute `descriptor` stands for.
    #[inline(always)]
    pub fn described_by(heap: &Heap, descriptor: Cell) -> Option<Lazy> {
        if let Some([naming, versions, module, skipped]) = heap.unpack(descriptor, atom::LAZY) {
            let (naming, skipped) = (naming.as_int()? as u16, skipped.as_int()? as usize);
            return Some(Lazy::Program { naming, versions, module: module.as_atom()?, skipped });
        }
        let [naming, rebindings, edits] = heap.unpack(descriptor, atom::LAZY)?;
        Some(Lazy::Substitution { naming: naming.as_int()? as u16, rebindings, edits })
    }

    /// What `cell` stands for, if it is a lazy value that has not been looked at.
    #[inline(always)]
    pub fn of(heap: &Heap, cell: Cell) -> Option<Lazy> {
        let var = heap.deref(cell);
        if !var.is_attributed() {
            return None;
        }
        // Most are programs, and still lie as they were built.
        let (cells, built) = (heap.cells.slice(var.address(), START + 4), start(var.address(), 4));
        let is_same = |index: usize| cells[index] == built[index];
        if (is_same(1) && is_same(2) && is_same(3) && is_same(4) && is_same(6))
            && let &[naming, versions, module, skipped] = &cells[START..]
            && let (Some(naming), Some(module), Some(skipped)) = (naming.as_int(), module.as_atom(), skipped.as_int())
        {
            let versions = heap.deref(versions);
            return Some(Lazy::Program { naming: naming as u16, versions, module, skipped: skipped as usize });
        }
        Lazy::among(heap, heap.attributes(var)?)
    }

    #[inline(never)]
    fn among(heap: &Heap, mut attributes: Cell) -> Option<Lazy> {
        loop {
            let [key, value, more] = heap.unpack(attributes, atom::ATT)?;
            if key == atom::LAZY.into() {
                return Lazy::described_by(heap, value);
            }
            attributes = more;
        }
    }

    /// A new lazy value.
    #[inline(always)]
    pub fn build(self, heap: &mut Heap) -> Result<Cell> {
        match self {
            Lazy::Program { naming, versions, module, skipped } => {
                with_descriptor(heap, [Cell::int(naming.into()), versions, module.into(), Cell::int(skipped as i64)])
            }
            Lazy::Substitution { naming, rebindings, edits } => {
                with_descriptor(heap, [Cell::int(naming.into()), rebindings, edits])
            }
        }
    }
}

/// The cells of a lazy value before its parts.
const START: usize = 7;

/// Those cells for a variable at `address` whose attributes are `att('$lazy', '$lazy'(parts...), [])`.
#[inline(always)]
fn start(address: usize, parts: usize) -> [Cell; START] {
    let at = |index: usize, tag| Cell::pointer(address + index * WORD, tag);
    let (chain, descriptor) = (Cell::header(Functor::new(atom::ATT, 3)), Cell::header(Functor::new(atom::LAZY, parts)));
    let (variable, attributes) = (at(0, tag::ATTRIBUTED), at(2, tag::STRUCTURE));
    [variable, attributes, chain, atom::LAZY.into(), at(6, tag::STRUCTURE), Cell::NIL, descriptor]
}

/// A lazy value with these parts, all in one piece of heap.
#[inline(always)]
fn with_descriptor<const N: usize>(heap: &mut Heap, parts: [Cell; N]) -> Result<Cell> {
    let address = heap.allocate(START + N)?;
    let (first, rest) = heap.cells.slice_mut(address, START + N).split_at_mut(START);
    first.copy_from_slice(&start(address, N));
    rest.copy_from_slice(&parts);
    heap.has_lazy_values = true;
    Ok(Cell::pointer(address, tag::ATTRIBUTED))
}

impl Machine {
    /// Stops the machine if the dereferenced `term`, whose principal symbol is about to be inspected, is lazy.
    #[inline]
    pub(super) fn force_top(&mut self, term: Cell) -> Option<Flow> {
        Lazy::of(&self.heap, term).map(|_| self.stop(Exit::Force { term, is_whole: false }, self.pc))
    }

    /// Stops the machine if there is a lazy value anywhere in `term`.
    #[inline]
    pub(super) fn force_whole(&mut self, term: Cell) -> Option<Flow> {
        if term.is_immediate() {
            return None;
        }
        let is_lazy = |part: Cell| part.is_attributed() && Lazy::of(&self.heap, part).is_some();
        let has_lazy = self.heap.has_lazy_values && self.heap.subterms(term).any(is_lazy);
        has_lazy.then(|| self.stop(Exit::Force { term, is_whole: true }, self.pc))
    }

    /// Stops the machine if the first difference between two terms is at a lazy value.
    #[inline]
    pub(super) fn force_difference(&mut self, left: Cell, right: Cell) -> Option<Flow> {
        if !self.heap.has_lazy_values {
            return None;
        }
        let mut pending: SmallVec<[(Cell, Cell); 8]> = smallvec![(left, right)];
        for _ in 0..=self.heap.used() {
            let (heap, (left, right)) = (&self.heap, pending.pop()?);
            match (heap.as_compound(left), heap.as_compound(right)) {
                _ if left == right => {}
                (Some(a), Some(b)) if a.functor() == b.functor() => {
                    pending.extend(heap.args(a).zip(heap.args(b)).rev())
                }
                (None, None) if heap.identical(left, right) => {}
                _ => return self.force_top(left).or_else(|| self.force_top(right)),
            }
        }
        None
    }

    /// Raises an error that the runtime met after [`Exit::Force`].
    pub fn raise_from_force(&mut self, error: Error) {
        self.pc = self.raise_here(error);
    }
}
