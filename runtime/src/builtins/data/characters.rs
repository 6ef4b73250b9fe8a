//! The classes and cases of characters, by Unicode's tables. `char_type/2` and `code_type/2` are built on these.

use tain_vm::{Cell, Error, Result};

use super::text::Unit;
use crate::call::{Builtin, Call, Outcome};

pub const BUILTINS: &[Builtin] = &[
    ("$character", 2, character),
    ("$in_class", 2, in_class),
    ("$next_in_class", 3, next_in_class),
    ("$cases", 3, cases),
];

/// An argument that is a character or a code.
fn either(call: &Call, index: usize) -> Result<char> {
    let cell = call.arg(index);
    if cell.as_int().is_some() { Unit::Code } else { Unit::Char }.read(call, cell)
}

fn code(character: char) -> Cell {
    Cell::int(u32::from(character).into())
}

/// The code of a character or a code.
fn character(call: &mut Call) -> Outcome {
    call.unify(1, code(either(call, 0)?))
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
        _ => return Err(Error::domain("char_type", call.arg(index))),
    })
}

/// Whether a character or code is in a class.
fn in_class(call: &mut Call) -> Outcome {
    Ok(class(call, 1)?(either(call, 0)?))
}

/// The first code of a class that is at least a given one.
fn next_in_class(call: &mut Call) -> Outcome {
    let (class, from) = (class(call, 0)?, u32::try_from(call.length(1)?).unwrap_or(u32::MAX));
    let found = (from..=char::MAX.into()).filter_map(char::from_u32).find(|&character| class(character));
    found.map_or(Ok(false), |character| call.unify(2, code(character)))
}

/// The codes of a character in lower and in upper case; its own where that case takes several characters.
fn cases(call: &mut Call) -> Outcome {
    fn single(mut characters: impl ExactSizeIterator<Item = char>) -> Option<char> {
        if characters.len() == 1 { characters.next() } else { None }
    }
    let character = either(call, 0)?;
    let (lower, upper) = (single(character.to_lowercase()), single(character.to_uppercase()));
    Ok(call.unify(1, code(lower.unwrap_or(character)))? && call.unify(2, code(upper.unwrap_or(character)))?)
}
