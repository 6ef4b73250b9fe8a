//! Making a predicate tabled, which is giving it an outermost wrapper.

use tain_vm::{Cell, Functor, Machine, PredId, Result, atom};

use crate::call::{Builtin, Call, Outcome};
use crate::program::{MAX_LAYER, Program, layer};

pub const BUILTINS: &[Builtin] = &[("$table_predicate", 3, table_predicate)];

/// `'$table_predicate'(+Module, +Name, +Arity)`.
fn table_predicate(call: &mut Call) -> Outcome {
    let functor = Functor::new(call.atom(1)?, call.length(2)?.min(u32::MAX as usize));
    let pred = call.state.program.own(call.machine, call.atom(0)?, functor)?;
    table(call.machine, &mut call.state.program, pred).map(|()| true)
}

/// Makes calls of `pred` go through its tables.
pub fn table(machine: &mut Machine, program: &mut Program, pred: PredId) -> Result<()> {
    if program[pred].top_layer == MAX_LAYER {
        return Ok(());
    }
    let ((module, functor), below) = (machine.key(pred), layer(machine, pred, MAX_LAYER - 1)?);
    let (below, tabled) = (machine.key(below).1.name, machine.atoms.intern_static("$tabled"));
    let heap = &mut machine.heap;
    let mut roots = (0..functor.arity).map(|_| heap.new_var()).collect::<Result<Vec<Cell>>>()?;
    let (goal, clauses) = (heap.new_compound(functor.name, &roots)?, heap.new_compound(below, &roots)?);
    let clauses = heap.new_compound(atom::COLON, &[module.into(), clauses])?;
    let body = heap.new_compound(tabled, &[module.into(), goal, clauses])?;
    roots.push(heap.new_compound(atom::COLON, &[atom::SYSTEM.into(), body])?);
    let wrapper = heap.capture(&roots, false)?;
    program.wrap(machine, pred, MAX_LAYER, wrapper)
}
