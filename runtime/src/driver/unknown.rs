//! What happens at a call of a predicate that has no definition yet.

use tain_vm::PredId;

use crate::call::{Call, Outcome};
use crate::hooks;
use crate::program::no_clauses;

/// Defines `pred`, which is being called, or has the library's `'$unknown'/1` run in its place.
pub fn resolve(call: &mut Call, pred: PredId) -> Outcome {
    if hooks::resolving(call.machine, call.state, pred)? {
        return call_instead(call, pred, "$reflect_demand");
    }
    let is_known = call.state.program.define(call.machine, pred)?;
    if is_known {
        return Ok(true);
    }
    let (module, program) = (call.machine.key(pred).0, &call.state.program);
    if program.stand_in(module).is_some() || program.find_module(module).is_some_and(|known| known.unknown_fails) {
        call.state.program.note_dependent(call.machine, pred);
        let nothing = no_clauses(call.machine, pred)?;
        call.machine.define(pred, nothing);
        return Ok(true);
    }
    call_instead(call, pred, "$unknown")
}

/// Has a predicate of the library run in place of `pred`, with the module and the goal.
fn call_instead(call: &mut Call, pred: PredId, name: &'static str) -> Outcome {
    let (module, functor) = call.machine.key(pred);
    let arguments: Vec<_> = (0..functor.arity as usize).map(|index| call.arg(index)).collect();
    let goal = call.heap().new_compound(functor.name, &arguments)?;
    let goal = call.structure(name, &[module.into(), goal])?;
    call.continue_with(goal)
}
