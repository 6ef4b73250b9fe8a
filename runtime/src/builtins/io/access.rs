//! From a stream argument to the stream, with ISO's errors for each way in which that can go wrong.

use tain_vm::{Cell, Error, Result};

use crate::call::{Call, Outcome};
use crate::streams::{Output, Port, Reader, Stream, StreamId};

/// What a built-in moves through a stream.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Text,
    Bytes,
    Any,
}

/// A stream that a built-in is to use, which is open, and the term by which the caller named it.
#[derive(Clone, Copy)]
pub struct Handle {
    pub id: StreamId,
    given: Option<Cell>,
}

pub fn stream_term(call: &mut Call, id: StreamId) -> Result<Cell> {
    call.structure("$stream", &[Cell::int(id.0 as i64)])
}

/// The stream, open or closed, that a stream term stands for.
pub fn stream_id(call: &Call, term: Cell) -> Option<StreamId> {
    let heap = &call.machine.heap;
    let compound = heap.as_compound(term).filter(|term| term.arity == 1 && call.text(term.name) == "$stream")?;
    usize::try_from(heap.arg(compound, 0).as_int()?).ok().map(StreamId)
}

/// The stream that a stream term or an alias stands for, if it is open.
pub fn open_stream_id(call: &Call, term: Cell) -> Option<StreamId> {
    let streams = &call.state.streams;
    match term.as_atom() {
        Some(alias) => streams.by_alias(call.text(alias)),
        None => stream_id(call, term).filter(|&id| streams.get(id).is_some()),
    }
}

impl Handle {
    /// The stream that the argument at `index` names.
    pub fn at(call: &Call, index: usize) -> Result<Handle> {
        let term = call.bound(index)?;
        match open_stream_id(call, term) {
            Some(id) => Ok(Handle { id, given: Some(term) }),
            None if term.as_atom().is_some() || stream_id(call, term).is_some() => {
                Err(Error::existence("stream", term))
            }
            None => Err(Error::domain("stream_or_alias", term)),
        }
    }

    /// The input stream of a built-in that has `others` arguments after an optional stream.
    #[inline]
    pub fn input(call: &mut Call, others: usize, content: Content) -> Result<Handle> {
        let current = call.state.streams.current_input;
        Handle::choose(call, others, current)?.checked(call, "input", content)
    }

    /// The output stream of a built-in that has `others` arguments after an optional stream.
    #[inline]
    pub fn output(call: &mut Call, others: usize, content: Content) -> Result<Handle> {
        let current = call.state.streams.current_output;
        Handle::choose(call, others, current)?.checked(call, "output", content)
    }

    #[inline]
    fn choose(call: &Call, others: usize, current: StreamId) -> Result<Handle> {
        if call.arity > others { Handle::at(call, 0) } else { Ok(Handle { id: current, given: None }) }
    }

    #[inline]
    fn checked(self, call: &mut Call, action: &'static str, content: Content) -> Result<Handle> {
        let stream = self.stream(call);
        let fault = match (content, stream.is_binary) {
            _ if matches!(stream.port, Port::Input(_)) != (action == "input") => "stream",
            (Content::Text, true) => "binary_stream",
            (Content::Bytes, false) => "text_stream",
            _ => return Ok(self),
        };
        Err(self.refusal(call, action, fault))
    }

    /// The stream as the caller knows it.
    pub fn term(self, call: &mut Call) -> Result<Cell> {
        self.given.map_or_else(|| stream_term(call, self.id), Ok)
    }

    #[cold]
    pub fn refusal(self, call: &mut Call, action: &'static str, kind: &'static str) -> Error {
        self.term(call).map_or_else(|error| error, |term| Error::permission(action, kind, term))
    }

    #[inline]
    pub fn stream<'c>(self, call: &'c mut Call) -> &'c mut Stream {
        call.state.streams.get_mut(self.id).expect("a handle's stream is open")
    }

    /// The means to read, unless the stream is past its end and objects to that.
    #[inline]
    pub fn reader<'c>(self, call: &'c mut Call) -> Result<Reader<'c>> {
        if let Port::Input(input) = &mut self.stream(call).port
            && !input.may_read()
        {
            return Err(self.refusal(call, "input", "past_end_of_stream"));
        }
        Ok(call.state.streams.reader(self.id, call.machine).expect("the handle is that of an input stream"))
    }

    #[inline]
    pub fn writer<'c>(self, call: &'c mut Call) -> Result<&'c mut Output> {
        Ok(call.state.streams.writer(self.id)?.expect("the handle is that of an output stream"))
    }

    /// Writes `text`, and succeeds.
    #[inline]
    pub fn write(self, call: &mut Call, text: &str) -> Outcome {
        if self.writer(call)?.is_in_memory() {
            call.machine.charge(text.len())?;
        }
        self.writer(call)?.write(text).map(|()| true)
    }
}
