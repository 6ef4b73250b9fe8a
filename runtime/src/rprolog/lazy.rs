//! Giving a lazy program or substitution its term, because something looks at it.

use tain_vm::{Cell, Lazy, Result};

use super::programs::Value;
use super::substitutions;
use crate::call::{Builtin, Call, Outcome};

pub const TABLE: &[Builtin] = &[("$wake_lazy", 2, wake)];

/// The built-ins whose result depends on the whole of an argument, by the start of their names. The others only bind
/// their arguments, keep them as they are, or refuse a variable and a list alike.
const INSPECTORS: &[&str] = &[
    "$answer_texts",
    "$format",
    "$shown_values",
    "$skip_",
    "$tabled",
    "$write",
    "=..",
    "=@=",
    "assert",
    "attvar",
    "compound_name",
    "copy_term_nat",
    "format",
    "get_attr",
    "ground",
    "is_list",
    "is_name",
    "keysort",
    "length",
    "memberchk",
    "msort",
    "numbervars",
    "portray_clause",
    "print",
    "sort",
    "subsumes",
    "term_",
    "write",
];

fn term_of(call: &mut Call, lazy: Lazy, is_whole: bool) -> Result<Cell> {
    match lazy {
        Lazy::Program { naming, versions, module, skipped } => {
            Value { naming, versions, module }.list(call, skipped, is_whole)
        }
        Lazy::Substitution { naming, rebindings, edits } => substitutions::list(call, naming, rebindings, edits),
    }
}

fn force_one(call: &mut Call, var: Cell, is_whole: bool) -> Result<()> {
    let var = call.machine.heap.deref(var);
    if let Some(lazy) = Lazy::of(&call.machine.heap, var) {
        let term = term_of(call, lazy, is_whole)?;
        // Building a substitution looks at the named variables, and this may be the value of one.
        if call.machine.heap.deref(var) == var {
            call.heap().bind_quietly(var, term);
        }
    }
    Ok(())
}

/// Binds every lazy value in `term` to the whole of its term.
pub(super) fn force_whole(call: &mut Call, term: Cell) -> Result<()> {
    let attributed: Vec<_> = call.machine.heap.subterms(term).filter(|part| part.is_attributed()).collect();
    attributed.into_iter().try_for_each(|var| force_one(call, var, true))
}

/// Does what [`tain_vm::Exit::Force`] asks.
pub fn force(call: &mut Call, term: Cell, is_whole: bool) -> Result<()> {
    if is_whole { force_whole(call, term) } else { force_one(call, term, false) }
}

/// Whether the built-in with this name looks at the whole of its arguments.
pub fn is_inspector(name: &str) -> bool {
    INSPECTORS.iter().any(|start| name.starts_with(start))
}

/// Runs a built-in in a program that has made lazy values, and so may have switched versions.
#[inline(never)]
pub fn run_builtin(call: &mut Call, is_inspector: bool, code: fn(&mut Call) -> Outcome) -> Outcome {
    if call.machine.take_switch() {
        super::follow(call.machine, call.state);
    }
    let count = if is_inspector && !call.is_redo { call.arity } else { 0 };
    (0..count).try_for_each(|index| force_whole(call, call.arg(index)))?;
    code(call)
}

/// `'$wake_lazy'(+Descriptor, ?Term)`: a lazy value has been bound to `Term`.
fn wake(call: &mut Call) -> Outcome {
    let heap = &call.machine.heap;
    let Some(lazy) = Lazy::described_by(heap, call.arg(0)) else { return Ok(false) };
    let attributes = heap.attributes(call.arg(1)).and_then(|all| heap.unpack::<3>(all, tain_vm::atom::ATT));
    if attributes.is_some_and(|[_, descriptor, _]| heap.identical(descriptor, call.arg(0))) {
        return Ok(true);
    }
    let term = term_of(call, lazy, false)?;
    call.unify(1, term)
}
