//! Texts as terms: atoms, and lists of codes or characters.

use tain_vm::{Cell, Error, Result, atom};

use crate::call::{Call, Outcome};
use crate::writer::number_text;

/// The character that an atom of one character stands for.
#[inline]
pub fn character_of(call: &Call, cell: Cell) -> Option<char> {
    let mut characters = call.text(cell.as_atom()?).chars();
    characters.next().filter(|_| characters.next().is_none())
}

/// The character that a code stands for.
#[inline]
pub fn coded_character(cell: Cell) -> Option<char> {
    char::from_u32(cell.as_int()?.try_into().ok()?)
}

/// The text of an atom, a number, or a list of codes or characters. `[]` is the empty text.
pub fn text_of(call: &Call, cell: Cell) -> Result<String> {
    let heap = &call.machine.heap;
    if let Some(name) = cell.as_atom().filter(|&name| name != atom::NIL) {
        return Ok(call.text(name).to_owned());
    }
    if let Some(number) = heap.number(cell) {
        return Ok(number_text(&number));
    }
    if cell != Cell::NIL && heap.as_cons(cell).is_none() {
        return Err(Error::expected("text", cell));
    }
    let character = |item: Cell| match coded_character(item).or_else(|| character_of(call, item)) {
        Some(character) => Ok(character),
        None if item.is_var() => Err(Error::instantiation()),
        None => Err(Error::type_error("text", cell)),
    };
    heap.list_items(cell)?.into_iter().map(character).collect()
}

/// The codes of `text`, ending in `tail`.
pub fn codes(call: &mut Call, text: &str, tail: Cell) -> Result<Cell> {
    text.chars().rev().try_fold(tail, |tail, character| call.heap().new_cons(Cell::int(character as i64), tail))
}

/// A place for a text: `atom(A)`, `codes(Cs)`, `codes(Cs, Tail)` or the like.
#[derive(Clone, Copy)]
pub struct TextSink {
    form: Form,
    result: Cell,
    tail: Cell,
}

#[derive(Clone, Copy)]
enum Form {
    Atom,
    Codes,
    Chars,
}

impl TextSink {
    pub fn new(call: &Call, term: Cell) -> Option<TextSink> {
        let heap = &call.machine.heap;
        let sink = heap.as_compound(term)?;
        let form = match (call.text(sink.name), sink.arity) {
            ("atom" | "string", 1) => Form::Atom,
            ("codes", 1 | 2) => Form::Codes,
            ("chars", 1 | 2) => Form::Chars,
            _ => return None,
        };
        Some(TextSink { form, result: heap.arg(sink, 0), tail: heap.args(sink).nth(1).unwrap_or(Cell::NIL) })
    }

    pub fn unify(self, call: &mut Call, text: &str) -> Outcome {
        let value = match self.form {
            Form::Atom => call.term(text)?,
            Form::Codes => codes(call, text, self.tail)?,
            Form::Chars => text.chars().rev().try_fold(self.tail, |tail, character| {
                let head = call.term(character)?;
                call.heap().new_cons(head, tail)
            })?,
        };
        Ok(call.heap().unify(self.result, value))
    }
}
