//! The writing side of a stream: a buffer in front of a file, a host's writer, or nothing.
//!
//! Bytes that could not be written are dropped with the error, so one fault is reported once.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use tain_vm::{Error, ErrorKind, Result};

use super::encoding::Encoding;
use super::fault::system_error;
use super::position::Position;

const BUFFER_BYTES: usize = 32 << 10;

pub enum Sink {
    File(File),
    /// A standard stream.
    Host(Box<dyn Write + Send>),
    /// The text stays in the buffer.
    Memory,
}

/// When the buffer is emptied, besides when it is full.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Buffering {
    Full,
    Line,
    None,
}

pub struct Output {
    sink: Sink,
    buffer: Vec<u8>,
    /// What messages call the stream.
    label: String,
    pub buffering: Buffering,
    pub encoding: Encoding,
    pub position: Position,
}

impl Output {
    pub fn new(sink: Sink, label: &str, buffering: Buffering) -> Output {
        let (buffer, encoding, position) = Default::default();
        Output { sink, buffer, label: label.to_owned(), buffering, encoding, position }
    }

    #[inline]
    pub fn write(&mut self, text: &str) -> Result<()> {
        let (before, line) = (self.buffer.len(), self.position.line);
        if !self.encoding.encode(text, &mut self.buffer) {
            return Err(Error::representation("encoding"));
        }
        self.position.bytes += (self.buffer.len() - before) as u64;
        text.chars().for_each(|character| self.position.advance(character));
        self.settle(self.position.line != line)
    }

    #[inline]
    pub fn write_byte(&mut self, byte: u8) -> Result<()> {
        self.buffer.push(byte);
        self.position.bytes += 1;
        self.position.chars += 1;
        self.settle(byte == b'\n')
    }

    /// Writes a byte-order mark, which takes no column.
    pub fn write_mark(&mut self) {
        if self.encoding.is_unicode() && self.encoding.encode("\u{FEFF}", &mut self.buffer) {
            self.position.bytes = self.buffer.len() as u64;
        }
    }

    #[inline]
    fn settle(&mut self, has_ended_line: bool) -> Result<()> {
        let is_due = match self.buffering {
            Buffering::Full => false,
            Buffering::Line => has_ended_line,
            Buffering::None => true,
        };
        if is_due || self.buffer.len() >= BUFFER_BYTES { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<()> {
        let result = match &mut self.sink {
            Sink::Memory => return Ok(()),
            _ if self.buffer.is_empty() => return Ok(()),
            Sink::File(file) => file.write_all(&self.buffer),
            Sink::Host(writer) => writer.write_all(&self.buffer).and_then(|()| writer.flush()),
        };
        self.buffer.clear();
        self.buffer.shrink_to(2 * BUFFER_BYTES);
        result.map_err(|fault| match (&self.sink, fault.kind()) {
            // Whoever read the output has seen enough, as in `tain query ... | head`.
            (Sink::Host(_), io::ErrorKind::BrokenPipe) => ErrorKind::Halt(0).into(),
            _ => system_error("write to", &self.label, &fault),
        })
    }

    pub fn seek(&mut self, position: Position) -> Result<()> {
        self.flush()?;
        if let Sink::File(file) = &mut self.sink {
            file.seek(SeekFrom::Start(position.bytes)).map_err(|fault| system_error("move in", &self.label, &fault))?;
        }
        self.position = position;
        Ok(())
    }

    /// The bytes that have not left the process: all of them, for a stream in memory.
    #[inline]
    pub fn held(&self) -> &[u8] {
        &self.buffer
    }

    pub fn is_in_memory(&self) -> bool {
        matches!(self.sink, Sink::Memory)
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        // Whoever wants to hear of a failure flushes first.
        let _ = self.flush();
    }
}
