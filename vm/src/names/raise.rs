//! Going up: the name of a term.

use super::naming::{Place, Shape};
use super::symbols::{atom_name, mentions_variable, raise_atomic, raise_immediate};
use super::walk::Walk;
use crate::term::error::Result;
use crate::term::stack::WORD;
use crate::term::{Cell, Compound, Functor, Heap, ListEnd, View, atom, tag};

/// What a naming does with the variables of a term.
pub trait Raising {
    const SHAPE: Shape;
    /// Whether an `@` term whose parts cannot be those of a name is named like any other compound. Otherwise it has
    /// no name, since raising its parts would give the name of another term.
    const NAMES_EVERY_TERM: bool = true;

    /// What stands in the name for the unbound `var`.
    fn variable(&mut self, heap: &mut Heap, var: Cell, place: Place) -> Result<Cell>;
}

impl Walk {
    /// The name of `term`, if it has one. A cyclic term has none.
    pub fn raise<R: Raising>(&mut self, heap: &mut Heap, raising: &mut R, term: Cell) -> Result<Option<Cell>> {
        let term = heap.deref(term);
        if let Some(name) = raise_immediate(term) {
            return Ok(Some(name));
        }
        self.start(heap);
        let name = self.raise_top(heap, raising, term)?;
        self.finish_raising(heap, raising, term, name)
    }

    /// The names of the arguments in `list`, as a list.
    pub(super) fn raise_arguments<R: Raising>(
        &mut self,
        heap: &mut Heap,
        raising: &mut R,
        list: Cell,
    ) -> Result<Option<Cell>> {
        self.start(heap);
        let names = self.raise_spine(heap, raising, list)?;
        self.finish_raising(heap, raising, list, names)
    }

    fn finish_raising<R: Raising>(
        &mut self,
        heap: &mut Heap,
        raising: &mut R,
        root: Cell,
        top: Option<Cell>,
    ) -> Result<Option<Cell>> {
        let done = top.is_some() && self.fill(heap, root, |walk, heap, term| walk.raise_top(heap, raising, term))?;
        Ok(top.filter(|_| done))
    }

    #[inline(always)]
    fn raise_top<R: Raising>(&mut self, heap: &mut Heap, raising: &mut R, term: Cell) -> Result<Option<Cell>> {
        if !term.is_compound() {
            return if term.is_var() { raising.variable(heap, term, Place::Term) } else { raise_atomic(heap, term) }
                .map(Some);
        }
        let compound = heap.open(term);
        if R::SHAPE == Shape::Parts && compound.is(atom::AT, 2) {
            let name = self.raise_name(heap, raising, compound)?;
            if name.is_some() || !R::NAMES_EVERY_TERM {
                return Ok(name);
            }
        }
        self.count(compound.arity);
        let prefix = if R::SHAPE == Shape::Parts { 3 } else { 2 };
        let start = heap.allocate(prefix + 2 * compound.arity)?;
        let first = start + prefix * WORD;
        if R::SHAPE == Shape::Parts {
            heap.cells.set(start, Cell::header(Functor::new(atom::AT, 2)));
        }
        let parts = [atom_name(compound.name), Cell::pointer(first, tag::LIST)];
        heap.cells.slice_mut(first - 2 * WORD, 2).copy_from_slice(&parts);
        for index in 0..compound.arity {
            let at = first + 2 * index * WORD;
            let argument = heap.deref(heap.cells.get(compound.arguments + index * WORD));
            let tail = if index + 1 < compound.arity { Cell::pointer(at + 2 * WORD, tag::LIST) } else { Cell::NIL };
            let pair = [self.defer(at, argument, raise_immediate), tail];
            heap.cells.slice_mut(at, 2).copy_from_slice(&pair);
        }
        Ok(Some(Cell::pointer(start, if R::SHAPE == Shape::Parts { tag::STRUCTURE } else { tag::LIST })))
    }

    /// Raises each part of `Symbol @ Arguments`.
    #[inline(never)]
    fn raise_name<R: Raising>(&mut self, heap: &mut Heap, raising: &mut R, name: Compound) -> Result<Option<Cell>> {
        let symbol = heap.arg(name, 0);
        if !matches!(heap.view(symbol), View::Var | View::Name) {
            return Ok(None);
        }
        let symbol =
            if symbol.is_var() { raising.variable(heap, symbol, Place::Symbol) } else { raise_atomic(heap, symbol) }?;
        let Some(arguments) = self.raise_spine(heap, raising, heap.arg(name, 1))? else { return Ok(None) };
        heap.new_compound(atom::AT, &[symbol, arguments]).map(Some)
    }

    fn raise_spine<R: Raising>(&mut self, heap: &mut Heap, raising: &mut R, list: Cell) -> Result<Option<Cell>> {
        let (length, end) = heap.skip_list(list);
        let tail = match end {
            ListEnd::Nil => Cell::NIL,
            ListEnd::Open(var) => raising.variable(heap, var, Place::Arguments)?,
            ListEnd::Other(name) if mentions_variable(name) => raise_atomic(heap, name)?,
            ListEnd::Other(_) => return Ok(None),
        };
        self.defer_list(heap, list, length, tail).map(Some)
    }
}
