//! What a directive can ask of the load that it is part of, and what it can leave for later.

use std::path::Path;

use tain_compiler::term::Span;
use tain_vm::{Cell, Error, Result, atom};

use crate::call::{Builtin, Call, Outcome};
use crate::claims::locate;
use crate::claims::report;
use crate::claims::source_atom;
use crate::diagnostic::Diagnostic;
use crate::messages::explain;
use crate::program::{Initialization, NO_ORIGIN, Source, SourceId};

pub const TABLE: &[Builtin] = &[
    ("$load_context", 1, context),
    ("$load_style", 2, set_style),
    ("$load_error", 1, report_error),
    ("$load_warning", 1, report_warning),
    ("$source_files", 1, source_files),
    ("$defer", 2, defer),
    ("$deferred_count", 1, deferred_count),
    ("$take_deferred", 3, take_deferred),
    ("$deferred_fault", 2, deferred_fault),
];

/// `'$load_context'(-Pairs)`: the keys and values of `prolog_load_context/2`. Fails if nothing is being loaded.
fn context(call: &mut Call) -> Outcome {
    let Some(load) = call.state.loader.loads.last() else { return Ok(false) };
    let (module, file, origin) = (load.module, load.file, load.text.origin());
    let path = call.state.program.sources[origin.source].path.as_deref();
    let directory = path.and_then(Path::parent).unwrap_or(Path::new(".")).to_string_lossy().into_owned();
    let values = [
        ("module", module.into()),
        ("source", source_atom(call, file)?),
        ("file", source_atom(call, origin.source)?),
        ("directory", call.term(directory.as_str())?),
        ("dialect", call.term(call.state.syntax.dialect.name())?),
        ("line", Cell::int(origin.line.into())),
    ];
    let mut pairs = Vec::new();
    for (key, value) in values {
        let key = call.term(key)?;
        pairs.push(call.heap().new_compound(atom::MINUS, &[key, value])?);
    }
    call.unify(0, &pairs[..])
}

/// `'$load_style'(+Check, +IsOn)`, for the rest of the file.
fn set_style(call: &mut Call) -> Outcome {
    let (check, is_on) = (call.atom_text(0)?.to_owned(), call.arg(1) == Cell::TRUE);
    match (call.state.loader.loads.last_mut(), check.as_str()) {
        (Some(load), "singleton") => load.warns_of_singletons = is_on,
        (Some(load), "discontiguous") => load.warns_of_scattering = is_on,
        _ => {}
    }
    Ok(true)
}

/// An exception that was just caught, with the clause that raised it as a note.
fn caught(call: &mut Call, ball: Cell) -> Diagnostic {
    let mut diagnostic = explain(call.machine, call.state, ball);
    if let Some(place) = diagnostic.location.take() {
        diagnostic.notes.insert(0, format!("raised at {place}"));
    }
    diagnostic
}

/// `'$load_error'(+Ball)`: reports an exception at the clause being loaded.
fn report_error(call: &mut Call) -> Outcome {
    let diagnostic = caught(call, call.arg(0)).at(locate(call.state, Span::default()));
    call.state.diagnostics.push(diagnostic);
    Ok(true)
}

fn report_warning(call: &mut Call) -> Outcome {
    let warning = Diagnostic::warning(call.atom_text(0)?);
    report(call.state, warning, Span::default());
    Ok(true)
}

fn source_files(call: &mut Call) -> Outcome {
    let is_loaded = |(id, source): &(SourceId, &Source)| source.file == *id && !source.is_unloaded;
    let files: Vec<_> = call.state.program.sources.iter().filter(is_loaded).map(|(id, _)| id).collect();
    let names = files.into_iter().map(|file| source_atom(call, file)).collect::<Result<Vec<_>>>()?;
    call.unify(0, &names[..])
}

/// `'$defer'(+Goal, +IsMain)`: keeps an initialization goal. Fails if nothing is being loaded.
fn defer(call: &mut Call) -> Outcome {
    let Some(origin) = call.state.loader.origin() else { return Ok(false) };
    let (goal, is_main) = (call.arg(0), call.arg(1) == Cell::TRUE);
    if !call.machine.heap.is_acyclic(goal) {
        return Err(Error::cyclic());
    }
    let (goal, tag) = (call.heap().capture(&[goal], false)?, call.state.program.sources.tag(origin, &[]));
    call.state.program.initialization.push(Initialization { goal, tag, is_main });
    Ok(true)
}

fn deferred_count(call: &mut Call) -> Outcome {
    call.unify(0, call.state.program.initialization.len())
}

/// `'$take_deferred'(+From, +IsMain, -Goals)`: takes out the goals of one kind from a position on, as `Tag-Goal`.
fn take_deferred(call: &mut Call) -> Outcome {
    let (from, is_main) = (call.length(0)?, call.arg(1) == Cell::TRUE);
    let pending = &mut call.state.program.initialization;
    let taken: Vec<_> = pending.extract_if(from.min(pending.len()).., |goal| goal.is_main == is_main).collect();
    let mut goals = Vec::new();
    for Initialization { goal, tag, .. } in taken {
        let parts = [call.term(tag as i64)?, call.heap().paste_term(&goal)?];
        goals.push(call.heap().new_compound(atom::MINUS, &parts)?);
    }
    call.unify(2, &goals[..])
}

/// `'$deferred_fault'(+Tag, +Fault)`: reports that an initialization goal `failed`, or `raised(Ball)`.
fn deferred_fault(call: &mut Call) -> Outcome {
    let diagnostic = match call.machine.heap.as_compound(call.arg(1)) {
        Some(raised) => caught(call, call.machine.heap.arg(raised, 0)),
        None => Diagnostic::error("the initialization goal failed"),
    };
    let location = call.state.program.sources.locate(call.integer(0).map_or(NO_ORIGIN, |tag| tag as u64));
    call.state.diagnostics.push(diagnostic.at(location));
    Ok(true)
}
