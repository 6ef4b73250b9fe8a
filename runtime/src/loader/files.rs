//! Finding the file that a program names, and reading it.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use tain_compiler::syntax::decode_source;
use tain_vm::{Cell, Error, ErrorKind, Result, atom};

use crate::builtins::io::files::{file_error, path_at, permit_load};
use crate::call::{Builtin, Call, Outcome};
use crate::diagnostic::Diagnostic;
use crate::library::INCLUDES;
use crate::program::{SourceId, is_built_in_library};

pub const TABLE: &[Builtin] = &[
    ("$find_source", 2, find_source),
    ("$find_given", 2, find_given),
    ("$find_library", 2, find_library),
    ("$changed_files", 1, changed_files),
];

const EXTENSIONS: [&str; 7] = ["pl", "tn", "rp", "rpl", "demo", "pro", "prolog"];

/// A source as the library passes it around: `file(Name, Path)` or `text(Name, Text)`.
pub(super) struct Found {
    pub name: String,
    /// The canonical path of a file.
    pub path: Option<PathBuf>,
    content: Cell,
}

impl Found {
    pub fn at(call: &Call, index: usize) -> Result<Found> {
        let (term, heap) = (call.compound(index)?, &call.machine.heap);
        let parts = heap.unpack(call.arg(index), term.name).map(|parts: [Cell; 2]| parts.map(Cell::as_atom));
        let Some([Some(name), Some(content)]) = parts else { return Err(Error::domain("source", call.arg(index))) };
        let path = (call.text(term.name) == "file").then(|| call.text(content).into());
        Ok(Found { name: call.text(name).to_owned(), path, content: content.into() })
    }

    /// The source that this was loaded as, if it has been.
    pub fn loaded(&self, call: &Call) -> Option<SourceId> {
        call.state.program.sources.find(self.path.as_deref().unwrap_or(Path::new(&self.name)))
    }

    /// Its text, and when it was last changed.
    pub fn read(&self, call: &mut Call) -> Result<(String, Option<SystemTime>)> {
        let Some(path) = &self.path else {
            let text = self.content.as_atom().map_or("", |text| call.text(text));
            return Ok((decode_source(text.as_bytes()).0, None));
        };
        permit_load(call, path, self.content)?;
        let refusal = |fault| file_error("open", "source_sink", self.content, path, &fault);
        let metadata = fs::metadata(path).map_err(refusal)?;
        if metadata.len() > call.machine.heap.room() as u64 {
            return Err(Error::memory());
        }
        let (text, warning) = decode_source(&fs::read(path).map_err(refusal)?);
        call.state.diagnostics.extend(warning.map(|warning| Diagnostic::warning(format!("{}: {warning}", self.name))));
        Ok((text, metadata.modified().ok()))
    }
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut whole = path.as_os_str().to_owned();
    whole.push(suffix);
    whole.into()
}

/// What must be added to `path` to name a file. An executable built from `name.pl` may well be called `name`.
fn missing_suffix(path: &Path, prefers_exact: bool) -> Option<String> {
    let mut suffixes: Vec<_> = EXTENSIONS.iter().map(|extension| format!(".{extension}")).collect();
    suffixes.insert(if prefers_exact || path.extension().is_some() { 0 } else { suffixes.len() }, String::new());
    suffixes.into_iter().find(|suffix| with_suffix(path, suffix).is_file())
}

fn file_term(call: &mut Call, name: &str, path: &Path) -> Result<Cell> {
    let refusal = || ErrorKind::System(format!("the path {} is not Unicode", path.display()));
    let parts = [call.term(name)?, call.term(path.to_str().ok_or_else(refusal)?)?];
    call.structure("file", &parts)
}

/// Unifies the second argument with the first of `candidates`, each a name to show and a path, that is a file.
fn unify_first(call: &mut Call, candidates: Vec<(PathBuf, PathBuf)>, prefers_exact: bool) -> Outcome {
    for (name, path) in candidates {
        let Some(suffix) = missing_suffix(&path, prefers_exact) else { continue };
        let path = with_suffix(&path, &suffix);
        let path =
            path.canonicalize().map_err(|fault| file_error("open", "source_sink", call.arg(0), &path, &fault))?;
        let found = file_term(call, &with_suffix(&name, &suffix).to_string_lossy(), &path)?;
        return call.unify(1, found);
    }
    Ok(false)
}

/// `'$find_source'(+Path, -Source)`: looks beside the file being read, then in the working directory.
fn find_source(call: &mut Call) -> Outcome {
    let given = path_at(call, 0, "load", "source_sink")?;
    let reading = call.state.loader.origin().map(|origin| &call.state.program.sources[origin.source]);
    let beside = reading.and_then(|source| {
        Some((Path::new(&source.name).parent()?.join(&given), source.path.as_ref()?.parent()?.join(&given)))
    });
    unify_first(call, beside.into_iter().chain([(given.clone(), given)]).collect(), false)
}

/// `'$find_given'(+Path, -Source)`: the file that the host names.
fn find_given(call: &mut Call) -> Outcome {
    let given = PathBuf::from(call.atom_text(0)?);
    permit_load(call, &given, call.arg(0))?;
    let is_found = unify_first(call, vec![(given.clone(), given)], true)?;
    call.state.flags.given_file = if is_found { Found::at(call, 1)?.path } else { None };
    Ok(is_found)
}

/// `'$find_library'(+Name, -Source)`: a text that ships with Tain, or `built_in`.
fn find_library(call: &mut Call) -> Outcome {
    let name = &call.atom_text(0)?.replace('/', "_");
    let is_meant = |file: &str| file == name || file.rsplit_once('.').is_some_and(|(stem, _)| stem == name);
    match INCLUDES.iter().find(|(file, _)| is_meant(file)) {
        Some(&(file, text)) => {
            let parts = [call.term(format!("library/{file}").as_str())?, call.term(text)?];
            let found = call.structure("text", &parts)?;
            call.unify(1, found)
        }
        None => Ok(is_built_in_library(name) && call.unify(1, "built_in")?),
    }
}

/// `'$changed_files'(-List)`: `Module-Dialect-Source` for each loaded file that has changed, or includes one that has.
fn changed_files(call: &mut Call) -> Outcome {
    if call.state.flags.sandboxed {
        return Err(Error::permission("load", "source_sink", Cell::NIL));
    }
    let sources = &call.state.program.sources;
    let now = |path: &PathBuf| fs::metadata(path).and_then(|metadata| metadata.modified()).ok();
    let mut changed: Vec<_> = (sources.iter())
        .filter(|(_, source)| source.modified.is_some())
        .filter(|(_, source)| source.path.as_ref().and_then(now).is_some_and(|time| Some(time) != source.modified))
        .map(|(_, source)| source.file)
        .collect();
    changed.sort();
    changed.dedup();
    let mut items = Vec::new();
    for file in changed {
        let source = &call.state.program.sources[file];
        let (name, module, dialect) = (source.name.clone(), source.module, source.dialect);
        let Some(path) = source.path.clone() else { continue };
        let (found, dialect) = (file_term(call, &name, &path)?, call.term(dialect.name())?);
        let place = call.heap().new_compound(atom::MINUS, &[module.into(), dialect])?;
        items.push(call.heap().new_compound(atom::MINUS, &[place, found])?);
    }
    call.unify(0, &items[..])
}
