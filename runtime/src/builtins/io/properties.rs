//! What can be asked about a stream, and moving within one.

use tain_vm::{Cell, Error, Result, atom};

use super::access::{Handle, stream_id, stream_term};
use super::settings::name_of;
use super::streams::{BUFFERINGS, EOF_ACTIONS, MODES, TYPES};
use crate::call::{Builtin, Call, Outcome};
use crate::streams::{Port, Position, StreamId};

pub const TABLE: &[Builtin] = &[
    ("stream_property", 2, stream_property),
    ("set_stream_position", 2, set_stream_position),
    ("line_count", 2, line_count),
    ("line_position", 2, line_position),
    ("character_count", 2, character_count),
];

/// The properties that have an argument; `input` and `output` have none.
const PROPERTIES: [&str; 12] = [
    "file_name",
    "mode",
    "alias",
    "position",
    "end_of_stream",
    "eof_action",
    "reposition",
    "type",
    "encoding",
    "bom",
    "buffer",
    "line_count",
];

/// `stream_property(?Stream, ?Property)`: an open stream has a property.
fn stream_property(call: &mut Call) -> Outcome {
    let (stream, property) = (call.arg(0), call.arg(1));
    let ids: Vec<StreamId> = match stream_id(call, stream) {
        None if stream.is_var() => call.state.streams.ids().collect(),
        Some(_) => vec![Handle::at(call, 0)?.id],
        None => vec![Handle::at(call, 0).map_err(|_| Error::domain("stream", stream))?.id],
    };
    let name = match call.machine.heap.as_compound(property) {
        Some(term) => PROPERTIES.into_iter().find(|&name| term.arity == 1 && name == call.text(term.name)),
        None => {
            property.as_atom().and_then(|term| ["input", "output"].into_iter().find(|&name| name == call.text(term)))
        }
    };
    if name.is_none() && !property.is_var() {
        return Err(Error::domain("stream_property", property));
    }
    let mut answers = Vec::new();
    for id in ids {
        let term = if stream.is_var() { stream_term(call, id)? } else { stream };
        for known in
            ["input", "output"].into_iter().chain(PROPERTIES).filter(|&known| name.is_none_or(|name| name == known))
        {
            for found in properties(call, id, known)? {
                answers.push(call.heap().new_compound(atom::MINUS, &[term, found])?);
            }
        }
    }
    let pair = call.heap().new_compound(atom::MINUS, &[stream, property])?;
    // Leaving out what cannot match leaves no choicepoint behind a question such as which stream has an alias.
    answers.retain(|&answer| {
        let mark = call.machine.heap.mark();
        let matches = call.machine.heap.unify(pair, answer);
        call.machine.heap.undo(mark);
        matches
    });
    call.unify_each(pair, &answers)
}

/// The properties called `name` that an open stream has.
fn properties(call: &mut Call, id: StreamId, name: &'static str) -> Result<Vec<Cell>> {
    let mut end = None;
    if let Some(mut reader) = call.state.streams.reader(id, call.machine) {
        // A question about a terminal or a pipe must not wait for it.
        let may_look = !reader.input.may_block;
        if may_look && matches!(name, "encoding" | "bom" | "position") {
            reader.detect_encoding()?;
        }
        end = Some(match name {
            _ if reader.input.is_past_end => "past",
            "end_of_stream" if reader.input.is_known_to_be_at_end() || may_look && reader.is_at_end()? => "at",
            _ => "not",
        });
    }
    let Some(stream) = call.state.streams.get(id) else { return Ok(Vec::new()) };
    let (position, truth) = (stream.position(), |truth| if truth { "true" } else { "false" });
    let texts: Vec<&str> = match (name, &stream.port) {
        ("input", Port::Input(_)) | ("output", Port::Output(_)) => return Ok(vec![call.term(name)?]),
        ("position", _) => {
            let term = position_term(call, position)?;
            return Ok(vec![call.structure(name, &[term])?]);
        }
        ("line_count", _) => return Ok(vec![call.structure(name, &[Cell::int(position.line as i64)])?]),
        ("file_name", _) => stream.file_name.as_deref().into_iter().collect(),
        ("mode", _) => vec![name_of(MODES, stream.mode)],
        ("alias", _) => call.state.streams.aliases_of(id).collect(),
        ("end_of_stream", _) => end.into_iter().collect(),
        ("eof_action", Port::Input(input)) => vec![name_of(EOF_ACTIONS, input.eof_action)],
        ("eof_action", _) => vec!["reset"],
        ("reposition", _) => vec![truth(stream.can_reposition)],
        ("type", _) => vec![name_of(TYPES, stream.is_binary)],
        ("encoding", _) => vec![stream.encoding().name()],
        ("bom", Port::Input(input)) => vec![truth(input.has_mark)],
        ("buffer", Port::Output(output)) => vec![name_of(BUFFERINGS, output.buffering)],
        _ => Vec::new(),
    };
    let values: Vec<Cell> = texts.into_iter().map(|text| call.machine.atoms.transient(text).into()).collect();
    values.into_iter().map(|value| call.structure(name, &[value])).collect()
}

pub fn position_term(call: &mut Call, Position { bytes, chars, line, column }: Position) -> Result<Cell> {
    call.structure("$stream_position", &[chars, line, column, bytes].map(|count| Cell::int(count as i64)))
}

fn position_of(call: &Call, term: Cell) -> Option<Position> {
    let parts = call.machine.heap.unpack::<4>(term, call.machine.atoms.find("$stream_position")?)?;
    // The bound keeps the counts small integers however much is read afterwards.
    let [chars, line, column, bytes] = parts.map(|part| part.as_int().filter(|count| (0..1 << 58).contains(count)));
    Some(Position { bytes: bytes? as u64, chars: chars? as u64, line: line? as u64, column: column? as u64 })
}

/// `set_stream_position(+Stream, +Position)`: moves to a position that `stream_property/2` gave.
fn set_stream_position(call: &mut Call) -> Outcome {
    let term = call.bound(1)?;
    let handle = Handle::at(call, 0)?;
    let position = position_of(call, term).ok_or_else(|| Error::domain("stream_position", term))?;
    if !handle.stream(call).can_reposition {
        return Err(handle.refusal(call, "reposition", "stream"));
    }
    handle.stream(call).seek(position).map(|()| true)
}

fn unify_count(call: &mut Call, count: fn(Position) -> u64) -> Outcome {
    let position = Handle::at(call, 0)?.stream(call).position();
    call.unify(1, count(position) as i64)
}

/// `line_count(+Stream, ?Line)`: the line that a stream is at, counting from 1.
fn line_count(call: &mut Call) -> Outcome {
    unify_count(call, |position| position.line)
}

/// `line_position(+Stream, ?Column)`: the column that a stream is at, counting from 0.
fn line_position(call: &mut Call) -> Outcome {
    unify_count(call, |position| position.column)
}

/// `character_count(+Stream, ?Count)`: the number of characters or bytes that have gone through a stream.
fn character_count(call: &mut Call) -> Outcome {
    unify_count(call, |position| position.chars)
}
