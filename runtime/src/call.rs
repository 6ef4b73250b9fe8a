//! One call of a built-in: its arguments, checked as ISO asks, and the ways in which it can end.
//!
//! No collection happens during a call, so cells stay valid until it returns, and must not be kept after that.

use tain_vm::{Atom, Cell, Compound, Error, Heap, Machine, Number, Result, atom};

use crate::state::State;

/// Success, failure or an error.
pub type Outcome = Result<bool>;

/// A built-in's name, its arity and its code. One whose name starts with `$` is seen only by the library.
pub type Builtin = (&'static str, usize, fn(&mut Call) -> Outcome);

pub struct Call<'e> {
    pub machine: &'e mut Machine,
    pub state: &'e mut State,
    /// The module that the call was made in.
    pub module: Atom,
    pub arity: usize,
    /// Whether backtracking came back here after [`Call::retry_with`].
    pub is_redo: bool,
    /// A goal to run in the built-in's place once it has succeeded.
    pub next: Option<Cell>,
}

/// A Rust value that has a term.
pub trait IntoTerm {
    fn into_term(self, machine: &mut Machine) -> Result<Cell>;
}

macro_rules! into_term {
    ($($type:ty: |$value:ident, $machine:pat_param| $body:expr;)*) => {$(
        impl IntoTerm for $type {
            #[inline]
            fn into_term(self, $machine: &mut Machine) -> Result<Cell> {
                let $value = self;
                $body
            }
        }
    )*};
}

into_term! {
    Cell: |cell, _| Ok(cell);
    Atom: |atom, _| Ok(Cell::atom(atom));
    bool: |truth, _| Ok(Cell::atom(if truth { atom::TRUE } else { atom::FALSE }));
    usize: |count, machine| machine.heap.new_int(count as i64);
    i64: |value, machine| machine.heap.new_int(value);
    f64: |value, machine| machine.heap.new_float(value);
    &Number: |number, machine| machine.heap.new_number(number);
    &[Cell]: |items, machine| machine.heap.new_list(items);
    &str: |text, machine| match text.len() > machine.heap.room() {
        true => Err(Error::memory()),
        false => Ok(machine.atoms.transient(text).into()),
    };
    char: |character, machine| Ok(machine.atoms.character(character).into());
}

impl Call<'_> {
    #[inline]
    pub fn heap(&mut self) -> &mut Heap {
        &mut self.machine.heap
    }

    /// The argument at `index`, dereferenced. After a redo, the saved state follows the arguments.
    #[inline]
    pub fn arg(&self, index: usize) -> Cell {
        self.machine.argument(index)
    }

    #[inline]
    pub fn text(&self, atom: Atom) -> &str {
        self.machine.atoms.text(atom)
    }

    /// An argument that must not be a variable.
    pub fn bound(&self, index: usize) -> Result<Cell> {
        Some(self.arg(index)).filter(|cell| !cell.is_var()).ok_or_else(Error::instantiation)
    }

    #[inline]
    pub fn atom(&self, index: usize) -> Result<Atom> {
        self.arg(index).as_atom().ok_or_else(|| Error::expected("atom", self.arg(index)))
    }

    /// The text of an argument that must be an atom.
    pub fn atom_text(&self, index: usize) -> Result<&str> {
        Ok(self.text(self.atom(index)?))
    }

    /// The value of a dereferenced term that must be an integer, clamped to 64 bits.
    #[inline]
    pub fn integer_of(&self, cell: Cell) -> Result<i64> {
        cell.as_int().map_or_else(|| self.boxed_integer(cell), Ok)
    }

    #[cold]
    fn boxed_integer(&self, cell: Cell) -> Result<i64> {
        match self.machine.heap.number(cell) {
            Some(Number::Int(value)) => Ok(value),
            Some(Number::Big(value)) => Ok(if value < 0.into() { i64::MIN } else { i64::MAX }),
            _ => Err(Error::expected("integer", cell)),
        }
    }

    /// An argument that must be an integer, clamped to 64 bits.
    #[inline]
    pub fn integer(&self, index: usize) -> Result<i64> {
        self.integer_of(self.arg(index))
    }

    /// An argument that must be an integer of at least 0.
    #[inline]
    pub fn length(&self, index: usize) -> Result<usize> {
        usize::try_from(self.integer(index)?).map_err(|_| Error::domain("not_less_than_zero", self.arg(index)))
    }

    /// What `accessor` makes of an argument, or `None` if that is a variable.
    #[inline]
    pub fn optional<T>(&self, index: usize, accessor: impl Fn(&Self, usize) -> Result<T>) -> Result<Option<T>> {
        if self.arg(index).is_var() { Ok(None) } else { accessor(self, index).map(Some) }
    }

    pub fn compound(&self, index: usize) -> Result<Compound> {
        self.machine.heap.as_compound(self.arg(index)).ok_or_else(|| Error::expected("compound", self.arg(index)))
    }

    /// The elements of an argument that must be a proper list.
    pub fn list(&self, index: usize) -> Result<Vec<Cell>> {
        self.machine.heap.list_items(self.arg(index))
    }

    /// Refuses an argument that is neither a list nor a partial list.
    pub fn expect_partial_list(&self, index: usize) -> Result<()> {
        match self.machine.heap.skip_list(self.arg(index)) {
            (_, tain_vm::ListEnd::Other(_)) => Err(Error::type_error("list", self.arg(index))),
            _ => Ok(()),
        }
    }

    #[inline]
    pub fn term(&mut self, value: impl IntoTerm) -> Result<Cell> {
        value.into_term(self.machine)
    }

    /// `name(arguments...)`.
    pub fn structure(&mut self, name: &'static str, arguments: &[Cell]) -> Result<Cell> {
        let name = self.machine.atoms.intern_static(name);
        self.machine.heap.new_compound(name, arguments)
    }

    #[inline]
    pub fn unify(&mut self, index: usize, value: impl IntoTerm) -> Outcome {
        let value = self.term(value)?;
        Ok(self.machine.heap.unify_result(self.arg(index), value))
    }

    /// Makes backtracking call this built-in again, with `state` after its arguments. Do it before binding anything.
    pub fn retry_with(&mut self, state: &[Cell]) -> Result<()> {
        self.machine.push_redo(self.arity, state)
    }

    /// Succeeds by running `goal`, in the library's module unless it says otherwise.
    pub fn continue_with(&mut self, goal: Cell) -> Outcome {
        self.next = Some(goal);
        Ok(true)
    }

    /// Unifies `term` with each of `answers` in turn.
    pub fn unify_each(&mut self, term: Cell, answers: &[Cell]) -> Outcome {
        let list = self.term(answers)?;
        let goal = self.structure("member", &[term, list])?;
        self.continue_with(goal)
    }
}
