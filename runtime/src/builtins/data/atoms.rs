//! Atoms and numbers as text: converting, measuring, joining and splitting them.

use tain_compiler::syntax::parse_number;
use tain_vm::arith::MAX_INTEGER_BITS;
use tain_vm::{Cell, Error, ErrorKind, ListEnd, Number, Result};

use super::text::{Unit, any_text, append, atom_like, atom_or_number, atomic_text};
use crate::call::{Builtin, Call, Outcome};
use crate::writer::number_text;

pub const BUILTINS: &[Builtin] = &[
    ("atom_length", 2, atom_length),
    ("atom_chars", 2, |call| atom_list(call, Unit::Char)),
    ("atom_codes", 2, |call| atom_list(call, Unit::Code)),
    ("number_chars", 2, |call| number_list(call, Unit::Char)),
    ("number_codes", 2, |call| number_list(call, Unit::Code)),
    ("char_code", 2, char_code),
    ("atom_number", 2, atom_number),
    ("name", 2, name),
    ("atom_concat", 3, atom_concat),
    ("atomic_list_concat", 2, atomic_list_concat),
    ("atomic_list_concat", 3, atomic_list_concat),
];

/// `atom_length(+Atom, ?Length)`: the number of characters in an atom.
fn atom_length(call: &mut Call) -> Outcome {
    let length = call.machine.atoms.char_count(call.atom(0)?);
    call.optional(1, Call::length)?;
    call.unify(1, length)
}

/// `atom_chars(?Atom, ?Chars)`: the characters of an atom.
/// `atom_codes(?Atom, ?Codes)`: the character codes of an atom.
#[inline]
fn atom_list(call: &mut Call, unit: Unit) -> Outcome {
    if call.arg(0).is_var() {
        let text = unit.read_list(call, call.arg(1))?.ok_or_else(Error::instantiation)?;
        return call.unify(0, text.as_str());
    }
    let atom = atom_or_number(call, 0)?;
    unit.read_list(call, call.arg(1))?;
    unit.list_of_atom(call.machine, atom).and_then(|list| call.unify(1, list))
}

fn number(call: &Call, index: usize) -> Result<Number> {
    call.machine.heap.number(call.arg(index)).ok_or_else(|| Error::expected("number", call.arg(index)))
}

/// `number_chars(?Number, ?Chars)`: the characters of a number.
/// `number_codes(?Number, ?Codes)`: the character codes of a number.
#[inline]
fn number_list(call: &mut Call, unit: Unit) -> Outcome {
    match (call.optional(0, number)?, unit.read_list(call, call.arg(1))?) {
        (_, Some(text)) => {
            expect_short(&text)?;
            let number = parse_number(&text).map_err(|_| ErrorKind::Syntax("illegal_number".into()))?;
            call.unify(0, &number)
        }
        (Some(number), None) => unit.unify(call, 1, &number_text(&number)),
        (None, None) => Err(Error::instantiation()),
    }
}

/// `char_code(?Char, ?Code)`: the code of a character.
fn char_code(call: &mut Call) -> Outcome {
    let read = |index, unit: Unit| call.optional(index, |call, index| unit.read(call, call.arg(index)));
    match (read(0, Unit::Char)?, read(1, Unit::Code)?) {
        (Some(character), _) => call.unify(1, u32::from(character) as usize),
        (None, Some(character)) => call.unify(0, character),
        (None, None) => Err(Error::instantiation()),
    }
}

/// Refuses text that is too long to be the decimal digits of an integer.
fn expect_short(text: &str) -> Result<()> {
    if text.len() > MAX_INTEGER_BITS / 3 { Err(Error::memory()) } else { Ok(()) }
}

/// The number that is exactly `text`, with no layout before it.
pub fn exact_number(text: &str) -> Result<Option<Number>> {
    if !text.starts_with(|first: char| first.is_ascii_digit() || first == '-' || first == '+') {
        return Ok(None);
    }
    expect_short(text).map(|()| parse_number(text).ok())
}

/// `atom_number(?Atom, ?Number)`: the number that an atom spells; fails if it spells none.
fn atom_number(call: &mut Call) -> Outcome {
    if call.arg(0).is_var() {
        let text = number_text(&number(call, 1)?);
        return call.unify(0, text.as_str());
    }
    let text = any_text(call, call.arg(0)).map_err(|_| Error::type_error("atom", call.arg(0)))?;
    exact_number(&text)?.map_or(Ok(false), |number| call.unify(1, &number))
}

/// `name(?Atomic, ?Codes)`: the codes of an atom or a number; codes that spell a number give the number.
fn name(call: &mut Call) -> Outcome {
    if !call.arg(0).is_var() {
        let text = atomic_text(call, call.arg(0)).ok_or_else(|| Error::type_error("atomic", call.arg(0)))?;
        let text = text.into_owned();
        return Unit::Code.unify(call, 1, &text);
    }
    let text = Unit::Code.read_list(call, call.arg(1))?.ok_or_else(Error::instantiation)?;
    match exact_number(&text)? {
        Some(number) => call.unify(0, &number),
        None => call.unify(0, text.as_str()),
    }
}

/// `atom_concat(?Start, ?End, ?Whole)`: the third atom is the first followed by the second.
fn atom_concat(call: &mut Call) -> Outcome {
    let read = |index| if call.arg(index).is_var() { Ok(None) } else { atom_like(call, index).map(Some) };
    let (index, text) = match (read(0)?, read(1)?, read(2)?) {
        (Some(start), Some(end), None) => {
            let mut whole = String::with_capacity((start.len() + end.len()).min(1 << 16));
            [start, end].iter().try_for_each(|part| append(call.machine, &mut whole, part))?;
            (2, Some(whole))
        }
        (_, _, None) => return Err(Error::instantiation()),
        (Some(start), Some(end), Some(whole)) => return Ok(whole.strip_prefix(&*start) == Some(&*end)),
        (Some(start), None, Some(whole)) => (1, whole.strip_prefix(&*start).map(str::to_owned)),
        (None, Some(end), Some(whole)) => (0, whole.strip_suffix(&*end).map(str::to_owned)),
        (None, None, Some(_)) => {
            let goal = call.structure("atom_split", &[call.arg(0), call.arg(1), call.arg(2)])?;
            return call.continue_with(goal);
        }
    };
    text.map_or(Ok(false), |text| call.unify(index, text.as_str()))
}

/// The text of a list's elements with `separator` between them, unless something is unbound.
fn join(call: &Call, list: Cell, separator: &str) -> Result<Option<String>> {
    let heap = &call.machine.heap;
    if let (_, ListEnd::Other(_)) = heap.skip_list(list) {
        return Err(Error::type_error("list", list));
    }
    let (mut text, mut rest) = (String::with_capacity(32), list);
    while let Some((element, tail)) = heap.as_cons(rest).filter(|(element, _)| !element.is_var()) {
        // What another system reads as a string is a list here.
        let part = atomic_text(call, element).or_else(|| any_text(call, element).ok());
        let part = part.ok_or_else(|| Error::type_error("atomic", element))?;
        append(call.machine, &mut text, if rest == list { "" } else { separator })?;
        append(call.machine, &mut text, &part)?;
        rest = tail;
    }
    Ok((rest == Cell::NIL).then_some(text))
}

/// `atomic_list_concat(+List, ?Atom)`: joins atoms, numbers and texts in double quotes.
/// `atomic_list_concat(?List, +Separator, ?Atom)`: joins them with a separator, or splits the atom at it.
fn atomic_list_concat(call: &mut Call) -> Outcome {
    let whole = call.arity - 1;
    let separator = if whole == 2 { any_text(call, call.arg(1))? } else { "".into() };
    if let Some(text) = join(call, call.arg(0), &separator)? {
        return match atomic_text(call, call.arg(whole)) {
            Some(given) => Ok(given == text),
            None => call.unify(whole, text.as_str()),
        };
    }
    if whole == 1 || call.arg(whole).is_var() {
        return Err(Error::instantiation());
    } else if separator.is_empty() {
        return Err(Error::domain("non_empty_atom", call.arg(1)));
    }
    let (separator, text) = (separator.into_owned(), any_text(call, call.arg(whole))?.into_owned());
    let parts = text.split(&separator).map(|part| call.term(part)).collect::<Result<Vec<_>>>()?;
    call.unify(0, parts.as_slice())
}
