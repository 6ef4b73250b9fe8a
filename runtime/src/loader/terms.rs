//! Reading a source term by term, as far as the next one for which a goal must run.

use bumpalo::Bump;
use tain_compiler::syntax::{Dialect, ReadTerm, SyntaxError, Variable, read};
use tain_compiler::term::{Span, Term};
use tain_vm::{Atom, Cell, Functor, PredId, Result, atom};

use super::clauses::store;
use super::stack::{begin_text, end_include};
use crate::call::{Builtin, Call, Outcome};
use crate::claims::report;
use crate::convert::{from_heap, to_heap};
use crate::diagnostic::Diagnostic;
use crate::hooks;

pub const TABLE: &[Builtin] =
    &[("$load_next", 1, next), ("$load_term", 3, load_term), ("$load_take_branch", 0, take_branch)];

/// How many clauses are stored before the machine gets a turn to see signals and to reclaim atoms.
const BATCH: usize = 4096;
/// How many singleton variables a warning names.
const SINGLETONS_SHOWN: usize = 8;

/// `'$load_next'(-Step)`: stores clauses until the library has something to do: see `load_step/1` there.
fn next(call: &mut Call) -> Outcome {
    let (mut arena, hooks) = (Bump::new(), expansion_hooks(call)?);
    for _ in 0..BATCH {
        arena.reset();
        let is_expanding = hooks.iter().any(|&hook| call.machine.clause_count(call.state.program.home(hook)) > 0);
        if let Some(step) = read_one(call, &arena, is_expanding)? {
            return call.unify(0, step);
        }
    }
    call.unify(0, atom::TRUE)
}

fn expansion_hooks(call: &mut Call) -> Result<Vec<PredId>> {
    let mut hooks = Vec::new();
    for module in [call.state.loader.current()?.module, atom::USER] {
        for name in ["term_expansion", "goal_expansion"] {
            let functor = Functor::new(call.machine.atoms.intern_static(name), 2);
            hooks.push(call.machine.predicate(module, functor)?);
        }
    }
    Ok(hooks)
}

fn read_one(call: &mut Call, arena: &Bump, is_expanding: bool) -> Result<Option<Cell>> {
    let load = call.state.loader.current()?;
    let (text, module, is_skipping) = (&mut load.text, load.module, load.conditions.is_skipping());
    let clause = match read(arena, &mut call.machine.atoms, &call.state.syntax, &text.content, &mut text.offset) {
        Ok(Some(clause)) if clause.term.as_atom() != Some(atom::END_OF_FILE) => clause,
        Ok(_) => return end_of_text(call, module, is_expanding),
        Err(error) => {
            text.move_to(error.span.start);
            // A part that is left out may be in another system's syntax.
            if !is_skipping {
                report(call.state, Diagnostic::error(format!("syntax error: {}", error.message)), error.span);
            }
            return Ok(None);
        }
    };
    text.move_to(clause.term.span.start);
    let directive = directive_of(call, clause.term).and_then(Term::as_callable);
    match directive.map(|(name, arguments)| (call.text(name), arguments)) {
        Some(("if", &[condition])) => return conditional(call, "if", Some(condition), clause),
        Some(("elif", &[condition])) => return conditional(call, "elif", Some(condition), clause),
        Some(("else", [])) => return conditional(call, "else", None, clause),
        Some(("endif", [])) => return conditional(call, "endif", None, clause),
        _ if is_skipping => return Ok(None),
        Some(("dialect" | "encoding", [_]) | ("module", [_, _])) => return take(call, arena, module, clause),
        _ => begin_text(call)?,
    }
    if directive.is_none()
        && call.state.loader.current()?.warns_of_singletons
        && let Some((warning, span)) = singleton_warning(clause.variables)
    {
        report(call.state, warning, span);
    }
    match hooks::clause_read(call.machine, call.state, arena, module, clause) {
        Ok(clause) if is_expanding => step(call, "expand", module, clause.term, clause.variables),
        Ok(clause) => take(call, arena, module, clause),
        Err(SyntaxError { message, span, .. }) => {
            report(call.state, Diagnostic::error(message), span);
            Ok(None)
        }
    }
}

fn end_of_text(call: &mut Call, module: Atom, is_expanding: bool) -> Result<Option<Cell>> {
    begin_text(call)?;
    if end_include(call.state)? {
        return Ok(None);
    }
    let is_expanding = call.term(is_expanding)?;
    call.structure("end", &[module.into(), is_expanding]).map(Some)
}

fn directive_of<'a>(call: &Call, term: Term<'a>) -> Option<Term<'a>> {
    match term.as_callable()? {
        (atom::NECK | atom::QUERY, &[goal]) => Some(goal),
        (name, [_]) if call.state.syntax.dialect == Dialect::RProlog && call.text(name) == "reflective" => Some(term),
        _ => None,
    }
}

fn conditional(call: &mut Call, keyword: &str, condition: Option<Term>, whole: ReadTerm) -> Result<Option<Cell>> {
    let load = call.state.loader.current()?;
    let module = load.module;
    match (load.conditions.follow(keyword, load.text.origin()), condition) {
        (Ok(true), Some(condition)) => return step(call, "condition", module, condition, whole.variables),
        (Err(message), _) => report(call.state, Diagnostic::error(message), whole.term.span),
        _ => {}
    }
    Ok(None)
}

fn take_branch(call: &mut Call) -> Outcome {
    call.state.loader.current()?.conditions.take_branch();
    Ok(true)
}

/// The warning for a clause with these variables, if some occur only once, and where the first is.
pub fn singleton_warning(variables: &[Variable]) -> Option<(Diagnostic, Span)> {
    let mut singletons = variables.iter().filter(|variable| variable.is_singleton());
    let first = singletons.next()?;
    let others: Vec<_> = singletons.by_ref().take(SINGLETONS_SHOWN - 1).map(|variable| variable.name).collect();
    let message = match singletons.count() {
        _ if others.is_empty() => format!("singleton variable {}", first.name),
        0 => format!("singleton variables {}, {}", first.name, others.join(", ")),
        more => format!("singleton variables {}, {} and {more} more", first.name, others.join(", ")),
    };
    let note = "a variable that is meant to occur once can start with an underscore";
    Some((Diagnostic::warning(message).note(note), first.span))
}

/// `name(Module, Term, Bindings)`
fn step(call: &mut Call, name: &'static str, module: Atom, term: Term, names: &[Variable]) -> Result<Option<Cell>> {
    let (mut cells, mut bindings) = (Vec::new(), Vec::new());
    let term = to_heap(call.heap(), term, &mut cells)?;
    for (variable, cell) in names.iter().zip(cells).filter(|(variable, _)| !variable.is_anonymous()) {
        let name = call.term(variable.name)?;
        bindings.push(call.heap().new_compound(atom::EQUALS, &[name, cell])?);
    }
    let bindings = call.term(&bindings[..])?;
    call.structure(name, &[module.into(), term, bindings]).map(Some)
}

/// Stores a clause, or hands over a directive.
fn take<'a>(call: &mut Call, arena: &'a Bump, module: Atom, clause: ReadTerm<'a>) -> Result<Option<Cell>> {
    match directive_of(call, clause.term) {
        Some(goal) => step(call, "directive", module, goal, clause.variables),
        None if store(call, arena, module, clause)? => call.term("changes").map(Some),
        None => Ok(None),
    }
}

/// `'$load_term'(+Term, +Bindings, -Step)`: takes a term that expansion has made as if it had been read.
fn load_term(call: &mut Call) -> Outcome {
    let (arena, cell, module) = (Bump::new(), call.arg(0), call.state.loader.current()?.module);
    let (term, variables) = (from_heap(call.heap(), &arena, cell)?.0, call.heap().variables(cell));
    let heap = &call.machine.heap;
    let pairs = call.list(1)?.into_iter().filter_map(|binding| heap.unpack(binding, atom::EQUALS));
    let names: rustc_hash::FxHashMap<_, _> = pairs.map(|[name, variable]| (variable, name.as_atom())).collect();
    let variables = arena.alloc_slice_fill_iter(variables.into_iter().map(|variable| {
        let name = names.get(&variable).copied().flatten().unwrap_or(atom::UNDERSCORE);
        Variable { name: arena.alloc_str(call.text(name)), occurrences: 2, span: Span::default() }
    }));
    let step = take(call, &arena, module, ReadTerm { term, variables })?;
    call.unify(2, step.unwrap_or(Cell::TRUE))
}
