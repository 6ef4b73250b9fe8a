//! Opening, choosing, adjusting and closing streams.

use std::io;
use std::path::Path;

use tain_vm::{Cell, Error, Result};

use super::access::{Content, Handle, open_stream_id, stream_id, stream_term};
use super::files::{file_error, path_at};
use super::settings::{Setting, named, settings};
use crate::call::{Builtin, Call, Outcome};
use crate::streams::{Buffering, Encoding, EofAction, FileOptions, Mode, Port, StreamId, open_file};

pub const TABLE: &[Builtin] = &[
    ("open", 3, open),
    ("open", 4, open),
    ("close", 1, close),
    ("close", 2, close),
    ("current_input", 1, current_input),
    ("current_output", 1, current_output),
    ("set_input", 1, set_input),
    ("set_output", 1, set_output),
    ("flush_output", 0, flush_output),
    ("flush_output", 1, flush_output),
    ("at_end_of_stream", 0, at_end_of_stream),
    ("at_end_of_stream", 1, at_end_of_stream),
    ("is_stream", 1, is_stream),
    ("set_stream", 2, set_stream),
];

pub const MODES: &[(&str, Mode)] =
    &[("read", Mode::Read), ("write", Mode::Write), ("append", Mode::Append), ("update", Mode::Update)];
pub const TYPES: &[(&str, bool)] = &[("text", false), ("binary", true)];
pub const EOF_ACTIONS: &[(&str, EofAction)] =
    &[("error", EofAction::Error), ("eof_code", EofAction::Code), ("reset", EofAction::Reset)];
pub const BUFFERINGS: &[(&str, Buffering)] =
    &[("full", Buffering::Full), ("line", Buffering::Line), ("false", Buffering::None)];

/// Notes one option of `open/4` in `options`, or among the `aliases`.
fn note_option(
    call: &Call,
    setting: Setting,
    options: &mut FileOptions,
    aliases: &mut Vec<(String, Cell)>,
) -> Result<()> {
    match call.text(setting.name) {
        "type" => options.is_binary = setting.choice(call, TYPES)?,
        "eof_action" => options.eof_action = Some(setting.choice(call, EOF_ACTIONS)?),
        "buffer" => options.buffering = Some(setting.choice(call, BUFFERINGS)?),
        "encoding" => options.encoding = Some(setting.parse(call, Encoding::named)?),
        "bom" => options.mark = Some(setting.truth(call)?),
        "reposition" => options.reposition = Some(setting.truth(call)?),
        "alias" => aliases.push((setting.parse(call, |alias| Some(alias.to_owned()))?, setting.term)),
        _ => return Err(setting.refusal()),
    }
    Ok(())
}

/// `open(+File, +Mode, -Stream)`: opens a file to `read`, `write`, `append` or `update`.
/// `open(+File, +Mode, -Stream, +Options)`: opens a file, with options.
fn open(call: &mut Call) -> Outcome {
    let source = call.bound(0)?;
    let mode = named(MODES, call.atom_text(1)?);
    let given = if call.arity == 4 { settings(call, 3, "stream_option")? } else { Vec::new() };
    if !call.arg(2).is_var() {
        return Err(Error::uninstantiation(call.arg(2)));
    }
    let mode = mode.ok_or_else(|| Error::domain("io_mode", call.arg(1)))?;
    let (mut options, mut aliases) = (FileOptions::default(), Vec::new());
    given.into_iter().try_for_each(|setting| note_option(call, setting, &mut options, &mut aliases))?;
    let path = path_at(call, 0, "open", "source_sink")?;

    // Every refusal comes before the file is touched, since opening it may empty it.
    if let Some(&(_, option)) = aliases.iter().find(|(alias, _)| call.state.streams.by_alias(alias).is_some()) {
        return Err(Error::permission("open", "source_sink", option));
    }
    if options.reposition == Some(true) && (mode == Mode::Append || is_special(&path)) {
        return Err(Error::permission("open", "source_sink", call.structure("reposition", &[Cell::TRUE])?));
    }
    let stream = open_file(&path, mode, options).map_err(|fault| match fault.kind() {
        io::ErrorKind::IsADirectory => Error::permission("open", "source_sink", source),
        _ => file_error("open", "source_sink", source, &path, &fault),
    })?;
    let id = call.state.streams.add(stream);
    aliases.iter().for_each(|(alias, _)| call.state.streams.set_alias(alias, id));
    let term = stream_term(call, id)?;
    call.unify(2, term)
}

/// Whether `path` is a device, a pipe or the like.
fn is_special(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// `close(+Stream)`: flushes and closes a stream. The standard streams stay open.
/// `close(+Stream, +Options)`: closes a stream; with `force(true)`, output that cannot be written is no error.
fn close(call: &mut Call) -> Outcome {
    call.bound(0)?;
    let mut is_forced = false;
    for setting in if call.arity == 2 { settings(call, 1, "close_option")? } else { Vec::new() } {
        match call.text(setting.name) {
            "force" => is_forced = setting.truth(call)?,
            _ => return Err(setting.refusal()),
        }
    }
    let handle = Handle::at(call, 0)?;
    let flushed = handle.stream(call).flush();
    discard(call, handle.id);
    if is_forced { Ok(true) } else { flushed.map(|()| true) }
}

/// Takes a stream out of use, if it is still open.
pub fn discard(call: &mut Call, id: StreamId) {
    if let Some(stream) = call.state.streams.remove(id) {
        call.machine.release(stream.text_bytes().unwrap_or(0));
    }
}

/// `current_input(?Stream)`: the stream that input comes from when none is named.
fn current_input(call: &mut Call) -> Outcome {
    unify_stream(call, call.state.streams.current_input)
}

/// `current_output(?Stream)`: the stream that output goes to when none is named.
fn current_output(call: &mut Call) -> Outcome {
    unify_stream(call, call.state.streams.current_output)
}

fn unify_stream(call: &mut Call, id: StreamId) -> Outcome {
    let given = call.arg(0);
    if !given.is_var() && stream_id(call, given).and(open_stream_id(call, given)).is_none() {
        return Err(Error::domain("stream", given));
    }
    let term = stream_term(call, id)?;
    call.unify(0, term)
}

/// `set_input(+Stream)`: makes a stream the current input.
fn set_input(call: &mut Call) -> Outcome {
    call.state.streams.current_input = Handle::input(call, 0, Content::Any)?.id;
    Ok(true)
}

/// `set_output(+Stream)`: makes a stream the current output.
fn set_output(call: &mut Call) -> Outcome {
    call.state.streams.current_output = Handle::output(call, 0, Content::Any)?.id;
    Ok(true)
}

/// `flush_output`: sends on what the current output has buffered.
/// `flush_output(+Stream)`: sends on what a stream has buffered.
fn flush_output(call: &mut Call) -> Outcome {
    Handle::output(call, 0, Content::Any)?.writer(call)?.flush().map(|()| true)
}

/// `at_end_of_stream`: the current input has nothing more to read.
/// `at_end_of_stream(+Stream)`: a stream has nothing more to read.
fn at_end_of_stream(call: &mut Call) -> Outcome {
    let id = Handle::input(call, 0, Content::Any)?.id;
    call.state.streams.reader(id, call.machine).map_or(Ok(true), |mut reader| reader.is_at_end())
}

/// `is_stream(@Term)`: the term is an open stream, or an alias of one.
fn is_stream(call: &mut Call) -> Outcome {
    Ok(open_stream_id(call, call.arg(0)).is_some())
}

/// `set_stream(+Stream, +Option)`: changes a stream's `alias`, `type`, `encoding`, `eof_action` or `buffer`.
fn set_stream(call: &mut Call) -> Outcome {
    let handle = Handle::at(call, 0)?;
    let setting = Setting::new(call, call.bound(1)?, "stream_property")?;
    let (mut options, mut aliases) = (FileOptions::default(), Vec::new());
    note_option(call, setting, &mut options, &mut aliases)?;
    let is_input = matches!(handle.stream(call).port, Port::Input(_));
    if let Some((alias, _)) = aliases.pop() {
        if matches!((alias.as_str(), is_input), ("user_input", false) | ("user_output" | "user_error", true)) {
            return Err(handle.refusal(call, if is_input { "output" } else { "input" }, "stream"));
        }
        call.state.streams.set_alias(&alias, handle.id);
        return Ok(true);
    }
    let sets_type = call.text(setting.name) == "type";
    let stream = handle.stream(call);
    let is_recodable = stream.text_bytes().is_none();
    match (&mut stream.port, options) {
        (Port::Input(input), FileOptions { eof_action: Some(action), .. }) => input.eof_action = action,
        (Port::Output(output), FileOptions { buffering: Some(buffering), .. }) => output.buffering = buffering,
        (_, FileOptions { encoding: Some(encoding), .. }) if is_recodable => stream.set_encoding(encoding),
        _ if sets_type && stream.is_binary == options.is_binary => {}
        _ if sets_type && is_recodable => {
            stream.is_binary = options.is_binary;
            stream.set_encoding(if options.is_binary { Encoding::Octet } else { Encoding::default() });
        }
        _ => return Err(Error::permission("modify", "stream_property", setting.term)),
    }
    Ok(true)
}
