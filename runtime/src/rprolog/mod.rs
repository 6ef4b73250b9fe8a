//! Reflective predicates: programs and substitutions as values that a definition can read and replace.
//!
//! The machine enters and leaves definitions and keeps the versions in force in a trailed global. What is here makes the
//! stored clauses follow that global, and gives a lazy value its term when something looks at it.

mod builtins;
mod clauses;
mod declare;
mod lazy;
mod programs;
mod substitutions;

use tain_vm::{Cell, Machine};

pub use declare::check_declaration;
pub use lazy::{force, is_inspector, run_builtin};

use crate::call::Builtin;
use crate::hooks;
use crate::state::State;

pub const TABLES: &[&[Builtin]] = &[builtins::TABLE, declare::TABLE, lazy::TABLE, substitutions::TABLE];

/// Brings the stored clauses in line with the versions in force.
pub fn follow(machine: &mut Machine, state: &mut State) {
    machine.take_switch();
    let versions = machine.versions();
    state.versions.switch(machine, &mut state.program, versions);
    if !hooks::is_watching(state) {
        state.versions.switched.clear();
    }
    while let Some((pred, id)) = state.versions.switched.pop() {
        hooks::clause_switched(machine, state, pred, id);
    }
}

/// A number for the version of the program in force, unless that is the loaded program.
#[inline]
pub fn version(machine: &Machine, state: &State) -> Option<Cell> {
    let versions = Some(machine.versions()).filter(|&versions| versions != Cell::NIL)?;
    Some(Cell::int((state.versions.fingerprint(&machine.heap, versions) << 4 >> 4) as i64))
}
