//! The translation of a grammar rule, or of its body, that is only known at run time.

use bumpalo::Bump;
use tain_compiler::grammar::{GrammarError, translate_body, translate_rule};
use tain_compiler::term::Term;
use tain_vm::{Cell, Error, Heap, View, atom};

use crate::call::{Builtin, Call, Outcome};
use crate::convert::{from_heap, to_heap};

pub const BUILTINS: &[Builtin] = &[("$grammar_goal", 4, grammar_goal), ("$grammar_clause", 2, grammar_clause)];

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
    let goal = translation(heap, translate_body(&arena, body, start, end, &mut count), &mut variables)?;
    call.unify(3, goal)
}

/// From a rule: the clause.
fn grammar_clause(call: &mut Call) -> Outcome {
    let (arena, rule, heap) = (Bump::new(), call.bound(0)?, call.heap());
    let ((tree, mut count), mut variables) = (from_heap(heap, &arena, rule)?, heap.variables(rule));
    let Some([head, body]) = tree.unpack(atom::GRAMMAR) else { return Ok(false) };
    let clause = translation(heap, translate_rule(&arena, head, body, &mut count), &mut variables)?;
    call.unify(1, clause)
}

/// What the translator gave, on the heap or as ISO's error.
fn translation(
    heap: &mut Heap,
    result: Result<Term, GrammarError>,
    variables: &mut Vec<Cell>,
) -> tain_vm::Result<Cell> {
    match result {
        Ok(term) => to_heap(heap, term, variables),
        Err(GrammarError::Unbound(_)) => Err(Error::instantiation()),
        Err(GrammarError::NotList(culprit)) => Err(Error::type_error("list", to_heap(heap, culprit, variables)?)),
        Err(other) => Err(Error::type_error("callable", to_heap(heap, other.culprit(), variables)?)),
    }
}
