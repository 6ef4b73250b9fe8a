//! Going up and down as reflective predicates do, with names spelled as lists or by their parts.
//!
//! In a goal or a binding, a variable name is tied to one variable for the whole computation. In a clause of a program,
//! it stands for a variable of that clause alone.

use rustc_hash::FxHashMap;

use super::links::{Descent, Link, Links};
use super::lower::Lowering;
use super::naming::{Naming, Place, Shape};
use super::operations::Names;
use super::raise::Raising;
use super::variables::VariableNames;
use crate::term::error::Result;
use crate::term::{Cell, Heap};

const fn shape(as_lists: bool) -> Shape {
    if as_lists { Shape::List } else { Shape::Parts }
}

struct Tied<'n, const AS_LISTS: bool>(&'n mut VariableNames, Links);

impl<const AS_LISTS: bool> Raising for Tied<'_, AS_LISTS> {
    const SHAPE: Shape = shape(AS_LISTS);

    fn variable(&mut self, heap: &mut Heap, var: Cell, _: Place) -> Result<Cell> {
        self.0.name(heap, var)
    }
}

impl<const AS_LISTS: bool> Lowering for Tied<'_, AS_LISTS> {
    const SHAPE: Shape = shape(AS_LISTS);

    fn variable(&mut self, heap: &mut Heap, name: Cell) -> Result<Cell> {
        self.0.variable(heap, name)
    }

    fn unbound(&mut self, heap: &mut Heap, var: Cell, place: Place) -> Result<Option<Cell>> {
        if AS_LISTS { Ok(None) } else { Descent::new(self.1).unbound(heap, var, place) }
    }
}

/// The variables of one clause and their names, one way round or the other.
struct Local<'n, const AS_LISTS: bool>(&'n mut FxHashMap<Cell, Cell>, Links);

impl<const AS_LISTS: bool> Raising for Local<'_, AS_LISTS> {
    const SHAPE: Shape = shape(AS_LISTS);

    fn variable(&mut self, _: &mut Heap, var: Cell, _: Place) -> Result<Cell> {
        Ok(self.0.get(&var).copied().unwrap_or(var))
    }
}

impl<const AS_LISTS: bool> Lowering for Local<'_, AS_LISTS> {
    const SHAPE: Shape = shape(AS_LISTS);

    fn variable(&mut self, heap: &mut Heap, name: Cell) -> Result<Cell> {
        let fresh = heap.new_var()?;
        Ok(*self.0.entry(name).or_insert(fresh))
    }

    /// The name of an unbound variable, still waiting, stands for that variable. No other hole means anything.
    fn unbound(&mut self, heap: &mut Heap, var: Cell, place: Place) -> Result<Option<Cell>> {
        Ok(self.1.get(heap, var, Link::Down).filter(|below| place == Place::Term && below.is_var()))
    }
}

impl Names {
    /// The name of `term`, in which each unbound variable has the name that is tied to it.
    pub fn tied_name(&mut self, heap: &mut Heap, naming: u16, term: Cell) -> Result<Option<Cell>> {
        match naming {
            Naming::RPROLOG_CODE => self.walk.raise(heap, &mut Tied::<true>(&mut self.variables, self.links), term),
            _ => self.walk.raise(heap, &mut Tied::<false>(&mut self.variables, self.links), term),
        }
    }

    /// What `name` names, with the variable that is tied to each variable name.
    pub fn tied_term(&mut self, heap: &mut Heap, naming: u16, name: Cell) -> Result<Option<Cell>> {
        match naming {
            Naming::RPROLOG_CODE => self.walk.lower(heap, &mut Tied::<true>(&mut self.variables, self.links), name),
            _ => self.walk.lower(heap, &mut Tied::<false>(&mut self.variables, self.links), name),
        }
    }

    /// The name of `clause`, given the name of each of its variables.
    pub fn name_of_clause(
        &mut self,
        heap: &mut Heap,
        naming: u16,
        clause: Cell,
        names: &mut FxHashMap<Cell, Cell>,
    ) -> Result<Option<Cell>> {
        match naming {
            Naming::RPROLOG_CODE => self.walk.raise(heap, &mut Local::<true>(names, self.links), clause),
            _ => self.walk.raise(heap, &mut Local::<false>(names, self.links), clause),
        }
    }

    /// The clause that `name` names in either spelling. `variables` gains the new variable of each variable name.
    pub fn clause_named(
        &mut self,
        heap: &mut Heap,
        name: Cell,
        variables: &mut FxHashMap<Cell, Cell>,
    ) -> Result<Option<Cell>> {
        match heap.as_cons(name) {
            Some(_) => self.walk.lower(heap, &mut Local::<true>(variables, self.links), name),
            None => self.walk.lower(heap, &mut Local::<false>(variables, self.links), name),
        }
    }
}
