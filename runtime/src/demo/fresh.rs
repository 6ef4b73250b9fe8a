//! Names that no program has used, with which `close_constraints/1` fills holes.

use tain_vm::Atom;
use tain_vm::names::{atom_name, variable_name};

use crate::call::{Builtin, Call, Outcome};
use crate::state::Extension;

pub const BUILTINS: &[Builtin] = &[("$new_constant_name", 1, new_constant), ("$new_variable_name", 1, new_variable)];

#[derive(Default)]
struct Counts {
    constants: u64,
    variables: u64,
}

impl Extension for Counts {}

/// The prefix with the next number that makes it an atom which nothing holds.
fn unused_atom(call: &mut Call, prefix: &str, counter: fn(&mut Counts) -> &mut u64) -> Atom {
    let count = counter(call.state.extensions.get::<Counts>());
    loop {
        *count += 1;
        let text = format!("{prefix}{count}");
        if call.machine.atoms.find(&text).is_none() {
            return call.machine.atoms.transient(&text);
        }
    }
}

fn new_constant(call: &mut Call) -> Outcome {
    let atom = unused_atom(call, "new", |counts| &mut counts.constants);
    call.unify(0, atom_name(atom))
}

fn new_variable(call: &mut Call) -> Outcome {
    let atom = unused_atom(call, "New", |counts| &mut counts.variables);
    call.unify(0, variable_name(atom))
}
