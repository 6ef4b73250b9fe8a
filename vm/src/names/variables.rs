//! The names that variables get at run time under the `rprolog` naming, where going down gives the variable back.
//!
//! The table is a heap global, so backtracking takes a name away again and the collector sees the variables.

use super::lower::Lowering;
use super::naming::{Place, Shape};
use super::raise::Raising;
use super::symbols::generated_name;
use crate::error::Result;
use crate::term::{Cell, Heap, atom};

/// A list of `Name-Variable` pairs, newest first.
#[derive(Default)]
pub struct VariableNames {
    global: Option<usize>,
    serial: u32,
}

impl VariableNames {
    fn find(&self, heap: &Heap, wanted: impl Fn([Cell; 2]) -> Option<Cell>) -> Option<Cell> {
        let mut pairs = heap.global(self.global?);
        loop {
            let (pair, more) = heap.as_cons(pairs)?;
            match heap.unpack(pair, atom::MINUS).and_then(&wanted) {
                None => pairs = more,
                found => return found,
            }
        }
    }

    /// Makes `name` the name of `var` until backtracking.
    pub fn add(&mut self, heap: &mut Heap, name: Cell, var: Cell) -> Result<()> {
        let global = *self.global.get_or_insert_with(|| heap.new_global());
        let pair = heap.new_compound(atom::MINUS, &[name, var])?;
        let pairs = heap.new_cons(pair, heap.global(global))?;
        heap.set_global(global, pairs)
    }
}

impl Raising for VariableNames {
    const SHAPE: Shape = Shape::List;

    fn variable(&mut self, heap: &mut Heap, var: Cell, _: Place) -> Result<Cell> {
        if let Some(name) = self.find(heap, |[name, named]| (named == var).then_some(name)) {
            return Ok(name);
        }
        self.serial = self.serial.wrapping_sub(1);
        let name = generated_name(self.serial);
        self.add(heap, name, var).map(|()| name)
    }
}

impl Lowering for VariableNames {
    const SHAPE: Shape = Shape::List;

    fn variable(&mut self, heap: &mut Heap, name: Cell) -> Result<Cell> {
        if let Some(var) = self.find(heap, |[found, var]| (found == name).then_some(var)) {
            return Ok(var);
        }
        let var = heap.new_var()?;
        self.add(heap, name, var).map(|()| var)
    }
}
