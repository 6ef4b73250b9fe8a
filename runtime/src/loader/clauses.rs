//! Storing one clause of a source, and the rules by which files share and replace predicates.

use bumpalo::Bump;
use smallvec::SmallVec;
use tain_compiler::grammar::translate_rule;
use tain_compiler::reflect::split_clause;
use tain_compiler::syntax::{Dialect, ReadTerm, Variable};
use tain_compiler::term::{Span, Term};
use tain_vm::{Atom, ErrorKind, Functor, MAX_PREDICATE_ARITY, PredId, Record, Result, atom};

use crate::call::Call;
use crate::claims::claim;
use crate::claims::indicator_text;
use crate::claims::report;
use crate::claims::with_first_clause;
use crate::diagnostic::Diagnostic;
use crate::hooks;
use crate::program::{Kind, convert_body};
use crate::state::State;

/// The predicates through which programs extend the system. Any file may add clauses to them.
const HOOKS: &[(&str, u32)] =
    &[("term_expansion", 2), ("goal_expansion", 2), ("portray", 1), ("message_hook", 3), ("file_search_path", 2)];

/// A clause that is fit to be stored.
struct Shape<'a> {
    module: Atom,
    functor: Functor,
    head: Term<'a>,
    body: Term<'a>,
}

fn strip_module(mut module: Atom, mut term: Term) -> (Atom, Term) {
    while let Some([qualifier, rest]) = term.unpack(atom::COLON)
        && let Some(inner) = qualifier.as_atom()
    {
        (module, term) = (inner, rest);
    }
    (module, term)
}

fn shape<'a>(arena: &'a Bump, module: Atom, read: ReadTerm<'a>) -> std::result::Result<Shape<'a>, (String, Span)> {
    let (body_module, mut clause) = strip_module(module, read.term);
    if let Some([head, body]) = clause.unpack(atom::GRAMMAR) {
        let mut count = clause.variables().map(|variable| variable.0 + 1).max().unwrap_or(0);
        count = count.max(read.variables.len() as u32);
        clause = translate_rule(arena, head, body, &mut count).map_err(|why| (why.to_string(), why.culprit().span))?;
    }
    let (head, mut body) = split_clause(clause);
    let (module, head) = strip_module(body_module, head);
    let functor = match head.functor() {
        _ if head.as_var().is_some() => Err("the head of a clause cannot be a variable".into()),
        Some(Functor { name: atom::COLON, arity: 2 }) => Err("the module of a clause's head must be an atom".into()),
        Some(functor) if functor.arity as usize > MAX_PREDICATE_ARITY => {
            Err(format!("a predicate can have at most {MAX_PREDICATE_ARITY} arguments"))
        }
        Some(functor) if !functor.name.is_reserved() => Ok(functor),
        _ => Err("the head of a clause must be an atom or a compound term".into()),
    };
    let functor = functor.map_err(|message: String| (message, head.span))?;
    if body.as_atom() != Some(atom::TRUE) {
        let refusal = |goal: Term| ("a goal must be an atom, a compound term or a variable".to_owned(), goal.span);
        body = convert_body(arena, body).map_err(refusal)?;
        if body_module != module {
            body = Term::compound(arena, atom::COLON, &[Term::atom(body_module), body]);
        }
    }
    Ok(Shape { module, functor, head, body })
}

/// Adds a clause of the text being read, or reports why not. Says whether reflection must follow.
pub(super) fn store<'a>(call: &mut Call, arena: &'a Bump, module: Atom, read: ReadTerm<'a>) -> Result<bool> {
    let Shape { module, functor, head, body } = match shape(arena, module, read) {
        Ok(shape) => shape,
        Err((message, span)) => {
            report(call.state, Diagnostic::error(message), span);
            return Ok(false);
        }
    };
    let (pred, has_changes) = match call.state.loader.current()?.last {
        Some((last_module, last_functor, pred)) if (last_module, last_functor) == (module, functor) => (pred, false),
        _ => match predicate_for(call, module, functor, head.span)? {
            Some(found) => found,
            None => return Ok(false),
        },
    };
    let (home, is_fact) = (call.machine.key(pred).0, body.as_atom() == Some(atom::TRUE));
    let is_away = home != module && !is_fact;
    let body = if is_away { Term::compound(arena, atom::COLON, &[Term::atom(module), body]) } else { body };

    let origin = call.state.loader.current()?.text.origin();
    call.state.program.grow(pred);
    let written = record(call.state, head, body);
    let names = variable_names(call, read.variables);
    let tag = call.state.program.sources.tag(origin, &names);
    let names: SmallVec<[&str; 8]> = read.variables.iter().map(|variable| variable.name).collect();
    let whole = Term::compound(arena, atom::NECK, &[head, body]);
    let id = match hooks::expand_clause(call.machine, call.state, arena, home, whole, &names)?.map(split_clause) {
        None => call.state.program.add_clause(call.machine, pred, written, tag, false)?,
        Some((head, body)) => {
            let expanded = record(call.state, head, body);
            let id = call.state.program.add_clause(call.machine, pred, expanded, tag, false)?;
            call.state.program.set_written(call.machine, pred, id, written)?;
            id
        }
    };
    Ok(hooks::clause_added(call.state, home, functor, id.0 as i64, false, is_fact) || has_changes)
}

fn record(state: &mut State, head: Term, body: Term) -> Record {
    let arguments = head.as_callable().map_or(&[][..], |(_, arguments)| arguments);
    state.loader.recorder.record(arguments.iter().copied().chain([body]))
}

/// The names of the variables of the last record.
fn variable_names(call: &mut Call, variables: &[Variable]) -> SmallVec<[Atom; 8]> {
    let named = call.state.loader.recorder.variables().iter().map(|variable| variables.get(variable.0 as usize));
    named
        .map(|variable| variable.map_or(atom::UNDERSCORE, |variable| call.machine.atoms.intern(variable.name)))
        .collect()
}

/// The predicate that a run of clauses goes to, unless that may not be defined, and whether reflection must follow.
fn predicate_for(call: &mut Call, module: Atom, functor: Functor, head: Span) -> Result<Option<(PredId, bool)>> {
    let mut pred = match call.state.program.own(call.machine, module, functor) {
        Err(error) if matches!(*error.0, ErrorKind::Permission(..)) => {
            let name = indicator_text(call, functor);
            let mut fault = Diagnostic::error(format!("permission error: cannot redefine the built-in {name}"));
            if functor == Functor::new(atom::COMMA, 2) {
                fault = fault.note("a period may stand where a comma was meant, just before this");
            }
            report(call.state, fault, head);
            return Ok(None);
        }
        other => other?,
    };
    let program = &mut call.state.program;
    let home = program.home(pred);
    if program.is_open(home) {
        pred = home;
    }
    let key = (call.machine.atoms.text(functor.name), functor.arity);
    let is_solve = key == ("solve", 1) && call.state.syntax.dialect != Dialect::Iso;
    if is_solve || module == atom::USER && HOOKS.contains(&key) {
        program[pred].is_multifile = true;
        // A hook is called between its own clauses, so compiling it whole each time would be quadratic.
        if !is_solve {
            program.set_kind(call.machine, pred, Kind::Dynamic);
        }
    }
    let has_changes = claim(call, pred, head);
    let is_papers = matches!(call.state.syntax.dialect, Dialect::Reflective | Dialect::RProlog);
    let (load, known) = (call.state.loader.current()?, &call.state.program[pred]);
    load.last = Some((module, functor, pred));
    let may_scatter = known.is_discontiguous || known.is_multifile || is_papers || !load.warns_of_scattering;
    let runs = *load.filled.entry(pred).and_modify(|runs| *runs += 1).or_insert(1);
    if runs == 2 && !may_scatter && known.kind != Kind::Dynamic {
        let name = indicator_text(call, functor);
        let warning = with_first_clause(call, pred, format!("the clauses of {name} are not together"));
        report(call.state, warning.note(format!("if that is meant, declare `:- discontiguous({name}).`")), head);
    }
    Ok(Some((pred, has_changes)))
}
