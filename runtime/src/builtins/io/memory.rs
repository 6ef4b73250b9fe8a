//! Streams over texts in memory, which count against the memory limit while they are open.

use tain_vm::{Error, Result};

use super::access::{Content, Handle, open_stream_id, stream_id, stream_term};
use super::streams::discard;
use super::text::{TextSink, text_of};
use crate::call::{Builtin, Call, Outcome};
use crate::streams::{Buffering, Input, Output, Port, Sink, Stream, StreamId};

pub const TABLE: &[Builtin] = &[
    ("open_string", 2, open_string),
    ("$start_capture", 2, start_capture),
    ("$captured", 2, captured),
    ("$end_capture", 2, end_capture),
];

/// `open_string(+Text, -Stream)`: opens a stream that reads an atom, or a list of codes or characters.
fn open_string(call: &mut Call) -> Outcome {
    let text = text_of(call, call.arg(0))?;
    if !call.arg(1).is_var() {
        return Err(Error::uninstantiation(call.arg(1)));
    }
    let stream = Stream { can_reposition: true, ..Stream::text(Port::Input(Input::from_text(text))) };
    let id = add(call, stream)?;
    let term = stream_term(call, id)?;
    call.unify(1, term)
}

fn add(call: &mut Call, stream: Stream) -> Result<StreamId> {
    call.machine.charge(stream.text_bytes().unwrap_or(0))?;
    Ok(call.state.streams.add(stream))
}

fn sink_at(call: &Call, index: usize) -> Result<TextSink> {
    let term = call.bound(index)?;
    TextSink::new(call, term).ok_or_else(|| Error::domain("output_sink", term))
}

/// `'$start_capture'(+Sink, -Stream)`: makes a new stream in memory the current output.
fn start_capture(call: &mut Call) -> Outcome {
    sink_at(call, 0)?;
    let output = Output::new(Sink::Memory, "a text", Buffering::Full);
    let id = add(call, Stream::text(Port::Output(output)))?;
    call.state.streams.current_output = id;
    let term = stream_term(call, id)?;
    call.unify(1, term)
}

/// `'$captured'(+Stream, ?Sink)`: what has been written to a stream in memory.
fn captured(call: &mut Call) -> Outcome {
    let text = String::from_utf8_lossy(Handle::output(call, 1, Content::Text)?.writer(call)?.held()).into_owned();
    sink_at(call, 1)?.unify(call, &text)
}

/// `'$end_capture'(+Stream, +Old)`: closes `Stream` and goes back to `Old`, as far as the goal left them open.
fn end_capture(call: &mut Call) -> Outcome {
    if let Some(id) = stream_id(call, call.arg(0)) {
        discard(call, id);
    }
    if let Some(id) = open_stream_id(call, call.arg(1)) {
        call.state.streams.current_output = id;
    }
    Ok(true)
}
