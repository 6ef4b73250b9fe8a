//! The classes and cases of characters, by Unicode's tables. The library enumerates characters and types.

use tain_vm::{Cell, Error, Result};

use super::text::Unit;
use crate::call::{Builtin, Call, Outcome};

pub const BUILTINS: &[Builtin] = &[
    ("char_type", 2, |call| has_type(call, Unit::Char)),
    ("code_type", 2, |call| has_type(call, Unit::Code)),
    ("$next_in_class", 3, next_in_class),
    ("$cases", 3, cases),
];

/// A dereferenced term that is a character or a code.
#[inline]
fn either(call: &Call, cell: Cell) -> Result<char> {
    if cell.as_int().is_some() { Unit::Code } else { Unit::Char }.read(call, cell)
}

fn code(character: char) -> Cell {
    Cell::int(u32::from(character).into())
}

fn is_graphic(character: char) -> bool {
    !character.is_control() && !character.is_whitespace()
}

fn class(call: &Call, index: usize) -> Result<fn(char) -> bool> {
    Ok(match call.atom_text(index)? {
        "alpha" => char::is_alphabetic,
        "alnum" => char::is_alphanumeric,
        "csym" | "prolog_identifier_continue" => |c| c.is_alphanumeric() || c == '_',
        "csymf" => |c| c.is_alphabetic() || c == '_',
        "digit" => |c| c.is_ascii_digit(),
        "xdigit" => |c| c.is_ascii_hexdigit(),
        "lower" => char::is_lowercase,
        "upper" => char::is_uppercase,
        "space" => char::is_whitespace,
        "white" => |c| c == ' ' || c == '\t',
        "ascii" => |c| c.is_ascii(),
        "cntrl" => char::is_control,
        "graph" => is_graphic,
        "print" => |c| !c.is_control(),
        "punct" => |c| is_graphic(c) && !c.is_alphanumeric(),
        "end_of_line" => |c| c == '\n' || c == '\r',
        "newline" => |c| c == '\n',
        "period" => |c| ".!?".contains(c),
        "quote" => |c| "'\"`".contains(c),
        "paren" => |c| "()[]{}".contains(c),
        "prolog_var_start" => |c| c.is_uppercase() || c == '_',
        "prolog_atom_start" => |c| c.is_alphabetic() && !c.is_uppercase(),
        "prolog_symbol" => |c| "+-*/\\^<>=~:.?@#&$".contains(c),
        "end_of_file" => |_| false,
        _ => return Err(Error::domain("char_type", call.arg(index))),
    })
}

/// A character in lower case; itself if that takes several characters.
fn lower(character: char) -> char {
    let mut characters = character.to_lowercase();
    characters.next().filter(|_| characters.len() == 0).unwrap_or(character)
}

fn upper(character: char) -> char {
    let mut characters = character.to_uppercase();
    characters.next().filter(|_| characters.len() == 0).unwrap_or(character)
}

/// `char_type(?Char, ?Type)`: the character is of one of the [character types](library.md#character-types).
/// `code_type(?Code, ?Type)`: the same for a code.
fn has_type(call: &mut Call, unit: Unit) -> Outcome {
    let (subject, kind) = (call.arg(0), call.arg(1));
    if subject.is_var() || kind.is_var() || subject == Cell::int(-1) {
        let name = if unit == Unit::Char { "each_char_type" } else { "each_code_type" };
        return call.structure(name, &[subject, kind]).and_then(|goal| call.continue_with(goal));
    }
    let character = either(call, subject)?;
    let Some(compound) = call.heap().as_compound(kind) else { return Ok(class(call, 1)?(character)) };
    let given = call.heap().arg(compound, 0);
    let other = match (call.text(compound.name), compound.arity) {
        (name @ ("digit" | "xdigit"), 1) => {
            let weight = character.to_digit(if name == "digit" { 10 } else { 16 });
            return Ok(weight.is_some_and(|weight| call.heap().unify(given, Cell::int(weight.into()))));
        }
        ("to_lower", 1) if !given.is_var() => return Ok(lower(either(call, given)?) == character),
        ("to_upper", 1) if !given.is_var() => return Ok(upper(either(call, given)?) == character),
        ("lower", 1) if !character.is_lowercase() => return Ok(false),
        ("upper", 1) if !character.is_uppercase() => return Ok(false),
        ("lower" | "to_lower", 1) => upper(character),
        ("upper" | "to_upper", 1) => lower(character),
        _ => return Err(Error::domain("char_type", kind)),
    };
    if !given.is_var() {
        return Ok(either(call, given)? == other);
    }
    let other = unit.term(&mut call.machine.atoms, other);
    Ok(call.heap().unify(given, other))
}

/// The first code of a class that is at least a given one.
fn next_in_class(call: &mut Call) -> Outcome {
    let (class, from) = (class(call, 0)?, u32::try_from(call.length(1)?).unwrap_or(u32::MAX));
    let found = (from..=char::MAX.into()).filter_map(char::from_u32).find(|&character| class(character));
    found.map_or(Ok(false), |character| call.unify(2, code(character)))
}

/// The codes of a character in lower and in upper case.
fn cases(call: &mut Call) -> Outcome {
    let character = either(call, call.arg(0))?;
    Ok(call.unify(1, code(lower(character)))? && call.unify(2, code(upper(character)))?)
}
