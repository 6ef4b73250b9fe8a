//! Which predicates are tabled: those declared so, and under complete search those that reflection picks.

use tain_vm::Functor;

use crate::call::{Builtin, Call, Outcome};
use crate::reflect::Editor;

pub const BUILTINS: &[Builtin] = &[
    ("$table_predicate", 3, table_predicate),
    ("$search_completely", 0, search_completely),
    ("$search_is_complete", 0, |call| Ok(Editor::new(call.machine, call.state).is_search_complete())),
];

/// `'$table_predicate'(+Module, +Name, +Arity)`.
fn table_predicate(call: &mut Call) -> Outcome {
    let key = (call.atom(0)?, Functor::new(call.atom(1)?, call.length(2)?.min(u32::MAX as usize)));
    let pred = call.state.program.own(call.machine, key.0, key.1)?;
    call.state.program.table(call.machine, pred)?;
    call.state.program[pred].is_tabled_for_search = false;
    Editor::new(call.machine, call.state).follow_tabling(key);
    Ok(true)
}

fn search_completely(call: &mut Call) -> Outcome {
    Editor::new(call.machine, call.state).search_completely();
    Ok(true)
}
