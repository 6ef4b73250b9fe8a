//! An engine's tables, with the count of running generators and of the memory in use. `tabling` fills them.

pub mod store;

use tain_vm::{Cell, Machine, Result, atom};

use store::Tables;

/// Opens an answer that has constraints, and the state of a choicepoint that reads a table. No text reads as this atom.
pub const MARK: Cell = Cell::atom(atom::DOWN);

#[derive(Default)]
pub struct Tabling {
    pub tables: Tables,
    /// The global that counts the running generators.
    pub depth: Option<usize>,
    /// How much of the memory limit the tables have been given.
    pub charged: usize,
    /// Whether the tables are to be dropped as soon as no generator runs.
    pub is_stale: bool,
    /// The generation of the program when the tables were last known to agree with it.
    pub generation: u64,
}

impl Tabling {
    /// Shows the atom collector the calls, the answers and the continuations.
    pub fn visit_records(&self, visit: &mut dyn FnMut(&[Cell])) {
        self.tables.visit_records(visit);
    }

    /// Gives up the generators that an exception has left.
    #[inline(always)]
    pub fn settle(&mut self, machine: &mut Machine) -> Result<()> {
        let running = self.depth.and_then(|global| machine.heap.global(global).as_int()).unwrap_or(0) as usize;
        if running < self.tables.depth() { self.abandon(machine, running) } else { Ok(()) }
    }

    #[cold]
    pub fn abandon(&mut self, machine: &mut Machine, running: usize) -> Result<()> {
        self.tables.abandon(running);
        self.account(machine)
    }

    /// Notes, until backtracking, that all the generators are running.
    pub fn note_depth(&mut self, machine: &mut Machine) -> Result<()> {
        let global = *self.depth.get_or_insert_with(|| machine.heap.new_global());
        machine.heap.set_global(global, Cell::int(self.tables.depth() as i64))
    }

    /// Tells the memory limit what the tables now hold.
    #[inline]
    pub fn account(&mut self, machine: &mut Machine) -> Result<()> {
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
    pub fn drop_stale(&mut self, machine: &mut Machine) -> Result<()> {
        if self.tables.depth() > 0 || !std::mem::take(&mut self.is_stale) || self.tables.is_empty() {
            return Ok(());
        }
        self.tables.abolish(being_read(machine));
        self.account(machine)
    }
}

/// The serials of the tables that a choicepoint is still reading.
fn being_read(machine: &Machine) -> impl Iterator<Item = usize> {
    machine.redo_registers().filter_map(|registers| match *registers {
        [.., MARK, serial, _, _] => Some(serial.as_int()? as usize),
        _ => None,
    })
}
