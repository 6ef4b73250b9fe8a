//! Opening files as streams.

use std::fs::OpenOptions;
use std::io::{self, Seek, SeekFrom};
use std::path::Path;

use super::encoding::Encoding;
use super::input::{EofAction, Input, Source};
use super::output::{Buffering, Output, Sink};
use super::stream::{Mode, Port, Stream};

/// The options of `open/4` that shape the stream itself.
#[derive(Clone, Copy, Default)]
pub struct FileOptions {
    pub is_binary: bool,
    pub eof_action: Option<EofAction>,
    pub encoding: Option<Encoding>,
    pub buffering: Option<Buffering>,
    /// Whether to look for a byte-order mark, or to write one.
    pub mark: Option<bool>,
    pub reposition: Option<bool>,
}

pub fn open_file(path: &Path, mode: Mode, options: FileOptions) -> io::Result<Stream> {
    let mut file = OpenOptions::new()
        .read(mode == Mode::Read)
        .write(mode != Mode::Read)
        .create(mode != Mode::Read)
        .truncate(mode == Mode::Write)
        .append(mode == Mode::Append)
        .open(path)?;
    let kind = file.metadata()?.file_type();
    if kind.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    let label = path.to_string_lossy();
    let encoding = if options.is_binary { Encoding::Octet } else { options.encoding.unwrap_or_default() };
    let port = if mode == Mode::Read {
        let mut input = Input::new(Source::File(file), &label);
        input.may_block = !kind.is_file();
        input.detects_encoding = !options.is_binary && options.mark.unwrap_or(encoding.is_unicode());
        input.eof_action = options.eof_action.unwrap_or(EofAction::Code);
        input.encoding = encoding;
        Port::Input(input)
    } else {
        let start = if mode == Mode::Append && kind.is_file() { file.seek(SeekFrom::End(0))? } else { 0 };
        let mut output = Output::new(Sink::File(file), &label, options.buffering.unwrap_or(Buffering::Full));
        (output.encoding, output.position.bytes) = (encoding, start);
        if options.mark == Some(true) && start == 0 {
            output.write_mark();
        }
        Port::Output(output)
    };
    let file_name = std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).to_string_lossy().into_owned();
    let can_reposition = kind.is_file() && mode != Mode::Append && options.reposition != Some(false);
    Ok(Stream { port, mode, is_binary: options.is_binary, can_reposition, file_name: Some(file_name) })
}
