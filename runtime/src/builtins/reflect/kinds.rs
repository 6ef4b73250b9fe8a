//! The checks that the `reflective` dialect makes while it runs: the kinds of its variables, and auto-mention.
//!
//! An unbound variable keeps its kind as the attribute `'$kind'`.

use tain_compiler::reflect::VariableKind;
use tain_vm::names::is_predicate_name;
use tain_vm::{Atom, Cell, Error, Heap, View, atom};

use crate::attributes::{get as attribute, set as set_attribute};
use crate::call::{Builtin, Call, Outcome};

pub const TABLE: &[Builtin] = &[("$kind", 2, keep_to_kind), ("$unmentioned", 2, unmentioned)];

fn numbered(cell: Cell) -> Option<VariableKind> {
    VariableKind::ALL.get(usize::try_from(cell.as_int()?).ok()?).copied()
}

fn kind_of(heap: &Heap, key: Atom, var: Cell) -> VariableKind {
    attribute(heap, var, key).and_then(numbered).unwrap_or(VariableKind::Any)
}

fn is_name(heap: &Heap, term: Cell) -> bool {
    matches!(heap.view(term), View::Name) || heap.unpack::<2>(term, atom::AT).is_some()
}

/// Gives an unbound variable `kind`, and says whether that agrees with the kind that it has.
fn narrow(heap: &mut Heap, key: Atom, var: Cell, kind: VariableKind) -> Outcome {
    match (kind_of(heap, key, var), kind) {
        (VariableKind::Any, _) | (VariableKind::Meta, VariableKind::Predicate) => {
            set_attribute(heap, var, key, Some(Cell::int(kind as i64))).map(|()| true)
        }
        (VariableKind::Predicate, VariableKind::Meta) => Ok(true),
        (known, _) => Ok(known == kind),
    }
}

/// `'$kind'(+Kind, ?Term)`: the term is of this kind, and stays so.
fn keep_to_kind(call: &mut Call) -> Outcome {
    let kind = numbered(call.arg(0)).ok_or_else(|| Error::domain("variable_kind", call.arg(0)))?;
    let term = call.arg(1);
    if !term.is_var() && !term.is_compound() {
        return Ok(match kind {
            VariableKind::Any => true,
            VariableKind::Object => !is_name(call.heap(), term),
            VariableKind::Meta => is_name(call.heap(), term),
            VariableKind::Predicate => is_predicate_name(term),
        });
    }
    let (key, heap) = (call.machine.atoms.intern_static("$kind"), &mut call.machine.heap);
    match kind {
        VariableKind::Any => Ok(true),
        _ if term.is_var() => narrow(heap, key, term, kind),
        VariableKind::Predicate => Ok(false),
        VariableKind::Meta => {
            let may_be_name = |part: Cell| part.is_var() && kind_of(heap, key, part) != VariableKind::Object;
            Ok(heap.subterms(term).any(|part| is_name(heap, part) || may_be_name(part)))
        }
        VariableKind::Object => {
            for part in heap.subterms(term).filter(|&part| part.is_var() || is_name(heap, part)).collect::<Vec<_>>() {
                if !part.is_var() || !narrow(heap, key, part, kind)? {
                    return Ok(false);
                }
            }
            Ok(true)
        }
    }
}

/// `'$unmentioned'(+Symbol, @Argument)`: the argument is not the symbol, alone or at the head of a name.
fn unmentioned(call: &mut Call) -> Outcome {
    let argument = call.arg(1);
    Ok(call.machine.heap.unpack(argument, atom::AT).map_or(argument, |[symbol, _]| symbol) != call.arg(0))
}
