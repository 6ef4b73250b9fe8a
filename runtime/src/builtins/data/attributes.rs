//! The built-ins for attributed variables.

use rustc_hash::FxHashSet;
use tain_vm::{Cell, Error};

use crate::attributes::{get, set};
use crate::call::{Builtin, Call, Outcome};

pub const BUILTINS: &[Builtin] = &[
    ("attvar", 1, attvar),
    ("get_attr", 3, get_attr),
    ("put_attr", 3, put_attr),
    ("del_attr", 2, del_attr),
    ("get_attrs", 2, get_attrs),
    ("del_attrs", 1, del_attrs),
    ("term_attvars", 2, term_attvars),
];

/// `attvar(@Term)`: the term is a variable with attributes.
fn attvar(call: &mut Call) -> Outcome {
    Ok(call.arg(0).is_attributed())
}

/// `get_attr(?Var, +Module, ?Value)`: the attribute that a variable has for a module.
fn get_attr(call: &mut Call) -> Outcome {
    get(&call.machine.heap, call.arg(0), call.atom(1)?).map_or(Ok(false), |value| call.unify(2, value))
}

/// `put_attr(-Var, +Module, ?Value)`: sets an attribute; binding the variable calls `Module:attr_unify_hook/2`.
fn put_attr(call: &mut Call) -> Outcome {
    let (var, module, value) = (call.arg(0), call.atom(1)?, call.arg(2));
    if !var.is_var() {
        return Err(Error::uninstantiation(var));
    }
    set(call.heap(), var, module, Some(value)).map(|()| true)
}

/// `del_attr(?Var, +Module)`: removes an attribute, if it is there.
fn del_attr(call: &mut Call) -> Outcome {
    let (var, module) = (call.arg(0), call.atom(1)?);
    if var.is_attributed() {
        set(call.heap(), var, module, None)?;
    }
    Ok(true)
}

/// `get_attrs(?Var, -Attributes)`: all the attributes of a variable, as `att(Module, Value, More)`.
fn get_attrs(call: &mut Call) -> Outcome {
    call.machine.heap.attributes(call.arg(0)).map_or(Ok(false), |attributes| call.unify(1, attributes))
}

/// `del_attrs(?Var)`: removes all attributes.
fn del_attrs(call: &mut Call) -> Outcome {
    let var = call.arg(0);
    if var.is_attributed() {
        call.heap().set_attributes(var, Cell::NIL)?;
    }
    Ok(true)
}

/// `term_attvars(?Term, -Variables)`: the attributed variables of a term, and of their attributes.
fn term_attvars(call: &mut Call) -> Outcome {
    let heap = &call.machine.heap;
    let (mut found, mut pending, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    // The term's own variables come first. Attributes share much, so each part of them is visited once.
    let mut opened = 0;
    found.extend(heap.subterms(call.arg(0)).filter(|&cell| cell.is_attributed() && seen.insert(cell)));
    while let Some(&var) = found.get(opened) {
        opened += 1;
        pending.extend(heap.attributes(var));
        while let Some(cell) = pending.pop() {
            if (cell.is_attributed() || cell.is_compound()) && seen.insert(cell) {
                match heap.as_compound(cell) {
                    Some(compound) => pending.extend(heap.args(compound).rev()),
                    None => found.push(cell),
                }
            }
        }
    }
    call.unify(1, found.as_slice())
}
