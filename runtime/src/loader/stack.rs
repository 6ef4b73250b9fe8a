//! Beginning and ending a load, an included text and a module.
//!
//! Whatever a text changes about how to read is put back when it ends, however it ends.

use std::sync::Arc;

use tain_compiler::syntax::{Dialect, is_source_encoding};
use tain_vm::{Atom, Clause, Error, Result, atom};

use super::files::Found;
use crate::builtins::database::finish;
use crate::call::{Builtin, Call, Outcome};
use crate::claims::erase;
use crate::claims::report;
use crate::diagnostic::Diagnostic;
use crate::hooks;
use crate::loads::Load;
use crate::loads::conditions::Conditions;
use crate::loads::text::Text;
use crate::program::SourceId;
use crate::rprolog::check_declaration;
use crate::state::State;

pub const TABLE: &[Builtin] = &[
    ("$source_status", 3, source_status),
    ("$load_open", 3, open),
    ("$load_close", 0, close),
    ("$load_check", 0, check),
    ("$load_include", 1, include),
    ("$load_module", 1, begin_module),
    ("$load_dialect", 1, set_dialect),
    ("$load_encoding", 1, check_encoding),
    ("$unload", 1, unload_source),
];

/// A text longer than this is not kept for the excerpts of errors at run time.
const MAX_KEPT_TEXT: usize = 4 << 20;

/// `'$source_status'(+Source, -Status, -Module)`: `loading` or `loaded`, and the module it declares or else `[]`.
fn source_status(call: &mut Call) -> Outcome {
    let Some(file) = Found::at(call, 0)?.loaded(call) else { return Ok(false) };
    let source = &call.state.program.sources[file];
    let (module, is_loaded) = (if source.declares_module { source.module } else { atom::NIL }, !source.is_unloaded);
    let is_loading = call.state.loader.loads.iter().any(|load| load.file == file);
    Ok(is_loaded && call.unify(1, if is_loading { "loading" } else { "loaded" })? && call.unify(2, module)?)
}

fn dialect_at(call: &Call, index: usize) -> Result<Dialect> {
    Dialect::from_name(call.atom_text(index)?).ok_or_else(|| Error::domain("dialect", call.arg(index)))
}

/// Reads `found` and switches to `dialect`.
fn open_text(call: &mut Call, found: Found, within: Option<SourceId>, module: Atom, dialect: Dialect) -> Result<Text> {
    let (content, modified) = found.read(call)?;
    let (content, State { program, syntax, .. }) = (Arc::new(content), &mut *call.state);
    let id = program.sources.add(&found.name, found.path, within)?;
    let source = &mut program.sources[id];
    source.set_text(Some(content.clone()));
    (source.modified, source.module, source.dialect) = (modified, module, dialect);
    let text = Text::new(id, content, (syntax.dialect, syntax.naming));
    if within.is_none() || dialect != syntax.dialect {
        syntax.set_dialect(dialect);
    }
    Ok(text)
}

fn close_text(state: &mut State, text: &Text, keeps_dialect: bool) {
    let source = &mut state.program.sources[text.origin().source];
    (source.dialect, source.naming) = (state.syntax.dialect, state.syntax.naming);
    if text.content.len() > MAX_KEPT_TEXT {
        source.set_text(None);
    }
    if !keeps_dialect {
        (state.syntax.dialect, state.syntax.naming) = text.outer_syntax;
    }
}

/// `'$load_open'(+Source, +Module, ?Dialect)`: takes out what the source gave before, and starts to read it.
fn open(call: &mut Call) -> Outcome {
    let (found, module) = (Found::at(call, 0)?, call.atom(1)?);
    let dialect = call.optional(2, dialect_at)?.unwrap_or(Dialect::from_path(&found.name));
    let keeps_dialect = call.state.program.sources.iter().next().is_none();
    let (module, earlier) = (call.state.program.module(call.machine, module).name, found.loaded(call));
    let text = open_text(call, found, None, module, dialect)?;
    let (file, has_changes) = (text.origin().source, earlier.is_some_and(|file| unload(call, file)));
    call.state.program.sources[file].is_unloaded = false;
    call.state.loader.loads.push(Load {
        file,
        module,
        text,
        outer: Vec::new(),
        conditions: Conditions::default(),
        keeps_dialect,
        outer_quotes: None,
        claimed: Default::default(),
        filled: Default::default(),
        last: None,
        reflective: Vec::new(),
        warns_of_singletons: true,
        warns_of_scattering: true,
    });
    finish(call, has_changes)
}

/// Erases the clauses that `file` gave, and says whether reflection must follow. Asserted clauses stay.
fn unload(call: &mut Call, file: SourceId) -> bool {
    let mut has_changes = false;
    for pred in std::mem::take(&mut call.state.program.sources[file].predicates) {
        let sources = &call.state.program.sources;
        let is_from_file = |clause: &&Clause| sources.source_of(clause.tag).is_some_and(|id| sources[id].file == file);
        for id in call.machine.clauses(pred).filter(is_from_file).map(Clause::id).collect::<Vec<_>>() {
            has_changes |= erase(call, pred, id).unwrap_or(false);
        }
        let known = &call.state.program[pred];
        if known.file == Some(file) && !known.is_multifile && call.machine.clause_count(pred) == 0 {
            call.state.program.unwrap_declared(call.machine, pred);
            call.state.program.undefine(call.machine, pred);
        }
    }
    call.state.program.forget_file(call.machine, file);
    hooks::file_unloaded(call.state, file);
    has_changes
}

/// `'$unload'(+Source)`
fn unload_source(call: &mut Call) -> Outcome {
    let has_changes = Found::at(call, 0)?.loaded(call).is_some_and(|file| unload(call, file));
    finish(call, has_changes)
}

/// Reports what only the end of a file can show.
fn check(call: &mut Call) -> Outcome {
    let State { loader, program, diagnostics, .. } = &mut *call.state;
    let load = loader.current()?;
    for start in load.conditions.unclosed() {
        diagnostics.push(Diagnostic::error("this `:- if` has no `:- endif`").at(program.sources.location(start)));
    }
    let check = |&(pred, origin): &_| check_declaration(call.machine, program, pred, origin);
    diagnostics.extend(load.reflective.iter().filter_map(check));
    let Some(module) = program.find_module(load.module).filter(|module| module.file == Some(load.file)) else {
        return Ok(true);
    };
    let (name, declaration) = (module.name, module.declaration);
    for functor in module.exports.clone() {
        if program.find(call.machine, name, functor)?.is_none() {
            let (module, name) = (call.machine.atoms.text(name), call.machine.atoms.text(functor.name));
            let message = format!("the module {module} exports {name}/{}, but does not define it", functor.arity);
            diagnostics.push(Diagnostic::warning(message).at(declaration.map(|start| program.sources.location(start))));
        }
    }
    Ok(true)
}

fn close(call: &mut Call) -> Outcome {
    while end_include(call.state)? {}
    if let Some(load) = call.state.loader.loads.pop() {
        close_text(call.state, &load.text, load.keeps_dialect);
        load.filled.into_keys().for_each(|pred| call.state.program.stop_growing(call.machine, pred));
        call.state.syntax.double_quotes = load.outer_quotes.unwrap_or(call.state.syntax.double_quotes);
    }
    Ok(true)
}

/// `'$load_include'(+Source)`: goes on with this text. It is in the dialect in force unless its extension names another.
fn include(call: &mut Call) -> Outcome {
    let found = Found::at(call, 0)?;
    let State { loader, program, syntax, .. } = &mut *call.state;
    let load = loader.current()?;
    let is_open = |text: &Text| {
        let source = &program.sources[text.origin().source];
        source.path == found.path && (found.path.is_some() || source.name == found.name)
    };
    if is_open(&load.text) || load.outer.iter().any(is_open) {
        let message = format!("{} includes itself, directly or through other files", found.name);
        report(call.state, Diagnostic::error(message), Default::default());
        return Ok(true);
    }
    let dialect = Some(Dialect::from_path(&found.name)).filter(|&own| own != Dialect::Iso).unwrap_or(syntax.dialect);
    let (file, module) = (load.file, load.module);
    let text = open_text(call, found, Some(file), module, dialect)?;
    let load = call.state.loader.current()?;
    load.outer.push(std::mem::replace(&mut load.text, text));
    Ok(true)
}

/// Goes back to the text that included the current one, and says whether there is one.
pub(super) fn end_include(state: &mut State) -> Result<bool> {
    let load = state.loader.current()?;
    let Some(outer) = load.outer.pop() else { return Ok(false) };
    let text = std::mem::replace(&mut load.text, outer);
    close_text(state, &text, false);
    Ok(true)
}

/// Gives the module the defaults of the text's dialect, once it is settled which those two are.
pub(super) fn begin_text(call: &mut Call) -> Result<()> {
    let load = call.state.loader.current()?;
    if !std::mem::replace(&mut load.text.has_begun, true) {
        let (module, content) = (load.module, load.text.content.clone());
        if matches!(call.state.syntax.dialect, Dialect::Reflective | Dialect::RProlog) {
            call.state.program.module(call.machine, module).unknown_fails = true;
        }
        hooks::text_begun(call.machine, call.state, module, &content);
    }
    Ok(())
}

/// `'$load_module'(+Name)`: the rest of the file goes into this module.
fn begin_module(call: &mut Call) -> Outcome {
    let (name, culprit) = (call.atom(0)?, call.arg(0));
    let State { loader, program, syntax, .. } = &mut *call.state;
    let load = loader.current()?;
    let is_taken = program.find_module(name).is_some_and(|module| module.file.is_some());
    let is_kept = name == atom::NIL || name.is_reserved() || call.machine.atoms.text(name) == "system";
    if is_taken || is_kept || program.sources[load.file].declares_module {
        return Err(Error::permission("create", "module", culprit));
    }
    let module = program.module(call.machine, name);
    (module.file, module.declaration) = (Some(load.file), Some(load.text.origin()));
    (load.module, load.text.has_begun) = (name, false);
    (program.sources[load.file].module, program.sources[load.file].declares_module) = (name, true);
    load.outer_quotes = Some(std::mem::take(&mut syntax.double_quotes));
    Ok(true)
}

fn set_dialect(call: &mut Call) -> Outcome {
    let dialect = dialect_at(call, 0)?;
    let text = &mut call.state.loader.current()?.text;
    text.has_begun = false;
    call.state.program.sources[text.origin().source].dialect = dialect;
    call.state.syntax.set_dialect(dialect);
    Ok(true)
}

/// The directive has had its effect when the file was decoded.
fn check_encoding(call: &mut Call) -> Outcome {
    if is_source_encoding(call.atom_text(0)?) { Ok(true) } else { Err(Error::domain("encoding", call.arg(0))) }
}
