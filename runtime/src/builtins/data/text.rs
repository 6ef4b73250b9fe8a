//! Between Rust's text and the terms that stand for text: atoms, numbers, and lists of characters or codes.

use std::borrow::Cow;

use tain_vm::{Atom, Atoms, Cell, Error, Heap, ListEnd, Machine, Result, View};

use crate::call::{Call, Outcome};
use crate::writer::number_text;

const SHORT_TEXT: usize = 64;

/// What the elements of a list of text are.
#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Char,
    Code,
}

impl Unit {
    /// The character that a dereferenced term stands for.
    #[inline]
    pub fn read(self, call: &Call, cell: Cell) -> Result<char> {
        if self == Unit::Code {
            let code = cell.as_int().map_or_else(|| call.integer_of(cell), Ok)?;
            return u32::try_from(code).ok().and_then(char::from_u32).ok_or_else(not_a_code);
        }
        let atom = cell.as_atom().filter(|&atom| call.machine.atoms.char_count(atom) == 1);
        atom.and_then(|atom| call.text(atom).chars().next()).ok_or_else(|| Error::expected("character", cell))
    }

    #[inline]
    pub fn term(self, atoms: &mut Atoms, character: char) -> Cell {
        match self {
            Unit::Code => Cell::int(u32::from(character).into()),
            Unit::Char => atoms.character(character).into(),
        }
    }

    /// The text in a short list that has only ASCII characters, as most have.
    #[inline]
    fn read_short_list(self, machine: &Machine, mut list: Cell) -> Option<String> {
        let (mut bytes, mut length) = ([0; SHORT_TEXT], 0);
        while let Some((element, tail)) = machine.heap.as_cons(list) {
            *bytes.get_mut(length)? = match self {
                Unit::Code => u8::try_from(element.as_int()?).ok().filter(u8::is_ascii)?,
                Unit::Char => <[u8; 1]>::try_from(machine.atoms.text(element.as_atom()?).as_bytes()).ok()?[0],
            };
            (list, length) = (tail, length + 1);
        }
        str::from_utf8(&bytes[..length]).ok().filter(|_| list == Cell::NIL).map(String::from)
    }

    /// The text in a list, unless the list is partial or holds a variable. What is bound in it is checked either way.
    #[inline]
    pub fn read_list(self, call: &Call, list: Cell) -> Result<Option<String>> {
        if list.is_var() {
            return Ok(None);
        } else if let Some(text) = self.read_short_list(call.machine, list) {
            return Ok(Some(text));
        }
        let heap = &call.machine.heap;
        let (length, mut is_complete) = match heap.skip_list(list) {
            (_, ListEnd::Other(_)) => return Err(Error::type_error("list", list)),
            (length, end) => (length, end == ListEnd::Nil),
        };
        let (mut text, mut rest) = (String::with_capacity(length), list);
        while let Some((element, tail)) = heap.as_cons(rest) {
            if element.is_var() {
                is_complete = false;
            } else {
                text.push(self.read(call, element)?);
            }
            rest = tail;
        }
        Ok(is_complete.then_some(text))
    }

    #[inline]
    fn ascii_list(self, heap: &mut Heap, atoms: &Atoms, text: &str) -> Result<Cell> {
        let (bytes, characters) = (text.as_bytes(), atoms.ascii());
        match self {
            Unit::Code => heap.new_list_with(bytes.len(), Cell::NIL, |at, _| Cell::int(bytes[at].into())),
            Unit::Char => heap.new_list_with(bytes.len(), Cell::NIL, |at, _| characters[usize::from(bytes[at])].into()),
        }
    }

    pub fn list(self, machine: &mut Machine, text: &str) -> Result<Cell> {
        if text.is_ascii() {
            return self.ascii_list(&mut machine.heap, &machine.atoms, text);
        }
        let mut elements = text.chars().map(|character| self.term(&mut machine.atoms, character));
        machine.heap.new_list_with(text.chars().count(), Cell::NIL, |_, _| elements.next().unwrap_or(Cell::NIL))
    }

    /// Like [`Unit::list`], for the text of an atom.
    #[inline]
    pub fn list_of_atom(self, machine: &mut Machine, atom: Atom) -> Result<Cell> {
        match machine.atoms.text(atom) {
            text if text.len() == machine.atoms.char_count(atom) => {
                self.ascii_list(&mut machine.heap, &machine.atoms, text)
            }
            text => {
                let text = text.to_owned();
                self.list(machine, &text)
            }
        }
    }

    /// Unifies an argument with the list of `text`.
    pub fn unify(self, call: &mut Call, index: usize, text: &str) -> Outcome {
        let list = self.list(call.machine, text)?;
        call.unify(index, list)
    }
}

#[cold]
fn not_a_code() -> Error {
    Error::representation("character_code")
}

/// The text of a dereferenced atom or number.
#[inline]
pub fn atomic_text<'c>(call: &'c Call, cell: Cell) -> Option<Cow<'c, str>> {
    match cell.as_atom() {
        Some(atom) => Some(call.text(atom).into()),
        None => call.machine.heap.number(cell).map(|number| number_text(&number).into()),
    }
}

/// The text of an argument for which ISO wants an atom. A number will do, unless the flag `iso` is set.
#[inline]
pub fn atom_like<'c>(call: &'c Call, index: usize) -> Result<Cow<'c, str>> {
    let cell = call.arg(index);
    let text = if call.state.syntax.strict && cell.as_atom().is_none() { None } else { atomic_text(call, cell) };
    text.ok_or_else(|| Error::expected("atom", cell))
}

/// Like [`atom_like`], as an atom.
#[inline]
pub fn atom_or_number(call: &mut Call, index: usize) -> Result<Atom> {
    if let Some(atom) = call.arg(index).as_atom() {
        return Ok(atom);
    }
    let text = atom_like(call, index)?.into_owned();
    Ok(call.machine.atoms.transient(&text))
}

/// The text of a dereferenced atom, number, or list of characters or codes. `[]` is the empty text.
pub fn any_text<'c>(call: &'c Call, cell: Cell) -> Result<Cow<'c, str>> {
    if cell == Cell::NIL {
        return Ok("".into());
    }
    let Some((first, _)) = call.machine.heap.as_cons(cell) else {
        return atomic_text(call, cell).ok_or_else(|| Error::expected("text", cell));
    };
    let unit = if matches!(call.machine.heap.view(first), View::Int(_)) { Unit::Code } else { Unit::Char };
    unit.read_list(call, cell)?.map(Cow::Owned).ok_or_else(Error::instantiation)
}

/// Appends `more`, unless the text would outgrow the memory limit.
#[inline]
pub fn append(machine: &Machine, text: &mut String, more: &str) -> Result<()> {
    // The text is copied once more when it becomes an atom.
    if text.len() + more.len() > machine.heap.room() / 2 {
        return Err(Error::memory());
    }
    text.push_str(more);
    Ok(())
}
