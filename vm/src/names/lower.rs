//! Going down: the term that a name names.

use super::naming::{Place, Shape};
use super::symbols::{is_variable_name, lower_immediate, lower_number, mentions_variable, named_atom};
use super::walk::Walk;
use crate::term::error::Result;
use crate::term::stack::WORD;
use crate::term::{Atom, Cell, Heap, ListEnd, View, atom};

/// What a naming does with the variable names in a name, and with its parts that are not known. `None` fails.
pub trait Lowering {
    const SHAPE: Shape;

    /// The variable that `name` names.
    fn variable(&mut self, heap: &mut Heap, name: Cell) -> Result<Cell>;

    /// What stands in the term for the unbound `var`. As a symbol, it must be known to name a name.
    fn unbound(&mut self, _heap: &mut Heap, _var: Cell, _place: Place) -> Result<Option<Cell>> {
        Ok(None)
    }

    /// What stands in the term for a compound name whose symbol or arity is not known until `blocker` is bound.
    fn incomplete(&mut self, _heap: &mut Heap, _name: Cell, _blocker: Cell) -> Result<Option<Cell>> {
        Ok(None)
    }
}

impl Walk {
    /// The term that `name` names, if it is a name. A cyclic term is none.
    pub fn lower<L: Lowering>(&mut self, heap: &mut Heap, lowering: &mut L, name: Cell) -> Result<Option<Cell>> {
        self.start(heap);
        let term = self.lower_top(heap, lowering, heap.deref(name))?;
        self.finish_lowering(heap, lowering, name, term)
    }

    /// What the names in `list` name, as a list.
    pub fn lower_arguments<L: Lowering>(
        &mut self,
        heap: &mut Heap,
        lowering: &mut L,
        list: Cell,
    ) -> Result<Option<Cell>> {
        self.start(heap);
        let terms = self.lower_spine(heap, lowering, list)?;
        self.finish_lowering(heap, lowering, list, terms)
    }

    fn finish_lowering<L: Lowering>(
        &mut self,
        heap: &mut Heap,
        lowering: &mut L,
        root: Cell,
        top: Option<Cell>,
    ) -> Result<Option<Cell>> {
        let done = top.is_some() && self.fill(heap, root, |walk, heap, name| walk.lower_top(heap, lowering, name))?;
        Ok(top.filter(|_| done))
    }

    #[inline(always)]
    fn lower_top<L: Lowering>(&mut self, heap: &mut Heap, lowering: &mut L, name: Cell) -> Result<Option<Cell>> {
        let parts = match L::SHAPE {
            Shape::Parts => heap.unpack(name, atom::AT).map(|[symbol, arguments]| (symbol, arguments)),
            Shape::List => heap.as_cons(name),
        };
        let Some((symbol, arguments)) = parts else { return self.lower_leaf(heap, lowering, name) };
        let Some(functor) = named_atom(symbol) else { return self.lower_name(heap, lowering, name, symbol, arguments) };
        match heap.skip_list(arguments) {
            (arity @ 1.., ListEnd::Nil) => self.lower_compound(heap, functor, arity, arguments).map(Some),
            (_, ListEnd::Open(tail)) => lowering.incomplete(heap, name, tail),
            _ => Ok(None),
        }
    }

    #[inline(always)]
    fn lower_compound(&mut self, heap: &mut Heap, functor: Atom, arity: usize, mut names: Cell) -> Result<Cell> {
        self.count(arity);
        self.met_operator |= functor == atom::UP || functor == atom::DOWN;
        let (term, mut at) = heap.start_compound(functor, arity)?;
        while let Some((name, more)) = heap.as_cons(names) {
            let argument = self.defer(at, name, lower_immediate);
            heap.cells.set(at, argument);
            (names, at) = (more, at + WORD);
        }
        Ok(term)
    }

    fn lower_leaf<L: Lowering>(&mut self, heap: &mut Heap, lowering: &mut L, name: Cell) -> Result<Option<Cell>> {
        if let Some(term) = lower_immediate(name) {
            Ok(Some(term))
        } else if name.is_var() {
            lowering.unbound(heap, name, Place::Term)
        } else if let Some(predicate) = named_atom(name) {
            self.lost_name = true;
            Ok(Some(predicate.into()))
        } else if is_variable_name(name) {
            self.lost_name = true;
            lowering.variable(heap, name).map(Some)
        } else {
            lower_number(heap, name)
        }
    }

    /// Lowers each part of the name of a compound name.
    #[inline(never)]
    fn lower_name<L: Lowering>(
        &mut self,
        heap: &mut Heap,
        lowering: &mut L,
        name: Cell,
        symbol: Cell,
        arguments: Cell,
    ) -> Result<Option<Cell>> {
        let lowered = match heap.view(symbol) {
            View::Var => match lowering.unbound(heap, symbol, Place::Symbol)? {
                None => return lowering.incomplete(heap, name, symbol),
                known => known,
            },
            View::Name if L::SHAPE == Shape::Parts => self.lower_leaf(heap, lowering, symbol)?,
            _ => None,
        };
        let Some(symbol) = lowered.filter(|&symbol| heap.number(symbol).is_none()) else { return Ok(None) };
        let Some(arguments) = self.lower_spine(heap, lowering, arguments)? else { return Ok(None) };
        heap.new_compound(atom::AT, &[symbol, arguments]).map(Some)
    }

    fn lower_spine<L: Lowering>(&mut self, heap: &mut Heap, lowering: &mut L, list: Cell) -> Result<Option<Cell>> {
        let (length, end) = heap.skip_list(list);
        let tail = match end {
            ListEnd::Nil => Some(Cell::NIL),
            ListEnd::Open(var) => lowering.unbound(heap, var, Place::Arguments)?,
            ListEnd::Other(name) if mentions_variable(name) => self.lower_leaf(heap, lowering, name)?,
            ListEnd::Other(_) => None,
        };
        tail.map(|tail| self.defer_list(heap, list, length, tail)).transpose()
    }
}
