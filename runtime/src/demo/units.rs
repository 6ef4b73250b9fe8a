//! The modules that hold compiled object clauses, which `library/demo_units.tn` fills.
//!
//! Their predicates are static, so the compiler sees each one whole and an image keeps its code. Neither term
//! expansion nor a reflection principle is told of their clauses.

use crate::call::{Builtin, Call, Outcome};
use crate::program::{ClauseParts, NO_ORIGIN};

pub const BUILTINS: &[Builtin] = &[("$unit_add", 2, add), ("$unit_clear", 1, clear), ("$unit_exists", 1, exists)];

/// `'$unit_add'(+Module, +Clause)`: adds a clause at the end of its predicate.
fn add(call: &mut Call) -> Outcome {
    let module = call.atom(0)?;
    let clause = ClauseParts::new(&call.machine.heap, module, call.arg(1))?;
    let record = clause.record(call.heap(), module)?;
    let predicate = call.machine.predicate(module, clause.functor)?;
    call.state.program.add_clause(call.machine, predicate, record, NO_ORIGIN, false).map(|_| true)
}

/// `'$unit_clear'(+Module)`: removes every predicate.
fn clear(call: &mut Call) -> Outcome {
    let (module, program) = (call.atom(0)?, &mut call.state.program);
    for predicate in program.defined_in(module).collect::<Vec<_>>() {
        program.erase_clauses(call.machine, predicate);
        program.undefine(call.machine, predicate);
    }
    Ok(true)
}

/// `'$unit_exists'(+Module)`: the module has a predicate.
fn exists(call: &mut Call) -> Outcome {
    Ok(call.state.program.defined_in(call.atom(0)?).next().is_some())
}
