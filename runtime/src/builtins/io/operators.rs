//! The tables that programs change to change the syntax: operators and character conversions.

use tain_compiler::syntax::{MAX_PRIORITY, OperatorError, OperatorKind};
use tain_vm::{Atom, Cell, Error, Result, atom};

use super::text::character_of;
use crate::call::{Builtin, Call, Outcome};

pub const TABLE: &[Builtin] = &[
    ("op", 3, op),
    ("current_op", 3, current_op),
    ("char_conversion", 2, char_conversion),
    ("current_char_conversion", 2, current_char_conversion),
];

/// What the table takes for an operator while it grows. It is not given back.
const OPERATOR_BYTES: usize = 96;

fn priority_at(call: &Call, index: usize) -> Result<u16> {
    let priority = call.arg(index).as_int().and_then(|priority| u16::try_from(priority).ok());
    priority
        .filter(|&priority| priority <= MAX_PRIORITY)
        .ok_or_else(|| Error::domain("operator_priority", call.arg(index)))
}

fn kind_at(call: &Call, index: usize) -> Result<OperatorKind> {
    let kind = call.arg(index).as_atom().and_then(|name| OperatorKind::from_name(call.text(name)));
    kind.ok_or_else(|| Error::domain("operator_specifier", call.arg(index)))
}

/// `term` less one module: all modules share their operators.
fn unqualified(call: &Call, term: Cell) -> Cell {
    let parts = call.machine.heap.unpack(term, atom::COLON).filter(|[module, _]| module.as_atom().is_some());
    parts.map_or(term, |[_, inner]| inner)
}

/// `op(+Priority, +Kind, +Names)`: makes an atom, or each in a list, an operator; priority 0 undoes that.
fn op(call: &mut Call) -> Outcome {
    call.bound(0)?;
    call.bound(1)?;
    let names = unqualified(call, call.bound(2)?);
    let names = if names.as_atom().is_some() { vec![names] } else { call.machine.heap.list_items(names)? };
    if names.iter().any(|name| name.is_var()) {
        return Err(Error::instantiation());
    }
    call.integer(0)?;
    call.atom(1)?;
    let atom_of = |name| unqualified(call, name).as_atom().ok_or_else(|| Error::type_error("atom", name));
    let names = names.into_iter().map(atom_of).collect::<Result<Vec<Atom>>>()?;
    let (priority, kind) = (priority_at(call, 0)?, kind_at(call, 1)?);
    let refusal = |name: Atom, fault| {
        Error::permission(if fault == OperatorError::Comma { "modify" } else { "create" }, "operator", name.into())
    };
    let new = names.iter().filter(|&&name| !call.state.syntax.is_operator(name) && priority > 0).count();
    call.machine.charge(new * OPERATOR_BYTES)?;
    let operators = &mut call.state.syntax.operators;
    names.iter().try_for_each(|&name| operators.check(name, priority, kind).map_err(|fault| refusal(name, fault)))?;
    for name in names {
        operators.set(call.machine.atoms.pin(name), priority, kind).map_err(|fault| refusal(name, fault))?;
    }
    Ok(true)
}

/// `current_op(?Priority, ?Kind, ?Name)`: an atom is an operator.
fn current_op(call: &mut Call) -> Outcome {
    let (priority, kind) = (call.optional(0, priority_at)?, call.optional(1, kind_at)?);
    let name = unqualified(call, call.arg(2));
    if !name.is_var() && name.as_atom().is_none() {
        return Err(Error::type_error("atom", name));
    }
    let found: Vec<_> = (call.state.syntax.current_operators())
        // A reserved atom that is written alone is the ordinary one of that text.
        .map(|(atom, operator)| (call.machine.atoms.find(call.text(atom)).unwrap_or(atom), operator))
        .filter(|&(atom, operator)| {
            (name.is_var() || name == atom.into())
                && priority.is_none_or(|priority| priority == operator.priority)
                && kind.is_none_or(|kind| kind == operator.kind)
        })
        .collect();
    let mut answers = Vec::new();
    for (atom, operator) in found {
        let parts = [Cell::int(operator.priority.into()), call.term(operator.kind.name())?, atom.into()];
        answers.push(call.structure("op", &parts)?);
    }
    let question = call.structure("op", &[call.arg(0), call.arg(1), name])?;
    call.unify_each(question, &answers)
}

/// `char_conversion(+From, +To)`: makes one unquoted character read as another, while the flag of that name is `on`.
fn char_conversion(call: &mut Call) -> Outcome {
    let [from, to] = [call.bound(0)?, call.bound(1)?].map(|cell| character_of(call, cell));
    let (from, to) = from.zip(to).ok_or_else(|| Error::representation("character"))?;
    let table = &mut call.state.syntax.char_conversions;
    if from == to {
        table.remove(&from)
    } else {
        table.insert(from, to)
    };
    Ok(true)
}

/// `current_char_conversion(?From, ?To)`: one character reads as another, or as itself.
fn current_char_conversion(call: &mut Call) -> Outcome {
    let character_at = |call: &Call, index| {
        character_of(call, call.arg(index)).ok_or_else(|| Error::type_error("character", call.arg(index)))
    };
    let (from, to) = (call.optional(0, character_at)?, call.optional(1, character_at)?);
    let table = &call.state.syntax.char_conversions;
    // Of the characters that read as themselves, only those of Latin-1 are enumerated.
    let mut candidates: Vec<char> = match from {
        Some(from) => vec![from],
        None => ('\0'..='\u{ff}').chain(table.keys().copied()).chain(to).collect(),
    };
    candidates.sort_unstable();
    candidates.dedup();
    let pairs = candidates.into_iter().map(|from| (from, table.get(&from).copied().unwrap_or(from)));
    let mut answers = Vec::new();
    for (from, to) in pairs.filter(|pair| to.is_none_or(|to| to == pair.1)).collect::<Vec<_>>() {
        let parts = [call.term(from)?, call.term(to)?];
        answers.push(call.structure("-", &parts)?);
    }
    let question = call.structure("-", &[call.arg(0), call.arg(1)])?;
    call.unify_each(question, &answers)
}
