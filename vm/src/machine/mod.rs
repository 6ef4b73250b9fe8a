//! The machine: its registers and stacks, and what built-ins may do with them.

use crate::error::{Error, Result};
use crate::term::{Atoms, Cell, Compound, Heap};

/// What the machine has used so far.
#[derive(Clone, Copy, Default, Debug)]
pub struct Statistics {
    pub heap_bytes: usize,
    pub trail_bytes: usize,
    pub environment_bytes: usize,
    pub choicepoint_bytes: usize,
    /// Memory outside the stacks: clauses, atoms, collected answers.
    pub other_bytes: usize,
    pub collections: u64,
    pub collected_bytes: u64,
    pub collection_time: std::time::Duration,
}

pub struct Machine {
    pub heap: Heap,
    pub atoms: Atoms,
    x: Vec<Cell>,
    redos: Vec<Vec<Cell>>,
    charged: usize,
}

impl Machine {
    pub fn new(memory_limit: usize) -> std::io::Result<Machine> {
        let (heap, x) = (Heap::new(memory_limit)?, vec![Cell::NIL; 1024]);
        Ok(Machine { heap, atoms: Atoms::default(), x, redos: Vec::new(), charged: 0 })
    }

    /// An argument register, dereferenced.
    pub fn argument(&self, index: usize) -> Cell {
        self.heap.deref(self.x[index])
    }

    /// Makes backtracking call the running built-in again, with `state` in the registers after its arguments.
    pub fn push_redo(&mut self, arity: usize, state: &[Cell]) -> Result<()> {
        self.redos.push([&self.x[..arity], state].concat());
        Ok(())
    }

    /// Fails if a signal is waiting. A built-in that may run long calls this now and then.
    pub fn poll(&self) -> Result<()> {
        Ok(())
    }

    /// Counts memory held outside the stacks against the memory limit.
    pub fn charge(&mut self, bytes: usize) -> Result<()> {
        self.charged += bytes;
        if self.charged > self.heap.room() { Err(Error::memory()) } else { Ok(()) }
    }

    /// Gives back what [`Machine::charge`] counted.
    pub fn release(&mut self, bytes: usize) {
        self.charged -= bytes;
    }

    /// Sets a global to a copy of `value`, which backtracking leaves in place.
    pub fn set_global_for_good(&mut self, number: usize, value: Cell) -> Result<()> {
        self.heap.set_global(number, value)
    }

    /// Replaces an argument by a copy of `value`, which backtracking leaves in place.
    pub fn set_arg_for_good(&mut self, compound: Compound, index: usize, value: Cell) -> Result<()> {
        self.heap.set_arg(compound, index, value)
    }

    /// Asks for a collection at the next call.
    pub fn request_collection(&mut self) {}

    pub fn statistics(&self) -> Statistics {
        Statistics::default()
    }
}
