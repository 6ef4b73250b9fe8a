//! Input and output of characters, codes, bytes and lines.

use tain_vm::{Cell, Error, Result, atom};

use super::access::{Content, Handle};
use super::text::{character_of, coded_character, codes};
use crate::call::{Builtin, Call, Outcome};
use crate::streams::Reader;

pub const TABLE: &[Builtin] = &[
    ("get_char", 1, get_char),
    ("get_char", 2, get_char),
    ("peek_char", 1, peek_char),
    ("peek_char", 2, peek_char),
    ("get_code", 1, get_code),
    ("get_code", 2, get_code),
    ("peek_code", 1, peek_code),
    ("peek_code", 2, peek_code),
    ("get_byte", 1, get_byte),
    ("get_byte", 2, get_byte),
    ("peek_byte", 1, peek_byte),
    ("peek_byte", 2, peek_byte),
    ("put_char", 1, put_char),
    ("put_char", 2, put_char),
    ("put_code", 1, put_code),
    ("put_code", 2, put_code),
    ("put_byte", 1, put_byte),
    ("put_byte", 2, put_byte),
    ("nl", 0, nl),
    ("nl", 1, nl),
    ("read_line_to_codes", 2, read_line_to_codes),
    ("read_line_to_string", 2, read_line_to_string),
    ("read_stream_to_codes", 2, read_stream_to_codes),
];

const END: Cell = Cell::int(-1);

/// The last argument, once the stream argument is known to be bound.
#[inline]
fn item(call: &Call) -> Result<Cell> {
    if call.arity == 2 {
        call.bound(0)?;
    }
    Ok(call.arg(call.arity - 1))
}

#[inline]
fn input_char(call: &mut Call, take: fn(&mut Reader) -> Result<Option<char>>) -> Outcome {
    let given = item(call)?;
    if !given.is_var() && given != atom::END_OF_FILE.into() && character_of(call, given).is_none() {
        return Err(Error::type_error("in_character", given));
    }
    match take(&mut Handle::input(call, 1, Content::Text)?.reader(call)?)? {
        Some(character) => call.unify(call.arity - 1, character),
        None => call.unify(call.arity - 1, atom::END_OF_FILE),
    }
}

#[inline]
fn input_code(call: &mut Call, take: fn(&mut Reader) -> Result<Option<char>>) -> Outcome {
    let given = item(call)?;
    if !given.is_var() && given != END && coded_character(given).is_none() {
        call.integer_of(given)?;
        return Err(Error::representation("in_character_code"));
    }
    let character = take(&mut Handle::input(call, 1, Content::Text)?.reader(call)?)?;
    call.unify(call.arity - 1, character.map_or(END, |character| Cell::int(character as i64)))
}

#[inline]
fn input_byte(call: &mut Call, take: fn(&mut Reader) -> Result<Option<u8>>) -> Outcome {
    let given = item(call)?;
    if !given.is_var() && !matches!(given.as_int(), Some(-1..=255)) {
        return Err(Error::type_error("in_byte", given));
    }
    let byte = take(&mut Handle::input(call, 1, Content::Bytes)?.reader(call)?)?;
    call.unify(call.arity - 1, byte.map_or(END, |byte| Cell::int(byte.into())))
}

/// `get_char(?Char)`: reads a character, or `end_of_file`.
/// `get_char(+Stream, ?Char)`: reads a character from a stream.
fn get_char(call: &mut Call) -> Outcome {
    input_char(call, |reader| reader.get_char())
}

/// `peek_char(?Char)`: the next character, which stays unread.
/// `peek_char(+Stream, ?Char)`: the next character of a stream, which stays unread.
fn peek_char(call: &mut Call) -> Outcome {
    input_char(call, |reader| reader.peek_char())
}

/// `get_code(?Code)`: reads the code of a character, or -1 at the end.
/// `get_code(+Stream, ?Code)`: reads the code of a character from a stream.
fn get_code(call: &mut Call) -> Outcome {
    input_code(call, |reader| reader.get_char())
}

/// `peek_code(?Code)`: the code of the next character, which stays unread.
/// `peek_code(+Stream, ?Code)`: the code of the next character of a stream, which stays unread.
fn peek_code(call: &mut Call) -> Outcome {
    input_code(call, |reader| reader.peek_char())
}

/// `get_byte(?Byte)`: reads a byte, or -1 at the end.
/// `get_byte(+Stream, ?Byte)`: reads a byte from a binary stream.
fn get_byte(call: &mut Call) -> Outcome {
    input_byte(call, |reader| reader.get_byte())
}

/// `peek_byte(?Byte)`: the next byte, which stays unread.
/// `peek_byte(+Stream, ?Byte)`: the next byte of a binary stream, which stays unread.
fn peek_byte(call: &mut Call) -> Outcome {
    input_byte(call, |reader| reader.peek_byte())
}

/// `put_char(+Char)`: writes a character.
/// `put_char(+Stream, +Char)`: writes a character to a stream.
fn put_char(call: &mut Call) -> Outcome {
    let given = item(call)?;
    let character = character_of(call, given).ok_or_else(|| Error::expected("character", given))?;
    Handle::output(call, 1, Content::Text)?.write(call, character.encode_utf8(&mut [0; 4]))
}

/// `put_code(+Code)`: writes the character that has a code.
/// `put_code(+Stream, +Code)`: writes the character that has a code to a stream.
fn put_code(call: &mut Call) -> Outcome {
    let given = item(call)?;
    call.integer_of(given)?;
    let handle = Handle::output(call, 1, Content::Text)?;
    let character = coded_character(given).ok_or_else(|| Error::representation("character_code"))?;
    handle.write(call, character.encode_utf8(&mut [0; 4]))
}

/// `put_byte(+Byte)`: writes a byte.
/// `put_byte(+Stream, +Byte)`: writes a byte to a binary stream.
fn put_byte(call: &mut Call) -> Outcome {
    let given = item(call)?;
    let byte = given.as_int().and_then(|byte| byte.try_into().ok()).ok_or_else(|| Error::expected("byte", given))?;
    Handle::output(call, 1, Content::Bytes)?.writer(call)?.write_byte(byte).map(|()| true)
}

/// `nl`: ends the line.
/// `nl(+Stream)`: ends the line of a stream.
fn nl(call: &mut Call) -> Outcome {
    Handle::output(call, 0, Content::Text)?.write(call, "\n")
}

fn next_line(call: &mut Call) -> Result<Option<String>> {
    Handle::input(call, 1, Content::Text)?.reader(call)?.read_line()
}

/// `read_line_to_codes(+Stream, ?Codes)`: reads a line, without its end, or `end_of_file`.
fn read_line_to_codes(call: &mut Call) -> Outcome {
    let Some(line) = next_line(call)? else { return call.unify(1, atom::END_OF_FILE) };
    let list = codes(call, &line, Cell::NIL)?;
    call.unify(1, list)
}

/// `read_line_to_string(+Stream, ?Atom)`: reads a line as an atom, without its end, or `end_of_file`.
fn read_line_to_string(call: &mut Call) -> Outcome {
    let line = next_line(call)?;
    call.unify(1, line.as_deref().unwrap_or("end_of_file"))
}

/// `read_stream_to_codes(+Stream, ?Codes)`: reads all that is left of a stream, as codes or bytes.
fn read_stream_to_codes(call: &mut Call) -> Outcome {
    let most = call.machine.heap.room() / size_of::<[Cell; 2]>();
    let mut reader = Handle::input(call, 1, Content::Any)?.reader(call)?;
    let mut text = String::new();
    for count in 0.. {
        match reader.get_char()? {
            Some(_) if count == most => return Err(Error::memory()),
            Some(character) => text.push(character),
            None => break,
        }
    }
    let list = codes(call, &text, Cell::NIL)?;
    call.unify(1, list)
}
