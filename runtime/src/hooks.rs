//! What the loader and the database tell reflection. For a program without reflection, each is one test.

use bumpalo::Bump;
use rustc_hash::FxHashSet;
use tain_compiler::reflect::{Outline, Role, VariableKind, split_clause};
use tain_compiler::syntax::{Dialect, ReadTerm, SyntaxError};
use tain_compiler::term::{Recorder, Term};
use tain_vm::names::Naming;
use tain_vm::{Atom, Cell, ClauseId, Functor, Machine, PredId, Record, Result, atom};

use crate::program::SourceId;
use crate::reflect::record;
use crate::reflect::with_equations;
use crate::reflect::{Change, Editor, Key};
use crate::state::State;

/// A text is about to be read into `module`, or has changed its dialect.
pub fn text_begun(machine: &mut Machine, state: &mut State, module: Atom, text: &str) {
    state.reflection.is_used |= state.syntax.dialect != Dialect::Iso;
    set_naming(machine, state, module, state.syntax.naming);
    if state.syntax.dialect == Dialect::Reflective {
        state.reflection.outline.add_text(&mut machine.atoms, &state.syntax, text);
        Editor::new(machine, state).start_solving(module, Naming::Reflective);
    }
}

/// Makes `naming` that of the text being read into `module`, and of the goals that its solve rules see.
pub fn set_naming(machine: &mut Machine, state: &mut State, module: Atom, naming: Naming) {
    state.syntax.naming = naming;
    if let Some(origin) = state.loader.origin() {
        state.program.sources[origin.source].naming = naming;
    }
    if state.reflection.solving(module).is_some() && naming != state.syntax.dialect.naming() {
        Editor::new(machine, state).start_solving(module, naming);
    }
}

/// The clauses of a file have been taken out.
pub fn file_unloaded(state: &mut State, file: SourceId) {
    state.reflection.forget_file(file);
}

/// A goal as its dialect means it.
pub fn goal_read<'a>(
    machine: &Machine,
    state: &State,
    arena: &'a Bump,
    module: Atom,
    goal: ReadTerm<'a>,
) -> ReadTerm<'a> {
    if state.syntax.dialect != Dialect::Reflective {
        return goal;
    }
    let is_predicate =
        |functor| state.reflection.outline.defines(functor) || state.program.is_defined(machine, module, functor);
    ReadTerm { term: Outline::name_predicates(arena, goal.term, is_predicate), ..goal }
}

/// A clause as its dialect means it, unless it breaks the dialect's restrictions.
pub fn clause_read<'a>(
    machine: &mut Machine,
    state: &mut State,
    arena: &'a Bump,
    module: Atom,
    clause: ReadTerm<'a>,
) -> std::result::Result<ReadTerm<'a>, SyntaxError> {
    if state.reflection.solving(module).is_none() {
        return Ok(clause);
    }
    let head = split_clause(clause.term).0;
    if let Some((name, [_])) = head.as_callable()
        && matches!(Role::standing_for(&machine.atoms, name), Some(Role::Theory | Role::Facts))
    {
        let message = format!(
            "{}/1 cannot be defined where solve rules are on; give this predicate another name",
            machine.atoms.text(name)
        );
        return Err(SyntaxError { message, span: head.span, incomplete: false });
    }
    if state.syntax.dialect != Dialect::Reflective {
        return Ok(clause);
    }
    let (clause, program) = (goal_read(machine, state, arena, module, clause), &mut state.program);
    let functors = split_clause(clause.term).1.subterms().filter_map(Term::functor);
    let is_built_in = |&functor: &Functor| matches!(program.find(machine, module, functor), Ok(Some(pred)) if program[pred].is_library);
    let built_in: FxHashSet<Functor> = functors.filter(is_built_in).collect();
    state.reflection.outline.check(&machine.atoms, clause, |functor| built_in.contains(&functor)).map(|()| clause)
}

/// The clause to compile in place of a source's `clause`, whose variables have these names.
pub fn expand_clause<'a>(
    machine: &mut Machine,
    state: &mut State,
    arena: &'a Bump,
    module: Atom,
    clause: Term<'a>,
    names: &[&str],
) -> Result<Option<Term<'a>>> {
    let kinds = match state.syntax.dialect {
        Dialect::Iso => return Ok(None),
        Dialect::Reflective => {
            let (head, body) = split_clause(clause);
            if Editor::new(machine, state).checks_on_entry(module, head) {
                let is_rule = body.as_atom() != Some(atom::TRUE);
                return Ok(is_rule.then(|| state.reflection.outline.without_checks(arena, &mut machine.atoms, clause)));
            }
            names.iter().map(|name| VariableKind::of(name)).collect()
        }
        _ => Vec::new(),
    };
    let place = (module, state.syntax.naming);
    Editor::new(machine, state).with_expander(arena, place, &kinds, clause, |expander| expander.clause(clause))
}

/// Whether an asserted clause may need [`clause_asserted`].
pub fn is_used(state: &State) -> bool {
    state.reflection.is_used
}

/// The record to show and the record to compile for an asserted clause, if it has ups, downs or waiting equations, or
/// proves goals by their names.
pub fn clause_asserted(
    machine: &mut Machine,
    state: &mut State,
    module: Atom,
    parts @ [_, body]: [Cell; 2],
) -> Result<Option<[Record; 2]>> {
    let heap = &machine.heap;
    let is_reflective = |&part: &Cell| heap.subterms(part).any(|cell| cell.is_attributed() || heap.is_operator(cell));
    if (body == Cell::TRUE || state.reflection.solving(module).is_none()) && !parts.iter().any(is_reflective) {
        return Ok(None);
    }
    let (arena, naming) = (Bump::new(), state.syntax.naming);
    let written = with_equations(machine, &arena, naming, parts)?;
    let mut editor = Editor::new(machine, state);
    let expanded = editor.with_expander(&arena, (module, naming), &[], written, |expander| expander.clause(written))?;
    Ok(Some([written, expanded.unwrap_or(written)].map(|clause| record(&mut Recorder::default(), clause, None))))
}

/// Whether changes to the program have to be told at all.
pub fn is_watching(state: &State) -> bool {
    state.reflection.is_watching
}

/// Notes a change, if reflection may have to follow it, and says whether it has.
fn note(state: &mut State, key: Key, is_fact: bool, change: Change) -> bool {
    let reflection = &mut state.reflection;
    let matters = reflection.is_watching
        && key.0 != atom::LIBRARY
        && (!reflection.principles.all.is_empty() || reflection.plans_depend_on(key, is_fact));
    reflection.changes.extend(matters.then_some(change));
    matters
}

/// Notes a new clause, and says whether `'$reflect_changes'` must run before the program goes on.
pub fn clause_added(state: &mut State, module: Atom, functor: Functor, id: i64, first: bool, is_fact: bool) -> bool {
    let (key, id, takers) = ((module, functor), ClauseId(id as u64), state.reflection.takers());
    note(state, key, is_fact, Change::Added { key, id, first, takers })
}

/// Like [`clause_added`], for a clause that is gone.
pub fn clause_erased(state: &mut State, module: Atom, functor: Functor, id: i64) -> bool {
    let key = (module, functor);
    note(state, key, true, Change::Erased { key, id: ClauseId(id as u64) })
}

/// Like [`clause_added`], for a predicate that a declaration has made or changed.
pub fn predicate_declared(state: &mut State, module: Atom, functor: Functor) -> bool {
    let (key, reflection) = ((module, functor), &mut state.reflection);
    let matters =
        reflection.plans.all.contains_key(&key) || reflection.is_watching && reflection.plans_depend_on(key, false);
    reflection.changes.extend(matters.then_some(Change::Declared { key }));
    matters
}

/// A change of the program in force, by a reflective predicate or by backtracking, has shown or hidden a clause.
pub fn clause_switched(machine: &mut Machine, state: &mut State, pred: PredId, id: ClauseId) {
    Editor::new(machine, state).follow_switch(pred, id);
}

/// Generates what a call of the unresolved `pred` needs, and says whether `'$reflect_changes'` must run first.
pub fn resolving(machine: &mut Machine, state: &mut State, pred: PredId) -> Result<bool> {
    let (module, called) = machine.key(pred);
    if !state.reflection.is_watching || module == atom::LIBRARY {
        return Ok(false);
    }
    let served = Role::of(&machine.atoms, called).map(|(_, served)| served);
    let (mut editor, key) = (Editor::new(machine, state), (module, served.unwrap_or(called)));
    if editor.is_internal(key.1) && served.is_none() {
        return Ok(false);
    }
    editor.cover(key)?;
    let found = editor.program.find(editor.machine, module, key.1)?;
    let homes = match found {
        Some(home) if editor.program[home].is_library => vec![],
        Some(home) => vec![key, editor.machine.key(home)],
        None => vec![key, (atom::USER, key.1)],
    };
    if editor.reflection.has_principle_on_demand() {
        editor.demand_all(pred, &homes)?;
        if editor.reflection.has_work() {
            return Ok(true);
        }
    }
    if served.is_some() && !editor.program[pred].has_clauses() {
        editor.drop_plan(key);
    }
    for home in homes {
        if found.is_none() && served.is_none() && editor.rules(home)?.can_match {
            return editor.plan(home, true).map(|()| false);
        }
        if editor.reflection.solving(home.0).is_some()
            || editor.axiom_store(home).is_some()
            || editor.is_search_complete()
        {
            editor.ensure_plan(home)?;
        }
    }
    if served.is_some() { editor.ensure_plan(key).map(|()| false) } else { Ok(false) }
}
