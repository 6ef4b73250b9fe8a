//! What the string predicates of other systems need. There is no string type: they take any text and give atoms.

use tain_vm::{Cell, Result};

use super::atoms::exact_number;
use super::text::any_text;
use crate::call::{Builtin, Call, Outcome};

pub const BUILTINS: &[Builtin] = &[
    ("text_to_string", 2, |call| convert(call, str::to_owned)),
    ("upcase_atom", 2, |call| convert(call, str::to_uppercase)),
    ("downcase_atom", 2, |call| convert(call, str::to_lowercase)),
    ("split_string", 4, split_string),
    ("$text_number", 2, text_number),
    ("$normalize_space", 2, |call| convert(call, |text| text.split_whitespace().collect::<Vec<_>>().join(" "))),
];

/// Unifies a variable with the atom of `text`, or compares other text with it.
fn unify_text(call: &mut Call, cell: Cell, text: &str) -> Outcome {
    if !cell.is_var() {
        return Ok(any_text(call, cell).is_ok_and(|given| given == text));
    }
    let atom = call.term(text)?;
    Ok(call.heap().unify(cell, atom))
}

/// `text_to_string(+Text, ?Atom)`: the atom for an atom, a number, or a list of characters or codes.
/// `upcase_atom(+Text, ?Upper)`: the atom for a text in upper case.
/// `downcase_atom(+Text, ?Lower)`: the atom for a text in lower case.
fn convert(call: &mut Call, change: fn(&str) -> String) -> Outcome {
    let text = change(&any_text(call, call.arg(0))?);
    unify_text(call, call.arg(1), &text)
}

/// `split_string(+Text, +Separators, +Pad, ?Parts)`: splits at each separator character, and trims the parts of pad.
fn split_string(call: &mut Call) -> Outcome {
    let read = |index| -> Result<String> { Ok(any_text(call, call.arg(index))?.into_owned()) };
    let (text, separators, pad) = (read(0)?, read(1)?, read(2)?);
    let is_pad = |character| pad.contains(character);
    let (mut rest, mut parts) = (Some(text.trim_end_matches(is_pad)), Vec::new());
    while let Some(text) = rest.map(|text| text.trim_start_matches(is_pad)) {
        call.machine.poll()?;
        let split = text.split_once(|character| separators.contains(character));
        parts.push(call.term(split.map_or(text, |(part, _)| part).trim_end_matches(is_pad))?);
        rest = split.map(|(_, rest)| rest);
    }
    // Parts that are given in double quotes are lists of codes, which must match as text.
    let mut given = call.arg(3);
    let mut parts = parts.as_slice();
    while let (Some((head, tail)), [part, more @ ..]) = (call.heap().as_cons(given), parts) {
        let text = part.as_atom().map_or("", |atom| call.text(atom)).to_owned();
        if !unify_text(call, head, &text)? {
            return Ok(false);
        }
        (given, parts) = (tail, more);
    }
    let list = call.term(parts)?;
    Ok(call.heap().unify(given, list))
}

/// The number that a text spells, with any layout around it.
fn text_number(call: &mut Call) -> Outcome {
    exact_number(any_text(call, call.arg(0))?.trim())?.map_or(Ok(false), |number| call.unify(1, &number))
}
