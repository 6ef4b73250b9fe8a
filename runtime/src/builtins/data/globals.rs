//! Global variables. Each lives in one of the machine's globals, which this module finds by name.

use rustc_hash::FxHashMap;
use tain_vm::{Atom, Cell, Error, Result, atom};

use crate::call::{Builtin, Call, Outcome};
use crate::state::Extension;

pub const BUILTINS: &[Builtin] = &[
    ("nb_setval", 2, nb_setval),
    ("b_setval", 2, b_setval),
    ("nb_getval", 2, getval),
    ("b_getval", 2, getval),
    ("nb_delete", 1, nb_delete),
    ("$global", 2, global),
    ("$globals", 1, globals),
];

#[derive(Default)]
struct Globals {
    numbers: FxHashMap<Atom, usize>,
}

impl Extension for Globals {}

/// What a global holds while it has no value. No program can store it by accident: no text reads as this atom alone.
const UNSET: Cell = Cell::atom(atom::UP);

/// What the table and the machine hold for each global.
const GLOBAL_BYTES: usize = 48;

/// The number of the global that the first argument names, which is made if there is none.
fn number(call: &mut Call) -> Result<usize> {
    let name = call.atom(0)?;
    let numbers = &mut call.state.extensions.get::<Globals>().numbers;
    if let Some(&number) = numbers.get(&name) {
        return Ok(number);
    }
    call.machine.charge(GLOBAL_BYTES)?;
    let number = call.machine.heap.new_global();
    numbers.insert(call.machine.atoms.pin(name), number);
    call.machine.set_global_for_good(number, UNSET).map(|()| number)
}

/// `nb_setval(+Name, ?Value)`: sets a global variable to a copy of the value, which survives backtracking.
fn nb_setval(call: &mut Call) -> Outcome {
    let (number, value) = (number(call)?, call.arg(1));
    call.machine.set_global_for_good(number, value).map(|()| true)
}

/// `b_setval(+Name, ?Value)`: sets a global variable until backtracking.
fn b_setval(call: &mut Call) -> Outcome {
    let (number, value) = (number(call)?, call.arg(1));
    call.heap().set_global(number, value).map(|()| true)
}

fn value(call: &mut Call, name: Atom) -> Option<Cell> {
    let number = *call.state.extensions.get::<Globals>().numbers.get(&name)?;
    Some(call.heap().global(number)).filter(|&value| value != UNSET)
}

/// `nb_getval(+Name, ?Value)`: the value of a global variable.
/// `b_getval(+Name, ?Value)`: the same.
fn getval(call: &mut Call) -> Outcome {
    let value = value(call, call.atom(0)?).ok_or_else(|| Error::existence("variable", call.arg(0)))?;
    call.unify(1, value)
}

/// The value of a global variable, if it has one.
fn global(call: &mut Call) -> Outcome {
    value(call, call.atom(0)?).map_or(Ok(false), |value| call.unify(1, value))
}

/// `nb_delete(+Name)`: takes the value of a global variable away.
fn nb_delete(call: &mut Call) -> Outcome {
    let number = number(call)?;
    call.machine.set_global_for_good(number, UNSET).map(|()| true)
}

/// `Name-Value` for every global variable that has a value, oldest first.
fn globals(call: &mut Call) -> Outcome {
    let mut names: Vec<_> = call.state.extensions.get::<Globals>().numbers.iter().map(|(&k, &v)| (v, k)).collect();
    names.sort_unstable();
    let mut pairs = Vec::new();
    for (_, name) in names {
        if let Some(value) = value(call, name) {
            pairs.push(call.heap().new_compound(atom::MINUS, &[name.into(), value])?);
        }
    }
    call.unify(0, pairs.as_slice())
}
