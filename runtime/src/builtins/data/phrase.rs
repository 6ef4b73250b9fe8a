//! The goal for the body of a grammar rule that is only known at run time.

use bumpalo::Bump;
use tain_compiler::grammar::{GrammarError, translate_body};
use tain_vm::{Cell, Error, View, atom};

use crate::call::{Builtin, Call, Outcome};
use crate::convert::{from_heap, to_heap};

pub const BUILTINS: &[Builtin] = &[("$grammar_goal", 4, grammar_goal)];

/// From a body, a list and its rest: the goal.
fn grammar_goal(call: &mut Call) -> Outcome {
    use atom::*;
    let (body, start, end, heap) = (call.bound(0)?, call.arg(1), call.arg(2), call.heap());
    let name = match heap.view(body) {
        View::Atom(name) => name,
        View::Compound(compound) => compound.name,
        _ => return Err(Error::type_error("callable", body)),
    };
    // The arguments of a plain non-terminal may be large, so they are not copied into the compiler's trees.
    if ![NIL, DOT, CURLY, COMMA, SEMICOLON, BAR, ARROW, SOFT_ARROW, NOT, CUT, COLON].contains(&name) {
        let mut arguments: Vec<Cell> = heap.as_compound(body).iter().flat_map(|&body| heap.args(body)).collect();
        arguments.extend([start, end]);
        let goal = heap.new_compound(name, &arguments)?;
        return call.unify(3, goal);
    }
    let (arena, whole) = (Bump::new(), heap.new_compound(CALL, &[body, start, end])?);
    let ((tree, mut count), mut variables) = (from_heap(heap, &arena, whole)?, heap.variables(whole));
    let Some([body, start, end]) = tree.unpack(CALL) else { return Ok(false) };
    let goal = match translate_body(&arena, body, start, end, &mut count) {
        Ok(goal) => to_heap(heap, goal, &mut variables)?,
        Err(GrammarError::Unbound(_)) => return Err(Error::instantiation()),
        Err(GrammarError::NotList(culprit)) => {
            return Err(Error::type_error("list", to_heap(heap, culprit, &mut variables)?));
        }
        Err(other) => return Err(Error::type_error("callable", to_heap(heap, other.culprit(), &mut variables)?)),
    };
    call.unify(3, goal)
}
