//! The reading side of a stream: a buffer of bytes, decoded as they are taken.
//!
//! Nothing asks the source for more than the character in hand needs, so reading from a terminal or a pipe never
//! waits for input that the program has not asked for.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use tain_vm::{Error, Machine, Result};

use super::encoding::Encoding;
use super::fault::system_error;
use super::output::Output;
use super::position::Position;

const BUFFER_BYTES: usize = 32 << 10;

pub enum Source {
    File(File),
    /// Standard input.
    Host(Box<dyn Read + Send>),
    /// The whole text is in the buffer.
    Memory,
}

/// What reading does once the end of the stream has been read.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum EofAction {
    Error,
    Code,
    Reset,
}

pub struct Input {
    source: Source,
    buffer: Vec<u8>,
    /// The first byte of the buffer that has not been taken.
    start: usize,
    /// Whether the source has said that it has no more.
    is_drained: bool,
    /// Whether the last character was a carriage return, so that a line feed now ends no further line.
    follows_return: bool,
    label: String,
    /// Whether the end of the stream has been read.
    pub is_past_end: bool,
    /// Whether reading may wait for another process or a person.
    pub may_block: bool,
    /// Whether the first bytes are yet to be examined for their encoding.
    pub detects_encoding: bool,
    pub has_mark: bool,
    pub eof_action: EofAction,
    pub encoding: Encoding,
    pub position: Position,
}

impl Input {
    pub fn new(source: Source, label: &str) -> Input {
        Input {
            may_block: matches!(source, Source::Host(_)),
            source,
            buffer: Vec::new(),
            start: 0,
            is_drained: false,
            follows_return: false,
            label: label.to_owned(),
            is_past_end: false,
            detects_encoding: false,
            has_mark: false,
            eof_action: EofAction::Code,
            encoding: Encoding::Utf8,
            position: Position::default(),
        }
    }

    pub fn from_text(text: String) -> Input {
        Input { buffer: text.into_bytes(), ..Input::new(Source::Memory, "a text") }
    }

    /// The size of the text, if [`Input::from_text`] made it.
    pub fn text_bytes(&self) -> Option<usize> {
        matches!(self.source, Source::Memory).then(|| self.buffer.capacity())
    }

    /// Whether the stream is known to be at its end, without asking the source.
    pub fn is_known_to_be_at_end(&self) -> bool {
        self.is_drained && self.start == self.buffer.len()
    }

    /// Applies the stream's `eof_action` before a read. `false` means that the read is an error.
    #[inline]
    pub fn may_read(&mut self) -> bool {
        if self.is_past_end && self.eof_action == EofAction::Reset {
            (self.is_past_end, self.is_drained) = (false, false);
        }
        !self.is_past_end || self.eof_action != EofAction::Error
    }

    pub fn seek(&mut self, position: Position) -> Result<()> {
        if let Source::File(file) = &mut self.source {
            file.seek(SeekFrom::Start(position.bytes)).map_err(|fault| system_error("move in", &self.label, &fault))?;
            self.buffer.clear();
        }
        self.start = self.buffer.len().min(position.bytes as usize);
        (self.is_drained, self.is_past_end, self.follows_return) = (false, false, false);
        self.position = position;
        Ok(())
    }
}

/// An input stream in use. Reading gives `None` at the end of the stream.
pub struct Reader<'s> {
    pub input: &'s mut Input,
    /// Output that must be seen before the program waits for input.
    prompt: Option<&'s mut Output>,
    machine: &'s Machine,
}

impl<'s> Reader<'s> {
    pub fn new(input: &'s mut Input, prompt: Option<&'s mut Output>, machine: &'s Machine) -> Reader<'s> {
        Reader { input, prompt, machine }
    }

    #[inline]
    fn rest(&self) -> &[u8] {
        &self.input.buffer[self.input.start..]
    }

    /// Asks the source for more bytes, and tells whether it had any.
    #[cold]
    fn fill(&mut self) -> Result<bool> {
        let input = &mut *self.input;
        let source: &mut dyn Read = match &mut input.source {
            Source::File(file) if !input.is_drained => file,
            Source::Host(reader) if !input.is_drained => reader,
            _ => {
                input.is_drained = true;
                return Ok(false);
            }
        };
        self.machine.poll()?;
        if let Some(prompt) = &mut self.prompt {
            prompt.flush()?;
        }
        input.buffer.drain(..std::mem::take(&mut input.start));
        let kept = input.buffer.len();
        input.buffer.resize(kept + BUFFER_BYTES, 0);
        let count = loop {
            match source.read(&mut input.buffer[kept..]) {
                Ok(count) => break Ok(count),
                Err(fault) if fault.kind() != io::ErrorKind::Interrupted => {
                    break Err(system_error("read", &input.label, &fault));
                }
                Err(_) if let Err(signal) = self.machine.poll() => break Err(signal),
                Err(_) => {}
            }
        };
        input.buffer.truncate(kept + count.as_ref().map_or(0, |&count| count));
        input.is_drained = count? == 0;
        Ok(!input.is_drained)
    }

    /// Takes the encoding from the first bytes, and skips a byte-order mark, if that is yet to be done.
    #[cold]
    pub fn detect_encoding(&mut self) -> Result<()> {
        if !self.input.detects_encoding {
            return Ok(());
        }
        while matches!(self.rest(), [] | [0xEF | 0xFE | 0xFF] | [0xEF, 0xBB]) && self.fill()? {}
        self.input.detects_encoding = false;
        if let Some((encoding, mark)) = Encoding::detect(self.rest()) {
            self.input.start += mark;
            self.input.position.bytes += mark as u64;
            (self.input.encoding, self.input.has_mark) = (encoding, mark > 0);
        }
        Ok(())
    }

    pub fn is_at_end(&mut self) -> Result<bool> {
        self.detect_encoding()?;
        Ok(self.peek_byte()?.is_none())
    }

    #[inline]
    pub fn peek_byte(&mut self) -> Result<Option<u8>> {
        if self.rest().is_empty() {
            self.fill()?;
        }
        Ok(self.rest().first().copied())
    }

    #[inline]
    pub fn get_byte(&mut self) -> Result<Option<u8>> {
        let byte = self.peek_byte()?;
        self.input.is_past_end = byte.is_none();
        if byte.is_some() {
            self.input.start += 1;
            self.input.position.bytes += 1;
            self.input.position.chars += 1;
        }
        Ok(byte)
    }

    #[inline]
    fn decode(&mut self) -> Result<Option<(char, usize)>> {
        match self.rest().first() {
            Some(&byte @ ..0x80) if self.input.encoding.extends_ascii() && !self.input.detects_encoding => {
                Ok(Some((byte.into(), 1)))
            }
            _ => self.decode_slowly(),
        }
    }

    fn decode_slowly(&mut self) -> Result<Option<(char, usize)>> {
        self.detect_encoding()?;
        loop {
            if let Some(found) = self.input.encoding.decode(self.rest(), false) {
                return Ok(Some(found));
            }
            if !self.fill()? {
                return Ok(self.input.encoding.decode(self.rest(), true));
            }
        }
    }

    #[inline]
    pub fn peek_char(&mut self) -> Result<Option<char>> {
        Ok(self.decode()?.map(|(character, _)| character))
    }

    #[inline]
    pub fn get_char(&mut self) -> Result<Option<char>> {
        let Some((character, length)) = self.decode()? else {
            self.input.is_past_end = true;
            return Ok(None);
        };
        let input = &mut *self.input;
        input.start += length;
        input.position.bytes += length as u64;
        input.position.advance(character);
        match character {
            '\r' => input.position.line += 1,
            '\n' if input.follows_return => input.position.line -= 1,
            _ => {}
        }
        input.follows_return = character == '\r';
        Ok(Some(character))
    }

    /// Appends to `text` the characters up to and including the first that `is_last` accepts, and tells whether
    /// there was one. Every kind of line end comes as `\n`. The end of the stream is left unread.
    pub fn read_through(&mut self, text: &mut String, mut is_last: impl FnMut(char) -> bool) -> Result<bool> {
        let limit = self.machine.heap.room();
        while let Some(mut character) = self.get_char()? {
            if character == '\r' {
                if self.peek_char()? == Some('\n') {
                    self.get_char()?;
                }
                character = '\n';
            }
            text.push(character);
            if is_last(character) {
                return Ok(true);
            }
            if text.len() > limit {
                return Err(Error::memory());
            }
        }
        self.input.is_past_end = false;
        Ok(false)
    }

    /// The next line, without its end.
    pub fn read_line(&mut self) -> Result<Option<String>> {
        let mut line = String::new();
        if self.read_through(&mut line, |character| character == '\n')? {
            line.pop();
        } else if line.is_empty() {
            self.input.is_past_end = true;
            return Ok(None);
        }
        Ok(Some(line))
    }
}
