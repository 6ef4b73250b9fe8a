//! One open stream.

use tain_vm::Result;

use super::encoding::Encoding;
use super::input::Input;
use super::output::Output;
use super::position::Position;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Mode {
    Read,
    Write,
    Append,
    /// Writing over a file's content from its start.
    Update,
}

pub enum Port {
    Input(Input),
    Output(Output),
}

pub struct Stream {
    pub port: Port,
    pub mode: Mode,
    pub is_binary: bool,
    pub can_reposition: bool,
    /// The absolute name of the stream's file.
    pub file_name: Option<String>,
}

impl Stream {
    /// A text stream that has no file.
    pub fn text(port: Port) -> Stream {
        let mode = if matches!(port, Port::Input(_)) { Mode::Read } else { Mode::Append };
        Stream { port, mode, is_binary: false, can_reposition: false, file_name: None }
    }

    #[inline]
    pub fn as_output(&mut self) -> Option<&mut Output> {
        if let Port::Output(output) = &mut self.port { Some(output) } else { None }
    }

    /// What a stream in memory takes, with its place in a table that may be half empty; `None` for any other stream.
    pub fn text_bytes(&self) -> Option<usize> {
        let text = match &self.port {
            Port::Input(input) => input.text_bytes(),
            Port::Output(output) => output.is_in_memory().then(|| output.held().len()),
        };
        text.map(|bytes| bytes + 3 * size_of::<Stream>())
    }

    pub fn position(&self) -> Position {
        match &self.port {
            Port::Input(input) => input.position,
            Port::Output(output) => output.position,
        }
    }

    pub fn encoding(&self) -> Encoding {
        match &self.port {
            Port::Input(input) => input.encoding,
            Port::Output(output) => output.encoding,
        }
    }

    pub fn set_encoding(&mut self, encoding: Encoding) {
        match &mut self.port {
            Port::Input(input) => (input.encoding, input.detects_encoding) = (encoding, false),
            Port::Output(output) => output.encoding = encoding,
        }
    }

    pub fn seek(&mut self, position: Position) -> Result<()> {
        match &mut self.port {
            Port::Input(input) => input.seek(position),
            Port::Output(output) => output.seek(position),
        }
    }

    pub fn flush(&mut self) -> Result<()> {
        self.as_output().map_or(Ok(()), Output::flush)
    }
}
