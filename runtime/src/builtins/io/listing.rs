//! The program as source text, with the variable names that it was written with.

use tain_vm::{Atom, Cell, ClauseId, Error, Functor, PredId, Result, atom};

use super::access::{Content, Handle};
use crate::call::{Builtin, Call, Outcome};
use crate::diagnostic::Diagnostic;
use crate::program::{Kind, strip_module};
use crate::reflect::{axioms_of, describe_axiom};
use crate::writer::{WriteOptions, clause_to_string, to_string};

pub const TABLE: &[Builtin] = &[("listing", 0, listing_all), ("listing", 1, listing)];

/// Whether a predicate is listed only when it is asked for by name.
fn is_hidden(call: &Call, functor: Functor) -> bool {
    call.text(functor.name).starts_with('$')
}

/// `listing`: writes the predicates of the calling module as source.
fn listing_all(call: &mut Call) -> Outcome {
    let is_shown = |&pred: &PredId| !is_hidden(call, call.machine.key(pred).1);
    let predicates: Vec<_> = call.state.program.defined_in(call.module).filter(is_shown).collect();
    write_predicates(call, &predicates)
}

/// `listing(+Predicates)`: writes as source a `Name`, a `Name/Arity`, a `Name//Arity`, `Module:_` or a list of those.
fn listing(call: &mut Call) -> Outcome {
    let (module, given) = strip_module(&call.machine.heap, call.module, call.bound(0)?)?;
    let is_list = given == Cell::NIL || call.machine.heap.as_cons(given).is_some();
    let mut predicates = Vec::new();
    for pattern in if is_list { call.machine.heap.list_items(given)? } else { vec![given] } {
        let found = matching(call, module, pattern)?;
        if found.is_empty() {
            let pattern = to_string(call.machine, &call.state.syntax, pattern, &WriteOptions::quoted())?;
            call.state.diagnostics.push(Diagnostic::warning(format!("there are no clauses of {pattern} to list")));
        }
        predicates.extend(found);
    }
    write_predicates(call, &predicates)
}

/// The predicates with clauses that `pattern` stands for. An unbound name or arity matches any.
fn matching(call: &mut Call, module: Atom, pattern: Cell) -> Result<Vec<PredId>> {
    let heap = &call.machine.heap;
    let (module, pattern) = strip_module(heap, module, pattern)?;
    let refusal = || Error::expected("predicate_indicator", pattern);
    let parts = [(atom::SLASH, 0), (atom::DOUBLE_SLASH, 2)]
        .into_iter()
        .find_map(|(slash, added)| Some((heap.unpack::<2>(pattern, slash)?, added)));
    let (name, arity) = match parts {
        None if pattern.is_var() => (None, None),
        None => (Some(pattern.as_atom().ok_or_else(refusal)?), None),
        Some(([name, arity], added)) => (
            (!name.is_var()).then(|| name.as_atom().ok_or_else(refusal)).transpose()?,
            (!arity.is_var()).then(|| arity.as_int().map(|arity| arity + added).ok_or_else(refusal)).transpose()?,
        ),
    };
    let is_wanted = |functor: Functor| {
        name.map_or_else(|| !is_hidden(call, functor), |name| name == functor.name)
            && arity.is_none_or(|arity| arity == functor.arity.into())
    };
    let program = &call.state.program;
    let found_in = |module| -> Vec<PredId> {
        let named = program.predicates_in(module).filter(|&pred| is_wanted(call.machine.key(pred).1));
        named
            .map(|pred| program.home(pred))
            .filter(|&pred| program[pred].has_clauses() && !program[pred].is_library)
            .collect()
    };
    Ok(Some(found_in(module)).filter(|found| !found.is_empty()).unwrap_or_else(|| found_in(atom::USER)))
}

fn write_predicates(call: &mut Call, predicates: &[PredId]) -> Outcome {
    let handle = Handle::output(call, call.arity, Content::Text)?;
    for &pred in predicates {
        if call.state.program[pred].kind == Kind::Dynamic {
            let indicator = call.machine.key(pred).1;
            let indicator = call.heap().new_indicator(indicator)?;
            let indicator = qualified(call, pred, indicator)?;
            let text = to_string(call.machine, &call.state.syntax, indicator, &WriteOptions::quoted())?;
            handle.write(call, &format!(":- dynamic {text}.\n\n"))?;
        }
        let stores = [pred].into_iter().chain(axioms_of(call.machine, &call.state.program, pred));
        let clauses: Vec<_> =
            stores.flat_map(|store| call.machine.clauses(store).map(move |clause| (store, clause.id()))).collect();
        for &(store, id) in &clauses {
            call.machine.poll()?;
            if let Some(origin) =
                describe_axiom(call.machine, (&call.state.program, &call.state.reflection), &call.state.syntax, id)?
            {
                handle.write(call, &format!("% {origin}\n"))?;
            }
            let mark = call.heap().mark();
            let text = clause_text(call, pred, store, id);
            call.heap().undo(mark);
            handle.write(call, &text?)?;
        }
        handle.write(call, if clauses.is_empty() { "" } else { "\n" })?;
    }
    Ok(true)
}

/// `term`, with the module of `pred` unless that is the caller's.
fn qualified(call: &mut Call, pred: PredId, term: Cell) -> Result<Cell> {
    let module = call.machine.key(pred).0;
    if module == call.module { Ok(term) } else { call.heap().new_compound(atom::COLON, &[module.into(), term]) }
}

/// A clause of `store`, which is `pred` or holds its axioms.
fn clause_text(call: &mut Call, pred: PredId, store: PredId, id: ClauseId) -> Result<String> {
    let Some(clause) = call.machine.clause(store, id) else { return Ok(String::new()) };
    let (record, tag, functor) = (call.state.program.written(clause).clone(), clause.tag, call.machine.key(pred).1);
    let roots = call.heap().paste(&record)?;
    let arguments: Vec<Cell> = (0..functor.arity as usize).map(|index| roots.get(call.heap(), index)).collect();
    let body = roots.get(&call.machine.heap, call.machine.key(store).1.arity as usize);
    let head = call.heap().new_compound(functor.name, &arguments)?;
    let head = qualified(call, pred, head)?;
    let clause = call.heap().new_compound(atom::NECK, &[head, body])?;
    let variables = call.heap().variables(clause);
    let names = call.state.program.sources.variable_names(tag).iter().map(|&name| call.text(name).to_owned());
    let variable_names = variables.into_iter().zip(names).collect();
    let options = WriteOptions { spaced: true, variable_names, numbervars: false, ..WriteOptions::quoted() };
    clause_to_string(call.machine, &call.state.syntax, clause, options)
}
