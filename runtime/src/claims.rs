//! Which file defines a predicate, and the located reports when another takes it over. Loading and the database
//! built-ins both define predicates, and so both come here.

use tain_compiler::term::Span;
use tain_vm::{Cell, Clause, ClauseId, Functor, PredId, Result};

use crate::call::Call;
use crate::diagnostic::{Diagnostic, Location};
use crate::hooks;
use crate::program::{Kind, Source, SourceId};
use crate::state::State;

/// Where `span` of the current clause is. An empty span, as an expansion's terms have, stands for the clause.
pub fn locate(state: &State, span: Span) -> Option<Location> {
    let text = &state.loader.loads.last()?.text;
    let (origin, length) = text.place(span);
    Some(Location { length, ..state.program.sources.location(origin) })
}

pub fn report(state: &mut State, diagnostic: Diagnostic, span: Span) {
    let location = locate(state, span);
    state.diagnostics.push(diagnostic.at(location));
}

pub fn indicator_text(call: &Call, functor: Functor) -> String {
    format!("{}/{}", call.text(functor.name), functor.arity)
}

pub fn with_first_clause(call: &Call, pred: PredId, message: String) -> Diagnostic {
    let first = call.machine.clauses(pred).next().and_then(|clause| call.state.program.sources.locate(clause.tag));
    let notes = first.map(|first| format!("its first clause is at {first}")).into_iter().collect();
    Diagnostic { notes, ..Diagnostic::warning(message) }
}

/// Notes that the file being loaded, if there is one, defines `pred`, which replaces an import or another file's static
/// definition. Says whether reflection must follow.
pub fn claim(call: &mut Call, pred: PredId, span: Span) -> bool {
    let Some(load) = call.state.loader.loads.last_mut() else { return false };
    if !load.claimed.insert(pred) {
        return false;
    }
    let (file, known, mut has_changes) = (load.file, &call.state.program[pred], false);
    let name = || indicator_text(call, call.machine.key(pred).1);
    match known.kind {
        Kind::Imported(from) => {
            let module = call.text(call.machine.key(from).0);
            let warning = Diagnostic::warning(format!("this {} replaces the one imported from {module}", name()));
            report(call.state, warning, span);
            call.state.program.undefine(call.machine, pred);
        }
        Kind::Static if !known.is_multifile && call.machine.clause_count(pred) > 0 => {
            let warning = with_first_clause(call, pred, format!("this replaces an earlier definition of {}", name()));
            let advice = format!("to keep both, declare `:- multifile({}).` in both files", name());
            report(call.state, warning.note(advice), span);
            for id in call.machine.clauses(pred).map(Clause::id).collect::<Vec<_>>() {
                has_changes |= erase(call, pred, id).unwrap_or(false);
            }
            call.state.program[pred].file = None;
        }
        _ => {}
    }
    call.state.program[pred].file.get_or_insert(file);
    call.state.program.sources[file].predicates.push(pred);
    has_changes
}

/// Erases a clause unless it is gone already, and says whether reflection must follow.
pub fn erase(call: &mut Call, pred: PredId, id: ClauseId) -> Option<bool> {
    let (module, functor) = call.machine.key(pred);
    let was_there = call.state.program.erase_clause(call.machine, pred, id);
    was_there.then(|| hooks::clause_erased(call.state, module, functor, id.0 as i64))
}

/// The absolute path of a file, or the name of a text.
pub fn full_name(source: &Source) -> String {
    source.path.as_ref().map_or_else(|| source.name.clone(), |path| path.to_string_lossy().into_owned())
}

/// The atom by which programs know `source`.
pub fn source_atom(call: &mut Call, source: SourceId) -> Result<Cell> {
    let name = full_name(&call.state.program.sources[source]);
    call.term(name.as_str())
}
