//! From stored clauses to code in the machine.

use tain_vm::{Definition, Machine, PredId, Result};

/// Makes calls of `target` run the static clauses of `store`.
pub fn define_static(machine: &mut Machine, store: PredId, target: PredId) -> Result<()> {
    machine.define(target, Definition::Clauses(store));
    Ok(())
}
