//! Tabled evaluation: variant tables, completed one strongly connected component at a time.
//!
//! The first call of a variant runs the predicate's clauses to exhaustion. A call of a table that is not complete
//! leaves the rest of its clause as a continuation, which is later run once for each answer. No answer
//! leaves a component before the component is complete. `library/tabling.pl` has the control.
//!
//! A backtrackable global counts the generators that are running. An exception winds it back, so every step starts by
//! giving up the generators beyond it, and no half-filled table is ever read.

mod declare;
mod evaluate;
mod tables;

use tain_vm::{Cell, Machine, Result};

use crate::call::Builtin;
use tables::Tables;

pub const TABLES: &[&[Builtin]] = &[declare::BUILTINS, evaluate::BUILTINS];

#[derive(Default)]
pub struct Tabling {
    tables: Tables,
    /// The global that counts the running generators.
    depth: Option<usize>,
    /// How much of the memory limit the tables have been given.
    charged: usize,
    /// Whether the tables are to be dropped as soon as no generator runs.
    is_stale: bool,
    /// The generation of the program when the tables were last known to agree with it.
    generation: u64,
}

impl Tabling {
    /// Shows the atom collector the calls, the answers and the continuations.
    pub fn visit_records(&self, visit: &mut dyn FnMut(&[Cell])) {
        self.tables.visit_records(visit);
    }

    /// Gives up the generators that an exception has left.
    #[inline(always)]
    fn settle(&mut self, machine: &mut Machine) -> Result<()> {
        let running = self.depth.and_then(|global| machine.heap.global(global).as_int()).unwrap_or(0) as usize;
        if running < self.tables.depth() { self.abandon(machine, running) } else { Ok(()) }
    }

    #[cold]
    fn abandon(&mut self, machine: &mut Machine, running: usize) -> Result<()> {
        self.tables.abandon(running);
        self.account(machine)
    }

    /// Notes, until backtracking, that all the generators are running.
    fn note_depth(&mut self, machine: &mut Machine) -> Result<()> {
        let global = *self.depth.get_or_insert_with(|| machine.heap.new_global());
        machine.heap.set_global(global, Cell::int(self.tables.depth() as i64))
    }

    /// Tells the memory limit what the tables now hold.
    #[inline]
    fn account(&mut self, machine: &mut Machine) -> Result<()> {
        let bytes = self.tables.bytes();
        match bytes.checked_sub(self.charged) {
            Some(0) => {}
            Some(more) => machine.charge(more)?,
            None => machine.release(self.charged - bytes),
        }
        self.charged = bytes;
        Ok(())
    }

    /// Drops the tables if they are stale and no generator runs.
    fn drop_stale(&mut self, machine: &mut Machine) -> Result<()> {
        if self.tables.depth() > 0 || !std::mem::take(&mut self.is_stale) || self.tables.is_empty() {
            return Ok(());
        }
        self.tables.abolish(evaluate::being_read(machine));
        self.account(machine)
    }
}
