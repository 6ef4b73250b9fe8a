//! An engine's open streams, their aliases, and which of them are current.
//!
//! A number is never given to a second stream. The three standard streams are never closed, and their aliases always
//! name an open stream. Standard output is flushed before the program waits for standard input or writes to
//! standard error, so that a person sees things in the order in which they happened.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Read, Write};

use tain_vm::{Machine, Result};

use super::input::{EofAction, Input, Reader, Source};
use super::output::{Buffering, Output, Sink};
use super::stream::{Port, Stream};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct StreamId(pub usize);

impl StreamId {
    pub const INPUT: StreamId = StreamId(0);
    pub const OUTPUT: StreamId = StreamId(1);
    pub const ERROR: StreamId = StreamId(2);
}

const STANDARD_ALIASES: [&str; 3] = ["user_input", "user_output", "user_error"];

pub struct Streams {
    standard: [Stream; 3],
    opened: BTreeMap<StreamId, Stream>,
    aliases: BTreeMap<String, StreamId>,
    next: usize,
    pub current_input: StreamId,
    pub current_output: StreamId,
}

fn standard_input(reader: Box<dyn Read + Send>) -> Stream {
    let mut input = Input::new(Source::Host(reader), "standard input");
    (input.eof_action, input.detects_encoding) = (EofAction::Reset, true);
    Stream::text(Port::Input(input))
}

fn standard_output(writer: Box<dyn Write + Send>, buffering: Buffering) -> Stream {
    Stream::text(Port::Output(Output::new(Sink::Host(writer), "standard output", buffering)))
}

fn standard_error(writer: Box<dyn Write + Send>) -> Stream {
    Stream::text(Port::Output(Output::new(Sink::Host(writer), "standard error", Buffering::None)))
}

impl Default for Streams {
    fn default() -> Streams {
        let buffering = if io::stdout().is_terminal() { Buffering::Line } else { Buffering::Full };
        Streams {
            standard: [
                standard_input(Box::new(io::stdin())),
                standard_output(Box::new(io::stdout()), buffering),
                standard_error(Box::new(io::stderr())),
            ],
            opened: BTreeMap::new(),
            aliases: STANDARD_ALIASES.iter().enumerate().map(|(id, &alias)| (alias.into(), StreamId(id))).collect(),
            next: STANDARD_ALIASES.len(),
            current_input: StreamId::INPUT,
            current_output: StreamId::OUTPUT,
        }
    }
}

impl Streams {
    pub fn set_standard_input(&mut self, reader: Box<dyn Read + Send>) {
        self.standard[0] = standard_input(reader);
    }

    pub fn set_standard_output(&mut self, writer: Box<dyn Write + Send>) {
        self.standard[1] = standard_output(writer, Buffering::Full);
    }

    pub fn set_standard_error(&mut self, writer: Box<dyn Write + Send>) {
        self.standard[2] = standard_error(writer);
    }

    pub fn add(&mut self, stream: Stream) -> StreamId {
        let id = StreamId(self.next);
        self.next += 1;
        self.opened.insert(id, stream);
        id
    }

    /// Takes a stream out of use, unless it is a standard one.
    pub fn remove(&mut self, id: StreamId) -> Option<Stream> {
        let stream = self.opened.remove(&id)?;
        self.aliases.retain(|_, named| *named != id);
        for (standard, alias) in STANDARD_ALIASES.into_iter().enumerate() {
            if !self.aliases.contains_key(alias) {
                self.set_alias(alias, StreamId(standard));
            }
        }
        if self.current_input == id {
            self.current_input = self.aliases["user_input"];
        }
        if self.current_output == id {
            self.current_output = self.aliases["user_output"];
        }
        Some(stream)
    }

    #[inline]
    pub fn get(&self, id: StreamId) -> Option<&Stream> {
        self.standard.get(id.0).or_else(|| self.opened.get(&id))
    }

    #[inline]
    pub fn get_mut(&mut self, id: StreamId) -> Option<&mut Stream> {
        self.standard.get_mut(id.0).or_else(|| self.opened.get_mut(&id))
    }

    /// The open streams, oldest first.
    pub fn ids(&self) -> impl Iterator<Item = StreamId> {
        (0..self.standard.len()).map(StreamId).chain(self.opened.keys().copied())
    }

    /// A name for each stream that the program has opened and not closed: its file, else its term.
    pub fn open_user_streams(&self) -> Vec<String> {
        let name = |(id, stream): (&StreamId, &Stream)| {
            stream.file_name.clone().unwrap_or_else(|| format!("'$stream'({})", id.0))
        };
        self.opened.iter().map(name).collect()
    }

    pub fn by_alias(&self, alias: &str) -> Option<StreamId> {
        self.aliases.get(alias).copied()
    }

    pub fn aliases_of(&self, id: StreamId) -> impl Iterator<Item = &str> {
        self.aliases.iter().filter(move |&(_, &named)| named == id).map(|(alias, _)| alias.as_str())
    }

    pub fn set_alias(&mut self, alias: &str, id: StreamId) {
        self.aliases.insert(alias.to_owned(), id);
    }

    /// The means to read from `id`, if that is an open input stream.
    #[inline]
    pub fn reader<'s>(&'s mut self, id: StreamId, machine: &'s Machine) -> Option<Reader<'s>> {
        let [standard, prompt, _] = &mut self.standard;
        let stream = if id == StreamId::INPUT { standard } else { self.opened.get_mut(&id)? };
        let Port::Input(input) = &mut stream.port else { return None };
        let prompt = prompt.as_output().filter(|_| input.may_block);
        Some(Reader::new(input, prompt, machine))
    }

    /// The means to write to `id`, if that is an open output stream.
    #[inline]
    pub fn writer(&mut self, id: StreamId) -> Result<Option<&mut Output>> {
        if id == StreamId::ERROR {
            self.standard[1].flush()?;
        }
        Ok(self.get_mut(id).and_then(Stream::as_output))
    }

    /// Writes to `user_output`.
    pub fn write_output(&mut self, text: &str) -> Result<()> {
        self.writer(self.aliases["user_output"])?.map_or(Ok(()), |output| output.write(text))
    }

    /// Ends the line of `user_output`, unless nothing is on it.
    pub fn start_line(&mut self) -> Result<()> {
        let column = self.get(self.aliases["user_output"]).map_or(0, |stream| stream.position().column);
        if column == 0 { Ok(()) } else { self.write_output("\n") }
    }

    /// The next line of standard input, without its end.
    pub fn read_standard_line(&mut self, machine: &Machine) -> Result<Option<String>> {
        let Some(mut reader) = self.reader(StreamId::INPUT, machine) else { return Ok(None) };
        reader.input.may_read();
        reader.read_line()
    }

    /// Makes `user_input` and `user_output` the current streams.
    pub fn reset_current(&mut self) {
        (self.current_input, self.current_output) = (self.aliases["user_input"], self.aliases["user_output"]);
    }

    /// Flushes every output stream, and gives the first failure.
    pub fn flush_all(&mut self) -> Result<()> {
        // Files come first, so that a closed pipe, which ends a run quietly, does not hide a full disk.
        let results: Vec<_> = self.opened.values_mut().chain(&mut self.standard).map(Stream::flush).collect();
        results.into_iter().collect()
    }
}
